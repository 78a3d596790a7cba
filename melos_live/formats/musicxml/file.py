"""This module writes voices as a MusicXML score, with a part for each."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import fmean

import numpy as np

from melos_live.formats.atomic import replacing
from melos_live.formats.musicxml.marks import plain, title
from melos_live.formats.musicxml.staff import Staff
from melos_live.formats.musicxml.timing import beats_at
from melos_live.formats.rendition.values import Rendition
from melos_live.music.keys import Key, key_of_notes, key_of_scale
from melos_live.music.meter import Meter

_VOICE_OOHS, _PIANO = 54, 1  # In General MIDI.
_CHORDS = "chords"
_HEAD = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" \
"http://www.musicxml.org/dtds/partwise.dtd">
<score-partwise version="4.0">"""


def write_musicxml(rendition: Rendition, path: Path) -> None:
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(f"{line}\n" for line in _score(rendition))


def _score(rendition: Rendition) -> Iterator[str]:
    staves = [Staff(line, rendition) for line in rendition.lines]
    leader = next((staff for staff in staves if not staff.line.role), staves[0])
    is_choir = any(staff.line.role for staff in staves)
    if is_choir:
        staves.sort(key=lambda staff: (staff.line.role == _CHORDS, -fmean(staff.pitches)))
    span, tempos = _span(staves, rendition.meter), rendition.tempos
    places = beats_at(np.array([point.time for point in rendition.chords]), tempos).tolist()
    chords = [(place, point.chord) for place, point in zip(places, rendition.chords, strict=True)]
    yield _HEAD
    yield f"<work><work-title>{title(leader.line.plan.text)}</work-title></work>"
    yield "<identification><encoding><software>Melos Live</software></encoding></identification>"
    yield from _part_list(staves, is_choir)
    for number, staff in enumerate(staves, 1):
        key = _key_of(leader if staff.line.role else staff)
        yield f'<part id="P{number}">'
        if number == 1:
            yield from staff.bars(key, span, _tempo_marks(rendition), chords)
        else:
            yield from staff.bars(key, span, {}, ())
        yield "</part>"
    yield "</score-partwise>"


def _key_of(staff: Staff) -> Key:
    return key_of_scale(staff.line.scale) or key_of_notes(staff.pitches) or Key(0)


def _span(staves: Sequence[Staff], meter: Meter) -> tuple[float, float]:
    """Gives where the score starts and ends. The last bar leaves room for a pickup, if its notes allow."""
    bar, first = meter.quarters, min(staff.first for staff in staves)
    # A pickup starts on an eighth at the finest, and never inside a triplet.
    unit = 0.5 if all(staff.steps in (2, 4, 8, 16, 32) for staff in staves) else 1.0
    first = first // unit * unit if meter.beat_lengths[0] <= first < bar else 0.0
    last = max(staff.last for staff in staves)
    whole = math.ceil(last / bar) * bar
    return first, whole - bar + first if whole - bar + first >= last else whole


def _part_list(staves: Sequence[Staff], is_choir: bool) -> Iterator[str]:
    singers = sum(staff.line.role != _CHORDS for staff in staves) if is_choir else 0
    yield "<part-list>"
    if singers > 1:  # Bar lines would run through the words.
        yield '<part-group type="start"><group-symbol>bracket</group-symbol>'
        yield "<group-barline>no</group-barline></part-group>"
    for number, staff in enumerate(staves, 1):
        name = plain(staff.line.name)
        instrument, program = ("Piano", _PIANO) if staff.line.role == _CHORDS else ("Voice", _VOICE_OOHS)
        hidden = ' print-object="no"' * (len(staves) == 1)
        yield f'<score-part id="P{number}"><part-name{hidden}>{name}</part-name>'
        if len(staves) > 1:
            yield f"<part-abbreviation>{name}</part-abbreviation>"
        yield f'<score-instrument id="I{number}"><instrument-name>{instrument}</instrument-name>'
        yield f'</score-instrument><midi-instrument id="I{number}"><midi-program>{program}</midi-program>'
        yield "</midi-instrument></score-part>"
        if number == singers > 1:
            yield '<part-group type="stop"/>'
    yield "</part-list>"


def _tempo_marks(rendition: Rendition) -> dict[int, float]:
    """By bar. A glide gets one at each bar line that it has moved the tempo by."""
    tempos = rendition.tempos
    bars = np.ceil(beats_at(np.array([it.time for it in tempos]), tempos) / rendition.meter.quarters - 1e-6)
    return {int(bar): point.bpm for bar, point in zip(bars, tempos, strict=True)}

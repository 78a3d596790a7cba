"""Voices as a MusicXML score: a part a voice, a note and a lyric a syllable."""

import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from xml.sax.saxutils import escape

import numpy as np

from melos_live.formats.atomic import replacing
from melos_live.formats.musicxml.pitches import clef_for, key_for, signature, spelled
from melos_live.formats.musicxml.rhythm import WrittenNote, written_bars
from melos_live.formats.musicxml.timing import SteppedLine, beats_at, stepped
from melos_live.formats.rendition.values import Rendition, VoiceLine, continues_word
from melos_live.music.meter import Meter
from melos_live.score import Syllable

_TYPES = ("whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th")
_ACCIDENTALS = {-1: "flat", 0: "natural", 1: "sharp"}
_SYLLABIC = {(False, False): "single", (False, True): "begin", (True, True): "middle", (True, False): "end"}
_LOWEST = 12  # C0: MusicXML has no octave below it.
_LONGEST_TITLE = 50
_VOICE_OOHS = 54  # In General MIDI.
_HEAD = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" \
"http://www.musicxml.org/dtds/partwise.dtd">
<score-partwise version="4.0">"""


def write_musicxml(rendition: Rendition, path: Path) -> None:
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(f"{line}\n" for line in _score(rendition))


def _score(rendition: Rendition) -> Iterator[str]:
    timings = [stepped(line, rendition.tempos, rendition.meter) for line in rendition.lines]
    bars = max(math.ceil(timing.ends[-1] / (timing.steps * rendition.meter.quarters)) for timing in timings)
    yield _HEAD
    yield f"<work><work-title>{_title(rendition.lines[0].plan.text)}</work-title></work>"
    yield "<identification><encoding><software>Melos Live</software></encoding></identification>"
    yield "<part-list>"
    for number, line in enumerate(rendition.lines, 1):
        name = _text(line.name)
        yield f'<score-part id="P{number}"><part-name>{name}</part-name>'
        if len(rendition.lines) > 1:
            yield f"<part-abbreviation>{name}</part-abbreviation>"
        yield f'<score-instrument id="I{number}"><instrument-name>Voice</instrument-name></score-instrument>'
        yield f'<midi-instrument id="I{number}"><midi-program>{_VOICE_OOHS}</midi-program></midi-instrument>'
        yield "</score-part>"
    yield "</part-list>"
    for number, (line, timing) in enumerate(zip(rendition.lines, timings, strict=True), 1):
        yield f'<part id="P{number}">'
        yield from _part(line, timing, rendition.meter, bars, _tempo_marks(rendition) if number == 1 else {})
        yield "</part>"
    yield "</score-partwise>"


def _tempo_marks(rendition: Rendition) -> dict[int, float]:
    """By bar. A glide gets one at each bar line that it has moved the tempo by."""
    tempos = rendition.tempos
    bars = np.ceil(beats_at(np.array([it.time for it in tempos]), tempos) / rendition.meter.quarters - 1e-6)
    return {int(bar): point.bpm for bar, point in zip(bars, tempos, strict=True)}


def _part(
    line: VoiceLine, timing: SteppedLine, meter: Meter, bars: int, tempos: dict[int, float]
) -> Iterator[str]:
    syllables = line.plan.syllables
    pitches = [max(round(syllable.pitch), _LOWEST) for syllable in syllables]
    key, clef = key_for(pitches, line.scale), clef_for(pitches)
    for number, notes in enumerate(written_bars(timing, meter, bars)):
        yield f'<measure number="{number + 1}">'
        if not number:
            octave = f"<clef-octave-change>{clef.octave_change}</clef-octave-change>" * bool(
                clef.octave_change
            )
            yield (
                f"<attributes><divisions>{timing.steps}</divisions><key><fifths>{key}</fifths></key>"
                f"<time><beats>{meter.count}</beats><beat-type>{meter.unit}</beat-type></time>"
                f"<clef><sign>{clef.sign}</sign><line>{clef.line}</line>{octave}</clef></attributes>"
            )
        if number in tempos:
            mark = f"<beat-unit>quarter</beat-unit><per-minute>{tempos[number]:.0f}</per-minute>"
            yield _direction(f"<metronome>{mark}</metronome>", f'<sound tempo="{tempos[number]:g}"/>')
        if line.swung and line.steps and not number:
            yield _direction("<words>Swing</words>")
        if not notes:
            whole = round(meter.quarters * timing.steps)
            yield f'<note><rest measure="yes"/><duration>{whole}</duration></note>'
        yield from _bar(notes, syllables, pitches, key, timing.steps)
        if number == bars - 1:
            yield '<barline location="right"><bar-style>light-heavy</bar-style></barline>'
        yield "</measure>"


def _bar(
    notes: list[WrittenNote], syllables: Sequence[Syllable], pitches: list[int], key: int, steps: int
) -> Iterator[str]:
    in_key, altered = signature(key), dict[tuple[str, int], int]()
    for note in notes:
        head, accidental, lyric, accent = "<rest/>", "", "", False
        if note.index is not None:
            step, alter, octave = spelled(pitches[note.index], key)
            shift = f"<alter>{alter}</alter>" * bool(alter)
            head = f"<pitch><step>{step}</step>{shift}<octave>{octave}</octave></pitch>"
            if not note.tied_back:
                if alter != altered.get((step, octave), in_key[step]):
                    accidental = f"<accidental>{_ACCIDENTALS[alter]}</accidental>"
                altered[step, octave] = alter
                lyric, accent = _lyric(syllables, note.index), syllables[note.index].accent
        ties = ["stop"] * note.tied_back + ["start"] * note.tied_on
        yield "".join(
            (
                f"<note>{head}<duration>{note.length}</duration>",
                *(f'<tie type="{tie}"/>' for tie in ties),
                f"<type>{_TYPES[note.flags + 2]}</type>{'<dot/>' * note.dotted}{accidental}",
                _time_modification(note),
                *(f'<beam number="{level}">{beam}</beam>' for level, beam in enumerate(note.beams, 1)),
                _notations(note, ties, accent, steps),
                f"{lyric}</note>",
            )
        )


def _time_modification(note: WrittenNote) -> str:
    if not note.tuplet:
        return ""
    ratio = f"<actual-notes>{note.tuplet[0]}</actual-notes><normal-notes>{note.tuplet[1]}</normal-notes>"
    unit = _TYPES[note.tuplet[1].bit_length() + 1]
    return f"<time-modification>{ratio}<normal-type>{unit}</normal-type></time-modification>"


def _notations(note: WrittenNote, ties: list[str], accent: bool, steps: int) -> str:
    marks = [f'<tied type="{tie}"/>' for tie in ties]
    if note.tuplet:
        edges = {"start": note.start, "stop": note.start + note.length}
        marks += [f'<tuplet type="{kind}"/>' for kind, edge in edges.items() if edge % steps == 0]
    if accent:
        marks.append('<articulations><accent placement="above"/></articulations>')
    return f"<notations>{''.join(marks)}</notations>" if marks else ""


def _lyric(syllables: Sequence[Syllable], index: int) -> str:
    syllable = syllables[index]
    if not (text := _text(syllable.text.strip("- "))):
        return ""
    joined_back = index > 0 and continues_word(syllables[index - 1], syllable)
    joined_on = index + 1 < len(syllables) and continues_word(syllable, syllables[index + 1])
    syllabic = _SYLLABIC[joined_back, joined_on]
    return f'<lyric number="1"><syllabic>{syllabic}</syllabic><text>{text}</text></lyric>'


def _direction(mark: str, sound: str = "") -> str:
    return f'<direction placement="above"><direction-type>{mark}</direction-type>{sound}</direction>'


def _title(text: str) -> str:
    """The first words, without the marks of Melos and of Markdown."""
    first = re.split(r"(?<=\w\w\w)[.;:]|(?<=[!?])|\n", text[:1000].strip(), maxsplit=1)[0]
    words = " ".join(re.sub(r"\{[^}]*\}|<[^>]*>|[*/#]", "", first).split())
    return _text(
        words if len(words) <= _LONGEST_TITLE else words[:_LONGEST_TITLE].rpartition(" ")[0].rstrip(",") + "…"
    )


def _text(text: str) -> str:
    """A control character would make the file invalid."""
    return escape("".join(filter(str.isprintable, text)))

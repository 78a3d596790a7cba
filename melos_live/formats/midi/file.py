"""This module writes a rendition as a MIDI file: each syllable gets a note, pitch bends and a lyric."""

import heapq
import math
from bisect import bisect_right
from collections.abc import Callable, Iterator
from itertools import chain, pairwise
from operator import itemgetter
from pathlib import Path
from typing import Any, Literal

from melos_live.errors import InputError
from melos_live.formats.midi.writer import MidiWriter
from melos_live.formats.rendition.values import Rendition, VoiceLine
from melos_live.music.keys import key_of_scale
from melos_live.music.melisma import timed_notes
from melos_live.music.meter import Meter
from melos_live.music.notes import PROGRAM, NoteForm, Notes
from melos_live.music.vowels import each_from_its_vowel
from melos_live.score import Syllable
from melos_live.sound.catalogue import SOUNDS

_BEND_STEP = 0.01
_TOUCHING = 1e-3

# A time, what happens, the voice, and a syllable, pitches or a point of the mix or the tempo.
_Kind = Literal["tempo", "meter", "chord", "mix", "begin", "note", "slide", "end", "centre"]
_Point = tuple[float, float]  # A time and a pitch.
_Happening = tuple[float, _Kind, VoiceLine, Any]


def write_midi(
    rendition: Rendition, path: Path, form: NoteForm, reached: Callable[[float], object] = lambda _: None
) -> None:
    """`reached` is told how many seconds have been written."""
    try:
        opening = Meter(round(4 * rendition.pickup), 16) if rendition.pickup else rendition.meter
        with MidiWriter(rendition.tempos[0].bpm, opening, path.parent) as writer:
            if key := next(filter(None, (key_of_scale(line.scale) for line in rendition.lines)), None):
                writer.set_key(key)
            _write_events(rendition, form, writer, reached)
            writer.save(path, rendition.duration)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another folder or disk.") from error


def _write_events(
    rendition: Rendition, form: NoteForm, writer: MidiWriter, reached: Callable[[float], object]
) -> None:
    lines, notes, muted = rendition.lines, Notes(form), set[str]()
    for line in lines:
        writer.track(line.name)
    writer.send(lines[0].name, 0.0, notes.set_up())
    for line in lines:
        if line.sound in SOUNDS and (program := SOUNDS[line.sound].program) is not None:
            # An MPE zone takes its program on its first channel.
            writer.send(line.name, 0.0, [(PROGRAM | (0 if form.mpe else line.channel - 1), program)])
    tempos: Iterator[_Happening] = ((it.time, "tempo", lines[0], it) for it in rendition.tempos[1:])
    bar_line = rendition.pickup * 60 / rendition.tempos[0].bpm
    meters: list[_Happening] = [(bar_line, "meter", lines[0], rendition.meter)] if bar_line else []
    chords: Iterator[_Happening] = ((it.time, "chord", lines[0], it.chord) for it in rendition.chords)
    streams = (tempos, meters, chords, *map(_mix_moves, lines), *map(_notes_and_bends, lines))
    slides: dict[str, list[_Point]] = {}  # What is left to write of each voice's.
    for time, what, line, value in heapq.merge(*streams, key=itemgetter(0)):
        for voice, points in list(slides.items()):
            due = bisect_right(points, (time, math.inf))
            writer.slide(voice, *notes.slide(voice, points[:due]))
            del points[:due]
            if not points:
                del slides[voice]
        voice, channel = line.name, line.channel - 1
        if what == "slide":
            slides[voice] = value
        elif what == "note":
            writer.send(voice, time, notes.go_on(voice, *value))
        # Many instruments ignore CC 7, and a muted voice has to be silent on those too.
        elif what == "end" or (what == "begin" and voice in muted):
            writer.send(voice, time, notes.end(voice))
        elif what == "begin":
            sound = value.note_at(0.0), value.contour[0], value.velocity, value.phonemes
            writer.add_lyric(voice, time, value)
            writer.send(
                voice, time, notes.begin(voice, channel, *sound) + notes.add_chord(voice, value.chord)
            )
            reached(time)
        elif what == "mix":
            (muted.discard if value.gain else muted.add)(voice)
            writer.send(voice, time, notes.mix(voice, channel, value.gain, value.pan))
        elif what == "meter":
            writer.set_meter(time, value)
        elif what == "chord":
            writer.set_chord(time, value)
        elif what == "centre":
            writer.send(voice, time, notes.centre(voice))
        else:
            writer.set_tempo(time, value.bpm)


def _slide(syllable: Syllable, first_step: int, until: float) -> list[_Point]:
    """Gives the contour at each step from that one on, and before `until` seconds into the syllable."""
    steps = range(first_step, math.ceil(until / _BEND_STEP) + 1)
    times = [elapsed for step in steps if (elapsed := step * _BEND_STEP) < until]
    start, duration, lines = syllable.start, syllable.duration, len(syllable.contour) - 1
    if syllable.notes:
        return [(start + elapsed, syllable.pitch_at(elapsed)) for elapsed in times]
    # This is `pitch_at` without its checks, which would take a third of the time of a long text's file.
    contour, points = (*syllable.contour, syllable.contour[-1]), []
    for elapsed in times:
        left = int(position := elapsed / duration * lines)
        points.append(
            (start + elapsed, contour[left] + (contour[left + 1] - contour[left]) * (position - left))
        )
    return points


def _mix_moves(line: VoiceLine) -> Iterator[_Happening]:
    return ((point.time, "mix", line, point) for point in line.mix)


def _notes_and_bends(line: VoiceLine) -> Iterator[_Happening]:
    for syllable, following in pairwise(chain(each_from_its_vowel(line.plan.syllables), [None])):
        assert syllable
        yield syllable.start, "begin", line, syllable
        end = min(syllable.end, following.start) if following else syllable.end
        step = 1
        for index, (first, last, pitch) in enumerate(timed_notes(syllable)):
            if index and syllable.start + first < end:
                yield syllable.start + first, "note", line, (pitch, syllable.pitch_at(first))
            if points := _slide(syllable, step, min(last, end - syllable.start)):
                yield points[0][0], "slide", line, points
                step += len(points)
        if not following or following.start - end > _TOUCHING:
            yield end, "end", line, None
    # After the last pause, so that the bend does not drag the release of the last note.
    yield line.plan.duration, "centre", line, None

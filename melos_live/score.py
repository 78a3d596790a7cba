"""This module defines the frozen values that every stage passes around.

Times are seconds, pitches are fractional MIDI note numbers (69.0 is 440 Hz), strengths run from 0 to 1.
"""

import copyreg
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from itertools import groupby
from operator import attrgetter
from os import PathLike
from types import ModuleType
from typing import Any, Literal, NamedTuple, TypeVar

Boundary = Literal["none", "minor", "major"]
BOUNDARIES: tuple[Boundary, ...] = ("none", "minor", "major")
_MOST_CONSONANT = 0.9  # Of a syllable, so that one that was shortened keeps some of its vowel.

Kind = TypeVar("Kind", bound=type[Any])


def pickled_quickly(kind: Kind) -> Kind:
    """Lets a dataclass pass between processes several times faster than by its own way of pickling."""
    values = attrgetter(*(each.name for each in fields(kind)))
    copyreg.pickle(kind, lambda instance: (kind, values(instance)))
    return kind


class Note(NamedTuple):
    """This is one of a syllable's several notes. `place` is where it starts, as a share of the duration."""

    place: float
    pitch: float


@pickled_quickly
@dataclass(frozen=True, slots=True)
class Syllable:
    """This is one syllable as it is performed.

    `span` is the character range of the written word that it comes from. `boundary` and `pause` follow it.
    `contour` holds five or more evenly spaced pitches, the first at its start and the last at its end.

    A glide or a melisma has two or more `notes`, the first at place 0, and `pitch` is that of one of them.

    A syllable that was `measured` in a recording has its vowel `vowel` seconds after its start, and the pitch
    of its loud, steady part. It is performed from its vowel: its consonants then come `lead` seconds early.

    An engine gives each syllable its `word`, and an `id` that stays the same when it is forecast, planned
    again, played or repeated. One that was heard keeps its `source`. These are no part of its value.
    """

    text: str
    phonemes: str
    span: tuple[int, int]
    phrase: int
    accent: bool
    boundary: Boundary
    start: float
    duration: float
    pause: float
    pitch: float
    contour: tuple[float, ...]
    velocity: float
    word: str = field(default="", compare=False, repr=False)
    id: int = field(default=0, compare=False, repr=False)
    # What `range 0` took out of its pitch, its contour and its notes, so that a freeze can put it back.
    flattened: tuple[float, ...] = field(default=(), compare=False, repr=False)
    notes: tuple[Note, ...] = ()
    vowel: float = 0.0
    lead: float = 0.0
    measured: bool = field(default=False, compare=False, repr=False)
    # On a beat that was fitted to its clip: the quarter notes from a bar line to it, and to the next one.
    fitted: tuple[float, float] | None = field(default=None, compare=False, repr=False)
    source: "Excerpt | None" = field(default=None, compare=False, repr=False)
    sung: "Sung | None" = field(default=None, compare=False, repr=False)
    placed: "Placed | None" = field(default=None, compare=False, repr=False)

    @property
    def onset(self) -> float:
        """When its first note starts: at the vowel, if that is known."""
        return self.start + min(self.vowel, _MOST_CONSONANT * self.duration)

    # The further pitches that sound with `pitch`, above it, in a part that plays chords.
    chord: tuple[float, ...] = field(default=(), repr=False)

    @property
    def end(self) -> float:
        return self.start + self.duration

    def pitch_at(self, elapsed: float) -> float:
        """The contour's pitch `elapsed` seconds into the syllable, held beyond either end."""
        steps = len(self.contour) - 1
        position = min(max(elapsed / self.duration, 0.0), 1.0) * steps
        left = min(int(position), steps - 1)
        before, after = self.contour[left], self.contour[left + 1]
        if self.notes and (before, after) == (self.note_at(left / steps), self.note_at((left + 1) / steps)):
            return self.note_at(position / steps)  # A step from one flat note to the next is no glide.
        return before + (after - before) * (position - left)

    def note_at(self, place: float) -> float:
        """The pitch of the note that sounds at this share of the duration."""
        begun = bisect_right(self.notes, place + 1e-9, key=lambda note: note.place)
        return self.notes[max(begun - 1, 0)].pitch if self.notes else self.pitch


@dataclass(frozen=True, slots=True)
class Excerpt:
    """An excerpt says where the audio of a syllable is. It never holds samples.

    `tape` is the path of a recording, or the name of a microphone's memory. `heard` is the syllable as it was
    spoken, with its `start` on that tape. The first of a recording also owns the `opening` before it.
    Once it is performed from its vowel, it ends in `following` seconds of the next syllable's consonants.
    The last of a loop has a `splice`: at its first time the tape goes back to its second.
    """

    tape: str
    heard: Syllable
    opening: float = 0.0
    following: float = 0.0
    splice: tuple[float, float] | None = None


@dataclass(frozen=True, slots=True)
class SungLine:
    """A sung line is what `song` made of one phrase, in the key of `root` and `degrees`.

    Its `notes` are as heard, after `transpose`. Its `onsets`, and last its end, count in quarter notes of
    `beat` seconds from the start of bar number `bar`; it keeps to them only if it is `in_bars`. Its `cadence`
    is "open", "closed", "question", or "none" while it is unfinished, and it is `final` if it ends a stanza.
    Lines and stanzas count from 0, and `offset` syllables of its stanza come before it.
    """

    root: float
    degrees: tuple[float, ...]
    notes: tuple[float, ...]
    onsets: tuple[float, ...]
    bar: int
    beat: float
    in_bars: bool
    cadence: str
    final: bool
    stresses: tuple[float, ...]
    number: int
    stanza: int
    offset: int


@dataclass(frozen=True, slots=True)
class Sung:
    """A sung syllable is note `index` of its `line`, and remembers how it was `spoken`."""

    line: SungLine
    index: int
    spoken: Syllable

    @property
    def note(self) -> float:
        return self.line.notes[self.index]

    @property
    def place(self) -> float | None:
        """Gives the quarter notes from the line's first bar line, if it keeps to its bars."""
        return self.line.onsets[self.index] if self.line.in_bars else None


class Placed(NamedTuple):
    """A placed syllable has its rhythm from the `melody` of this number, and ends `after` so many notes.

    In a written melody a quarter note lasts `beat` seconds, and it starts `place` quarters after a bar line.
    Unless that melody `is_exact`, a grid quantises it.
    """

    melody: int
    after: float
    place: float | None = None
    beat: float | None = None
    is_exact: bool = False


@dataclass(frozen=True, slots=True)
class Phrase:
    """A phrase holds the syllables up to and including a major boundary."""

    text: str
    syllables: tuple[Syllable, ...]

    @property
    def duration(self) -> float:
        """From the first syllable's start to the last one's end, without the closing pause."""
        return self.syllables[-1].end - self.syllables[0].start


@dataclass(frozen=True, slots=True)
class Written:
    """This is what a score or a MIDI file says of its melody, whose plan has a bar line at time 0.

    `tempos` pairs a time with the quarter notes a minute from then on. `meter` and `scale` are values of
    those controls, and `scale` is empty if there is no key. `choice` tells the user which part was taken.
    """

    tempos: tuple[tuple[float, float], ...]
    meter: str
    scale: str = ""
    choice: str = ""

    @property
    def bpm(self) -> float:
        return self.tempos[0][1]

    def quarters_at(self, time: float) -> float:
        """How many quarter notes have gone by at this time."""
        ends = (*(start for start, _ in self.tempos[1:]), time)
        spans = zip(self.tempos, ends, strict=True)
        return sum(max(min(end, time) - start, 0.0) * bpm / 60 for (start, bpm), end in spans)


@dataclass(frozen=True, slots=True)
class Plan:
    """A plan is one reading of a text, which can be edited, saved and played.

    `language` is that of its first sentence.
    """

    text: str
    language: str
    style: Mapping[str, float]
    seed: int
    syllables: tuple[Syllable, ...]
    written: Written | None = field(default=None, compare=False, repr=False)

    @property
    def duration(self) -> float:
        """Up to the end of the last syllable's pause."""
        return self.syllables[-1].end + self.syllables[-1].pause if self.syllables else 0.0

    @property
    def phrases(self) -> tuple[Phrase, ...]:
        groups = (tuple(group) for _, group in groupby(self.syllables, lambda syllable: syllable.phrase))
        return tuple(Phrase(self.text[group[0].span[0] : group[-1].span[1]], group) for group in groups)

    def edit(
        self,
        index: int,
        pitch: float | str | None = None,
        duration: float | None = None,
        pause: float | None = None,
        velocity: float | None = None,
    ) -> "Plan":
        """A new plan with one syllable changed. `pitch` is a MIDI note number, or a name such as "F#4".

        The syllable's contour moves with its pitch, and what follows moves with its duration and pause.
        """
        return _api().edit(self, index, pitch, duration, pause, velocity)

    def save(self, path: str | PathLike[str], **controls: Any) -> None:
        """Writes the plan under these controls, in the format that the extension names, as `render` does.

        It also takes `seconds`, for sound `speakers`, and for MIDI `mpe`, `legato`, `bends` and `bend_range`.
        """
        _api().save(self, path, **controls)

    def play(self, **controls: Any) -> None:
        """Performs the plan under these controls, as `melos play` does, and returns when it is over.

        It also takes the ports that `Engine` takes. The sound is on unless `audio=False`.
        """
        _api().play(self, **controls)


def _api() -> ModuleType:
    """The work of a plan's methods needs every layer above this one, so it is imported when it is called."""
    import melos_live.api.plans as plans

    return plans

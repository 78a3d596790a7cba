"""This module describes a leader's notes as the harmoniser wants them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice

from melos_live.live.arrangement import apply_tuning
from melos_live.live.controls.settings import Settings
from melos_live.live.materials.material import Passage
from melos_live.live.voice.queue import MaterialQueue
from melos_live.music.harmony.symbols import Chord, chord_of
from melos_live.music.harmony.values import ACCENTED, LIGHT, TuneNote
from melos_live.music.meter import Meter
from melos_live.score import Note, Syllable

KEY_EVIDENCE = 256  # Notes from which a key is found.
PIECE = 32  # Syllables.
_FINEST = 48  # Parts of a quarter note.

# A syllable's id, which of its notes this is, its pitch, and the chord that the user gave it.
NoteName = tuple[int, int, int, Chord | None]


@dataclass(frozen=True, slots=True)
class TimedNote:
    """This is a note of the tune, with the `name` by which it is known again when it sounds."""

    name: NoteName
    note: TuneNote
    start: float
    end: float


@dataclass(frozen=True, slots=True)
class TuneReader:
    """This reads notes under the leader's settings, against a beat whose bar 1 is heard at `origin`."""

    settings: Settings
    origin: float
    bpm: float
    in_bars: bool = False

    def given_chord(self, time: float) -> Chord | None:
        """A `chord`, which is set or held on a keyboard, wins over the progression."""
        settings = self.settings
        if settings.chord:
            return chord_of(settings.chord)
        bars = self._quarters(time) / settings.time_signature.quarters
        return settings.progression.at(bars) if settings.progression else None

    def keeps_bars(self, syllables: Sequence[Syllable]) -> bool:
        """A tune that is on no grid may still have its accents on strong beats, as a written one does."""
        settings = self.settings
        if settings.grid and settings.grid_strength > 0.85:
            return not settings.waits_for_taps
        strong = [self._strength(it.start) >= 3 for it in syllables if it.accent]
        return len(strong) > 1 and sum(strong) >= 0.8 * len(strong)

    def notes(self, syllable: Syllable, closes: bool = False, final: bool = False) -> list[TimedNote]:
        inner = syllable.notes or (Note(0.0, syllable.pitch),)
        starts = [*(syllable.start + it.place * syllable.duration for it in inner), syllable.end]
        timed = []
        for index, it in enumerate(inner):
            start, end, is_last = starts[index], starts[index + 1], index + 1 == len(inner)
            accent, chord, pitch = syllable.accent and not index, self.given_chord(start), round(it.pitch)
            weight = max(self._strength(start) - 1, 0) if self.in_bars else ACCENTED if accent else LIGHT
            if (strength := self._written_strength(syllable, it.place)) is not None:
                weight = max(strength - 1, 0)
            length = end - start + syllable.pause * is_last
            note = TuneNote(pitch, length, weight, accent, closes and is_last, final and is_last, chord)
            timed.append(TimedNote((syllable.id, index, pitch, chord), note, start, end))
        return timed

    def phrase(self, passage: Passage, final: bool) -> list[TimedNote]:
        *body, last = passage.syllables
        return [*chain.from_iterable(map(self.notes, body)), *self.notes(last, not passage.unfinished, final)]

    def ahead(self, queue: MaterialQueue) -> list[TuneNote]:
        """Gives as much of the tune as is known and needed to find its key."""

        def notes() -> Iterator[TuneNote]:
            for passage in queue.planned_phrases(KEY_EVIDENCE // 8) or queue.coming_phrases():
                for it in passage.under(self.settings):
                    pitch = round(apply_tuning(it, self.settings).pitch)
                    yield TuneNote(pitch, it.duration + it.pause, ACCENTED if it.accent else LIGHT)

        return list(islice(notes(), KEY_EVIDENCE))

    def _written_strength(self, syllable: Syllable, share: float) -> int | None:
        """Words that are set to a written melody have its bars, wherever their own accents fall."""
        placed, written = syllable.placed, self.settings.melody and self.settings.melody.written
        if not (written and placed and placed.beat and placed.place is not None) or self.settings.tempo != 1:
            return None
        beat = 60 / self.bpm if self.settings.grid else placed.beat
        place = placed.place + share * syllable.duration / beat
        return Meter.of(written.meter).strength(round(place * _FINEST) / _FINEST)

    def _quarters(self, time: float) -> float:
        return (time - self.origin) * self.bpm / 60

    def _strength(self, time: float) -> int:
        return self.settings.time_signature.strength(round(self._quarters(time) * _FINEST) / _FINEST)


def in_pieces(passages: Sequence[Passage]) -> list[Passage]:
    """Gives the first two pieces of the phrases. A whole melody may be one phrase, and take too long."""
    pieces = []
    for passage in passages:
        for at in range(0, min(len(passage.syllables), 2 * PIECE), PIECE):
            unfinished = passage.unfinished or at + PIECE < len(passage.syllables)
            pieces.append(
                replace(passage, syllables=passage.syllables[at : at + PIECE], unfinished=unfinished)
            )
    return pieces[:2]


def is_final(passage: Passage, queue: MaterialQueue) -> bool:
    """Tells whether the passage ends a sung stanza, its text or its clip."""
    material, sung = passage.material, passage.syllables[-1].sung
    if sung and sung.line.final and not passage.unfinished:
        return True
    if material is queue.loop or not material.planned:
        return False
    left = list(islice(material.phrases(), 3))
    return len(left) < 3 and bool(left) and left[-1].syllables[-1].id == passage.syllables[-1].id

"""This module lets a sound begin before its note, so that it is the vowel that falls on the beat."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Protocol

import numpy as np

from melos_live.contour.units import Floats
from melos_live.score import Syllable
from melos_live.sound.catalogue import EARLIEST, SOUNDS, Timing, VoiceSound

if TYPE_CHECKING:
    from melos_live.sound.source.library import TapeLibrary

FOLLOWS = 0.02  # Seconds within which a note counts as coming when it was expected.
_MOST_TAKEN = 0.45  # Of a note, by the next one's consonants.
_MOST_PREPARED = 1000
# Seconds, by rule: a hiss takes longer to be heard than a hum. In a cluster each is shorter.
_CONSONANTS, _OTHER, _IN_CLUSTER = {"fricative": 0.09, "affricate": 0.1, "plosive": 0.07}, 0.06, 0.75


class TimedVoice(Protocol):
    """A timed voice is a `VoiceSound` as files and sound cards use it. `notices` are for the user."""

    notices: list[str]

    def expect(self, syllables: Iterable[Syllable], languages: Iterable[str]) -> None: ...

    def prepare(
        self, phrase: Sequence[Syllable], language: str, timbre: str | None, timing: Timing
    ) -> str | None: ...

    def sing(self, syllable: Syllable, language: str, timing: Timing, reach: float) -> tuple[int, Floats]:
        """Gives how many samples come before the note, which is `reach` seconds at most, and all of them."""


def load_voices(sound: str, tapes: "Callable[[], TapeLibrary] | None") -> Callable[[int], TimedVoice]:
    """Loads a sound, and gives what makes a voice of it for a sample rate."""
    row, new_voice = SOUNDS[sound], SOUNDS[sound].load()
    if row.plays_tapes and tapes:
        from melos_live.sound.source.voice import SourceVoice

        library = tapes()
        return lambda rate: SourceVoice(rate, library)
    timed = ConsonantsCarried if row.sings else ConsonantsEarly if row.speaks else OnTime
    return lambda rate: timed(new_voice(rate), rate)


class OnTime:
    """This starts each sound with its note."""

    def __init__(self, voice: VoiceSound, rate: int) -> None:
        self.voice, self._rate = voice, rate
        self.notices: list[str] = []

    def expect(self, syllables: Iterable[Syllable], languages: Iterable[str]) -> None:
        self.voice.expect(syllables, languages)

    def prepare(
        self, phrase: Sequence[Syllable], language: str, timbre: str | None, timing: Timing
    ) -> str | None:
        return self.voice.prepare(phrase, language, timbre)

    def sing(self, syllable: Syllable, language: str, timing: Timing, reach: float) -> tuple[int, Floats]:
        return 0, self.voice.sing(syllable, language)


class ConsonantsEarly(OnTime):
    """This has a speaking voice say its consonants before the note: on a grid, or if they were heard so.

    The voice is given syllables that start at their consonants, with `vowel` set, and end at the next one's.
    """

    def __init__(self, voice: VoiceSound, rate: int) -> None:
        super().__init__(voice, rate)
        self._coming: deque[Syllable] = deque()
        self._prepared: dict[object, tuple[float, Syllable]] = {}
        self._left: tuple[float, float | None] = (0.0, None)  # When the next note is due, and its lead.

    def expect(self, syllables: Iterable[Syllable], languages: Iterable[str]) -> None:
        self._coming = deque(syllables)
        self.voice.expect(list(self._coming), languages)

    def prepare(
        self, phrase: Sequence[Syllable], language: str, timbre: str | None, timing: Timing
    ) -> str | None:
        said, lead = [], None
        for syllable, following in zip(phrase, [*phrase[1:], None], strict=True):
            early, moved, lead = _from_consonants(syllable, following, lead, timing, syllable.start)
            self._prepared.pop(_key(syllable, timing), None)
            self._prepared[_key(syllable, timing)] = early, moved
            said.append(moved)
        for key in list(self._prepared)[:-_MOST_PREPARED]:
            del self._prepared[key]
        return self.voice.prepare(said, language, timbre)

    def sing(self, syllable: Syllable, language: str, timing: Timing, reach: float) -> tuple[int, Floats]:
        due, lead = self._left
        lead = lead if abs(syllable.start - due) < FOLLOWS else None
        early, moved, lead = _from_consonants(syllable, self._following(syllable), lead, timing, reach)
        # What was made ahead has to be asked for just as it was made.
        if made := self._prepared.get(_key(syllable, timing)):
            early, moved = made[0], replace(made[1], start=moved.start, velocity=syllable.velocity)
        self._left = syllable.end + syllable.pause, lead
        return round(early * self._rate), self.voice.sing(moved, language)

    def _following(self, syllable: Syllable) -> Syllable | None:
        for index, expected in enumerate(self._coming):
            if (expected.span, expected.phonemes) == (syllable.span, syllable.phonemes):
                for _ in range(index + 1):
                    self._coming.popleft()
                return self._coming[0] if self._coming else None
        return None


class ConsonantsCarried(ConsonantsEarly):
    """This ends each note with the next one's consonants, as a singer does, and so needs no head start."""

    def prepare(
        self, phrase: Sequence[Syllable], language: str, timbre: str | None, timing: Timing
    ) -> str | None:
        return self.voice.prepare(phrase, language, timbre)

    def sing(self, syllable: Syllable, language: str, timing: Timing, reach: float) -> tuple[int, Floats]:
        (due, lead), following = self._left, self._following(syllable)
        syllable, following = _with_phones(syllable), following and _with_phones(following)
        if carried := bool(lead) and abs(syllable.start - due) < FOLLOWS:
            syllable = replace(syllable, phonemes=syllable.phonemes[len("".join(_onset(syllable))) :])
        early, moved, lead = _from_consonants(syllable, following, 0.0 if carried else None, timing, reach)
        due = syllable.end + syllable.pause
        self._left = due, lead
        samples = self.voice.sing(moved, language)
        if following and lead:
            flat = following.contour[:1] * 5
            opening = replace(following, start=due - lead, duration=lead, pause=0.0, vowel=lead)
            opening = replace(opening, contour=flat, notes=(), chord=())
            consonants, at = (
                self.voice.sing(opening, language),
                round((due - lead - moved.start) * self._rate),
            )
            samples = np.pad(samples, (0, max(at + len(consonants) - len(samples), 0)))
            samples[at : at + len(consonants)] += consonants
        return round(early * self._rate), samples


def _with_phones(syllable: Syllable) -> Syllable:
    """A heard syllable with no words is sung on "da", which is nearly silent where its consonants were."""
    return replace(syllable, phonemes="da") if syllable.lead and not syllable.phonemes else syllable


def _onset(syllable: Syllable) -> tuple[str, ...]:
    """Gives the consonants before the vowel."""
    from melos_live.text.phonetics.phones import is_vowel, split_phones

    phones = split_phones(syllable.phonemes)
    return phones[: next((at for at, phone in enumerate(phones) if is_vowel(phone)), 0)]


def _key(syllable: Syllable, timing: Timing) -> object:
    return syllable.id, syllable.span, syllable.phonemes, syllable.duration, syllable.contour, timing


def _from_consonants(
    syllable: Syllable, following: Syllable | None, lead: float | None, timing: Timing, reach: float
) -> tuple[float, Syllable, float | None]:
    """Gives how early the syllable begins, the syllable from then on, and the `lead` left for the next."""
    lead = _lead(syllable, timing) if lead is None or timing == "tap" else lead
    room = syllable.pause + _MOST_TAKEN * syllable.duration
    left = min(_lead(following, timing), room) if following else None
    if not (lead or left):
        return 0.0, syllable, None
    early, taken = min(lead, max(reach, 0.0)), left or 0.0
    duration = early + syllable.duration - max(taken - syllable.pause, 0.0)
    steps = min(max(len(syllable.contour) - 1, round(duration / 0.01) if syllable.notes else 8), 400)
    moved = replace(
        syllable,
        start=syllable.start - early,
        duration=duration,
        pause=max(syllable.pause - taken, 0.0),
        contour=tuple(syllable.pitch_at(duration * step / steps - early) for step in range(steps + 1)),
        notes=(),
        vowel=min(lead, early + (duration - early) / 2),
        lead=0.0,
    )
    return early, moved, left


def _lead(syllable: Syllable, timing: Timing) -> float:
    """Gives the seconds that the consonants before the vowel should come early."""
    from melos_live.text.phonetics.phones import CLASSES

    if timing == "tap" or not syllable.phonemes:
        return 0.0
    if syllable.lead or timing == "free":
        return min(syllable.lead, EARLIEST)
    onset = _onset(syllable)
    seconds = sum(_CONSONANTS.get(CLASSES.get(phone, ""), _OTHER) for phone in onset)
    return min(seconds * (_IN_CLUSTER if len(onset) > 1 else 1.0), EARLIEST)

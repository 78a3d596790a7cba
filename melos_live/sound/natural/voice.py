"""The natural voice makes a phrase at a time, and hands it out syllable by syllable."""

from collections import OrderedDict, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np
import soxr

from melos_live.contour.units import Floats
from melos_live.errors import nearest
from melos_live.score import Syllable
from melos_live.sound.natural.model import RATE, Kokoro, Singles
from melos_live.sound.natural.phrase import speak
from melos_live.sound.natural.timbres import Timbres
from melos_live.sound.shaping import fade_in
from melos_live.sound.speech.voice import SpeakingVoice
from melos_live.text.languages import language_named

_OVERLAP = 0.005
_RING, _RELEASE = 0.08, 0.07  # Seconds after a phrase in which its last consonant sounds out, and then fades.
_LEVEL = 1.3
_LONGEST = 12.0  # Seconds made in one piece, which bounds the memory that it takes.
_MOST_SYLLABLES = 50  # In one piece, which keeps it under Kokoro's 510 tokens.
_REMEMBERED = 60.0  # Seconds of sound that are kept, for frozen phrases that come round again.


@dataclass(frozen=True, slots=True)
class _Slice:
    """A slice holds one syllable's share of a phrase that has been made."""

    syllable: Syllable
    samples: Singles


class NaturalVoice:
    """This speaks for one voice through Kokoro. What was not prepared is said by the light voice.

    One thread may `prepare` while another sings.
    """

    def __init__(self, kokoro: Kokoro, timbres: Timbres, rate: int) -> None:
        self._kokoro, self._timbres, self._rate = kokoro, timbres, rate
        self._light = SpeakingVoice(rate)
        self._made: OrderedDict[object, Singles] = OrderedDict()
        self._prepared: deque[deque[_Slice]] = deque(maxlen=4)
        self._timbre: str | None = None

    def expect(self, syllables: Iterable[Syllable], languages: Iterable[str]) -> None:
        self._light.expect(syllables, languages)

    def prepare(self, phrase: Sequence[Syllable], language: str, timbre: str | None) -> str | None:
        if not (language and language_named(language).natural.timbres):
            name = language_named(language).name if language else "syllables with no words"
            return f"The natural voice does not speak {name}, so the light voice (--sound speech) does."
        notice = None
        if timbre and timbre not in self._timbres.paths:
            notice = (
                f"There is no timbre {timbre!r}; the nearest is {nearest(timbre, self._timbres.paths)!r}."
            )
        if notice or not timbre:
            timbre = self._timbres.nearest(language, median(it.pitch for it in phrase), self._timbre)
        self._timbre = timbre
        slices = (self._slices(piece, language, timbre) for piece in _pieces(phrase))
        self._prepared.append(deque(one for piece in slices for one in piece))
        return notice

    def sing(self, syllable: Syllable, language: str = "") -> Floats:
        # A phrase that is under way comes before another that is just like it, as in a frozen loop.
        for phrase in list(self._prepared):
            place = next((at for at, it in enumerate(phrase) if _same(it.syllable, syllable)), None)
            if place is not None:
                made = [phrase.popleft() for _ in range(place + 1)][-1]
                # A tap may strike it harder or softer than it was made.
                return (
                    made.samples.astype(np.float64)
                    * (0.3 + syllable.velocity)
                    / (0.3 + made.syllable.velocity)
                )
        return self._light.sing(syllable, language)

    def _slices(self, piece: Sequence[Syllable], language: str, timbre: str) -> Iterator[_Slice]:
        """Each fades in as the one before fades out, so that they add up to the whole again."""
        sound, overlap, start = self._sound(piece, language, timbre), round(_OVERLAP * self._rate), 0
        for syllable in piece:
            length = round(syllable.duration * self._rate)
            ring, release = (_RING, _RELEASE) if syllable is piece[-1] else (0.0, _OVERLAP)
            fade = fade_in(round(release * self._rate))[::-1]
            samples = np.zeros(length + round(ring * self._rate) + len(fade), np.float32)
            own = sound[start : start + len(samples)]
            samples[: len(own)] = own
            samples[:overlap] *= fade_in(overlap)
            samples[-len(fade) :] *= fade
            yield _Slice(syllable, samples)
            start += length

    def _sound(self, piece: Sequence[Syllable], language: str, timbre: str) -> Singles:
        heard = [
            (it.phonemes, it.accent, *np.round([it.duration, it.velocity, *it.contour], 3)) for it in piece
        ]
        key = (language, timbre, *heard)
        if key not in self._made:
            vectors, own_key = self._timbres.vectors(timbre), self._timbres.own_key(timbre)
            sound = speak(self._kokoro, piece, language, vectors, own_key)
            self._made[key] = soxr.resample(sound * _LEVEL, RATE, self._rate)
        self._made.move_to_end(key)
        while len(self._made) > 1 and sum(map(len, self._made.values())) > _REMEMBERED * self._rate:
            self._made.popitem(last=False)
        return self._made[key]


def _same(one: Syllable, other: Syllable) -> bool:
    return (one.span, one.phonemes, one.duration, one.pitch) == (
        other.span,
        other.phonemes,
        other.duration,
        other.pitch,
    )


def _pieces(phrase: Sequence[Syllable]) -> Iterator[list[Syllable]]:
    """Cut at silences, and between words where it grows too long. An endless note is left out."""
    piece: list[Syllable] = []
    for syllable in phrase:
        seconds = sum(it.duration for it in piece) + syllable.duration
        full = max(seconds / _LONGEST, len(piece) / _MOST_SYLLABLES)
        if piece and (piece[-1].pause or full > 1 or (full > 0.8 and syllable.span != piece[-1].span)):
            yield piece
            piece = []
        if syllable.duration <= _LONGEST:
            piece.append(syllable)
    if piece:
        yield piece

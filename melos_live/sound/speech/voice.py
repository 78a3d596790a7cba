"""The speaking voice gives eSpeak's words the plan's timing and pitch, through the WORLD vocoder."""

import math
from collections import deque
from collections.abc import Iterable, Sequence
from itertools import islice, pairwise, takewhile

import numpy as np

from melos_live.contour.units import Floats, to_hertz
from melos_live.hearing.world import load_world
from melos_live.score import Syllable
from melos_live.sound.shaping import fade_in
from melos_live.sound.speech.frames import FRAME, timbre
from melos_live.sound.speech.phones import TOUCHING, RenderedSyllable, utter_among
from melos_live.text.languages import DEFAULT_LANGUAGE

_OVERLAP = 0.008
_RELEASE = 0.03
_LONGEST = 20.0
_LEVEL = 1.2
# Frames made before the syllable and thrown away. The first few are tuned to bring the pulses into phase.
_LEAD, _TUNED = 8, 4
_CONTEXT = 30  # Syllables on each side that eSpeak says with it, at most.


class SpeakingVoice:
    """This speaks for one voice. It makes each syllable as it is needed, so controls can move until then."""

    def __init__(self, rate: int) -> None:
        load_world()
        self._rate = rate
        self._coming: deque[tuple[Syllable, str]] = deque()
        self._said: deque[Syllable] = deque(maxlen=_CONTEXT)  # Since the last pause.
        self._language = DEFAULT_LANGUAGE
        self._phase = 0.0

    def expect(self, syllables: Iterable[Syllable], languages: Iterable[str]) -> None:
        """What is to come, in place of any earlier forecast, and the language of each."""
        self._coming = deque(zip(syllables, languages, strict=True))

    def prepare(self, phrase: Sequence[Syllable], language: str, timbre: str | None) -> None:
        """It is quick enough as it goes."""

    def sing(self, syllable: Syllable, language: str = "") -> Floats:
        """The syllable's sound. It lasts a little longer than the syllable, to fade into the next one."""
        import soxr

        following = self._take(syllable)
        self._language = language or self._language
        if self._said and (self._said[-1].pause >= TOUCHING or self._said[-1].phrase != syllable.phrase):
            self._said.clear()
        utterance = utter_among([*self._said, syllable, *following], len(self._said), self._language)
        self._said.append(syllable)
        duration = min(syllable.duration, _LONGEST)
        sound = self._vocode(utterance, syllable, duration)
        sound = soxr.resample(sound, utterance.rendering.rate, self._rate)[
            round(_LEAD * FRAME * self._rate) :
        ]
        overlap = round(_OVERLAP * self._rate)
        sound = sound[: round(duration * self._rate) + overlap]
        release = overlap if not syllable.pause else round(_RELEASE * self._rate)
        sound[:overlap] *= fade_in(overlap)
        sound[-release:] *= fade_in(min(release, len(sound)))[::-1]
        loud: Floats = sound * _LEVEL * (0.3 + 0.7 * syllable.velocity)
        return loud

    def _take(self, syllable: Syllable) -> list[Syllable]:
        """Moves the forecast past this syllable, and returns those that follow it before a pause."""
        for index, (expected, language) in enumerate(self._coming):
            if (expected.span, expected.phonemes) == (syllable.span, syllable.phonemes):
                self._language = language
                for _ in range(index + 1):
                    self._coming.popleft()
                ahead = [syllable, *(it for it, _ in islice(self._coming, _CONTEXT))]
                return [it for _, it in takewhile(lambda pair: pair[0].pause < TOUCHING, pairwise(ahead))]
        return []

    def _vocode(self, utterance: RenderedSyllable, syllable: Syllable, duration: float) -> Floats:
        times = np.arange(-_LEAD, math.ceil((duration + _OVERLAP) / FRAME) + 3, dtype=np.float64) * FRAME
        outside = times - np.clip(times, 0, duration)
        edges = utterance.planned_edges(duration, syllable.vowel)
        source_times = np.interp(times, edges, utterance.edges) + outside
        envelope, aperiodicity = timbre(utterance, source_times)
        pitch = np.interp(times, np.linspace(0, syllable.duration, len(syllable.contour)), syllable.contour)
        hertz = self._in_phase(np.clip(to_hertz(pitch), 30.0, 2500.0), times, duration)
        sound: Floats = load_world().synthesize(
            hertz, envelope, aperiodicity, utterance.rendering.rate, FRAME * 1000
        )
        return sound

    def _in_phase(self, hertz: Floats, times: Floats, duration: float) -> Floats:
        """WORLD starts each sound at phase zero. Out of step, two syllables would cancel as they overlap."""
        cycles = np.concatenate(([0.0], np.cumsum(hertz[1:] + hertz[:-1]) * FRAME / 2))
        missing = (self._phase - cycles[_LEAD]) % 1
        hertz[:_TUNED] += missing / ((_TUNED - 0.5) * FRAME)
        self._phase = float(np.interp(duration, times, cycles) + missing) % 1
        return hertz


def warm_up() -> None:
    """Loads the vocoder and eSpeak, so that the first syllable is on time."""
    SpeakingVoice(48_000).sing(
        Syllable("", "", (0, 0), 0, False, "none", 0.0, 0.1, 0.0, 50.0, (50.0,) * 5, 0.5)
    )

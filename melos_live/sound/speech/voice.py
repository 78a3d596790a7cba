"""The speaking voice: eSpeak's words, given the plan's timing and pitch by the WORLD vocoder."""

import math
from collections import deque
from collections.abc import Iterable, Iterator

import numpy as np

from melos_live.contour.units import Floats, to_hertz
from melos_live.hearing.world import load_world
from melos_live.score import Plan, Syllable
from melos_live.sound.blocks import plan_blocks
from melos_live.sound.mixer import rise
from melos_live.sound.speech.frames import FRAME, timbre
from melos_live.sound.speech.phones import RenderedSyllable, languages_of, utter
from melos_live.text.languages import DEFAULT_LANGUAGE

_OVERLAP = 0.008
_RELEASE = 0.03
_LONGEST = 20.0
_LEVEL = 0.6
# Frames made before the syllable and thrown away. The first few are tuned to bring the pulses into phase.
_LEAD, _TUNED = 8, 4
_ESPEAK_KEY = 45.0


class SpeakingVoice:
    """One voice. Each syllable is made as it is needed, so that any control can move until then."""

    def __init__(self, rate: int) -> None:
        load_world()
        self._rate = rate
        self._coming: deque[tuple[Syllable, str]] = deque()
        self._previous: Syllable | None = None
        self._language = DEFAULT_LANGUAGE
        self._key: float | None = None
        self._phase = 0.0

    def expect(self, syllables: Iterable[Syllable], languages: Iterable[str]) -> None:
        """What is to come, in place of any earlier forecast, and the language of each."""
        self._coming = deque(zip(syllables, languages, strict=True))

    def sing(self, syllable: Syllable) -> Floats:
        """The syllable's sound. It lasts a little longer than the syllable, to fade into the next one."""
        import soxr

        following = self._take(syllable)
        utterance = utter(self._previous, syllable, following, self._language)
        self._previous = syllable
        duration = min(syllable.duration, _LONGEST)
        sound = self._vocode(utterance, syllable, duration)
        sound = soxr.resample(sound, utterance.rendering.rate, self._rate)[
            round(_LEAD * FRAME * self._rate) :
        ]
        overlap = round(_OVERLAP * self._rate)
        sound = sound[: round(duration * self._rate) + overlap]
        release = overlap if following and not syllable.pause else round(_RELEASE * self._rate)
        sound[:overlap] *= rise(overlap)
        sound[-release:] *= rise(min(release, len(sound)))[::-1]
        loud: Floats = sound * _LEVEL * (0.3 + 0.7 * syllable.velocity)
        return loud

    def _take(self, syllable: Syllable) -> Syllable | None:
        """Moves the forecast past this syllable, and returns the one after it."""
        for index, (expected, language) in enumerate(self._coming):
            if (expected.span, expected.phonemes) == (syllable.span, syllable.phonemes):
                self._language = language
                for _ in range(index + 1):
                    self._coming.popleft()
                return self._coming[0][0] if self._coming else None
        return None

    def _vocode(self, utterance: RenderedSyllable, syllable: Syllable, duration: float) -> Floats:
        times = np.arange(-_LEAD, math.ceil((duration + _OVERLAP) / FRAME) + 3, dtype=np.float64) * FRAME
        outside = times - np.clip(times, 0, duration)
        source_times = np.interp(times, utterance.planned_edges(duration), utterance.edges) + outside
        envelope, aperiodicity = timbre(utterance, source_times, self._formants(syllable.pitch))
        pitch = np.interp(times, np.linspace(0, syllable.duration, len(syllable.contour)), syllable.contour)
        hertz = self._in_phase(np.clip(to_hertz(pitch), 30.0, 2500.0), times, duration)
        sound: Floats = load_world().synthesize(
            hertz, envelope, aperiodicity, utterance.rendering.rate, FRAME * 1000
        )
        return sound

    def _formants(self, pitch: float) -> float:
        """A higher voice comes from a smaller throat. It follows the key, not the tune."""
        self._key = pitch if self._key is None else self._key + 0.08 * (pitch - self._key)
        return min(max(1 + 0.013 * (self._key - _ESPEAK_KEY), 0.92), 1.25)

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


def speech_blocks(plan: Plan, rate: int) -> Iterator[Floats]:
    """The plan, spoken."""
    speaker = SpeakingVoice(rate)
    speaker.expect(plan.syllables, languages_of(plan))
    return plan_blocks(plan, rate, speaker.sing)

"""A followed note doubles a living speaker, whose pitch and length are known only as they come."""

import numpy as np

from melos_live.contour.units import Floats
from melos_live.sound.instruments.instrument import Instrument, speed_of
from melos_live.sound.instruments.tones import read_between
from melos_live.sound.mixer import Mixer
from melos_live.sound.shaping import dying_away

_UNHEARD = (
    0.4  # Seconds that a note holds with no news of the speaker, so that a lost one cannot leave it on.
)
_FIRST_LENGTH, _LONGEST = 3.0, 48.0  # Seconds of tone.


class FollowedNote:
    """The note always lies in the mixer with an end. Each bend writes what has not sounded yet anew."""

    def __init__(
        self, instrument: Instrument, mixer: Mixer, voice: str, when: float, pitch: float, velocity: float
    ) -> None:
        self._instrument, self._mixer, self._pitch, self._velocity = instrument, mixer, pitch, velocity
        self._tone = instrument.tone(pitch, velocity, round(_FIRST_LENGTH * mixer.rate))
        self._place, self._speed = 0.0, 1.0
        self._clip = mixer.place(voice, when, 0.0)
        mixer.fill(self._clip, self._onward(_UNHEARD, mixer.rate // 10))
        self._since = self._clip.start

    def bend(self, when: float, pitch: float) -> None:
        self._rewrite(when, float(speed_of(pitch - self._pitch)), _UNHEARD, self._mixer.rate // 10)

    def release(self, when: float) -> None:
        self._rewrite(when, self._speed, 0.0, self._instrument.ring)

    def _rewrite(self, when: float, speed: float, seconds: float, ring: int) -> None:
        # A block may be read meanwhile, so the change is never placed at the very next sample.
        at = max(self._mixer.sample_at(when), self._mixer.position + self._mixer.rate // 100, self._since)
        self._place += (at - self._since) * self._speed
        self._since, self._speed = at, speed
        self._mixer.rewrite(self._clip, at, self._onward(seconds, ring))

    def _onward(self, seconds: float, ring: int) -> Floats:
        rate = self._mixer.rate
        places = self._place + np.arange(round(seconds * rate) + ring) * self._speed
        needed = int(places[-1]) + 2
        if len(self._tone) < min(needed, _LONGEST * rate):
            self._tone = self._instrument.tone(self._pitch, self._velocity, 2 * needed)
        samples = read_between(self._tone, places[places < len(self._tone) - 1])
        ring = min(ring, len(samples))
        samples[len(samples) - ring :] *= dying_away(ring)
        return samples

"""A mixer whose times are seconds on the engine's clock."""

import math
import threading

from melos_live.contour.units import Floats
from melos_live.sound.mixer import Mixer

_JOIN = 0.003


class Timeline:
    """Sample 0 is at time 0. One thread may read while another adds."""

    def __init__(self, rate: int) -> None:
        self.rate = rate
        self._mixer, self._lock = Mixer(rate), threading.Lock()
        self._ends: dict[str, int] = {}

    @property
    def position(self) -> int:
        return self._mixer.position

    @property
    def end(self) -> int:
        return self._mixer.end

    def sample_at(self, when: float) -> int:
        return round(when * self.rate)

    def add(self, voice: str, when: float, duration: float, samples: Floats) -> None:
        """A clip that follows the voice's last one is joined to it to the sample, as its phase expects."""
        with self._lock:
            start = self.sample_at(when)
            if abs(self._ends.get(voice, -math.inf) - start) < _JOIN * self.rate:
                start = self._ends[voice]
            self._ends[voice] = start + round(duration * self.rate)
            self._mixer.add(voice, start, samples)

    def set(self, voice: str, when: float, gain: float, pan: float) -> None:
        with self._lock:
            self._mixer.set(voice, self.sample_at(when), gain, pan)

    def cut(self, voice: str | None, when: float) -> None:
        with self._lock:
            self._mixer.cut(voice, self.sample_at(when))

    def forget(self, voice: str) -> None:
        with self._lock:
            self._ends.pop(voice, None)
            self._mixer.forget(voice)

    def read(self, count: int) -> Floats:
        with self._lock:
            return self._mixer.read(count)

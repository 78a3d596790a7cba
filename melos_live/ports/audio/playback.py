"""Keeps a sound card fed from a mixer, and places clips at times on the engine's clock."""

import math
import threading
import time
from typing import Any

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import MelosError
from melos_live.sound.mixer import Mixer

_BLOCK = 256
_DRIFT = 5e-4  # more than any card's clock differs from the computer's
_JOIN = 0.003
_STALL = 2.0


class Playback:
    """Blocking writes, so that no Python runs in the driver's thread, where an exception would be lost."""

    def __init__(self, stream: Any, latency: float) -> None:
        self.rate: int = round(stream.samplerate)
        self.latency = max(float(stream.latency), latency)
        self._stream = stream
        self._mixer = Mixer(self.rate)
        self._lock = threading.Lock()
        self._ends: dict[str, int] = {}
        self._written = time.perf_counter()
        self._origin = self._written  # when sample 0 was handed to the card
        self._closed = False
        self._thread = threading.Thread(target=self._feed, daemon=True)
        self._thread.start()

    def add(self, voice: str, when: float, duration: float, samples: Floats) -> None:
        """A clip that follows the voice's last one is joined to it to the sample, as its phase expects."""
        with self._lock:
            start = self._sample_at(when)
            if abs(self._ends.get(voice, -math.inf) - start) < _JOIN * self.rate:
                start = self._ends[voice]
            self._ends[voice] = start + round(duration * self.rate)
            self._mixer.add(voice, start, samples)

    def cut(self, voice: str | None, when: float) -> None:
        with self._lock:
            self._mixer.cut(voice, self._sample_at(when))

    def forget(self, voice: str) -> None:
        self._ends.pop(voice, None)

    def check(self) -> None:
        """A device that is unplugged makes a write fail or never return."""
        if time.perf_counter() - self._written > _STALL:
            # After a suspension, the card needs a moment to show that it is alive.
            self._thread.join(0.5)
        if not self._thread.is_alive() or time.perf_counter() - self._written > _STALL:
            raise MelosError("The audio device has gone. Plug it in again.")

    def close(self) -> None:
        self._closed = True
        self._thread.join()
        self._stream.close()

    def _sample_at(self, when: float) -> int:
        return round((when - self.latency - self._origin) * self.rate)

    def _feed(self) -> None:
        while not self._closed:
            with self._lock:
                block = self._mixer.read(_BLOCK).astype(np.float32)
            ran_dry = self._stream.write(np.repeat(block[:, None], self._stream.channels, axis=1))
            self._written = time.perf_counter()
            # A write returns late but never early, so the earliest estimate is the best one.
            estimate = self._written - self._mixer.position / self.rate
            if ran_dry or estimate - self._origin > self.latency:
                self._origin = estimate
            else:
                self._origin = min(estimate, self._origin + _DRIFT * _BLOCK / self.rate)

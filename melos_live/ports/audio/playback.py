"""Keeps a sound card fed from a mixer, and places clips at times on the engine's clock."""

import threading
import time
from typing import Any

import numpy as np

from melos_live.errors import MelosError
from melos_live.ports.audio.recording import SoundRecording
from melos_live.sound.timeline import Timeline

_BLOCK = 256
_DRIFT = 5e-4  # more than any card's clock differs from the computer's
_STALL = 2.0


class Playback(Timeline):
    """Blocking writes, so that no Python runs in the driver's thread, where an exception would be lost."""

    def __init__(self, stream: Any, latency: float) -> None:
        super().__init__(round(stream.samplerate))
        self.recording: SoundRecording | None = None
        self.latency = max(float(stream.latency), latency)
        self._stream = stream
        self._written = time.perf_counter()
        self._origin = self._written  # when sample 0 was handed to the card
        self._closed = False
        self._thread = threading.Thread(target=self._feed, daemon=True)
        self._thread.start()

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

    def sample_at(self, when: float) -> int:
        return round((when - self.latency - self._origin) * self.rate)

    def _feed(self) -> None:
        while not self._closed:
            block = self.read(_BLOCK).astype(np.float32)
            if recording := self.recording:
                recording.add(self.position - _BLOCK, block)
            ran_dry = self._stream.write(block if self._stream.channels == 2 else block.mean(axis=1))
            self._written = time.perf_counter()
            # A write returns late but never early, so the earliest estimate is the best one.
            estimate = self._written - self.position / self.rate
            if ran_dry or estimate - self._origin > self.latency:
                self._origin = estimate
            else:
                self._origin = min(estimate, self._origin + _DRIFT * _BLOCK / self.rate)

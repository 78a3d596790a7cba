"""Playback keeps a sound card fed from a mixer, and keeps that mixer in step with the engine's clock."""

import threading
import time
from typing import Any

import numpy as np

from melos_live.errors import MelosError
from melos_live.ports.audio.broadcast import Broadcaster
from melos_live.ports.audio.recording import SoundRecording
from melos_live.processes.priority import real_time
from melos_live.sound.mixer import BLOCK, Mixer

_DRIFT = 5e-4  # more than any card's clock differs from the computer's
_STALL = 2.0


class Playback:
    """A thread writes the mixer's blocks to the card, and hands them to any `recording`.

    The writes block, so that no Python runs in the driver's thread, where an exception would be lost.
    """

    def __init__(self, stream: Any, latency: float, speakers: int | None = None) -> None:
        self.mixer = Mixer(round(stream.samplerate), stream.channels, speakers)
        self.recording: SoundRecording | None = None
        self.latency = max(float(stream.latency), latency)
        self._stream, self.broadcaster = stream, Broadcaster(self.mixer)
        self._written = time.perf_counter()
        self._set_origin(self._written)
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
        self.broadcaster.close()
        self._stream.close()

    def _set_origin(self, origin: float) -> None:
        """Sample 0 was handed to the card at this time, and heard `latency` later."""
        self._origin = origin
        self.mixer.offset = -round((origin + self.latency) * self.mixer.rate)

    @real_time()
    def _feed(self) -> None:
        mixer, source = self.mixer, self.broadcaster
        while not self._closed:
            block = source.next_block().astype(np.float32)
            if recording := self.recording:
                recording.add(source.position - BLOCK, block)
            ran_dry = self._stream.write(block)
            self._written = time.perf_counter()
            # A write returns late but never early, so the earliest estimate is the best one.
            estimate = self._written - source.position / mixer.rate
            if not ran_dry and estimate - self._origin <= self.latency:
                estimate = min(estimate, self._origin + _DRIFT * BLOCK / mixer.rate)
            self._set_origin(estimate)

"""This module sends the mix on to the stage page's server, early enough for a browser to play it on time."""

import math
import socket
import time
from collections import deque
from contextlib import suppress

import numpy as np

from melos_live.contour.units import Floats
from melos_live.ports.audio.messages import PACKET_HEADER, Broadcast
from melos_live.sound.mixer import BLOCK, Mixer
from melos_live.sound.speakers import SMALLEST_RING, channel_gains

_PACKET = 4 * BLOCK  # Samples.
_LONGEST_CATCH_UP = 0.5


class Broadcaster:
    """A broadcaster stands between a mixer and its card, and reads as far ahead of the card as `order` says.

    What the card gets, and when, is the same with any order or none. `position` counts the card's samples.
    """

    def __init__(self, mixer: Mixer) -> None:
        self.order = Broadcast(None, 0.0)
        self.position = mixer.position
        self._mixer, self._fold = mixer, _stereo_gains(mixer.channels)
        self._waiting: deque[Floats] = deque()
        self._unsent: list[Floats] = []
        self._socket: socket.socket | None = None

    def next_block(self) -> Floats:
        wanted = 1 + int(self.order.early * self._mixer.rate / BLOCK)
        # Two at most, so that getting ahead never keeps the card waiting.
        for _ in range(min(wanted - len(self._waiting), 2)):
            self._waiting.append(block := self._mixer.read())
            self._send(block)
        self.position += BLOCK
        return self._waiting.popleft()

    def close(self) -> None:
        if self._socket:
            self._socket.close()

    def _send(self, block: Floats) -> None:
        """It never waits, and sends no silence. A packet that is lost is missed by the browsers alone."""
        mixer, inlet = self._mixer, self.order.inlet
        if not inlet:
            return self._unsent.clear()
        self._unsent.append(block)
        if len(self._unsent) * BLOCK < _PACKET:
            return None
        stereo = np.concatenate(self._unsent) @ self._fold
        samples, first = np.round(stereo.clip(-1, 1) * 32767).astype("<i2"), mixer.position - _PACKET
        self._unsent.clear()
        if samples.any():
            header = PACKET_HEADER.pack((first - mixer.offset) / mixer.rate, first, mixer.rate)
            with suppress(OSError):
                if not self._socket:
                    self._socket = socket.socket(type=socket.SOCK_DGRAM)
                    self._socket.setblocking(False)
                self._socket.sendto(inlet.secret + header + samples.tobytes(), ("127.0.0.1", inlet.port))
        return None


class NoCard:
    """This takes blocks at the pace of a stereo sound card, for a mix that only browsers play."""

    samplerate, channels = 48_000, 2

    def __init__(self, latency: float) -> None:
        self.latency = latency
        self._due = -math.inf

    def write(self, block: Floats) -> bool:
        """Whether it had run dry."""
        now = time.perf_counter()
        if ran_dry := now - self._due > _LONGEST_CATCH_UP:
            self._due = now
        self._due += len(block) / self.samplerate
        time.sleep(max(self._due - now, 0.0))
        return ran_dry

    def close(self) -> None:
        pass


def _stereo_gains(channels: int) -> Floats:
    """Each channel's gain on the left and on the right. A ring folds down as it does for a stereo card.

    >>> _stereo_gains(1).tolist(), _stereo_gains(2).tolist(), _stereo_gains(4)[:2].round(2).tolist()
    ([[1.0, 1.0]], [[1.0, 0.0], [0.0, 1.0]], [[0.71, 0.71], [0.0, 1.0]])
    """
    if channels < SMALLEST_RING:
        return np.eye(2) if channels == 2 else np.ones((1, 2))
    return np.array([channel_gains(0, at / channels, 2, channels) for at in range(channels)]) / math.sqrt(2)

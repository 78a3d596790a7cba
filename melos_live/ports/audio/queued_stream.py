"""This stream stands in for a blocking one under JACK, where PortAudio's own works only for two channels.

With eight, it fills a quarter of each period and leaves the rest silent.
"""

import math
import queue
import sys
from collections import deque
from collections.abc import Callable
from typing import Any

from melos_live.sound.mixer import BLOCK

_AT_ONCE = 2  # Blocks that the driver takes at a time. Waking the threads costs as much as mixing a block.
_SWITCH = 0.0005  # Seconds for which the driver's thread waits for the interpreter. Python's own is a period.


class QueuedStream:
    """Whole blocks wait in a queue of `latency` seconds, from which the driver's thread only copies them."""

    def __init__(self, open_stream: Callable[..., Any], latency: float) -> None:
        sys.setswitchinterval(_SWITCH)
        self._blocks: deque[Any] = deque()
        self._free: queue.SimpleQueue[None] = queue.SimpleQueue()
        self._ran_dry = False
        stream = open_stream(blocksize=_AT_ONCE * BLOCK, latency="low", callback=self._take)
        self.samplerate, self.channels = stream.samplerate, stream.channels
        self.start, self.close = stream.start, stream.close
        places = math.ceil(max(latency, stream.latency) * self.samplerate / BLOCK)
        self.latency = stream.latency + places * BLOCK / self.samplerate
        for _ in range(places):
            self._free.put(None)

    def write(self, block: Any) -> bool:
        """Waits for a free place. Tells whether the card has gone without since the last write."""
        self._free.get()
        self._blocks.append(block)
        ran_dry, self._ran_dry = self._ran_dry, False
        return ran_dry

    def _take(self, out: Any, *_: object) -> None:
        for start in range(0, len(out), BLOCK):
            if self._blocks:
                out[start : start + BLOCK] = self._blocks.popleft()
                self._free.put(None)
            else:
                out[start : start + BLOCK] = 0
                self._ran_dry = True

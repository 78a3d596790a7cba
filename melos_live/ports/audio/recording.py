"""This module writes what the sound card is given into a WAV file, without ever making it wait."""

import math
import queue
import threading
import wave
from collections.abc import Callable, Iterator
from itertools import chain, count, islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Block = NDArray[np.float32]

_LARGEST_FILE = 4_000_000_000  # Bytes: a WAV file can hold no more.
_MOST_WAITING = 20_000  # Blocks, about a minute and a half, for a disk that stalls.


class SoundRecording:
    """A recording keeps the samples from `start` to `end` in a WAV file.

    The file is whole again every second, so a crash loses little.
    No file is overwritten: a take that is taken up again, or outgrows its file, goes on in NAME-2.wav.
    """

    def __init__(
        self, path: Path, rate: int, start: int, report: Callable[[str], None], channels: int = 2
    ) -> None:
        self._channels, self._bytes_a_second = channels, 2 * channels * rate
        self.end: float = math.inf
        self._path, self._rate, self._next, self._report = path, rate, start, report
        self._blocks: queue.SimpleQueue[Block | None] = queue.SimpleQueue()
        self._open = True
        self._thread = threading.Thread(target=self._write, daemon=True)
        self._thread.start()

    def add(self, position: int, block: Block) -> None:
        """What could not be kept, or had passed before the start was known, becomes silence."""
        if not self._open or self._blocks.qsize() > _MOST_WAITING:
            return
        if position > self._next:
            self._blocks.put(np.zeros((position - self._next, self._channels), np.float32))
        self._blocks.put(
            block[max(self._next - position, 0) : int(np.clip(self.end - position, 0, len(block)))]
        )
        self._next = max(self._next, position + len(block))
        if position + len(block) >= self.end:
            self._open = False
            self._blocks.put(None)

    def close(self) -> None:
        self._open = False
        self._blocks.put(None)
        self._thread.join(2.0)

    def _seconds(self) -> Iterator[bytes]:
        gathered = bytearray()
        while (block := self._blocks.get()) is not None:
            gathered += np.round(block * 32767).astype(np.int16).tobytes()
            if len(gathered) >= self._bytes_a_second:
                yield bytes(gathered)
                gathered.clear()
        yield bytes(gathered)

    def _write(self) -> None:
        seconds, path = self._seconds(), self._path
        later = (self._path.with_stem(f"{self._path.stem}-{number}") for number in count(2))
        free = (each for each in chain([path], later) if not each.exists())
        try:
            for first in seconds:
                with (path := next(free)).open("xb") as file, wave.open(file, "wb") as sound:
                    sound.setparams((self._channels, 2, self._rate, 0, "NONE", ""))
                    # Gathered seconds run a little over, and the margin under 4 GiB takes that up.
                    for second in chain([first], islice(seconds, _LARGEST_FILE // self._bytes_a_second)):
                        sound.writeframes(second)
                        file.flush()
        except OSError as error:
            self._open = False
            self._report(
                f"the take's sound stops here: cannot write {path.name} ({error.strerror}); make room"
            )

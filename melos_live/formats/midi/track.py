"""This module encodes one track of a MIDI file, and keeps it on disk as it grows."""

import os
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import IO

NAME, LYRIC, END, TEMPO, TIME_SIGNATURE, KEY_SIGNATURE = 0x03, 0x05, 0x2F, 0x51, 0x58, 0x59
_LONGEST_DELTA = 0x0FFF_FFFF
MARKER = 0x06


class MidiTrack:
    """A track takes events in order of time. mido would hold each as an object, and a novel has millions."""

    def __init__(self, folder: Path | None = None) -> None:
        self._events = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115  It lasts until `close`.
        self._tick = 0
        self._space = -1  # Where the last lyric's closing space lies.

    def add(self, tick: int, event: bytes) -> None:
        """An event that comes late is put at the time of the one before."""
        self._events.write(_timed(tick - self._tick, event))
        self._tick = max(tick, self._tick)

    def add_bends(self, ticks: Sequence[int], status: int, bends: Sequence[int]) -> None:
        """Does what `add` would for each of these 14-bit bends."""
        data: list[int] = []
        last = self._tick
        for tick, bend in zip(ticks, bends, strict=True):
            if 0 <= tick - last < 128:
                data += (tick - last, status, bend & 127, bend >> 7)
                last = tick
            else:
                data += _timed(tick - last, bytes((status, bend & 127, bend >> 7)))
                last = max(tick, last)
        self._events.write(bytes(data))
        self._tick = last

    def add_lyric(self, tick: int, text: str, continues_word: bool) -> None:
        """A syllable ends with a space, which becomes a hyphen once the next one turns out to continue it."""
        if continues_word and self._space >= 0:
            self._events.seek(self._space)
            self._events.write(b"-")
            self._events.seek(0, os.SEEK_END)
        self.add(tick, meta_event(LYRIC, f"{text.strip().rstrip('-')} ".encode(errors="replace")))
        self._space = self._events.tell() - 1

    def copy_to(self, file: IO[bytes], name: str, closing: list[bytes], end: int) -> None:
        """Writes the whole chunk, with the `closing` events at its `end`. The track can go on growing."""
        head = _timed(0, meta_event(NAME, name.encode(errors="replace")))
        first, *others = (*closing, meta_event(END, b""))
        tail = _timed(end - self._tick, first) + b"".join(_timed(0, event) for event in others)
        file.write(b"MTrk" + (len(head) + self._events.tell() + len(tail)).to_bytes(4) + head)
        self._events.seek(0)
        try:
            shutil.copyfileobj(self._events, file)
        finally:
            self._events.seek(0, os.SEEK_END)
        file.write(tail)

    def close(self) -> None:
        self._events.close()


def meta_event(kind: int, data: bytes) -> bytes:
    return bytes((0xFF, kind)) + _quantity(len(data)) + data


def _timed(delta: int, event: bytes) -> bytes:
    """A silence of days does not fit one delta, and is bridged by empty markers."""
    if 0 <= delta < 128:
        return bytes((delta,)) + event
    if delta > _LONGEST_DELTA:
        return _timed(_LONGEST_DELTA, meta_event(MARKER, b"")) + _timed(delta - _LONGEST_DELTA, event)
    return _quantity(max(delta, 0)) + event


def _quantity(number: int) -> bytes:
    """A number in seven bits a byte, with the top bit set on all but the last.

    >>> _quantity(960).hex()
    '8740'
    """
    digits = [number & 127]
    while number := number >> 7:
        digits.append(number & 127 | 128)
    return bytes(reversed(digits))

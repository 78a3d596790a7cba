"""This module goes through the bytes of a MIDI file.

mido would hold every pitch bend as an object, and a long take has millions.
"""

from collections.abc import Iterator
from contextlib import suppress

from melos_live.music.notes import BEND

META = 0xFF


def track_chunks(data: bytes) -> Iterator[bytes]:
    place = 0
    while place < len(data):
        end = place + 8 + int.from_bytes(data[place + 4 : place + 8])
        if data.startswith(b"MTrk", place):
            yield data[place + 8 : end]
        place = end


def track_events(track: int, chunk: bytes) -> Iterator[tuple[int, int, int, int, bytes]]:
    """The tick, the track, the status, the first data byte and the other bytes of each event but bends."""
    place = tick = running = 0
    with suppress(IndexError):  # The chunk ends.
        while True:
            delta, place = _quantity_at(chunk, place)
            tick, status = tick + delta, chunk[place]
            if status >= 0xF0:  # A meta event has a kind and then a length, and SysEx only a length.
                length, start = _quantity_at(chunk, place + 1 + (status == META))
                yield tick, track, status, chunk[place + 1], chunk[start : start + length]
                place = start + length
                continue
            if status >= 0x80:
                running, place = status, place + 1
            end = place + (1 if 0xC0 <= running < BEND else 2)
            if running < BEND:
                yield tick, track, running, chunk[place], chunk[place + 1 : end]
            place = end


def _quantity_at(chunk: bytes, place: int) -> tuple[int, int]:
    """A number of up to four bytes with seven bits each, and the place after it."""
    number = 0
    for last in range(place, place + 4):
        number = number << 7 | chunk[last] & 127
        if chunk[last] < 128:
            break
    return number, last + 1

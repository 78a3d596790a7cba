"""This module packs the messages between a process and its child, for a socket pair that only they hold."""

import pickle
import struct
from collections.abc import Iterator
from typing import Any, NamedTuple

_HEADER = struct.Struct("!I")


class Ping(NamedTuple):
    """A parent sends this every `interval` seconds, and a child that is well sends it back."""

    interval: float


def pack(message: object) -> bytes:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return _HEADER.pack(len(data)) + data


class Unpacker:
    """An unpacker gives the messages back whole, however their bytes were cut on the way.

    >>> unpacker, data = Unpacker(), pack("one") + pack(2)
    >>> list(unpacker.feed(data[:5])), list(unpacker.feed(data[5:]))
    ([], ['one', 2])
    """

    def __init__(self) -> None:
        self._buffer = bytearray()

    def feed(self, data: bytes) -> Iterator[Any]:
        buffer = self._buffer
        buffer += data
        while len(buffer) >= _HEADER.size:
            end = _HEADER.size + _HEADER.unpack_from(buffer)[0]
            if len(buffer) < end:
                break
            message = buffer[_HEADER.size : end]
            del buffer[:end]
            yield pickle.loads(message)

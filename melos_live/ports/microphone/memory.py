"""The microphone's process remembers what it has heard, and hands it straight to the one that makes sound.

The samples are only ever in the memory of those two: not on a disk, nor in the process that keeps time.
"""

import secrets
import sys
import threading
from collections.abc import Collection
from contextlib import suppress
from multiprocessing import AuthenticationError
from multiprocessing.connection import Client, Listener
from typing import Any

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import MelosError
from melos_live.sound.source.tape import Singles, Tape

PREFIX = "microphone "
_RECENT = 45  # Seconds that are remembered unasked: longer than any syllable.
_MOST = 2000  # Seconds that are remembered at all, which take 192 MB at 48 kHz.
_PATIENCE = 1.0
_LOST = "What the microphone heard has been lost. Let it hear something new."


class MicrophoneMemory:
    """This keeps the last seconds, and older ones that it is told to `keep`. `tape` is its name in excerpts.

    The name holds a key, without which no other program is answered.
    """

    def __init__(self, rate: int) -> None:
        self._rate, self._count = rate, 0
        self._seconds: dict[int, bytearray] = {}
        self._kept: Collection[int] = ()
        key = secrets.token_hex(16)
        # On Linux such a name leaves no file behind.
        address = f"\0melos-{secrets.token_hex(8)}" if sys.platform == "linux" else None
        listener = Listener(address, authkey=key.encode())
        where = address or listener.address
        self.tape = f"{PREFIX}{rate} {key} {where}"
        threading.Thread(target=self._accept, args=(listener,), daemon=True).start()

    def add(self, block: Floats) -> None:
        samples = (np.minimum(np.maximum(block, -1.0), 1.0) * 32767).astype(np.int16)
        while len(samples):
            second, filled = divmod(self._count, self._rate)
            if not filled:
                self._seconds[second] = bytearray()
                self._forget(second - _RECENT)
            part, samples = samples[: self._rate - filled], samples[self._rate - filled :]
            self._seconds[second] += part.tobytes()
            self._count += len(part)

    def keep(self, seconds: Collection[int]) -> None:
        """These take the place of those that were to be kept."""
        self._kept = seconds

    def _forget(self, before: int) -> None:
        for second in list(self._seconds):
            if second < before and (second not in self._kept or len(self._seconds) > _MOST):
                del self._seconds[second]

    def _accept(self, listener: Listener) -> None:
        while True:
            with suppress(AuthenticationError, EOFError, ConnectionError):
                threading.Thread(target=self._answer, args=(listener.accept(),), daemon=True).start()

    def _answer(self, connection: Any) -> None:
        with connection, suppress(EOFError, OSError, ValueError):
            while True:
                connection.send_bytes(bytes(self._seconds.get(int(connection.recv_bytes(20)), b"")))


def open_microphone_tape(name: str) -> Tape:
    """Raises MelosError if that microphone's process has ended."""
    rate, key, address = name.removeprefix(PREFIX).split(" ", 2)
    try:
        connection = Client(address, authkey=key.encode())
    except (OSError, EOFError, AuthenticationError) as error:
        raise MelosError(_LOST) from error

    def fetch(second: int) -> Singles:
        with suppress(OSError, EOFError):
            connection.send_bytes(str(second).encode())
            if connection.poll(_PATIENCE):
                return np.frombuffer(connection.recv_bytes(), np.int16).astype(np.float32) / np.float32(32767)
        connection.close()
        raise MelosError(_LOST)

    return Tape(int(rate), fetch, kept=90)  # Asking another process is slower than reading a file.

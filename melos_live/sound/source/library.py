"""All the voices of a process share their tapes, and what has been measured of them, through this library."""

from collections import deque
from collections.abc import Callable
from contextlib import suppress

from melos_live.errors import MelosError
from melos_live.score import Excerpt
from melos_live.sound.source.analysis import Frames, analyse
from melos_live.sound.source.tape import NotUnpackedError, Tape

_MOST_TAPES = 64
_MOST_BYTES = 20 * 2**20  # Of frames: about 20 s of speech. A longer loop is measured anew in each round.


class TapeLibrary:
    """The library opens a tape by its name when it is first played. `open_tape` may raise MelosError."""

    def __init__(self, open_tape: Callable[[str], Tape]) -> None:
        self._open = open_tape
        self._tapes: dict[str, Tape] = {}
        self._frames: dict[object, Frames] = {}
        self._bytes = 0
        self.wanted: deque[tuple[Excerpt, float, float]] = deque(
            maxlen=64
        )  # Frames that will soon be asked for.

    def tape(self, name: str) -> Tape:
        tape = self._tapes.pop(name) if name in self._tapes else self._open(name)
        self._tapes[name] = tape
        if len(self._tapes) > _MOST_TAPES:
            del self._tapes[next(iter(self._tapes))]
        return tape

    def wind(self, name: str, second: float) -> None:
        """Waits until the tape can be played from this second. A fault is left to be found then."""
        with suppress(MelosError):
            while True:
                with suppress(NotUnpackedError):
                    self.tape(name).read(round(second) * (rate := self.tape(name).rate), 1, rate)
                    return

    def work_ahead(self) -> None:
        """Measures one of the syllables that are `wanted`, in a moment in which no note is waiting."""
        with suppress(MelosError):  # It is reported if that syllable is played.
            self.frames(*self.wanted.popleft())

    def frames(self, source: Excerpt, before: float, after: float) -> Frames:
        key = source.tape, source.heard.start, before, after
        if not (frames := self._frames.pop(key, None)):
            frames = analyse(self.tape(source.tape), source.heard, before, after)
            self._bytes += frames.size
        while self._frames and self._bytes > _MOST_BYTES:
            self._bytes -= self._frames.pop(next(iter(self._frames))).size
        self._frames[key] = frames
        return frames

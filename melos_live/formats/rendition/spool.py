"""A spool is a list that lives on disk, so that a novel's syllables take no memory."""

import pickle
import tempfile
import weakref
from collections.abc import Iterator, Sequence
from typing import IO, Any, TypeVar

from melos_live.errors import MelosError

T = TypeVar("T")

_BATCH = 1024


class Spool(Sequence[T]):
    """A spool holds only its last few items in memory. Its file has no name, and goes with it.

    >>> numbers = Spool()
    >>> for number in range(5000):
    ...     numbers.append(number)
    >>> len(numbers), numbers[1500], numbers[-1], sum(numbers)
    (5000, 1500, 4999, 12497500)
    """

    def __init__(self) -> None:
        self._file: IO[bytes] | None = None
        self._places: list[int] = []  # Of each full batch in the file.
        self._newest: list[T] = []
        self._loaded: tuple[int, list[T]] = (-1, [])

    def append(self, item: T) -> None:
        if len(self._newest) == _BATCH:
            try:
                self._put_away()
            except OSError as error:
                folder = tempfile.gettempdir()
                raise MelosError(f"Cannot write in {folder}: {error.strerror}. Make room there.") from error
        self._newest.append(item)

    def __len__(self) -> int:
        return len(self._places) * _BATCH + len(self._newest)

    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return tuple(self[place] for place in range(len(self))[index])
        number, place = divmod(range(len(self))[index], _BATCH)
        return self._batch(number)[place]

    def __iter__(self) -> Iterator[T]:
        for number in range(len(self._places) + 1):
            yield from self._batch(number)

    def _put_away(self) -> None:
        if self._file is None:
            self._file = tempfile.TemporaryFile()  # noqa: SIM115
            weakref.finalize(self, self._file.close)
        place = self._file.seek(0, 2)
        pickle.dump(self._newest, self._file)
        self._file.flush()
        self._places.append(place)
        self._newest = []

    def _batch(self, number: int) -> list[T]:
        if number == len(self._places):
            return self._newest
        if number != self._loaded[0]:
            assert self._file
            self._file.seek(self._places[number])
            self._loaded = number, pickle.load(self._file)
        return self._loaded[1]

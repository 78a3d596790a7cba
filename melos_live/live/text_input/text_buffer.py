"""A text buffer holds only the part of a text that is near the reader."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from melos_live.live.planning.jobs import Piece
from melos_live.text.sheets.pages import Sheet
from melos_live.text.written.splitting import is_cut, sentence_end, text_ahead

Source = Callable[[], Iterable[str]]

# More than the splitter ever looks at, so that a file is cut just as its whole text would be.
_WINDOW = 4500
_PAGE = 1500


@dataclass(frozen=True, slots=True)
class WholeText:
    """A whole text is a source that equals another of the same text, so a scene can tell that it is said."""

    text: str

    def __call__(self) -> list[str]:
        return [self.text]


class TextBuffer:
    """This buffer pulls its text from `source` as it is needed, and cuts it into sentences."""

    def __init__(self, verse: bool, source: Source | None = None) -> None:
        self.verse, self._source, self.closed = verse, source, False
        self.skipped = 0  # Characters at its start that are not to be read.
        self.sheet = Sheet()
        self._chunks: Iterator[str] | None = None
        self._text = ""
        self._base = 0  # Where `_text` starts in the whole text.
        self._start = 0  # Where the reader is in `_text`.

    @property
    def waiting(self) -> int:
        """Characters beyond the reader. A few blanks alone count as none."""
        count = len(self._text) - self._start
        return 0 if count < 80 and self._text[self._start :].isspace() else count

    @property
    def exhausted(self) -> bool:
        return self.closed and not self.waiting

    def peek(self, at_least: int = 0) -> Piece:
        """The piece at the reader's place, `at_least` characters long."""
        self._pull()
        return self._whole_piece(at_least) or Piece(self._text[self._start :], self._base + self._start)

    def text_from(self, offset: int) -> tuple[str, bool]:
        """Gives a page or so of the text from this place in it on, and whether nothing will follow that."""
        start = max(offset - self._base, 0)
        return self._text[start : start + _PAGE], self.closed and len(self._text) <= start + _PAGE

    def consume(self, piece: Piece) -> None:
        self._start += len(piece.text)

    def _whole_piece(self, at_least: int) -> Piece | None:
        """None if its end has not come yet."""
        text, start = self._text, self._start
        end = sentence_end(text, start, verse=self.verse, complete=self.closed)
        if end is None:
            return None
        end = max(end, start + at_least)
        ahead = text_ahead(text, end, verse=self.verse, complete=self.closed)
        return Piece(text[start:end], self._base + start, is_cut(text, start, end), ahead=ahead)

    def _forget(self, count: int) -> None:
        self._text, self._base, self._start = self._text[count:], self._base + count, self._start - count

    def _pull(self) -> None:
        if self._source and not self.closed:
            self._chunks = self._chunks or self.sheet.pages(self._source())
            while len(self._text) - self._start < _WINDOW and not self.closed:
                self._forget(self._start)
                chunk = next(self._chunks, None)
                self._text, self.closed = self._text + (chunk or ""), chunk is None
                self._start = max(self._start, min(self.skipped - self._base, len(self._text)))

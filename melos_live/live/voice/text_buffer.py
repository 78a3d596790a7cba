"""A text being read, of which only the part near the reader is held."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from melos_live.live.controls.settings import Settings
from melos_live.live.controls.table import MAX_TEXT
from melos_live.text.written.splitting import is_cut, sentence_end

Source = Callable[[], Iterable[str]]

# More than the splitter ever looks at, so that a file is cut just as its whole text would be.
_WINDOW = 4500


@dataclass(frozen=True, slots=True)
class Piece:
    """A sentence, or a part of one if `unfinished`. A `growing` piece may yet get more words."""

    text: str
    offset: int
    unfinished: bool = False
    growing: bool = False


class TextBuffer:
    """Its text is pulled from `source`, or, with none, appended until it is closed."""

    def __init__(self, settings: Settings, seed: int, source: Source | None = None) -> None:
        self.language, self.verse, self.seed = settings.lang, settings.verse, seed
        self.source = source
        self.closed = False
        self.looped = False
        self.overdue = False  # Its writer has stopped for long enough that nothing more is waited for.
        self.revision = 0
        self.sentences = 0
        self.accounted_for = False  # It gave a sentence, or a report of why not.
        self.last_language: str | None = None
        self._chunks: Iterator[str] | None = None
        self._text = ""
        self._base = 0  # Where `_text` starts in the whole text.
        self._start = 0  # Where the reader is in `_text`.

    @property
    def waiting(self) -> int:
        return len(self._text) - self._start

    @property
    def exhausted(self) -> bool:
        return not self.waiting and (self.closed or self.source is None)

    @property
    def untouched(self) -> bool:
        return not (self._base or self._start or self.sentences)

    @property
    def looks_finished(self) -> bool:
        """Whether a sentence would end here if another one began."""
        start = max(self._start, len(self._text) - 80)
        end = sentence_end(self._text[start:] + " The end", 0, verse=self.verse, complete=False)
        return end is not None and end >= len(self._text[start:].rstrip())

    def append(self, fragment: str) -> None:
        # A short stream is kept whole, to be said again.
        if self._start and (self.source or self._base + len(self._text) > MAX_TEXT):
            self._text, self._base, self._start = self._text[self._start :], self._base + self._start, 0
        self._text += fragment
        self.overdue = False
        self.revision += 1

    def rewrite(self, text: str) -> None:
        """Replace a stream of which nothing has been said."""
        self._text = ""
        self.append(text)

    def close(self) -> None:
        self.closed = True
        self.revision += 1
        if self.source is None and self._base == 0:
            whole = self._text
            self.source = lambda: [whole]

    def peek(self, at_least: int = 0, *, hurry: bool = False) -> Piece:
        """The piece at the reader's place, `at_least` characters long. `hurry` takes whatever there is."""
        self._pull()
        text, start, offset = self._text, self._start, self._base + self._start
        end = sentence_end(text, start, verse=self.verse, complete=self.closed)
        if end is not None:
            end = max(end, start + at_least)
            return Piece(text[start:end], offset, is_cut(text, start, end))
        if hurry:
            return Piece(text[start:], offset, unfinished=not self.looks_finished)
        # The last word may be incomplete.
        end = max(text.rfind(" ", start), text.rfind("\n", start), start + at_least - 1) + 1
        return Piece(text[start:end], offset, unfinished=True, growing=True)

    def consume(self, piece: Piece) -> None:
        self._start += len(piece.text)
        if self.waiting < 80 and not self._text[self._start :].strip() and (self.closed or not self.source):
            self._start = len(self._text)

    def _pull(self) -> None:
        if self.source and not self.closed:
            self._chunks = self._chunks or iter(self.source())
            while self.waiting < _WINDOW:
                if (chunk := next(self._chunks, None)) is None:
                    return self.close()
                self.append(chunk)
        return None

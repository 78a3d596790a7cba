"""A stream buffer holds a text that is still being written."""

import re

from melos_live.live.limits import MAX_TEXT
from melos_live.live.planning.jobs import Piece
from melos_live.live.text_input.text_buffer import TextBuffer, WholeText
from melos_live.text.written.full_stops import needs_next_word
from melos_live.text.written.splitting import sentence_end

_KEPT = 8000  # Characters behind the reader, which a backspace may still reach.
_LOOKED_BACK = 600
_MOST_BLANKS = 8
_A_LITTLE_BEHIND = range(6, 150)  # Characters that have waited their lag, and are not said yet.
_BEFORE_FULL_STOP = re.compile(r"(\w+)\.\s*\Z")
_UP_TO_A_WORD = re.compile(r"\s*+(?=[\w$€£'])")
_INSIDE_A_WORD = re.compile(r"\w\w")


class StreamBuffer(TextBuffer):
    """This buffer grows and shrinks at its end. Places count characters from the start of the whole text.

    A word that ends by `waited` has waited long enough for those after it, and one that ends by
    `half_waited` half as long. Nothing before `sounded` can be taken back.
    """

    def __init__(self, verse: bool) -> None:
        super().__init__(verse)
        self.revision = 0
        self.waited = self.half_waited = self.sounded = 0
        self._cut: int | None = None  # The earliest place that was taken back, since `take_cut`.
        self.overdue = False  # Its writer has stopped, so nothing more is waited for.
        self._ends_on_a_word = False
        self._end = 0  # Where a piece was ended.
        self._unfinished: Piece | None = None
        self._given = ""  # `_text` as it came, with a sheet's chords, labels and names.

    @property
    def length(self) -> int:
        return self._base + len(self._text)

    @property
    def exhausted(self) -> bool:
        return not self.waiting

    @property
    def untouched(self) -> bool:
        return not (self._base or self.sounded)

    @property
    def tail(self) -> str:
        return self._text[-2:]

    @property
    def looks_finished(self) -> bool:
        last = _BEFORE_FULL_STOP.search(self._text[-20:])
        return self._would_end(len(self._text)) and not (last and needs_next_word(last[1]))

    def append(self, fragment: str, whole: bool) -> None:
        """`whole` says that its last word needs no space after it to be complete."""
        # A short stream is kept whole, to be said again.
        if self.length > MAX_TEXT and self._start > 2 * _KEPT:
            self._forget(self._start - _KEPT)
        if fragment.isspace() and not self.waiting:
            fragment = fragment[: max(_MOST_BLANKS - (len(self._text) - self._start), 0)]
        self._text += fragment
        self._given += fragment
        if "\n" in fragment or "\r" in fragment:
            self._blank_out(len(fragment))
        self._ends_on_a_word, self.overdue = whole, False
        self.revision += 1

    def take_back(self, count: int) -> None:
        """Removes the last characters, but for those of words that have sounded."""
        wanted = self.length - count
        end = min(max(wanted, self.sounded, self._base), self.length)
        # The writer takes a word that has sounded for gone, and starts another in its place.
        self._text = self._text[: end - self._base] + " " * (wanted < end and end > 0)
        self._given = self._given[: end - self._base] + self._text[end - self._base :]
        self._start = min(self._start, end - self._base)
        self.waited, self.half_waited = min(self.waited, end), min(self.half_waited, end)
        self._end = self._end if self._end <= end else 0
        self._cut = end if self._cut is None else min(self._cut, end)
        self._ends_on_a_word = self.overdue = False
        self.revision += 1

    def give_up_waiting(self) -> None:
        self.overdue, self.waited, self.half_waited = True, self.length, self.length
        self.revision += 1

    def end_at(self, place: int) -> None:
        """Ends a piece there, so that no later word is read together with those before it."""
        self._end = place

    def take_cut(self) -> int | None:
        cut, self._cut = self._cut, None
        return cut

    def close(self) -> WholeText | None:
        """Ends the text, and gives it if it was short enough to be kept whole."""
        self.closed = True
        self._blank_out(0)
        self.give_up_waiting()
        return None if self._base else WholeText(self._given)

    def releases(self, word_end: int, early: bool) -> bool:
        """Whether the word that ends there may sound."""
        return word_end <= (self.half_waited if early else self.waited) and (
            word_end <= self._base + self._whole_words_end()
        )

    def is_a_little_ahead_of(self, word_end: int) -> bool:
        """Whether its writer is still writing, and could be caught up with."""
        return self.length > self.half_waited and self.waited - word_end in _A_LITTLE_BEHIND

    def peek(self, at_least: int = 0) -> Piece:
        """The next sentence; or, if its end has not come, its whole words so far."""
        start = self._base + self._start
        if start < self._end <= self._base + len(self._text[: self._whole_words_end()].rstrip()) - 1:
            rest = _UP_TO_A_WORD.match(self._text, self._end - self._base)
            if rest and not self._would_end(rest.end()):
                return Piece(self._text[self._start : rest.end()], start, unfinished=True)
        if piece := self._whole_piece(at_least):
            return piece
        end = max(self._whole_words_end(), self._start + at_least)
        text, offset = self._text[self._start : end], self._base + self._start
        return Piece(text, offset, unfinished=not self._would_end(end), growing=True)

    def rewind(self, place: int) -> None:
        self._start = max(place - self._base, 0)

    def put_aside(self, piece: Piece | None) -> None:
        """Remembers a sentence that its writer may come back to, or with None forgets it."""
        self._unfinished = piece if piece and piece.unfinished else None

    def take_up(self) -> bool:
        """Goes back to the sentence that was put aside, if what has come since can carry it on."""
        piece, self._unfinished = self._unfinished, None
        if not piece or piece.offset < self._base:
            return False
        # The first part of a word has been said for all of it, and the rest would be lost.
        if _INSIDE_A_WORD.match(self._text, max(self._start - 1, 0)):
            return False
        self.rewind(piece.offset)
        return True

    def _blank_out(self, added: int) -> None:
        """Takes a sheet's chords, labels and names out of the whole lines that have not been reached."""
        given, fixed = self._given, max(self._start, self.sounded - self._base)
        # A few lines before the new ones show what kind of text it is.
        start = given.rfind("\n", 0, max(len(given) - added - _LOOKED_BACK, 0)) + 1
        end = len(given) if self.closed else max(given.rfind("\n"), given.rfind("\r")) + 1
        if end > (first := max(fixed, start)):
            heard = "".join(self.sheet.pages([given[start:end]]))
            self._text = self._text[:first] + heard[first - start :] + self._text[end:]

    def _forget(self, count: int) -> None:
        super()._forget(count)
        self._given = self._given[count:]

    def _whole_words_end(self) -> int:
        if self._ends_on_a_word or self.overdue:
            return len(self._text)
        return max(self._text.rfind(blank) for blank in " \n\r\t") + 1

    def _would_end(self, end: int) -> bool:
        """Whether a sentence would end there if another one began."""
        last = self._text[max(self._start, end - 80) : end]
        found = sentence_end(last + " Nora sang", 0, verse=self.verse, complete=False)
        return found is not None and found >= len(last.rstrip())

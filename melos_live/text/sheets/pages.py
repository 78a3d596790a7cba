"""This module blanks out what is not to be heard of a song sheet or a play, so every word keeps its place."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from melos_live.text.sheets.plays import NAMES, Play
from melos_live.text.sheets.songs import CHORDS, DIRECTIVES, LABELS, Found, SongSheet

PAGE = 5000  # Characters that are judged together.
_LINE = re.compile(r"[^\S\r\n]*+\ufeff?([^\r\n]*)(?:\r\r?\n|\r|\n|\Z)")
_LINE_END = re.compile(r"[^\S\r\n]*(?:\r\r?\n|\r|\n)")
_UNSEEN = re.compile(r"\x1b\[[\d;]{0,20}m|[\0\u200b]")
_PAGES_TOLD_OF = 8
_CHORDS_TOLD = 8


class Sheet:
    """A sheet takes a text page by page. `notice` says what it first left out, and `chords` are its first.

    >>> Sheet().heard("[Chorus]\\nG   D7\\nStay (x2)").split()
    ['Stay']
    """

    def __init__(self) -> None:
        self.notice: str | None = None
        self.chords: list[str] = []
        self._song, self._play = SongSheet(), Play()

    def pages(self, chunks: Iterable[str]) -> Iterator[str]:
        """Gives what is heard of a text that comes in any pieces, and reads about a page ahead."""
        rest = ""
        for chunk in chunks:
            text, start = rest + chunk, 0
            while len(text) - start >= PAGE:
                end = _page_end(text, start)
                yield self.heard(text[start:end])
                start = end
            rest = text[start:]
        if rest:
            yield self.heard(rest)

    def heard(self, page: str) -> str:
        """Gives a text of the same length. A label or a speaker's name starts a paragraph."""
        if "\n" not in page and "\r" not in page and not page.startswith("["):
            return page
        shown = _UNSEEN.sub(lambda it: " " * len(it[0]), page)
        lines = [(line.start(1), line[1].rstrip()) for line in _LINE.finditer(shown)]
        found = list(self._song.unsung(lines))
        self.chords = self.chords or self._song.symbols
        taken = {start for start, *_ in found}
        found += self._play.unspoken(shown, [line for line in lines if line[0] not in taken])
        kinds = {kind for *_, kind in found} | ({CHORDS} if self._song.chords else set())
        if kinds and not self.notice:
            self.notice = left_out(kinds, self.chords)
        return _blanked(page, found)


def left_out(kinds: Iterable[str], chords: Iterable[str] = ()) -> str:
    """Gives the line that tells the user what is not heard."""
    *first, last = sorted(set(kinds), key=[CHORDS, LABELS, NAMES, DIRECTIVES].index)
    line = f"The text's {', '.join(first)}{' and ' * bool(first)}{last} are left out."
    if opening := " ".join(islice(chords, _CHORDS_TOLD)):
        line += f" Its chords begin {opening}; `chords` plays them."
    return line


def opened(text: str) -> tuple[Sheet, str]:
    """Gives a sheet that has seen the text's first pages, and the text with those blanked out."""
    sheet = Sheet()
    heard = "".join(islice(sheet.pages([text]), _PAGES_TOLD_OF))
    return sheet, heard + text[len(heard) :]


def _page_end(text: str, start: int) -> int:
    ends = (text.rfind(sign, start + PAGE // 2, start + PAGE) + len(sign) for sign in ("\n\n", "\n", "\r"))
    return next((end for end in ends if end > start + 1), start + PAGE)


def _blanked(page: str, found: list[Found]) -> str:
    if not found:
        return page
    characters = list(page)
    for start, end, kind in sorted(found, key=lambda it: it[2] in (LABELS, NAMES)):
        before = page[max(start - 200, 0) : start].rstrip(" \t")
        # An emptied line must not pass for a blank one.
        if before[-1:] in ("", "\n", "\r") and (line_end := _LINE_END.match(page, end)):
            end = line_end.end()
        characters[start:end] = " " * (end - start)
        if kind in (LABELS, NAMES) and start:
            characters[start + (before[-1:] == "\r")] = "\n"
    return "".join(characters)

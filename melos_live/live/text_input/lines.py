"""A text that waits for visitors is given out here, one line or sentence at a time."""

import re
from collections.abc import Callable
from dataclasses import replace

from melos_live.errors import MelosError
from melos_live.live.text_input.text_buffer import Source, TextBuffer
from melos_live.text.written.moods import mood_marks

_FIRST_LINE = re.compile(r"\s*\S.*\n")


class Lines:
    """Lines go round their `source` for ever. `place` is where the next one starts."""

    def __init__(self, source: Source, place: int = 0) -> None:
        self.source, self.place = source, place
        self._buffer: TextBuffer | None = None
        self._mood = ""  # The last mark, which holds for the lines after its own.

    def take(self, verse: bool, report: Callable[[str], None]) -> str:
        """Gives nothing if the text has no words, or cannot be read."""
        try:
            return self._next(verse) or self._next(verse)
        except Exception as error:  # The source is the caller's code, and may raise anything.
            report(str(error) if isinstance(error, MelosError) else f"cannot read the text: {error!r}")
            self._buffer = None
            return ""

    def _next(self, verse: bool) -> str:
        if not self._buffer:
            self._buffer = TextBuffer(verse, self.source)
            self._buffer.skipped = self.place
        buffer = self._buffer
        while not buffer.exhausted:
            piece = buffer.peek()
            if verse and (first := _FIRST_LINE.match(piece.text)):
                piece = replace(piece, text=first[0])
            buffer.consume(piece)
            line, self.place = piece.text, piece.end
            marked = self._mood + line
            for _, mood in mood_marks(line):
                self._mood = "{" + " ".join(f"{name}={it:g}" for name, it in mood) + "} " if mood else ""
            if any(map(str.isalnum, line)):
                return marked
        self._buffer, self.place, self._mood = None, 0, ""
        return ""

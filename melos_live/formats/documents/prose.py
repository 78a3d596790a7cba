"""Gathers a document's words as plain text with Melos's own marks."""

import re

_WORD = re.compile(r"\w(?:\S*\w)?")
_ENDED = re.compile(r"(?:[.!?…]|//)\W*\Z")
_LONGEST_EMPHASIS = 250  # Characters. The text front end looks no further for the closing star.
_MOST_WORDS_WHOLLY_EMPHASISED = 3


class Prose:
    """Paragraphs are parted by a blank line, and emphasis stands between stars.

    >>> prose = Prose()
    >>> prose.add("It is un")
    >>> prose.add("bearable", emphasised=True)
    >>> prose.text
    'It is *unbearable*'
    """

    def __init__(self) -> None:
        self._paragraphs: list[str] = []
        self._pieces: list[str] = []
        self._emphasised = bytearray()  # One for each character of the paragraph.

    def add(self, text: str, emphasised: bool = False) -> None:
        self._pieces.append(text)
        self._emphasised += bytes([emphasised]) * len(text)

    def end_phrase(self, space: str = " ") -> None:
        """A major break, unless a full stop or its like already makes one."""
        last = next((piece for piece in reversed(self._pieces) if piece.strip()), ".")
        self.add(space if _ENDED.search(last[-20:]) else " //" + space)

    def end_paragraph(self) -> None:
        marked = _starred("".join(self._pieces), self._emphasised)
        lines = "\n".join(" ".join(filter(None, re.split("[ \t]+", line))) for line in marked.split("\n"))
        if any(character.isalnum() or character == "{" for character in lines):
            self._paragraphs.append(re.sub(r"\n{3,}", "\n\n", lines.strip()))
        self._pieces, self._emphasised = [], bytearray()

    @property
    def text(self) -> str:
        self.end_paragraph()
        return "\n\n".join(self._paragraphs)


def _starred(text: str, emphasised: bytearray) -> str:
    """Whole words get the stars. A sentence or more in italics is a quotation or a title, and no emphasis."""
    if 1 not in emphasised:
        return text
    words = [(*word.span(), 1 in emphasised[word.start() : word.end()]) for word in _WORD.finditer(text)]
    if len(words) > _MOST_WORDS_WHOLLY_EMPHASISED and all(stressed for *_, stressed in words):
        return text
    pieces, done = [], 0
    for run in re.finditer(b"\1+", bytes(stressed for *_, stressed in words)):
        start, end = words[run.start()][0], words[run.end() - 1][1]
        if end - start <= _LONGEST_EMPHASIS:
            # A pair of stars does not reach across the end of a sentence or a line.
            inside = re.sub(r"(?<=\w)([^\w\s]*\n\W*|[.!?…]\W*\s\W*)(?=\w)", r"*\1*", text[start:end])
            pieces += [text[done:start], "*", inside, "*"]
            done = end
    return "".join(pieces) + text[done:]

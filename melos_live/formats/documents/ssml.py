"""The words of SSML, the markup of speech synthesizers, with its breaks and emphases."""

import html
import re

from melos_live.formats.documents.web_page import Attributes, PageReader

_TIME = re.compile(r"\s*(\d{1,9}(?:\.\d*)?|\.\d+)\s*(m?s)\s*")
_SHORTEST_PAUSE = 0.25  # Seconds. A shorter break is a minor one.
_MARKS = {"none": " ", "x-weak": " / ", "weak": " / "}


def ssml_text(ssml: str) -> str:
    """Pitch, rate and voice are left to the performer's controls.

    >>> ssml_text('<speak>Wait<break time="1s"/> for <sub alias="me">M.</sub></speak>')
    'Wait // for me'
    """
    return _SsmlReader().read(re.sub(r"(?s)<!\[CDATA\[(.*?)\]\]>", lambda it: html.escape(it[1]), ssml))


class _SsmlReader(PageReader):
    """What people write as SSML is seldom well-formed XML, so it is read as forgivingly as HTML."""

    _spelling = False

    def hides(self, tag: str, attributes: Attributes) -> bool:
        return tag in ("desc", "metadata", "lexicon") or (tag == "sub" and "alias" in attributes)

    def emphasises(self, tag: str, attributes: Attributes) -> bool:
        return tag == "emphasis" and attributes.get("level") not in ("none", "reduced")

    def begin(self, tag: str, attributes: Attributes) -> None:
        if tag == "break":
            self.prose.add(_mark(attributes))
        elif tag == "sub":
            self.prose.add(attributes.get("alias", ""))
        elif tag == "say-as":
            self._spelling = attributes.get("interpret-as") in (
                "characters",
                "spell-out",
                "digits",
                "verbatim",
            )
        elif tag in ("p", "speak"):
            self.prose.end_paragraph()

    def end(self, tag: str) -> None:
        if tag == "say-as":
            self._spelling = False
        elif tag == "s":
            self.prose.end_phrase()
        elif tag in ("p", "speak"):
            self.prose.end_paragraph()

    def words(self, text: str) -> str:
        return " ".join(text.upper()) if self._spelling else re.sub(r"[ \t\n]+", " ", text)


def _mark(attributes: Attributes) -> str:
    if time := _TIME.fullmatch(attributes.get("time", "")):
        seconds = float(time[1]) / (1000 if time[2] == "ms" else 1)
        return " // " if seconds >= _SHORTEST_PAUSE else " / " if seconds else " "
    return _MARKS.get(attributes.get("strength", ""), " // ")

"""This module reads the words of a Word (.docx) file as its XML is unpacked, and builds no tree."""

from typing import IO
from xml.parsers import expat

from melos_live.formats.documents.prose import Prose
from melos_live.formats.documents.web_page import ADDRESS
from melos_live.text.tables import word_set

# A text box is stored twice, as a Choice and as a Fallback. The properties of a paragraph hold no words.
_UNSPOKEN = word_set("del moveFrom Fallback pPr rPrChange rt oMath")
_CHARACTERS = {"br": "\n", "cr": "\n", "tab": " ", "noBreakHyphen": "-"}
_EMPHATIC_STYLES = word_set("Emphasis IntenseEmphasis Strong")
_OFF = word_set("0 false off")


def word_text(xml: IO[bytes]) -> str:
    """Takes the document's main part. Comments, notes and headers are in other parts."""
    body, parser = _Body(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = body.begin, body.end
    parser.CharacterDataHandler = body.words
    parser.ParseFile(xml)
    return body.prose.text


class _Body:
    """The body follows the parser through paragraphs, and through the runs of one look within them."""

    def __init__(self) -> None:
        self.prose = Prose()
        self._unspoken_depth = 0
        self._in_text = self._emphasised = self._hidden = False

    def begin(self, name: str, attributes: dict[str, str]) -> None:
        prefix, colon, tag = name.rpartition(":")
        value = attributes.get(f"{prefix}{colon}val", "") if attributes else ""
        if self._unspoken_depth or tag in _UNSPOKEN:
            self._unspoken_depth += 1
        elif tag == "t":
            self._in_text = True
        elif tag == "r":
            self._emphasised = self._hidden = False
        elif tag == "p":
            self.prose.end_paragraph()
        elif tag in ("b", "i", "rStyle"):
            self._emphasised |= value in _EMPHATIC_STYLES if tag == "rStyle" else value not in _OFF
        elif tag in ("strike", "dstrike", "vanish"):
            self._hidden |= value not in _OFF
        elif tag in _CHARACTERS:
            self.prose.add(_CHARACTERS[tag])

    def end(self, name: str) -> None:
        self._in_text = False
        if self._unspoken_depth:
            self._unspoken_depth -= 1
        elif name.endswith(":p"):
            self.prose.end_paragraph()

    def words(self, text: str) -> None:
        if self._in_text and not self._hidden:
            self.prose.add(ADDRESS.sub("", text.replace("\n", " ")), self._emphasised)

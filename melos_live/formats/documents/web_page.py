"""The words of a web page. Markdown and Word files are turned into one first."""

import re
from collections.abc import Mapping
from html.parser import HTMLParser

from melos_live.formats.documents.prose import Prose
from melos_live.text.tables import word_set

Attributes = Mapping[str, str]

_BLOCKS = word_set(
    "address article aside blockquote body caption center dd details div dl dt fieldset figcaption figure "
    "footer form h1 h2 h3 h4 h5 h6 header hr legend li main ol p pre section summary table tr ul"
)
_UNSPOKEN = word_set(
    "audio button canvas datalist del iframe math nav noscript object rp rt s script select strike style svg "
    "template textarea title video"
)
_EMPHASES = word_set("b em i mark strong")
_EMPTY = word_set("area base br col embed hr img input link meta source track wbr")
# An opening tag ends the element before it, where HTML lets that one go unclosed.
_IMPLIED_ENDS = {"li": ("li",), "dd": ("dd", "dt"), "dt": ("dd", "dt"), "td": ("td", "th"), "tr": ("tr",)}
_DEEPEST = 200
_HIDING = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden", re.IGNORECASE)
_FENCED_PROSE = word_set("language-text language-txt language-plaintext language-poem language-lyrics")
_NOTE_CLASSES = word_set("reference mw-editsection footnote-ref footnotes")
_NOTE_LINK = re.compile(r"#(?:footnote|endnote|cite_note|fn|_ftn)", re.IGNORECASE)
ADDRESS = re.compile(r"""\b(?:https?://|www\.)[^\s<>"]*[^\s<>".,;:!?)\]]""")


def page_text(html: str) -> str:
    """What a reader sees, without menus, code, addresses and notes.

    >>> page_text("<style>p {}</style><h1>Rain</h1><p>It has <em>stopped</em>.")
    'Rain\\n\\nIt has *stopped*.'
    """
    return PageReader().read(html)


class PageReader(HTMLParser):
    """Keeps the open elements in mind. `begin`, `end`, `hides` and `emphasises` say what each one means."""

    def __init__(self) -> None:
        super().__init__()
        self.prose = Prose()
        self._open: list[str] = []
        self._hidden_at: int | None = None  # The depth of the outermost element that is not read.
        self._emphasised_at: int | None = None

    def read(self, markup: str) -> str:
        self.feed(markup)
        self.close()
        return self.prose.text

    def hides(self, tag: str, attributes: Attributes) -> bool:
        return bool(
            tag in _UNSPOKEN
            or (tag == "code" and "pre" in self._open and attributes.get("class") not in _FENCED_PROSE)
            or "hidden" in attributes
            or attributes.get("aria-hidden") == "true"
            or attributes.get("role") in ("navigation", "doc-noteref", "doc-endnotes")
            or _HIDING.search(attributes.get("style", ""))
            or _NOTE_CLASSES.intersection(attributes.get("class", "").split())
            or (tag == "a" and _NOTE_LINK.match(attributes.get("href", "")))
            or (tag == "li" and _NOTE_LINK.match("#" + attributes.get("id", "")))
        )

    def emphasises(self, tag: str, attributes: Attributes) -> bool:
        # Google Docs wraps all that is copied from it in a <b> that is not bold.
        return tag in _EMPHASES and not re.search(r"font-weight\s*:\s*normal", attributes.get("style", ""))

    def begin(self, tag: str, attributes: Attributes) -> None:
        if tag == "br":
            self.prose.add("\n")
        elif tag in _BLOCKS:
            self.prose.end_paragraph()

    def end(self, tag: str) -> None:
        if tag in ("td", "th"):
            self.prose.add(" / ")
        elif tag in _BLOCKS:
            self.prose.end_paragraph()

    def words(self, text: str) -> str:
        return ADDRESS.sub("", text if "pre" in self._open else re.sub(r"[ \t\n\f]+", " ", text))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        while self._open and (
            self._open[-1] in _IMPLIED_ENDS.get(tag, ()) or (self._open[-1] == "p" and tag in _BLOCKS)
        ):
            self.handle_endtag(self._open[-1])
        if self._hidden_at is None:
            self.begin(tag, attributes)
        if tag in _EMPTY:
            return
        if len(self._open) >= _DEEPEST:
            self._forget_one()
        if self._hidden_at is None and self.hides(tag, attributes):
            self._hidden_at = len(self._open)
        if self._emphasised_at is None and self.emphasises(tag, attributes):
            self._emphasised_at = len(self._open)
        self._open.append(tag)

    def _forget_one(self) -> None:
        """Makes room in a page that never closes its tags, and keeps those that hide or emphasise."""
        at = next(
            it for it in range(_DEEPEST // 2, _DEEPEST) if it not in (self._hidden_at, self._emphasised_at)
        )
        del self._open[at]
        self._hidden_at, self._emphasised_at = (
            it - 1 if it is not None and it > at else it for it in (self._hidden_at, self._emphasised_at)
        )

    def handle_endtag(self, tag: str) -> None:
        while tag in self._open:
            closed = self._open.pop()
            if self._hidden_at == len(self._open):
                self._hidden_at = None
            if self._emphasised_at == len(self._open):
                self._emphasised_at = None
            if self._hidden_at is None:
                self.end(closed)
            if closed == tag:
                return

    def handle_data(self, data: str) -> None:
        if self._hidden_at is None:
            self.prose.add(self.words(data), self._emphasised_at is not None)

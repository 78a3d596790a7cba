"""Light markup taken out of plain text: Markdown, lists, subtitle cues, lyric stamps, chords and mood marks.

It needs no more than the sentence at hand, so it also works on a stream. Whole documents are opened in
`formats`. What is left has a blank line around each heading, and a `•` before each item of a list.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator

from melos_live.text.tables import word_set
from melos_live.text.written.characters import PlainText, plain_text
from melos_live.text.written.moods import MOOD_MARK

ITEM = "•"
# How the word before it is said. One that is never closed ends at a space.
SOUNDS_MARK = r"\{=(?:[^{}\n]{0,120}\}|[^{}\s]{0,120})"

_TIME = r"(?:\d{1,2}:)?\d\d:\d\d[.,]\d{3}"
# In a stream, the address of a link or a tag may not be closed yet.
_TARGET = (
    r"""(?:\((?=[^\s)]*[/.#:])(?:[^\s()]|\([^\s()]{0,80}\)){1,1000}(?: "[^"\n]{0,200}")?(?:\)|\Z)"""
    r"|\([\w.:]{0,40}/[^\s()]{0,1000}(?=\s))"
)
_OPEN_TAG = r"""<[a-z-]{1,12} [a-z:-]{1,20}=["'][^<>\n]{0,500}\Z"""
_DEGREE = r"(?:1[13]|[2-79])"
CHORD_SUFFIX = (
    rf"(?:[mM]aj|min|dim|aug|sus|add|alt|no[35]|[mM+°ºøΔ]|[#b♯♭/-]?{_DEGREE}"
    r"|\((?:[#b+,-]|add|maj|sus|\d){1,8}\)){0,5}"
)
CHORD = rf"[A-H][#b♯♭]?{CHORD_SUFFIX}(?:/[A-H][#b♯♭]?)?"
# Plain text has a space for a sharp or a flat.
_CHORD = rf"\[(?:{CHORD.replace('♯♭', ' ')}|N\.C\.|\*[\w. ]{{1,20}})\]"
_CODE = (
    "python|py|js|javascript|ts|typescript|json|bash|sh|shell|c|cpp|java|rust|go|html|css|xml|sql|yaml|toml"
)
_OF_A_LINE = (
    rf"(?P<silent_line>(?:\d{{1,5}} *\n)?{_TIME} *--> *{_TIME}.*|WEBVTT\b.*"
    r"|\A---\n(?=[\w-]+:)(?:(?:[\w-]+:|[ -] ).*\n|\n){0,40}(?:--- *$|(?:[\w-]*:.*|[\w-]*|[ -] .*)\Z)"
    r"|\[(?:ar|ti|al|au|by|re|ve|length|offset):.*\] *$|\[[^\]\n]{1,40}\]: +(?:https?:|/)\S+ *$"
    rf"|``` ?(?:{_CODE}) *\n(?s:.*?)(?:``` *$|\Z)|(?:```|~~~)[\w+-]* *$|\|?(?: *:?-+:? *\|)+[ :-]*$)"
    r"|(?P<rule> {0,3}(?:[-=*_] ?){3,} *$)"
    r"|(?P<heading>#{1,6} +(?=\S)(?!of ))"
    r"|(?P<stamp>(?:\[\d\d:\d\d[.:]\d{2,3}\])+)"
    r"|(?P<bullet>[ >]{0,12}[-*+] +(?:\[[ xX]\] +)?(?=\S))"
    r"|(?P<label>[ >]{0,12}(?=(?:\d{1,2}(?:\.\)?|\))|[a-z]\)) ))"
    r"|(?P<row>\|(?=.*\| *$))"
)
_INSIDE_A_LINE = (
    rf"(?P<mood>{MOOD_MARK}|{SOUNDS_MARK})|(?P<chord>{_CHORD})"
    rf"|(?P<silent>!\[[^\]\n]{{0,300}}\]{_TARGET}|\[(?=[^\[\]]{{1,300}}\]{_TARGET})|\]{_TARGET}"
    rf"|{_OPEN_TAG}"
    r"|!\[[^\]\n]{0,300}\]?\(?[^\s)]{0,40}\Z|\[\^\w{1,12}\]:?|<(?:\d\d:)?\d\d:\d\d\.\d{2,3}>|\{\\\w[^{}\n]{0,40}\})"
    r"|(?P<raised>(?<=\w)\^\{\w{1,6}\})"
)
_MARKUP = re.compile(rf"^(?:{_OF_A_LINE})|(?=[\[\]{{!<^])(?:{_INSIDE_A_LINE})", re.MULTILINE)
_ACCIDENTALS = "♯♭♮"
_SIGNS = re.compile(r"[•⁃◦▪‣●](?<!\S.)|[♯♭♮]")
_MAY_BE_MARKED = re.compile(r"[^\w ,.;:?!'’«»()-]")
_CHORDS = re.compile(_CHORD)
_FIRST_LABEL = re.compile(r"[\s•]*(\d{1,2}|[a-y])(\.\)?|\)) ")
_NUMBERED = re.compile(r"\b(?:and|or|to|of|at|in|is|page|step|et|ou|à|de)\Z", re.IGNORECASE)
_LETTERS = re.compile(r"\w+")
# In a quotation, "[B]ut" is a word whose capital was changed, and no chord.
_OPENERS = word_set(
    "a after all although an and any as at because before both but by do each even every for from"
)
# A line this long that ends on a word was probably wrapped there.
_WRAPPED_LINE = 50

_Edit = tuple[int, int, str]


def unmarked(given: str) -> PlainText:
    """`plain_text`, without its markup.

    >>> unmarked("# Night\\n- [Am]see [this](a.pdf)").text
    '\\n\\nNight\\n\\n•see this'
    """
    plain = plain_text(given)
    if not _MAY_BE_MARKED.search(given) and plain.text.lstrip()[:2].isalpha():
        return plain
    edits = sorted([*_edits(plain.text), *_next_in_line(plain.text), *_signs(given, plain)])
    if not edits:
        return plain
    parts: list[str] = []
    starts: list[int] = []
    ends: list[int] = []
    done = 0
    for start, end, put in [*edits, (len(plain.text), len(plain.text), "")]:
        if start < done:
            continue
        parts += [plain.text[done:start], put]
        starts += plain.starts[done:start]
        ends += plain.ends[done:start]
        if put:
            # A marker takes up no room, so that a sentence never ends inside that of the next one.
            at = plain.starts[start]
            starts += [at] * len(put)
            ends += [plain.ends[start] if plain.text[start] == "\n" or put in _ACCIDENTALS else at] * len(put)
        done = end
    return PlainText("".join(parts), starts, ends)


def is_label(text: str, end: int) -> bool:
    """Whether the full stop before `end` belongs to a "1." or an "a." that opens `text`."""
    label = _FIRST_LABEL.match(text)
    return label is not None and label.start(2) < end <= label.end(2)


def _edits(text: str) -> Iterator[_Edit]:
    for found in _MARKUP.finditer(text):
        kind, (start, end) = found.lastgroup, found.span()
        line_end = text.find("\n", end) % (len(text) + 1)
        if kind in ("heading", "bullet", "label") and _is_wrapped(text, start, end):
            continue
        if kind == "rule":
            yield start, end, "\n\n"
        elif kind == "raised":  # Project Gutenberg writes "M^{me}"
            yield from ((start, start + 2, ""), (end - 1, end, ""))
        elif kind == "heading":
            yield start, end, "\n\n"
            if line_end < len(text):
                yield line_end, line_end + 1, "\n\n"
        elif kind in ("stamp", "bullet", "label", "row"):
            yield start, end, ITEM
            if kind == "row":
                last = text.rfind("|", end, line_end)
                yield from ((at, at + 1, ";") for at in range(end, last) if text[at] == "|")
            # A line that goes on with an item is indented, or begins in small letters.
            if text[line_end + 1 : line_end + 2].isupper() and line_end - start < _WRAPPED_LINE:
                yield line_end + 1, line_end + 1, ITEM
        elif kind != "chord" or _is_chord(text, start, end):
            before, after = text[start - 1 : start], text[end : end + 1]
            if before in ("", "\n") and line_end < len(text) and not text[end:line_end].strip():
                end = line_end + 1  # an emptied line must not pass for a blank one
            yield start, end, " " * (kind == "mood" and before.isalnum() and after.isalnum())
        elif text[end : end + 1].isalpha():
            yield from ((start, start + 1, ""), (end - 1, end, ""))


def _next_in_line(text: str) -> Iterator[_Edit]:
    """Finds the second item of "1. Listen 2. Sing"."""
    if label := _FIRST_LABEL.match(text):
        successor = str(int(label[1]) + 1) if label[1].isdigit() else chr(ord(label[1]) + 1)
        at = text.find(f" {successor}{label[2]} ", label.end())
        if at >= 0 and "\n" not in text[label.end() : at] and not _NUMBERED.search(text, at - 9, at):
            yield at + 1, at + 1, ITEM


def _signs(given: str, plain: PlainText) -> Iterator[_Edit]:
    """Puts back bullets and accidentals, for each of which the plain text has a space."""
    for sign in _SIGNS.finditer(given):
        at = bisect_left(plain.starts, sign.start())
        if plain.text[at : at + 1] == " ":
            yield at, at + 1, sign[0] if sign[0] in _ACCIDENTALS else ITEM


def _is_wrapped(text: str, start: int, end: int) -> bool:
    """Whether a line of prose merely happens to begin with a dash, a `#` or a number."""
    previous = text[text.rfind("\n", 0, max(start - 1, 0)) + 1 : start].rstrip()
    if len(previous) < _WRAPPED_LINE or not previous[-1].isalnum() or text[end].isupper():
        return False
    return not _MARKUP.match(previous) and not previous.startswith("  ")


def _is_chord(text: str, start: int, end: int) -> bool:
    if end - start > 3 or len(_CHORDS.findall(text, max(0, start - 200), end + 200)) > 1:
        return True
    rest = _LETTERS.match(text, end)
    return rest is not None and (text[start + 1] + rest[0]).lower() not in _OPENERS

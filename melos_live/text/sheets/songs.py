"""This module finds the chords, section labels and directives of a song sheet."""

import re
from collections.abc import Iterator
from itertools import pairwise

from melos_live.text.tables import glossary
from melos_live.text.written.markup import CHORD, CHORD_SUFFIX

CHORDS, LABELS, DIRECTIVES = "chords", "section labels", "directions"
Found = tuple[int, int, str]  # A range of the text, and what it holds.

_SECTION = (
    r"(?:(?:pre|post|pré|final|last|repeat)[- ]?)?(?:chorus|refrain)|verse|bridge|intro|outro|interlude|hook|"
    r"instrumental|(?:guitar |piano )?solo|coda|tag|ending|break|riff|middle 8|couplet|pont|strophe|vers|"
    r"kehrreim|zwischenspiel|estribillo|estrofa|verso|coro|puente|ritornello|strofa|ponte|refrein|brug|"
    r"куплет|припев|бридж|вступление|проигрыш"
)
_TIMES = r"(?:[x×] ?\d{1,2}|\d{1,2} ?[x×х])"
_REPEAT = rf"[(\[](?:{_TIMES}|bis|repeat(?: {_TIMES})?|\d раза)[)\]]"
_NAME = rf"(?:\d\.? ?)?(?:{_SECTION})(?: ?\d{{1,2}}[a-c]?| [IV]{{1,3}}| one| two| three)?(?: {_TIMES})?"
_BRACKETED = rf"\[{_NAME}(?: ?[:(–-][^\]\n]{{0,60}})?\]:?"
_CLEAR_LABEL = re.compile(rf"(?:{_BRACKETED}|\({_NAME}\):?|{_NAME} ?:)(?: *(?:{_REPEAT}|{_TIMES}))?", re.I)
_BARE_LABEL = re.compile(rf"{_NAME}\.?(?: *{_REPEAT})?", re.IGNORECASE)
_NO_LYRIC = re.compile(r"\d|^(?:chorus|refrain|refrein|estribillo|ritornello|припев)", re.IGNORECASE)
_OPENING_LABEL = re.compile(rf"({_BRACKETED})|{_NAME} ?: |Ref\. ?:? ", re.IGNORECASE)
_SETTING = re.compile(
    r"\(?(?:capo(?:dastre|daster|tasto)?|kapo|cejilla)\b[ :]*(?:on |fret )*(?:\d|[IVX]+\b|none).{0,16}"
    r"|(?:key|tuning|tempo|time|bpm|chords|strumming|title|artist|tonart|tonalité|tono) ?: .{1,40}"
    r"|(?:key of [A-G].{0,8}|no capo|standard tuning)",
    re.IGNORECASE,
)
_TABLATURE = re.compile(r"[A-Ha-h][#b]? ?[|:](?=.*---)[-\d|hpbrsx/\\~*(). ]{6,}")
_DIRECTIVE = re.compile(
    r"\{ *(?:(?:t|st|c|ci|cb|title|sorttitle|subtitle|artist|composer|lyricist|arranger|copyright|album|year"
    r"|key|time|tempo|duration|capo|meta|comment\w*|highlight|image|define|chord|transpose|columns?|col|titles"
    r"|pagetype|diagrams|(?:text|chord|tab|title)(?:font|size|colou?r)|x_\w+)(?:-\w+)?[: ][^{}]*"
    r"|(?:(?:start|end)_of_\w+|[se]o[cvbtg]|chorus|new_\w+|ns|np|colb|column_break|(?:no_)?grid)"
    r"(?:[: ][^{}]*)?)\}",
    re.IGNORECASE,
)
_UNSUNG_BLOCK = re.compile(r"\{ *(?:(s)tart_of_|end_of_)(?:tab|grid|abc|ly)\b|\{ *(?:(s)|e)o[tg]\b", re.I)
_LAST_REPEAT = re.compile(rf"(?:{_REPEAT}|(?<!\S){_TIMES})$", re.IGNORECASE)
_IN_BRACKETS = re.compile(rf"\[({CHORD})\]")

_SOLFA = r"(?:Do|R[eé]|Mi|Fa|Sol|La|Si|DO|R[EÉ]|MI|FA|SOL|LA|SI)[#b♯♭]?"
_LETTER_CHORD, _SOLFA_CHORD = re.compile(CHORD), re.compile(rf"{_SOLFA}{CHORD_SUFFIX}(?:/{_SOLFA})?")
_BETWEEN_CHORDS = re.compile(rf"{_REPEAT}|(?<!\S)(?:{_TIMES}|N\.?C\.?|[-–/%.]+)(?!\S)|:?\|+:?|[*\[\]]")
# Only these cannot be a word, a letter, a vitamin or a size of paper.
_UNMISTAKABLE = re.compile(r"[#♯♭/]|m\d|maj|sus|dim|add|^[B-DFGH]m|^[A-G]bm|^Bb|^\D+7$")
_ALTERED = re.compile(r"\d|[#/]|(?i:lam|mim|rem|solm)")
_SMALL_MINOR = re.compile(r"(?<!\S)[ac-h][#b]?(?=7?(?!\S))")  # As German songbooks write it.
_LETTERS = glossary("DO C, RE D, RÉ D, MI E, FA F, SOL G, LA A, SI B, H B")
_ROOT = re.compile(r"(?:^|(?<=/))(?:(?i:do|r[eé]|mi|fa(?!dd|ug|lt)|sol|la|si)|H|B(?![b♭]))")
_FEWEST_PLAIN_CHORDS = 3


class SongSheet:
    """A song sheet is given a text page by page, and remembers what earlier pages showed it to be."""

    def __init__(self) -> None:
        self.chords: list[str] = []  # Those of the last page.
        self._has_chords = self._is_sheet = self._is_chordpro = self._in_solfa = self._in_block = False

    @property
    def symbols(self) -> list[str]:
        """Gives the last page's chords with English letters. Beside a German H, a B is B flat."""
        names = _LETTERS | ({"B": "Bb"} if any(it[0] == "H" for it in self.chords) else {})
        return [_ROOT.sub(lambda root: names.get(root[0].upper(), root[0]), it) for it in self.chords]

    def unsung(self, lines: list[tuple[int, str]]) -> Iterator[Found]:
        """Takes the page's lines, without the blanks around them, each with where it starts."""
        texts = [text for _, text in lines]
        labels = [_is_label(text) for text in texts]
        self._is_chordpro |= any(_DIRECTIVE.fullmatch(text) for text in texts if text[:1] == "{")
        rows = [self._chords_of(text) for text in texts]
        has_words = sum(map(bool, texts)) > sum(
            label or bool(row) for label, row in zip(labels, rows, strict=True)
        )
        if not (has_words or self._is_sheet):
            return
        self._is_sheet |= self._is_chordpro or any(labels)
        self._has_chords |= _are_chords(texts, rows, self._is_sheet or any(map(_SETTING.fullmatch, texts)))
        inline = [_IN_BRACKETS.findall(text) if "[" in text else [] for text in texts]
        self._is_sheet |= self._has_chords or sum(map(len, inline)) > 1
        self.chords = []
        for (start, text), label, row, own in zip(lines, labels, rows, inline, strict=True):
            end = start + len(text)
            opening = _OPENING_LABEL.match(text)
            if row and self._has_chords:
                self.chords += row
                yield start, end, CHORDS
            elif label or (self._is_sheet and _BARE_LABEL.fullmatch(text) and self._has_chords):
                yield start, end, LABELS
            elif self._is_directive(text):
                yield start, end, DIRECTIVES
            else:
                self.chords += own * self._is_sheet
                if opening and (opening[1] or self._is_sheet):
                    yield start, start + opening.end(), LABELS
                if self._is_sheet and (repeat := _LAST_REPEAT.search(text, max(len(text) - 14, 0))):
                    yield start + repeat.start(), end, DIRECTIVES

    def _is_directive(self, line: str) -> bool:
        if self._is_chordpro:
            if block := _UNSUNG_BLOCK.match(line):
                self._in_block = bool(block[1] or block[2])
            if line and (self._in_block or line[0] == "#" or not _DIRECTIVE.sub("", line).strip()):
                return True
        return bool(_TABLATURE.fullmatch(line) or (self._is_sheet and _SETTING.fullmatch(line)))

    def _chords_of(self, line: str) -> list[str]:
        """Gives the chords of a line that holds nothing else, but for a label, bar lines and repeats."""
        if len(line) > 200 or not (line[:1].isupper() or line[:1] in "|([*" or "  " in line):
            return []
        if "  " in line and len(line.split()) > 1:
            line = _SMALL_MINOR.sub(lambda it: it[0].capitalize() + "m", line)
        label = _OPENING_LABEL.match(line)
        words = _BETWEEN_CHORDS.sub(" ", line[label.end() if label else 0 :]).split()
        words = [word.strip("()") if word[0] == "(" or "(" not in word else word for word in words]
        if all(map(_LETTER_CHORD.fullmatch, words)):
            return words
        if not all(map(_SOLFA_CHORD.fullmatch, words)):
            return []
        # "La La La" and "Do Re Mi" are sung.
        is_altered = any(map(_ALTERED.search, words))
        self._in_solfa |= is_altered and len(words) > 1
        return words if self._in_solfa and (is_altered or "  " in line or len(words) == 1) else []


def without_label(line: str) -> str:
    """Takes the section's name off a line of lyrics.

    >>> without_label("[Verse 1]"), without_label("[Chorus] Stay"), without_label("Bridge of sighs")
    ('', 'Stay', 'Bridge of sighs')
    """
    opening = _OPENING_LABEL.match(line)
    return "" if _is_label(line) else line[opening.end() :].lstrip() if opening and opening[1] else line


def _is_label(line: str) -> bool:
    """A poem may have a line that is only "Bridge" or "Solo", but none that is "Chorus" or "Verse 2"."""
    line = line.strip("*_#= ")
    if len(line) > 90:
        return False
    return bool(_CLEAR_LABEL.fullmatch(line) or (_BARE_LABEL.fullmatch(line) and _NO_LYRIC.search(line)))


def _are_chords(lines: list[str], rows: list[list[str]], is_sheet: bool) -> bool:
    """Tells whether the rows that could be chords are so: "A" and "Am" are words too, and "A B C" is sung."""
    filled = [(line, row) for line, row in zip(lines, rows, strict=True) if line]
    over_words = [(line, row) for (line, row), (_, below) in pairwise(filled) if row and not below]
    for line, row in over_words:
        is_varied = len(set(row)) > 1
        if is_varied and ("  " in line or "\t" in line or "|" in line or any(len(it) > 1 for it in row)):
            return True
        if (
            len(row) == 1
            and _UNMISTAKABLE.search(row[0])
            and (is_sheet or 4 * len(over_words) >= len(filled))
        ):
            return True
    plain = [chord for _, row in over_words for chord in row]
    # The headings of a glossary, and the alphabet, go up and never come back.
    comes_back = plain != sorted(plain)
    if is_sheet:
        return len(set(plain)) > 1 and (comes_back or len(over_words) > 1)
    is_long_enough = len(over_words) > 1 and len(plain) >= _FEWEST_PLAIN_CHORDS
    return is_long_enough and len(set(plain)) > 1 and (comes_back or any(len(it) > 1 for it in plain))

"""This module finds the speakers' names and the stage directions of a play."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from melos_live.text.sheets.songs import DIRECTIVES, Found
from melos_live.text.tables import word_set
from melos_live.text.written import full_stops
from melos_live.text.written.capitals import NUMERAL

NAMES = "speakers' names"

_WORD = r"[^\W\d_]+(?:['’-][^\W\d_]+)?"
_CUE = re.compile(
    rf"[*_]{{0,2}}(?P<name>(?:(?i:mrs?|ms|dr|mme|m|st)\. )?{_WORD}(?: {_WORD}){{0,2}}(?: \d)?)[*_]{{0,2}}"
    r"(?:,? ?[*_]?[(\[][^()\[\]]{1,80}[)\]][*_]?|(?P<manner>, [^.:]{1,60}(?=\. ?[-–—])))?"
    r"(?:(?P<sign>\. ?[-–—]+|\xa0:| ?:|\.)[*_]{0,2}(?:\s+|$|(?<=[–—]))|$)"
)
_HEADING = re.compile(
    r"(?i:act|acte|akt|acto|atto|bedrijf|scene|scène|szene|escena|scena|aufzug|auftritt|действие|сцена|явление)"
    r" (?:\d+|[IVX]+|[A-ZÀ-ÞА-Я]{3,}|(?i:one|two|three|four|five))\b(?:[.:,].*| [-–—].*)?"
    r"|(?:INT|EXT)\..*|(?:FADE|CUT) (?:IN|OUT|TO)\b.*|CURTAIN\.?|THE END\.?"
    r"|[*_]?(?:(?:Enter|Re-enter|Exit) (?:the |a )?[A-Z]|Exeunt|Exit\.).*"
)
_DIRECTION = re.compile(r"[*_]?(?:\([^()]{1,400}\)|\[[^\[\]]{1,400}\](?!\())[*_]?")
# These open the lines of letters, notices, recipes and books.
_NO_NAMES = word_set(
    "note notes warning caution tip important example update edit ps nb re from to cc subject date sent time "
    "phone fax tel email e-mail name address title source step chapter part book section article figure "
    "table act scene acte akt scène szene verse chorus refrain pros cons yes no oh ah ok well "
    "error info debug"
)


class _Cue(NamedTuple):
    """A cue is what may be a speaker's name at the start of a line. Its `form` is how it is set off."""

    start: int
    end: int
    name: str
    form: tuple[bool, str]
    speech: str


class Play:
    """A play is given a text page by page, and remembers how its speakers are named once that has shown."""

    def __init__(self) -> None:
        self._forms: set[tuple[bool, str]] = set()
        self._names: set[str] = set()

    def unspoken(self, page: str, lines: list[tuple[int, str]]) -> Iterator[Found]:
        """Takes the page's lines, without the blanks around them, each with where it starts."""
        cues = [cue for start, line in lines if (cue := _cue(start, line))]
        if cues and page != page.upper():
            self._learn(cues, lines)
        if not self._names:
            return
        for cue in cues:
            # A lone word with a full stop is as often a sentence.
            is_clear = cue.form[1] == ":" and (cue.form[0] or cue.form in self._forms)
            is_usual = cue.form[0] and cue.form in self._forms
            if is_clear or is_usual or (cue.name in self._names and (cue.form[0] or cue.form in self._forms)):
                yield cue.start, cue.end, NAMES
        yield from ((at, at + len(line), DIRECTIVES) for at, line in lines if _HEADING.fullmatch(line))
        yield from ((*it.span(), DIRECTIVES) for it in _DIRECTION.finditer(page))

    def _learn(self, cues: list[_Cue], lines: list[tuple[int, str]]) -> None:
        """It takes speakers who answer each other, and more of them where the form is also that of prose."""
        said = [line for _, line in lines if line and not (_HEADING.fullmatch(line) or line[0] in "([")]
        for in_capitals, signs in ((True, ("", ".", ":", "—")), (False, (":", "—")), (False, (".",))):
            own = [cue for cue in cues if cue.form[0] == in_capitals and cue.form[1] in signs]
            counts = Counter(cue.name for cue in own)
            returning = {name for name, count in counts.items() if count > 1}
            # With no speaker who returns, it takes a direction or a question, or colons after capitals.
            is_exchange = 2 * len(own) >= len(said) and (
                (len(said) < sum(bool(line) for _, line in lines) and all(cue.form[1] for cue in own))
                or any(cue.speech.endswith("?") for cue in own)
                or (in_capitals and all(cue.form[1] == ":" for cue in own))
            )
            if in_capitals:
                is_play = is_exchange or (bool(returning) and 12 * len(own) >= len(said))
            elif 2 * sum(cue.speech[:1].islower() for cue in own) >= len(own):
                is_play = False
            elif "." in signs:
                is_play = len(returning) > 1 and 3 * sum(counts[name] for name in returning) > 2 * len(said)
            else:
                is_play = is_exchange or (bool(returning) and 2 * len(own) >= len(said))
            if is_play and len(counts) > 1:
                self._forms |= {cue.form for cue in own}
                self._names = set(counts) if in_capitals or "." not in signs else returning
                return


def _cue(start: int, line: str) -> _Cue | None:
    found = _CUE.match(line) if line.lstrip("*_")[:1].isupper() else None
    if not found or _HEADING.fullmatch(line):
        return None
    name, sign = found["name"], (found["sign"] or "").strip()
    first, is_alone = name.split()[0].lower(), found.end() == len(line)
    if len(name) < 2 or first in _NO_NAMES or NUMERAL.fullmatch(name):
        return None
    if sign == "." and full_stops.role("", name, " Nora") != "end":
        return None
    if not name.isupper() and not (name.istitle() and sign and (sign != "." or not is_alone)):
        return None
    return _Cue(
        start,
        start + found.end(),
        name,
        (name.isupper(), "—" if len(sign) > 1 else sign),
        line[found.end() :],
    )

"""Text as people bring it, reduced to plain characters, with the way back to where each one stood."""

import re
import unicodedata
from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import takewhile

from melos_live.text.written.residue import RESIDUE, meant

# The look-ahead spares most characters a try at every alternative.
_UNUSUAL = re.compile(
    rf"(?=[^ a-zA-Z])(?:(?P<residue>{RESIDUE})"
    r"|(?<=[ά-ώ]);|\x1b\[[0-9;?]{0,20}[A-Za-z]|\r\r?\n|\xad\r?\n|[^ -~\nÀ-ÖØ-öø-ÿŒœА-яЁё¿¡])"
)
_PLAIN_FORMS = {
    character: plain
    for characters, plain in (
        ("’‘‛ʼ′´‹›", "'"),
        ("“”„‟″", '"'),
        ("‐‑", "-"),
        ("‒–―", "–"),
        ("\r\v\x85\u2028", "\n"),
        ("\f\u2029", "\n\n"),
        ("。।॥۔։።", "."),
        ("؟;\u037e፧", "?"),  # only a semicolon after a Greek letter is looked up
        ("،、፣", ","),
        ("⁄", "/"),
        ("º", "°"),
        ("ẞ", "ß"),
        ("µ", "u"),
        ("℃", "°C"),
        ("℉", "°F"),
        ("№", "n°"),
    )
    for character in characters
} | {kept: kept for kept in "«»—…€£¥°§×−¿¡"}
_LAST_LATIN = "ɏ"


@dataclass(frozen=True, slots=True)
class PlainText:
    """`text[i]` stood at `starts[i]:ends[i]` in the text as given."""

    text: str
    starts: Sequence[int]
    ends: Sequence[int]


def plain_text(given: str) -> PlainText:
    """Leaves composed letters, ASCII, a few signs and line feeds; the rest is a space or nothing."""
    characters: list[str] = []
    starts: list[int] = []
    ends: list[int] = []
    done = 0

    def keep_until(end: int) -> None:
        characters.extend(given[done:end])
        starts.extend(range(done, end))
        ends.extend(range(done + 1, end + 1))

    for unusual in _UNUSUAL.finditer(given):
        keep_until(unusual.start())
        found, done = unusual[0], unusual.end()
        if characters and unicodedata.combining(found[0]):
            composed = _plain(unicodedata.normalize("NFC", characters[-1] + found)[0])
            if len(composed) == 1:
                characters[-1], ends[-1] = composed, done
        else:
            plain = "".join(map(_plain, meant(found))) if unusual["residue"] else _plain(found)
            characters.extend(plain)
            starts.extend([unusual.start()] * len(plain))
            ends.extend([done] * len(plain))
    if not done:
        return PlainText(given, range(len(given)), range(1, len(given) + 1))
    keep_until(len(given))
    return PlainText("".join(characters), starts, ends)


def foreign_script(given: str, scripts: Container[str] = ()) -> tuple[str, str] | None:
    """The name of the first script that is neither Latin nor among `scripts`, and a sample of it."""
    foreign = _foreign_letters(given, scripts)
    if not foreign:
        return None
    first = min(map(given.index, foreign))
    sample = "".join(takewhile(foreign.__contains__, given[first : first + 12]))
    return script_of(_plain(sample[0])[0]), sample


def only_scripts(given: str, scripts: Container[str]) -> str:
    """`given`, with a space for each letter that is neither Latin nor of `scripts`."""
    foreign = _foreign_letters(given, scripts)
    return given.translate(dict.fromkeys(map(ord, foreign), " ")) if foreign else given


@lru_cache(maxsize=4096)
def script_of(letter: str) -> str:
    """Empty for a letter that only modifies another.

    >>> script_of("é"), script_of("ж"), script_of("好")
    ('Latin', 'Cyrillic', 'Chinese')
    """
    script = re.split("[ -]", unicodedata.name(letter, "UNKNOWN"))[0]
    return {"CJK": "Chinese", "MODIFIER": "", "CARON": ""}.get(script, script.title())


def _foreign_letters(given: str, scripts: Container[str]) -> set[str]:
    plain = {each: _plain(each)[:1] for each in set(given) if each > _LAST_LATIN and each.isalpha()}
    others = ((each, script_of(letter)) for each, letter in plain.items() if letter.isalpha())
    return {each for each, script in others if script != "Latin" and script not in scripts}


@lru_cache(maxsize=4096)
def _plain(found: str) -> str:
    if len(found) > 1:
        return "\n" if found[0] == "\r" else ""
    if found in _PLAIN_FORMS:
        return _PLAIN_FORMS[found]
    if "\x80" <= found <= "\x9f":  # Windows-1252 that was read as Latin-1
        return _plain(found.encode("latin-1").decode("cp1252", "replace"))
    category = unicodedata.category(found)
    if category == "Cf" or category[0] == "M":
        return ""
    if " " <= found <= "~" or found == "\n":
        return found
    if category == "Nd":
        return str(unicodedata.decimal(found))
    if category != "So" and (folded := unicodedata.normalize("NFKC", found)) != found:
        return folded if folded == ";" else " " * ("⁄" in folded) + "".join(map(_plain, folded))
    return found if category[0] == "L" and script_of(found) else " "

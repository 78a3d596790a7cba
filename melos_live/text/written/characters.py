"""Text as people bring it, reduced to plain characters, with the way back to where each one stood."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from melos_live.text.written.residue import RESIDUE, meant

# The look-ahead spares most characters a try at every alternative.
_UNUSUAL = re.compile(
    rf"(?=[^ a-zA-Z])(?:(?P<residue>{RESIDUE})"
    r"|\x1b\[[0-9;?]{0,20}[A-Za-z]|\r\r?\n|\xad\r?\n|[^ -~\nÀ-ÖØ-öø-ÿŒœ])"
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
        ("。", "."),
        ("⁄", "/"),
        ("º", "°"),
        ("ẞ", "ß"),
        ("µ", "u"),
        ("℃", "°C"),
        ("℉", "°F"),
        ("№", "n°"),
    )
    for character in characters
} | {kept: kept for kept in "«»—…€£¥°§×−"}
_FOREIGN_LETTERS = re.compile(r"[^\W\d_A-Za-zÀ-ɏ]+")


@dataclass(frozen=True, slots=True)
class PlainText:
    """`text[i]` stood at `starts[i]:ends[i]` in the text as given."""

    text: str
    starts: Sequence[int]
    ends: Sequence[int]


def plain_text(given: str) -> PlainText:
    """Leaves composed Latin letters, ASCII, a few signs and line feeds; the rest is a space or nothing."""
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


def foreign_script(given: str) -> tuple[str, str] | None:
    """The name of the first script that `plain_text` would drop, and a sample of it."""
    for run in _FOREIGN_LETTERS.finditer(given):
        letter = run[0][0]
        if letter.isalpha() and _plain(letter) == " " and unicodedata.category(letter) != "Lm":
            script = unicodedata.name(letter, "UNKNOWN").split()[0]
            return "Chinese" if script == "CJK" else script.title(), run[0][:12]
    return None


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
        return " " * ("⁄" in folded) + "".join(map(_plain, folded))
    return found if category[0] == "L" and unicodedata.name(found, "").startswith("LATIN") else " "

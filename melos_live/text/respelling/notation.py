"""This module reads how a user writes a word's sounds: as in `shi-VAWN`, or as in `/ʃɪˈvɔːn/`."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from melos_live.errors import InputError
from melos_live.text.phonetics.phones import CLASSES, VOWELS
from melos_live.text.tables import glossary
from melos_live.text.written.markup import SOUNDS_MARK

MARK = re.compile(SOUNDS_MARK)
_LONGEST = 60
_LETTERS = r"(?:[^\W\d_]|['\u0300-\u036f\u0591-\u0dff])+"
_SPELLED = re.compile(rf"{_LETTERS}(?:[- ]{_LETTERS})*")
_IPA_ONLY = re.compile("[ɐ-˿]")
_SYMBOL = re.compile("|".join([*sorted(CLASSES, key=len, reverse=True), "."]))
_TYPED = str.maketrans(
    {"g": "ɡ", "'": "ˈ", ":": "ː", "\u0361": "", "ʀ": "ʁ", "ɒ": "ɔ", "ʔ": "", "ʤ": "dʒ", "ʧ": "tʃ"}
)
_BRITISH = glossary("əʊ oʊ, ɝ ɚ")


@dataclass(frozen=True, slots=True)
class Spelled:
    """This is a word as it sounds. `stressed` is the range of its letters that were in capitals, if any."""

    parts: tuple[str, ...]
    stressed: range | None


@dataclass(frozen=True, slots=True)
class Sounds:
    """A word's sounds are either `words` in ordinary letters, or `phones` that each have their stress."""

    words: tuple[Spelled, ...] = ()
    phones: tuple[tuple[str, int], ...] = ()


def parse_sounds(written: str) -> Sounds:
    """Raises InputError, with a clause that gives the cause and the cure.

    >>> parse_sounds("re-CORD").words
    (Spelled(parts=('re', 'cord'), stressed=range(2, 6)),)
    """
    written = " ".join(unicodedata.normalize("NFC", written).replace("’", "'").split())
    if len(written) > _LONGEST:
        raise InputError(f"it is longer than {_LONGEST} letters; give the sounds of one word")
    if len(written) > 2 and written[0] + written[-1] in ("//", "[]"):
        return Sounds(phones=_phones(written[1:-1]))
    if _IPA_ONLY.search(written) or "/" in written:
        raise InputError("phonetic signs go between two slashes, as in /lɛd/")
    if not _SPELLED.fullmatch(written):
        raise InputError(
            "write the sounds in letters, with the stressed syllable in capitals, as in shi-VAWN"
        )
    return Sounds(words=tuple(map(_spelled, written.split())))


def sound_marks(text: str) -> Iterator[tuple[int, Sounds]]:
    """Gives the sounds of each well-formed mark, with the place at which it stands."""
    for mark in MARK.finditer(text):
        try:
            yield mark.start(), _of_mark(mark)
        except InputError:
            continue


def mark_problem(text: str) -> str | None:
    """Gives one line about the first mark that is not well formed."""
    for mark in MARK.finditer(text):
        try:
            _of_mark(mark)
        except InputError as error:
            return f"The pronunciation {mark[0]!r} is ignored: {error}."
    return None


def _of_mark(mark: re.Match[str]) -> Sounds:
    if not mark[0].endswith("}"):
        raise InputError("close it with }, as in lead{=led}")
    before = mark.string[max(mark.start() - 4, 0) : mark.start()]
    if not re.search(r"[\w%€$£&@°\u0300-\u0dff][*_.'’]{0,2} ?\Z", before):
        raise InputError("put it straight after its word, as in lead{=led}")
    return parse_sounds(mark[0][2:-1])


def _spelled(word: str) -> Spelled:
    parts, letters = word.split("-"), word.replace("-", "")
    runs, start = [], 0
    for part in parts:
        # A first capital may only be that of a name, unless it is all of its syllable.
        shape = "".join("A" if it.isupper() else "a" for it in part)
        found = (it.span() for it in re.finditer("A+", shape) if start or it.end() > 1 or len(part) == 1)
        runs += [range(start + first, start + last) for first, last in found]
        start += len(part)
    if len(runs) > 1:
        raise InputError("only the one stressed syllable goes in capitals, as in shi-VAWN")
    return Spelled(tuple(part.lower() for part in parts), runs[0] if runs and len(letters) > 1 else None)


def _phones(ipa: str) -> tuple[tuple[str, int], ...]:
    ipa = unicodedata.normalize("NFD", ipa).replace("c\u0327", "ç").translate(_TYPED)
    for written, known in _BRITISH.items():
        ipa = ipa.replace(written, known)
    phones, stress = list[tuple[str, int]](), 0
    for symbol in _SYMBOL.findall(ipa):
        if symbol in ("ˈ", "ˌ"):
            stress = 1 + (symbol == "ˈ")
        elif symbol in CLASSES:
            phones.append((symbol, stress * (symbol in VOWELS)))
            stress *= symbol not in VOWELS
        elif symbol not in " .-ːʰ\u032f":
            raise InputError(f"{symbol!r} is no sound that Melos has; take the nearest, or spell the word")
    vowels = [at for at, (phone, _) in enumerate(phones) if phone in VOWELS]
    if not vowels:
        raise InputError("it needs a vowel")
    if len(vowels) == 1:
        phones[vowels[0]] = phones[vowels[0]][0], 2
    return tuple(phones)

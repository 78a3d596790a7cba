"""Which old code page a text is in, when it is not Unicode.

Each page is tried, and the one that spells the most ordinary words wins. chardet and charset-normalizer do
this for long files, but take a line of French or Italian in Windows-1252 for Arabic or Cyrillic.
"""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import cache


@dataclass(frozen=True, slots=True)
class CodePage:
    """`alphabets` holds, for each language written in it, the letters beyond ASCII that are common there."""

    codec: str
    name: str
    alphabets: tuple[str, ...]


_WESTERN = (
    "àâçéèêëîïôùûüœ",
    "äöüßé",
    "áéíóúñü",
    "àèéìòù",
    "àáâãçéêíóôõú",
    "åäöæøé",
    "áðéíóúýþæö",
    "àçéèíïóòúü",
)
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíľňóôšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ")
_CYRILLIC = ("оеаинтсрвлкмдпуяыьгзбчйжшюхі",)

USUAL = CodePage("cp1252", "Windows-1252", _WESTERN)
# In a tie, the earlier one wins.
CODE_PAGES = (
    USUAL,
    CodePage("mac_roman", "Mac Roman", _WESTERN),
    CodePage("iso8859_15", "ISO 8859-15", _WESTERN),
    CodePage("cp850", "DOS 850", _WESTERN),
    CodePage("cp1250", "Windows-1250", _CENTRAL),
    CodePage("iso8859_2", "ISO 8859-2", _CENTRAL),
    CodePage("cp1254", "Windows-1254", ("âçğıöşüi̇",)),
    CodePage("cp1257", "Windows-1257", ("ąčęėįšųūž", "āčēģīķļņšūž")),
    CodePage("cp1251", "Windows-1251", _CYRILLIC),
    CodePage("koi8_r", "KOI8-R", _CYRILLIC),
    CodePage("cp866", "DOS 866", _CYRILLIC),
    CodePage("mac_cyrillic", "Mac Cyrillic", _CYRILLIC),
    CodePage("iso8859_5", "ISO 8859-5", _CYRILLIC),
    CodePage("cp1253", "Windows-1253", ("αοιετσνηυρπκμλςάέίόήύωγδθχ",)),
)

_SAMPLE = 4096
_ODD = 3  # What a spelling that no language has costs, against 1 for a letter outside an alphabet.
_AROUND_HIGH_BYTES = re.compile(rb"[!-~]{0,3}[\x80-\xff][!-~\x80-\xff]*")
# In a text's shape, a and A are ASCII letters, l and L other Latin ones, and x and X those of other scripts.
# A + is a sign that stands apart from words, and a ! is something that prose does not hold.
_ODD_SPELLING = re.compile(
    r"!|[lx](?=[ALX])|a(?=[LX])|[AL]L(?=[al])|XX(?=x)|[aAlL](?=[xX])|[xX](?=[aAlL])"
    r"|[aAlLxX]\++(?=[aAlLxX])|[lL](?=[lL]{3})|(?<![aAlL])[lL]{3}(?![aAlL])"
)
_WITHIN_WORDS = "’‘´–—…·\xad\xa0«»“”„°ºª¿¡"
_APART = "€£¥¢©®™§•×÷±½¼¾¹²³µ‹›№†‰"


def likeliest_code_page(data: bytes) -> CodePage:
    """Windows-1252, unless it gives nonsense and another does better.

    >>> likeliest_code_page("Déjà l'été".encode("mac_roman")).name
    'Mac Roman'
    """
    sample = b" ".join(_AROUND_HIGH_BYTES.findall(data[: 64 * _SAMPLE]))[:_SAMPLE]
    sample = re.sub(rb"([\x80-\xff])\1{2,}", rb"\1", sample)  # A stretched "ôôô" is one letter.
    oddities, strangers = _faults(sample, USUAL)
    # A few names from abroad are no reason to doubt it.
    if not oddities and strangers < 4:
        return USUAL
    costs = {page: _ODD * odd + strange for page in CODE_PAGES for odd, strange in [_faults(sample, page)]}
    best = min(costs, key=costs.__getitem__)
    return best if costs[best] <= costs[USUAL] / (2 if oddities else 8) else USUAL


def is_garbled(text: str) -> bool:
    """Whether most of what lies beyond ASCII spells nonsense, as under a wrong code page."""
    beyond = sum(character > "~" for character in text)
    return len(_ODD_SPELLING.findall("".join(map(_shape, text)))) > max(beyond / 4, 2)


def _faults(sample: bytes, page: CodePage) -> tuple[int, int]:
    """How many odd spellings it gives, and how many letters outside the alphabet that suits it best."""
    text = sample.decode(page.codec, "replace")
    letters = Counter(it.lower() for it in text if it > "~" and _shape(it) in "lLxX")
    strangers = min(
        sum(count for letter, count in letters.items() if letter not in alphabet)
        for alphabet in page.alphabets
    )
    return len(_ODD_SPELLING.findall("".join(map(_shape, text)))), strangers


@cache
def _shape(character: str) -> str:
    if character <= "~":
        return "A" if character.isupper() else "a" if character.islower() else " "
    if character in _WITHIN_WORDS or character in _APART:
        return "+" if character in _APART else " "
    if unicodedata.category(character) not in ("Ll", "Lu") or character == "ƒ":
        return "!"
    shape = "l" if unicodedata.name(character).startswith("LATIN") else "x"
    return shape.upper() if character.isupper() else shape

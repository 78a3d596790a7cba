"""Plain text cut into words, punctuation, marks and line ends, the same way in every language."""

import re
from collections.abc import Iterator

# Longer runs of letters are read as several words, so that no word is too long for a breath.
LONGEST_WORD = 48
# Each digit of a longer number is a word, so that there is room to breathe between them.
LONGEST_NUMBER = 12

_ALNUM = r"[^\W_]"
_LETTER = r"[^\W\d_]"
_HOST = r"[a-z0-9-]{1,30}(?:\.[a-z0-9-]{1,30}){0,4}"
LINK = (
    rf"(?:(?:https?|ftp)://|www\.|[\w.+-]{{1,40}}@(?=[a-z0-9-]+\.[a-z])"
    rf"|(?={_HOST}\.(?:com|org|net|edu|gov|io|fr|uk)\b)){_HOST}"
    r"""(?:[/?#:][^\s<>"«»]{0,1000}[\w/=])?"""
)


def _pattern(verse: bool) -> re.Pattern[str]:
    # In prose a line may have been wrapped at any space, or after a hyphen.
    space = " {1,3}" if verse else r"(?: {0,8}\n {0,8}| {1,3})"
    wrapped = "" if verse else rf"|(?<={_LETTER})- {{0,8}}\n {{0,8}}(?={_LETTER})"
    elided = r"(?:(?<=\b[cdjlmnst])|(?<=qu)|(?<=\bth))'" + r"""[ "«(\[*]{1,3}(?=[aeiouyhàâéèêîôœ])"""
    starred = rf"(?<={_LETTER})\*(?={_LETTER})"
    ranged = r"(?:(?<=\d)|(?<=\d[ap]m)|(?<=\d[h%]))[-–][$€£¥]?(?=\d)|(?<=\d)[%€$£][-–](?=\d)"
    joiner = rf"{ranged}|\*?['/&-]\*?|(?<=\d)[.,:](?=\d){wrapped}|{elided}|{starred}"
    thousands = rf"\d{{1,3}}(?:{space}\d{{3}}(?!\d)){{1,4}}"
    first = (
        rf"(?:(?<![\w.,-])[-−](?=[$€£¥]?\d))?(?:(?:[$€£¥]\.?|#|(?<![^\s(])\.)(?=\d))?(?:{thousands}|{_ALNUM})"
    )
    plain_word = rf"{_LETTER}{{1,{LONGEST_WORD}}}+(?=[ ,])"  # most words need no other rule tried
    note = r"(?:[a-g]|do|ut|ré|mi|fa|sol|la|si)[#♯♭♮](?:m|maj|min|dim|sus)?\d{0,2}(?!\w)"
    time_of_day = r"\d\d?(?::\d\d)?[ap]\.m\b"
    return re.compile(
        rf"(?! )(?:(?P<digits>\d{{{LONGEST_NUMBER + 1},}})"
        rf"|(?P<word>{plain_word}|{LINK}|{time_of_day}|{note}|(?:{_LETTER}\.-?){{1,7}}{_LETTER}(?=\.)|n°|°[cf]\b"
        rf"|{first}(?:(?:{joiner})?{_ALNUM}){{0,{LONGEST_WORD - 1}}}(?:(?<=\d)(?:[%€$£]|°[cf]\b|°))?"
        r"|[%€$£¥&+=@°§×])"
        r"|(?P<paragraph>\n *\n\s*)|(?P<line>\n)|(?P<item>•)"
        r"|(?P<mark>//+|/(?![\w/]))"
        r"""|(?P<punctuation>\.(?: ?\.){2,}|\.\.|-{2,}|[,;:.!?…—–()\[\]{}"«»]|(?<!\S)-(?!\S)))""",
        re.IGNORECASE,
    )


_PATTERNS = {verse: _pattern(verse) for verse in (False, True)}
_DIGIT = re.compile(r"(?P<word>\d)")
_PLAIN_PUNCTUATION = str.maketrans("–-[{]}«»", '——(())""')


def lexemes(plain: str, verse: bool) -> Iterator[re.Match[str]]:
    """Each match's `lastgroup` is word, punctuation, mark, item, line or paragraph."""
    for lexeme in _PATTERNS[verse].finditer(plain):
        if lexeme.lastgroup == "digits":
            yield from _DIGIT.finditer(plain, *lexeme.span())
        else:
            yield lexeme


def plain_punctuation(written: str) -> str:
    """One of , ; : . ! ? … — ( ) and "."""
    return "…" if written[0] == "." and len(written) > 1 else written[0].translate(_PLAIN_PUNCTUATION)

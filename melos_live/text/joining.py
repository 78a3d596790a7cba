"""Some words are said otherwise once the next has come, so a stream must wait for it.

This module loads no reader, and is light enough for the process that keeps time.
"""

import re
from functools import cache

from melos_live.text.languages import described_languages

_NEARBY = 160
_CLOSED = re.compile(r"[,;:!?…]\W*$")
# A word that hyphens split into syllables or at a line's end, and one whose pronunciation is being written.
_OPEN_END = re.compile(
    r"(?<!\S)(?:[^\W\d_]+(?: ?-{1,2} [^\W\d_]{1,6})+|\S*\w ?[-‐¬]{1,2}|\S+ ?\{=[^{}\n]*+)(?: ?-{1,2})?\s*\Z"
)
_FIGURE = re.compile(r"\d|[$€£¥₽§№]|^\W*(?:[IVXLC]{2,}|[VX])(?:e|er)?\W*$")
_VOWEL = re.compile("[aeiouyà-æè-ïò-öø-ýœаеёиоуыэюяіїєαεηιουωά-ίό-ώ]|[^\0-\u052f’]")
# A French mute e is a syllable before a consonant: in prose only as in "quatre chats".
_MUTE_E = {
    False: re.compile(r"[aeiouyà-ü]\w*[bcdfgptv][lr]e(?:s|nt)?$"),
    True: re.compile(r"[aeiouyà-ü]\w+e(?:s|nt)?$"),
}
_LAST_VOWEL = re.compile(r"[aeiouyà-æè-ïò-öø-ü]h?\W*$")
# A figure agrees with a noun that may stand behind an adjective, and a sum's currency behind its "million".
_WORDS_AFTER_FIGURE = 2


def unsettled_from(text: str, language: str = "auto", verse: bool = False) -> int:
    """Where the words begin that more text may still join or change; `len(text)` if there are none.

    >>> [text[unsettled_from(text) :] for text in ("Я иду в ", "It cost $5 million ", "We sing ")]
    ['в ', '$5 million ', '']
    """
    if open_end := _OPEN_END.search(text, max(0, len(text) - _NEARBY)):
        return unsettled_from(text[: open_end.start()], language, verse)
    if verse and text.rstrip(" ").endswith(("\n", "\r")):
        return len(text)
    words = list(re.compile(r"\S+").finditer(text, max(0, len(text) - _NEARBY)))
    first = len(words)
    for at in reversed(range(len(words))):
        word, distance = words[at][0], first - at
        if _CLOSED.search(word) and not verse:
            break
        if _FIGURE.search(word):
            if distance == 1 or len(words) - at <= _WORDS_AFTER_FIGURE:
                first = at
        elif distance == 1 and _leans_on_next(word.lower().replace("’", "'"), language, verse):
            first = at
    return words[first].start() if first < len(words) else len(text)


def _leans_on_next(word: str, language: str, verse: bool) -> bool:
    letters = word.strip('."«»“”„()*_')
    if not any(map(str.isalpha, letters)):
        return False
    if verse and language in ("auto", "es", "it") and _LAST_VOWEL.search(letters):
        return True
    if language == "fr" and _MUTE_E[verse].search(word):
        return True
    is_elided = (letters[0] == "'" and len(letters) <= 3) or letters[-1] == "'"
    is_shortened = word.endswith(".") and (len(letters) == 1 or letters in _abbreviations())
    return is_elided or is_shortened or letters == "все" or not _VOWEL.search(letters)


@cache
def _abbreviations() -> frozenset[str]:
    return frozenset(
        part
        for language in described_languages()
        for stops in [language.full_stops]
        for word in (*language.words.said, *stops.leading, *stops.before_numbers, *stops.within)
        for part in (word, word.partition(".")[0])
    )

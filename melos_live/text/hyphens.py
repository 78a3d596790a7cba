"""This module puts together the words that hyphens split into syllables or at a line's end.

The model of letters tells them from compounds: "little" is far likelier than "lit" and "tle", while
"wellknown" is less likely than "well" and "known".
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from melos_live.text.detection import word_likelihood
from melos_live.text.languages import LANGUAGES
from melos_live.text.tables import word_set
from melos_live.text.written.scanning import WrittenWord

# In nats a hyphen, by how much the whole must be likelier than its parts.
_ALONE, _BETWEEN_SPACES, _AMONG_SPLIT_WORDS = 3.0, 9.0, -7.0
# The other languages write a compound as one word, so a hyphen at a line's end is seldom its own.
_HYPHENATING = word_set("en fr ru")

_HYPHEN = re.compile("[-‐‑¬]")
_PARTS = re.compile(r"[^\W\d_]+(?:'[^\W\d_]*)*(?:-(?:[^\W\d_]|')+)+")
_VOWELS = re.compile("[aeiouyà-æè-ïò-öø-ýÿœаеёиоуыэюя]+")
_SILENT_E = re.compile(r"(?<=..)e(?=s?$|d$|nt$|'s$)")
_LINE_END = re.compile(r"[-‐¬](?:[ \t\0]|\x1b\[[\d;]*m)*(?:\r\r?\n|\r|\n)[ \t]*")
_SPACED = re.compile(r" {0,3}[-‐]{1,2} {1,3}| {1,3}[-‐]")
# What a hyphen joins to a whole word.
_ENDINGS = {
    "fr": re.compile(r"(?:-(?:t-)?(?:[mt]oi|tu|ils?|elles?|[nv]ous|lui|là|mêmes?)|-t-on)+$"),
    "en": re.compile(r"-(?:up|off|out|fi)$"),
    "ru": re.compile(r"-(?:либо|нибудь|таки)$"),
}
_COMPOUND = {
    "fr": re.compile(
        r"^(?:ex|non)-(?=.{5})|^(?:est|était|sont|fut)-ce$|(?:ai|is|ois|eux)-je$|(?:ez|ons)-(?:les?|la|en|y)$"
    ),
    "en": re.compile(r"^[ex]-(?:mail|book|ray|bike)|^(?:re|pre|de)-e|^co-o|^op-ed$|-(?:and|or|the|of)-"),
    "ru": re.compile(r"^(?:кто|что|где|как|чей|кем|чем|всё|все)-то$|^из-(?:за|под)$|^кое-"),
    "nl": re.compile(r"[aeiou]-[aeiou](?=.{3})"),
}
# No compound ends in one of these, though the model of letters takes them for likely words.
_FOR_A_SUFFIX = 8.0
_SUFFIXES = {
    "en": word_set("ing ling ed èd er ers est eth ly ness ful ment tion ble tle y"),
    "de": word_set("chen lein lich en er em est et ge te ten de den le ne se ung"),
    "nl": word_set("je tje pje jes en er de te lijk ing"),
}
_CONJUNCTIONS = word_set("und oder bzw sowie and or et ou of и или")


def unsplit(words: list[WrittenWord], text: str) -> list[str]:
    """Gives words to tell the language by, since loose syllables look like those of any."""
    if not _HYPHEN.search(text):
        return [word.text for word in words]
    texts = [_merged(run, "-").text for run in _spaced_runs(_across_lines(words, text, ""), text)]
    if 2 * sum(map(_is_in_syllables, texts)) < sum(map(_is_long, texts)) + 2:
        return [word.text for word in words]
    return [word.replace("-", "") if _is_in_syllables(word) else word for word in texts]


def rejoined(words: list[WrittenWord], text: str, language: str) -> list[WrittenWord]:
    """Gives each split word whole, with a span that covers all its parts in `text`."""
    if not _HYPHEN.search(text):
        return words
    words = _across_spaces(_across_lines(words, text, language), text, language)
    gains = {at: _gain(word.text, language) for at, word in enumerate(words) if _is_in_syllables(word.text)}
    needed = _ALONE
    is_most = len(gains) > 1 and 5 * len(gains) >= 3 * sum(_is_long(word.text) for word in words)
    if is_most and max(gains.values()) > _ALONE:
        needed = _AMONG_SPLIT_WORDS
    for at, word in enumerate(words):
        if not _PARTS.fullmatch(word.text):
            continue
        parts = word.text.lower().split("-")
        is_repeated = len(set(parts)) == 1 and (len(parts) > 2 or needed > 0)  # "la-la-la", "so-so"
        if at in gains and gains[at] > needed and not is_repeated:
            stem, ending = _stem(word.text, language)
            words[at] = replace(word, text=stem.replace("-", "") + ending)
        elif line_end := _LINE_END.search(text, *word.span):
            place = len(re.findall("[-‐‑]", text[word.span[0] : line_end.start()])) + 1
            first, last = (
                "-".join(it) for it in (word.text.split("-")[:place], word.text.split("-")[place:])
            )
            if last and _is_broken(first, last, language):
                words[at] = replace(word, text=first + last)
    return words


def _across_lines(words: list[WrittenWord], text: str, language: str) -> list[WrittenWord]:
    """Joins halves that were scanned as two words: at a line's end in verse, and as in "ev-'ry"."""
    joined = words[:1]
    for word in words[1:]:
        before = joined[-1]
        if _LINE_END.fullmatch(text, before.span[1], word.span[0]) and _is_broken(
            before.text, word.text, language
        ):
            joined[-1] = _merged([before, word], "")
        elif text[before.span[1] : word.span[0]] in ("-'", "-’") and word.text.islower():
            joined[-1] = _merged([before, word], "'")
        else:
            joined.append(word)
    return joined


def _spaced_runs(words: list[WrittenWord], text: str) -> list[list[WrittenWord]]:
    """Groups what may be the syllables of one word, as in "glo - ri - a"."""
    runs = [[word] for word in words[:1]]
    for before, word in pairwise(words):
        if _SPACED.fullmatch(text, before.span[1], word.span[0]) and _is_in_syllables(
            f"{before.text}-{word.text}"
        ):
            runs[-1].append(word)
        else:
            runs.append([word])
    return runs


def _across_spaces(words: list[WrittenWord], text: str, language: str) -> list[WrittenWord]:
    runs = _spaced_runs(words, text)
    gains = [_gain(_merged(run, "-").text, language) if len(run) > 1 else None for run in runs]
    found = [gain for gain in gains if gain is not None]
    # A dash between two short words looks the same, so it takes more to tell.
    is_habit = len(words) - len(runs) > 1 and max(found) > _ALONE and 4 * len(runs) <= 3 * len(words)
    needed = _AMONG_SPLIT_WORDS if is_habit else _BETWEEN_SPACES
    joined = (
        [_merged(run, "")] if gain and gain > needed else run for run, gain in zip(runs, gains, strict=True)
    )
    return [word for run in joined for word in run]


def _merged(run: Sequence[WrittenWord], hyphen: str) -> WrittenWord:
    text, span = hyphen.join(word.text for word in run), (run[0].span[0], run[-1].span[1])
    return replace(run[-1], text=text, span=span, accent=run[0].accent, focus=run[0].focus, mood=run[0].mood)


def _is_broken(first: str, last: str, language: str) -> bool:
    """Tells whether a hyphen at a line's end was put there only to break the word."""
    pair = f"{first.rpartition('-')[2]}-{last.partition('-')[0]}"
    if (
        not (_PARTS.fullmatch(pair) and _has_one_case(pair))
        or pair.lower().partition("-")[2] in _CONJUNCTIONS
    ):
        return False
    return language not in _HYPHENATING or _gain(pair, language) > _AMONG_SPLIT_WORDS / (
        1 + ("-" in first + last)
    )


def _gain(word: str, language: str) -> float:
    """Gives how much likelier the word is whole than in parts, in nats a hyphen."""
    parts = _stem(word, language)[0].lower().split("-")
    compound = _COMPOUND.get(language)
    if len(parts) < 2 or language not in LANGUAGES or (compound and compound.search(word.lower())):
        return -float("inf")
    apart = sum(word_likelihood(part, language) for part in parts)
    gain = (word_likelihood("".join(parts), language) - apart) / (len(parts) - 1)
    return gain + _FOR_A_SUFFIX * (parts[-1] in _SUFFIXES.get(language, ()))


def _stem(word: str, language: str) -> tuple[str, str]:
    ending = _ENDINGS[language].search(word.lower()) if language in _ENDINGS else None
    return (word[: ending.start()], word[ending.start() :]) if ending else (word, "")


def _is_in_syllables(word: str) -> bool:
    if "-" not in word or not (_PARTS.fullmatch(word) and _has_one_case(word)):
        return False
    parts = word.lower().split("-")
    return all(_VOWELS.search(part) and not _is_long(part) for part in parts)


def _is_long(word: str) -> bool:
    return len(_VOWELS.findall(_SILENT_E.sub("", word.lower()))) > 1 or "-" in word


def _has_one_case(word: str) -> bool:
    """A capital after a hyphen begins a name, or a German noun."""
    return word.isupper() or word.partition("-")[2].islower()

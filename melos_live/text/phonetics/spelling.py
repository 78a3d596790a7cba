"""Which letters of a word belong to which syllable."""

import re
import unicodedata
from bisect import bisect_left
from collections.abc import Container, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

from melos_live.text.phonetics.phones import CLASSES
from melos_live.text.tables import glossary

_VOWEL_LETTERS = "aeiouyœæø"
# The letters that can begin each phone's spelling; other consonants are written as themselves.
_FIRST_LETTERS = {phone: _VOWEL_LETTERS if kind == "vowel" else phone for phone, kind in CLASSES.items()} | {
    "j": "yijlu",
    "w": "wou",
    "ɥ": "u",
    "ʁ": "r",
    "ɹ": "r",
    "ɲ": "gn",
    "ŋ": "n",
    "f": "fpg",
    "v": "vwf",
    "θ": "t",
    "ð": "t",
    "s": "scxtz",
    "z": "zsx",
    "ʃ": "sctx",
    "ʒ": "jgsz",
    "h": "hw",
    "tʃ": "ct",
    "dʒ": "jgd",
    "t": "td",
    "k": "kcqx",
    "ɡ": "gxc",
    "ɾ": "td",
    "ɚ": _VOWEL_LETTERS + "r",
}
# The same over all languages, and for other scripts once `_base_letter` has made them Latin.
_ANY_FIRST_LETTERS = {phone: letters.rstrip("ʲ") for phone, letters in _FIRST_LETTERS.items()} | glossary(
    "j yijlg, w wuol, f fpv, v vwfgb, θ tzc, ð dt, s scxzt, ʃ sczxj, ʒ jgszr, h hjg, tʃ ctk, t tdzc, d dztg, "
    "k kcqxg, ɡ gk, p pb, b bvp, ɾ r, ʎ lg, x cgjxhk, ç cgxk, ɣ gh, β bv, ɕ sx, ʋ wv, m mn, ŋ ng, ɲ gnh"
)
_CYRILLIC = dict(
    zip(
        "абвгґдеёєжзиіїйјклљмнњопрстћђуўфхцчџшщъыьэюя",
        "abvggdeeejziiijjkllmnnoprstcduwfxccdssqyqeua",
        strict=True,
    )
)
# Costs: of a phone begun by an unlikely letter, of a phone with no letter, and of a letter that begins none.
_MISMATCH = 30
_UNWRITTEN = dict.fromkeys(CLASSES, 12) | dict.fromkeys("əjw", 5)
_SILENT = dict.fromkeys(_VOWEL_LETTERS, 5) | {"e": 2}
_SILENT_CONSONANT = 3
_PARTED = ("ck", "cq", "nh", "lh", "dh", "tz", "pf")
_TO_HYPHEN = re.compile(rf"(?<!-)[^-'{_VOWEL_LETTERS}]{{0,3}}-(?=.)")


def share_spelling(
    spelling: str, phones: Sequence[str], starts: Sequence[int], digraphs: Container[str] | None = None
) -> list[str]:
    """One text for each syllable, `starts` being their first phones. Joined, the texts are `spelling`.

    Only where syllables outnumber letters ("w") is a letter given twice. `digraphs` are kept whole;
    without them, the spelling is taken for French or English.
    """
    count = len(starts)
    if count == 1:
        return [spelling]
    plain = "".join(map(_base_letter, spelling))
    positions = [index for index, character in enumerate(plain) if character.isalpha()]
    if len(positions) < count:
        return [spelling[index * len(spelling) // count] for index in range(count)]
    letters = "".join(plain[position] for position in positions)
    firsts = _first_letters(letters, phones, _FIRST_LETTERS if digraphs is None else _ANY_FIRST_LETTERS)
    cuts = [0]
    for number, start in enumerate(starts[1:], start=1):
        cut = min(_conventional(letters, firsts[start], phones[start : start + 2]), len(letters) - 1)
        if digraphs and cut and letters[cut - 1 : cut + 1] in digraphs:
            cut -= 1
        if hyphen := _TO_HYPHEN.match(plain, positions[cut]):  # "peut-être", though the t is said after it
            cut = bisect_left(positions, hyphen.end())
        cuts.append(min(max(cut, cuts[-1] + 1), len(letters) - (count - number)))
    edges = [0, *(positions[cut] for cut in cuts[1:]), len(spelling)]
    return [spelling[start:end] for start, end in pairwise(edges)]


@lru_cache(maxsize=1024)
def _base_letter(letter: str) -> str:
    """Unicode names the letters of most scripts by their sounds: BETA, BEH, KA."""
    base = _CYRILLIC.get(letter.lower()) or unicodedata.normalize("NFD", letter.lower())[0]
    name = unicodedata.name(base, "LATIN")
    return name.split()[-1][0].lower() if base.isalpha() and not name.startswith("LATIN") else base


def _conventional(letters: str, cut: int, onset: Sequence[str]) -> int:
    """Doubled consonants are parted, as in a score's lyrics; "gn" and a silent h go with what follows."""
    before = letters[max(0, cut - 2) : cut]
    if before == "ll" or (before.endswith("g") and tuple(onset) == ("n", "j")):
        return cut - 1
    if before.endswith("h") and before[0] not in "cgpst" and letters[cut : cut + 1] in _VOWEL_LETTERS:
        return cut - 1
    pair = letters[cut : cut + 2]
    if len(pair) == 2 and pair[0] not in _VOWEL_LETTERS and (pair[0] == pair[1] or pair in _PARTED):
        return cut + 1
    if letters[cut : cut + 3] == "ill" and onset[0] == "j":
        return cut + 2
    return cut


def _first_letters(letters: str, phones: Sequence[str], likely: Mapping[str, str]) -> list[int]:
    """Where each phone's spelling begins, by the cheapest alignment in order."""
    silent = [_SILENT.get(letter, _SILENT_CONSONANT) for letter in letters]
    costs = [0]
    for cost in silent:
        costs.append(costs[-1] + cost)
    table = [costs]
    for phone in phones:
        fitting, skip, above = likely[phone], _UNWRITTEN[phone], costs
        best = above[0] + skip
        costs = [best]
        for index, letter in enumerate(letters):
            best += silent[index]
            if (begun := above[index] + (0 if letter in fitting else _MISMATCH)) < best:
                best = begun
            if (unwritten := above[index + 1] + skip) < best:
                best = unwritten
            costs.append(best)
        table.append(costs)
    firsts = []
    end = len(letters)
    for row in range(len(phones), 0, -1):
        while end and table[row][end] >= table[row][end - 1] + silent[end - 1]:
            end -= 1
        if end and table[row][end] < table[row - 1][end] + _UNWRITTEN[phones[row - 1]]:
            end -= 1
        firsts.append(end)
    return firsts[::-1]

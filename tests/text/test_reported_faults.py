"""Inputs that were once misread, most of them after bug reports against other speech tools.

In faults.tsv, `has:` and `not:` are parts of the phonemes, `syl:` counts syllables, and `&` joins conditions.
"""

import csv
from pathlib import Path

import pytest

import melos_live
from melos_live.text.notices import notices

with (Path(__file__).parent / "faults.tsv").open(encoding="utf-8", newline="") as table:
    ROWS = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))


def planned(text, row):
    return melos_live.plan(text, lang=row["lang"], verse="--verse" in row["options"], variation=0, seed=1)


def holds(condition, text, row):
    kind, _, value = condition.partition(":")
    if kind == "notice":
        return any(value in line for line in notices(text))
    plan = planned(text, row)
    syllables = plan.syllables
    phonemes = "".join(syllable.phonemes for syllable in syllables)
    word = [syllable for syllable in syllables if text[slice(*syllable.span)] == value]
    match kind:
        case "has" | "not":
            return (value in phonemes) == (kind == "has")
        case "syl":
            return len(syllables) == int(value)
        case "lang":
            return plan.language == value
        case "break after":
            return [syllable.boundary for syllable in word if syllable.span == word[0].span][-1] != "none"
        case "accent":
            return any(syllable.accent for syllable in word)
        case "last contour falls":
            return syllables[-1].contour[-1] < syllables[-1].contour[0]
        case "differs from":
            pairs = list(zip(syllables, planned(value, row).syllables, strict=True))
            pitch = sum(abs(one.pitch - other.pitch) for one, other in pairs) / len(pairs)
            velocity = sum(abs(one.velocity - other.velocity) for one, other in pairs) / len(pairs)
            return pitch >= (0.1 if "*" in text else 1) or velocity >= 0.05
    raise AssertionError(f"Unknown condition {condition!r}")


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["input"][:40])
def test_it_is_read_rightly(row):
    text = row["input"].replace("\\n", "\n")
    assert [each for each in row["expected"].split("&") if not holds(each, text, row)] == []

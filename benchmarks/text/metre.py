"""Counts the syllables of French verse: python benchmarks/text/metre.py [--show] [development|test]

The poems in benchmarks/text/verse are in the public domain. A heading gives each one's metre. The rules were
written on development.txt; test.txt is only for reporting.
"""

import argparse
from collections import Counter
from pathlib import Path

from melos_live.text.reading import read_sentences


def poems(name):
    for poem in (Path(__file__).parent / "verse" / f"{name}.txt").read_text(encoding="utf-8").split("\n\n"):
        heading, *lines = poem.strip().splitlines()
        yield int(heading.split()[1]), lines


def spoken_lines(lines):
    """The syllables of each line, when all are read as one text."""
    text = "\n".join(lines)
    spoken = [[] for _ in lines]
    for sentence in read_sentences(text, language="fr", verse=True):
        for word in sentence.words:
            spoken[text.count("\n", 0, word.span[0])] += ["".join(each.phones) for each in word.syllables]
    return spoken


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("split", nargs="?", default="test", choices=["development", "test"])
    parser.add_argument("--show", action="store_true", help="list the lines that are wrong")
    arguments = parser.parse_args()
    right, total = Counter(), Counter()
    for metre, lines in poems(arguments.split):
        readings = {"in its poem": spoken_lines(lines), "alone": [spoken_lines([line])[0] for line in lines]}
        for way, spoken in readings.items():
            for line, syllables in zip(lines, spoken, strict=True):
                total[metre, way] += 1
                right[metre, way] += len(syllables) == metre
                if arguments.show and len(syllables) != metre:
                    print(f"{way}, {len(syllables)}: {line}  {' '.join(syllables)}")
    for (metre, way), count in total.items():
        print(f"{metre} syllables, {way}: {right[metre, way]} of {count} ({right[metre, way] / count:.1%})")


if __name__ == "__main__":
    main()

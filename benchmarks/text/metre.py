"""Counts the syllables of verse: python benchmarks/text/metre.py [--lang es] [--show] [development|test]

The poems in benchmarks/text/verse are in the public domain. A heading gives each one's metre. The rules were
written on development.txt; test.txt is only for reporting. The Spanish and Italian poems were written down
from a model's memory, so they may differ from printed editions. One of their lines scans if its last stress
is on the tenth syllable.
"""

import argparse
from collections import Counter
from pathlib import Path

from melos_live.text.reading import read_sentences


def poems(name, language="fr"):
    folder = Path(__file__).parent / "verse" / ("" if language == "fr" else language)
    for poem in (folder / f"{name}.txt").read_text(encoding="utf-8").split("\n\n"):
        heading, *lines = poem.strip().splitlines()
        yield int(heading.split()[1]), lines


def spoken_lines(lines, language="fr"):
    """The syllables of each line, when all are read as one text."""
    text = "\n".join(lines)
    spoken = [[] for _ in lines]
    for sentence in read_sentences(text, language=language, verse=True):
        for word in sentence.words:
            spoken[text.count("\n", 0, word.span[0])] += [
                "ˈ" * (each.stress == 2) + "".join(each.phones) for each in word.syllables
            ]
    return spoken


def length(syllables, language):
    if language == "fr":
        return len(syllables)
    return max((at for at, each in enumerate(syllables) if each[0] == "ˈ"), default=0) + 2


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("split", nargs="?", default="test", choices=["development", "test"])
    parser.add_argument("--show", action="store_true", help="list the lines that are wrong")
    parser.add_argument("--lang", default="fr", choices=["fr", "es", "it"])
    arguments = parser.parse_args()
    language = arguments.lang
    right, total = Counter(), Counter()
    for metre, lines in poems(arguments.split, language):
        readings = {
            "in its poem": spoken_lines(lines, language),
            "alone": [spoken_lines([line], language)[0] for line in lines],
        }
        for way, spoken in readings.items():
            for line, syllables in zip(lines, spoken, strict=True):
                total[metre, way] += 1
                right[metre, way] += length(syllables, language) == metre
                if arguments.show and length(syllables, language) != metre:
                    print(f"{way}, {len(syllables)}: {line}  {' '.join(syllables)}")
    for (metre, way), count in total.items():
        print(f"{metre} syllables, {way}: {right[metre, way]} of {count} ({right[metre, way] / count:.1%})")


if __name__ == "__main__":
    main()

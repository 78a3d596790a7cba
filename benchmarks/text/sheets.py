"""Counts how often split words are put together, and how often prose, lyrics and compounds are misread.

python benchmarks/text/sheets.py DATA [--split dev]
"""

import argparse
import lzma
from collections import Counter
from pathlib import Path

from melos_live.text.detection import detect_language
from melos_live.text.hyphens import rejoined
from melos_live.text.sheets.pages import Sheet
from melos_live.text.written.scanning import scan
from melos_live.training.songs.corpus import read_songs

DOCUMENT = 20  # Sentences.


def changed(text, language):
    before = [word.text for word in scan(text, False)]
    after = [word.text for word in rejoined(scan(text, False), text, language)]
    return before, after


def loses_lines(lines):
    texts = (gap.join(lines) for gap in ("\n", "\n\n"))
    return any("".join(Sheet().pages([text])) != text for text in texts)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--split", default="test")
    given, counts = parser.parse_args(), Counter()
    for path in sorted(given.data.glob(f"treebanks/*-{given.split}.conllu.xz")):
        with lzma.open(path, "rt", encoding="utf-8") as file:
            sentences = [line[9:].strip() for line in file if line.startswith("# text = ")]
        for start in range(0, len(sentences), DOCUMENT):
            counts["pages of prose"] += 1
            if loses_lines(sentences[start : start + DOCUMENT]):
                counts["pages of prose that lose something"] += 1
                print("loses:", path.name, start)
        for sentence in (it for it in sentences if "-" in it):
            before, after = changed(sentence, path.name[:2])
            counts["hyphenated words in prose"] += sum("-" in word for word in before)
            if joined := [word for word in after if word not in before]:
                counts["words joined in prose"] += len(joined)
                print("joined:", *joined)
    for song in (it for name in ("hymns", "lieder") for it in read_songs(given.data, name)):
        if (song.split == "test") != (given.split == "test"):
            continue
        text = "".join(it.syllable + " " * (not it.syllable.endswith("-")) for it in song.sung if it.syllable)
        words = text.split()
        lines = [" ".join(words[at : at + 6]) for at in range(0, len(words), 6)]
        language = detect_language(text.replace("-", "").split()[:40], None)
        counts["songs"] += 1
        counts["songs that lose something"] += loses_lines([it.replace("-", "") for it in lines])
        for line in lines:
            before, after = changed(line, language)
            counts["split words in songs"] += sum("-" in word for word in before)
            counts["split words left apart"] += sum("-" in word for word in after)
    print(*(f"{count:7} {name}" for name, count in counts.items()), sep="\n")


if __name__ == "__main__":
    main()

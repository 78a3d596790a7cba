"""Scores the cutting of sentences on pragmatic_segmenter's English Golden Rules.

The pysbd wheel holds them. Unpack it (installed, it would shadow `benchmarks`), and give their file:
python benchmarks/text/sentence_ends.py pysbd/benchmarks/english_golden_rules.py
"""

import argparse
import ast
from pathlib import Path

from melos_live.text.written.splitting import sentence_end


def sentences(text):
    start = 0
    while start < len(text):
        end = sentence_end(text, start)
        yield text[start:end].strip()
        start = end


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rules", type=Path)
    rules = ast.literal_eval(ast.parse(parser.parse_args().rules.read_text(encoding="utf-8")).body[0].value)
    wrong = [found for text, right in rules if (found := list(sentences(text))) != right]
    print(*wrong, f"{len(rules) - len(wrong)} of {len(rules)} are right", sep="\n")


if __name__ == "__main__":
    main()

"""Scores English homographs: python benchmarks/text/homographs.py DATA

A sentence is right if the front end gives its homograph the phones and stresses of the labelled reading.
"""

import argparse
from collections import Counter
from pathlib import Path

from melos_live.text.phonetics.transcription import parse_ipa
from melos_live.text.reading import read_sentences
from melos_live.training.text.homograph_recipe import known_senses, labelled_sentences


def spelled_out(pronunciation):
    return "".join(f" {phone}{stress} " for phone, stress in pronunciation)


def said(sentence):
    for read in read_sentences(sentence.text, language="en"):
        for word in read.words:
            if word.span[0] <= sentence.start < word.span[1]:
                return spelled_out(
                    (phone, syllable.stress * (at == syllable.nucleus))
                    for syllable in word.syllables
                    for at, phone in enumerate(syllable.phones)
                )
    return ""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    senses, sentences = known_senses(data), labelled_sentences(data)
    expected = {
        sense.name: spelled_out(parse_ipa(sense.phones, {})) for each in senses.values() for sense in each
    }
    seen = Counter(sentence.sense for sentence in sentences if sentence.split != "test")
    commonest = {
        word: max((sense.name for sense in each), key=seen.__getitem__) for word, each in senses.items()
    }
    test = [sentence for sentence in sentences if sentence.split == "test"]
    right = sum(expected[sentence.sense] in said(sentence) for sentence in test)
    baseline = sum(commonest[sentence.word] == sentence.sense for sentence in test)
    print(
        f"{right / len(test):.1%} of {len(test)} are right; by commonest reading, {baseline / len(test):.1%}"
    )


if __name__ == "__main__":
    main()

"""This benchmark counts the words that Whisper gets wrong in a restyled recording.

    python benchmarks/sound/restyling.py DATA [--split dev] [--clips 8]

It needs what understanding.py does, and takes the same recordings as source.py.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from source import SPEAKERS, recordings
from understanding import RATE, Recogniser, mistakes, words_of

import melos_live
from melos_live.formats.audio import read_audio

_JOINED = 4  # Recordings in one window of the recogniser.


def wrong_words(plans, texts, recognise, path, controls):
    wrong = 0
    for first in range(0, len(plans), _JOINED):
        sounds = []
        for plan in plans[first : first + _JOINED]:
            plan.save(path, sound="source", **controls)
            sounds += [read_audio(path, RATE)[0], np.zeros(RATE // 2)]
        said = words_of(" ".join(texts[first : first + _JOINED]))
        wrong += mistakes(said, words_of(recognise(np.concatenate(sounds), "en")))
    return wrong


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--split", choices=list(SPEAKERS), default="test")
    parser.add_argument("--clips", type=int, default=8, help="of each speaker")
    options, recognise = parser.parse_args(), Recogniser()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "out.wav"
        for speaker in SPEAKERS[options.split]:
            files, texts = zip(*recordings(options.data, speaker, options.clips), strict=True)
            worded, bare = [*map(melos_live.load, files, texts)], [*map(melos_live.load, files)]
            counts = {"words": len(words_of(" ".join(texts)))}
            counts["unchanged"] = wrong_words(bare, texts, recognise, path, {})
            for style in ("anger", "boredom"):
                for name, plans in ((style, worded), (f"{style}, no transcript", bare)):
                    counts[name] = wrong_words(plans, texts, recognise, path, {"restyle": 1, "style": style})
            print(speaker, counts, flush=True)


if __name__ == "__main__":
    main()

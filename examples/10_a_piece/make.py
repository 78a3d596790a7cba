"""A recording's most song-like phrase is looped in its own voice, doubled by strings, and written out.

Name a recording of someone speaking and, for lyrics in the score, a file with its words:

    python 10_a_piece/make.py memo.m4a [memo.txt]

It writes piece.wav, piece.mid and piece.musicxml, and then plays the piece. show.toml arranges it.
"""

import json
import subprocess
import sys
from pathlib import Path

SHOW = Path(__file__).with_name("show.toml")


def melos(*arguments):
    done = subprocess.run([sys.executable, "-m", "melos_live", *map(str, arguments)], stdout=subprocess.PIPE)
    return done.stdout if done.returncode == 0 else sys.exit(done.returncode)


def make(recording, transcript=None):
    """Writes the files, and gives the options with which `melos play` performs the same."""
    phrases = json.loads(
        melos("phrases", recording, "--json", *(["--text", transcript] if transcript else []))
    )
    best = phrases[0] if phrases else sys.exit(2)
    words = ["--text", best["text"]] if transcript else []
    piece = [recording, "--from", best["from"], "--to", best["to"], *words, "--config", SHOW]
    melos("render", *piece, "--seconds", 120, "-o", "piece.wav", "-o", "piece.mid", "-o", "piece.musicxml")
    return piece


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    melos("play", *make(*sys.argv[1:]))

"""This benchmark sets real songs' words to their own tunes, and counts the words that land rightly.

python benchmarks/underlay.py DATA [dev|test]
"""

import sys
import time
from pathlib import Path

import numpy as np

from melos_live.formats.models.underlay_file import shipped_underlay
from melos_live.music.setting.underlay import underlay
from melos_live.training.songs.underlay import examples


def in_turn(song):
    return list(range(len(song.lyrics)))


def on_longest_notes(song):
    """Ends on the last note, and slurs the notes that follow the shortest ones."""
    spare = max(len(song.tune) - len(song.lyrics), 0)
    order = np.lexsort((song.tune.strengths[1:], song.tune.lengths[:-1]))
    slurred = set(order[:spare] + 1)
    return [at for at in range(len(song.lyrics) + spare) if at not in slurred]


def by_melos(song):
    return [span.first for span in underlay(song.lyrics, song.tune, 0, shipped_underlay())]


def main(data, split="test"):
    for collection in ("hymns", "lieder"):
        songs = list(examples(Path(data), collection, split))
        groups = {"all": songs, "counts differ": [it for it in songs if len(it.lyrics) != len(it.tune)]}
        for name, group in groups.items():
            print(f"{collection}, {name}: {len(group)} songs, {sum(len(it.words) for it in group)} words")
            for method in (in_turn, on_longest_notes, by_melos):
                began = time.process_time()
                right = [np.array(method(it))[it.openers] == it.words for it in group]
                each = (time.process_time() - began) / len(group)
                words, whole = np.concatenate(right).mean(), np.mean([it.all() for it in right])
                print(
                    f"  {method.__name__:17} words {words:.1%}, whole songs {whole:.0%}, {each * 1e3:.1f} ms"
                )


if __name__ == "__main__":
    main(*sys.argv[1:])

"""This module reads the songs, and splits them by tune."""

import json
import lzma
import zlib
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from melos_live.errors import InputError

COLLECTIONS = ("hymns", "lieder", "folk")


class Note(NamedTuple):
    """A note counts in quarters. Its syllable ends in `-` inside a word, and is empty within a melisma."""

    start: float
    length: float
    pitch: int
    syllable: str


@dataclass(frozen=True, slots=True)
class Song:
    """A song is a melody in a key. Each of its `bars` is a start and a time signature."""

    name: str
    collection: str
    tonic: int
    mode: str
    bars: list[tuple[float, int, int]]
    melody: list[Note]
    accompaniment: Sequence[tuple[float, float, int]] = ()  # Starts, lengths and pitches.

    @property
    def split(self) -> str:
        """A hymn is named TEXT-TUNE, and one tune may carry several texts."""
        tune = self.name.rpartition("-")[2] if self.collection == "hymns" else self.name
        return {0: "test", 1: "dev"}.get(zlib.crc32(tune.lower().encode()) % 6, "train")

    @property
    def sung(self) -> list[Note]:
        """Gives one note a syllable, or every note if there are no words."""
        return [note for note in self.melody if note.syllable] or self.melody

    def bar_of(self, note: Note) -> tuple[float, int, int]:
        return self.bars[max(bisect_right(self.bars, note.start + 1e-6, key=lambda bar: bar[0]) - 1, 0)]


def read_songs(data: Path, collection: str) -> list[Song]:
    path = data / "songs" / f"{collection}.jsonl.xz"
    try:
        with lzma.open(path, "rt", encoding="utf-8") as lines:
            return [
                Song(
                    it["id"],
                    collection,
                    it["tonic"],
                    it["mode"],
                    it["bars"],
                    [*map(Note._make, it["melody"])],
                    it["accompaniment"],
                )
                for it in map(json.loads, lines)
            ]
    except (OSError, lzma.LZMAError) as error:
        raise InputError(f"Cannot read the songs in {path}. Give the folder that holds songs/.") from error

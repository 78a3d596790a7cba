"""Whose speech the ear learns from, and whose it never hears."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.random import Generator

from melos_live.errors import InputError
from melos_live.formats.audio import read_audio
from melos_live.hearing.spectra import RATE
from melos_live.text.reading import read_sentences
from melos_live.training.corpora import indexed
from melos_live.training.corpora.cache import Cache
from melos_live.training.corpora.tracks import praat_tracks
from melos_live.training.hearing import clips
from melos_live.training.hearing.labels import Labelled, label
from melos_live.training.prosody.examples import grouped
from melos_live.training.workers import Progress, in_parallel

Item = TypeVar("Item")
# Each corpus's share of the takes, and the most clips that are read of one speaker. German, LJ Speech and the
# Italian prompts are left out, to be measured on. ARCTIC has much, because its times are the most exact.
_ARCTIC = (0.2, 900)
_INDEXED = {
    "en/queen": (0.24, 250),
    "es/drascula": (0.07, 200),
    "es/prompts": (0.02, 100),
    "es/reader": (0.03, 100),
    "it/commonvoice": (0.05, 100),
    "nl/flemishguy": (0.09, 400),
    "nl/nathalie": (0.08, 400),
    "ru/nsh": (0.06, 120),
}
_MOST_UNNAMED = 700  # lines of a corpus whose speakers have one each
_LONGEST = 15.0  # seconds
_ALIGNER_LATE = 0.01  # seconds: the median by which our aligner's onsets follow ARCTIC's own


@dataclass(frozen=True, slots=True)
class Speakers:
    """The labelled clips of each corpus, and how often it is drawn."""

    corpora: list[list[Labelled]]
    shares: list[float]

    def draw(self, count: int, random: Generator) -> list[Labelled]:
        corpus = self.corpora[random.choice(len(self.corpora), p=np.array(self.shares) / sum(self.shares))]
        return [corpus[index] for index in random.integers(len(corpus), size=count)]


def is_stranger(corpus: str, speaker: str) -> bool:
    """A quarter of Common Voice's speakers are never trained on."""
    return corpus == "commonvoice" and zlib.crc32(speaker.encode()) % 4 == 0


def read_speakers(data: Path, cache: Cache, progress: Progress) -> Speakers:
    speakers = Speakers([], [])
    for name in clips.SPEAKERS:
        paths = sorted((data / "english" / name).glob("*.TextGrid"))
        paths = _spread([path for path in paths if path.stem < clips.FIRST_TUNING_CLIP], _ARCTIC[1])
        found = in_parallel(partial(_timed, cache=cache), paths, f"Labelling {name}", progress)
        _add(speakers, list(found), _ARCTIC[0], data / "english" / name)
    for name, (share, most) in _INDEXED.items():
        read = partial(_aligned, language=name.split("/")[0], cache=cache)
        heard = in_parallel(read, _lines(data, name, most, cache), f"Labelling {name}", progress)
        _add(speakers, [each for each in heard if each], share, data / "speech" / name)
    return speakers


def _add(speakers: Speakers, corpus: list[Labelled], share: float, folder: Path) -> None:
    if not corpus:
        raise InputError(f"There are no aligned recordings in {folder}. Name the folder of the corpora.")
    speakers.corpora.append(corpus)
    speakers.shares.append(share)


def _spread(items: Sequence[Item], most: int) -> list[Item]:
    return [items[index] for index in np.linspace(0, len(items) - 1, min(most, len(items))).astype(int)]


def _lines(data: Path, name: str, most: int, cache: Cache) -> list[indexed.IndexedLine]:
    folder, language = data / "speech" / name, name.split("/")[0]
    if not (folder / indexed.INDEX).is_file():
        return []
    lines = indexed.index_lines(folder, cache)
    if language == "es":
        lines = indexed.with_accents(lines, language, data)
    lines = [line for line in lines if not is_stranger(line.corpus, line.speaker)]
    speakers = grouped(lines, lambda line: line.speaker).values()
    unnamed = _spread([own[0] for own in speakers if len(own) == 1], _MOST_UNNAMED)
    return unnamed + [line for own in speakers if len(own) > 1 for line in _spread(own, most)]


def _timed(textgrid: Path, cache: Cache) -> Labelled:
    clip = clips.read_clip(audio := textgrid.with_suffix(".opus"))
    pitch = cache.arrays("reference", audio, "", lambda: {"hertz": clips.adapted_praat_pitch(clip.samples)})
    return label(clip, pitch["hertz"])


def _aligned(line: indexed.IndexedLine, language: str, cache: Cache) -> Labelled | None:
    times = indexed.aligned_times(line, list(read_sentences(line.text, language=language)), language, cache)
    if not len(times) or times[-1, 1] > _LONGEST:
        return None
    times = np.maximum(times - _ALIGNER_LATE, 0.0)
    clip = clips.LabelledClip(read_audio(line.audio, RATE)[0], times[:, 0], times)
    return label(clip, praat_tracks(line.audio, line.limits, cache).pitch.hertz)

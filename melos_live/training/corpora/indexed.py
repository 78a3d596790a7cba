"""Any folder of recordings with an `index.tsv` of file, speaker and text, aligned by our own aligner."""

import csv
import re
import unicodedata
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import InputError
from melos_live.formats.audio import read_audio
from melos_live.hearing.alignment.aligner import scored_alignment
from melos_live.text.decoding import read_text
from melos_live.text.reading import read_sentences
from melos_live.text.sentence import Sentence
from melos_live.training.corpora.cache import Arrays, Cache
from melos_live.training.corpora.measurement import measure_tracks
from melos_live.training.corpora.prominence import with_derived_events
from melos_live.training.corpora.tracks import Limits, praat_tracks, speaker_limits
from melos_live.training.corpora.utterance import Split, Utterance
from melos_live.training.prosody.examples import grouped
from melos_live.training.text.restoring import restore
from melos_live.training.workers import Progress, in_parallel

INDEX = "index.tsv"
_COLUMNS = ("file", "speaker", "text")
# The speaker of lines that may each be somebody else's.
_ANYBODY = ("unknown", "")
_FEWEST_LINES_FOR_LIMITS = 5
# Below this, a transcript mostly differs from what is said. A few syllables get the benefit of the doubt.
_LEAST_AGREEMENT, _DOUBT = 0.28, 0.8
# A corpus whose median line has fewer words is one of prompts.
_PROMPT_WORDS = 10
# A question mark before a small letter stands for a letter that a wrong encoding lost.
_LOST_LETTER = re.compile(r"\? ?[a-z]")
_SPLITS: dict[int, Split] = {0: "test", 1: "development"}


@dataclass(frozen=True, slots=True)
class IndexedLine:
    """`split` is None for a line that is always trained on."""

    corpus: str
    audio: Path
    speaker: str
    text: str
    split: Split | None
    prompt: bool = False
    limits: Limits | None = None


def index_lines(folder: Path, cache: Cache) -> list[IndexedLine]:
    """One text in ten is in each held-out split, whoever says it."""
    table = csv.DictReader(read_text(folder / INDEX).splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE)
    if not set(_COLUMNS) <= set(table.fieldnames or ()):
        raise InputError(f"{folder / INDEX} must start with a line of {', '.join(_COLUMNS)}, between tabs.")
    lines = []
    for row in table:
        if row["file"] and row["text"] and not _LOST_LETTER.search(row["text"]):
            speaker = row["file"] if row["speaker"] in _ANYBODY else row["speaker"]
            split = _SPLITS.get(zlib.crc32("".join(filter(str.isalnum, row["text"].lower())).encode()) % 10)
            lines.append(IndexedLine(folder.name, folder / row["file"], speaker, row["text"], split))
    if missing := [line.audio for line in lines if not line.audio.is_file()]:
        raise InputError(f"{folder / INDEX} names {missing[0].name}, which is not there. Correct that line.")
    limits = {
        speaker: speaker_limits(sorted(line.audio for line in own), cache)
        for speaker, own in grouped(lines, lambda line: line.speaker).items()
        if len(own) >= _FEWEST_LINES_FOR_LIMITS
    }
    prompt = 2 * sum(len(line.text.split()) < _PROMPT_WORDS for line in lines) > len(lines)
    return [replace(line, prompt=prompt, limits=limits.get(line.speaker)) for line in lines]


def with_accents(lines: Sequence[IndexedLine], language: str, data: Path) -> list[IndexedLine]:
    """Restores case and written accents from the treebank, if the corpus lacks most of its accents."""
    restored = [replace(line, text=restore(line.text, language, data)) for line in lines]
    before, after = (
        unicodedata.normalize("NFD", "".join(line.text for line in own)).count("\u0301")
        for own in (lines, restored)
    )
    return restored if after > 2 * before + len(lines) / 10 else list(lines)


def read_lines(
    lines: Sequence[IndexedLine], language: str, cache: Cache, progress: Progress
) -> list[list[Utterance]]:
    """Each line's sentences; none where the text cannot be found in the recording."""
    read = partial(read_line, language=language, cache=cache)
    return list(in_parallel(read, lines, f"Aligning {language}", progress)) if lines else []


def aligned_times(line: IndexedLine, sentences: Sequence[Sentence], language: str, cache: Cache) -> Floats:
    """(syllables, 2): starts and ends. Empty where the text cannot be found in the recording."""

    def aligned() -> Arrays:
        sound = read_audio(line.audio)
        try:
            found = scored_alignment(*sound, sentences)
            times, agreement = found.times, found.agreement
        except InputError:
            times, agreement = [], 0.0
        return {"times": np.array(times), "agreement": np.array(agreement)}

    words = [word for sentence in sentences for word in sentence.words]
    said = [([(s.phones, s.stress) for s in word.syllables], bool(word.punctuation)) for word in words]
    found = cache.arrays("alignment", line.audio, f"{language} {said}", aligned)
    if not len(found["times"]) or found["agreement"] < _LEAST_AGREEMENT - _DOUBT / len(found["times"]):
        return np.zeros((0, 2))
    return found["times"]


def read_line(line: IndexedLine, language: str, cache: Cache) -> list[Utterance]:
    sentences = list(read_sentences(line.text, language=language))
    if not len(times := aligned_times(line, sentences, language, cache)):
        return []
    tracks = praat_tracks(line.audio, line.limits, cache)
    rows = measure_tracks(times.tolist(), tracks.pitch, tracks.powers)
    sizes = [sum(len(word.syllables) for word in sentence.words) for sentence in sentences]
    speaker = f"{line.corpus} {line.speaker}"
    return [
        with_derived_events(
            Utterance(line.corpus, speaker, sentence, own, own, prompt=line.prompt, aligned=True)
        )
        for sentence, own in zip(sentences, np.split(rows, np.cumsum(sizes)[:-1]), strict=True)
    ]

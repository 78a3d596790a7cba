"""The Berlin Database of Emotional Speech: ten German sentences, acted in six emotions and in none."""

import csv
from dataclasses import replace
from difflib import SequenceMatcher
from functools import cache
from pathlib import Path

import numpy as np

from melos_live.errors import InputError
from melos_live.formats.audio import read_audio
from melos_live.formats.praat.textgrid import Interval, read_tiers
from melos_live.hearing.spectra import RATE
from melos_live.text.reading import read_sentences
from melos_live.text.sentence import Sentence
from melos_live.training.corpora.cache import Cache
from melos_live.training.corpora.measurement import measure_tracks
from melos_live.training.corpora.tracks import praat_tracks
from melos_live.training.corpora.utterance import DIP, LOUDNESS, PAUSE, PITCH, Utterance, unobserved
from melos_live.training.workers import Progress

FOLDER = Path("speech", "de", "emodb")
# Further than this from the median of its take, in semitones, a pitch is taken for an octave error.
_PLAUSIBLE = 11.0
# A voice that is pushed gains more above this frequency than below it.
_EFFORT_HERTZ, _VOICE_HERTZ = 1000.0, (60.0, 5000.0)


def read_emodb(folder: Path, cache: Cache, progress: Progress) -> list[Utterance]:
    """Each take's `style` is its emotion or "neutral", and its `speaker` is the actor."""
    if not (folder / "index.tsv").is_file():
        raise InputError(f"{folder} has no index.tsv. Give the folder that the corpora are in.")
    with (folder / "index.tsv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    takes = []
    for done, row in enumerate(rows, 1):
        takes.append(_take(folder / row["file"], row["text"], row["emotion"], row["speaker"], cache))
        progress("Reading EmoDB", done, len(rows))
    return takes


def _take(audio: Path, text: str, emotion: str, actor: str, cache: Cache) -> Utterance:
    tier = next(iter(read_tiers(audio.with_suffix(".TextGrid")).values()))
    # Pauses are marked with a bracket.
    said = [each for each in tier if isinstance(each, Interval) and any(map(str.isalpha, each.text))]
    # The limits come from a first pass over this take alone: anger is far above the actor's usual voice.
    tracks = praat_tracks(audio, None, cache)
    heard = measure_tracks([(each.start, each.end) for each in said], tracks.pitch, tracks.powers)
    heard[np.abs(heard[:, PITCH] - np.nanmedian(heard[:, PITCH])) > _PLAUSIBLE, PITCH : DIP + 1] = np.nan
    effort = cache.arrays("effort", audio, "", lambda: {"decibels": np.array(_effort(audio))})["decibels"]
    heard[:, LOUDNESS] += effort - np.nanmean(heard[:, LOUDNESS])
    sentence = _sentence(text)
    written = tuple(syllable.text for word in sentence.words for syllable in word.syllables)
    observed = unobserved(len(written))
    for place, label in paired(written, tuple(each.text for each in said)):
        observed[place] = heard[label]
    observed[-1, PAUSE] = np.nan
    return Utterance(emotion, actor, sentence, observed, heard)


@cache
def _sentence(text: str) -> Sentence:
    return replace(next(read_sentences(text, language="de")), opens_paragraph=False, closes_paragraph=False)


def _effort(audio: Path) -> float:
    """Decibels of the upper band against the lower, which stand for the take's level.

    The level itself says nothing: the gain was set anew for shouted and for quiet takes.
    """
    sound = read_audio(audio, RATE)[0]
    power, hertz = np.abs(np.fft.rfft(sound)) ** 2, np.fft.rfftfreq(len(sound), 1 / RATE)
    lower = power[(hertz >= _VOICE_HERTZ[0]) & (hertz < _EFFORT_HERTZ)].sum()
    upper = power[(hertz >= _EFFORT_HERTZ) & (hertz < _VOICE_HERTZ[1])].sum()
    return float(10 * np.log10(upper / lower))


@cache
def paired(written: tuple[str, ...], labels: tuple[str, ...]) -> list[tuple[int, int]]:
    """Which label is which written syllable: the pairs, in order, whose spellings are most alike.

    A label may be a whole word, and actors drop and add syllables.

    >>> paired(("ge", "ra", "de", "hoch"), ("gera", "de", "hoch"))
    [(0, 0), (2, 1), (3, 2)]
    """
    best: list[tuple[float, list[tuple[int, int]]]] = [(0.0, [])] * (len(labels) + 1)
    for place, syllable in enumerate(written):
        row = best[:1]
        for at, label in enumerate(labels):
            gain = 1 + SequenceMatcher(None, syllable.lower(), label.lower()).ratio()
            both = best[at][0] + gain, [*best[at][1], (place, at)]
            row.append(max(best[at + 1], row[-1], both, key=lambda path: path[0]))
        best = row
    return best[-1][1]

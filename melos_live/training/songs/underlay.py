"""This recipe learns from real songs which syllables go with which notes, as a conditional random field."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from melos_live.contour.units import Floats
from melos_live.formats.melody import PartNote, Sheet, melody_of
from melos_live.formats.models.underlay_file import UNDERLAY_FILE, write_underlay
from melos_live.music.meter import Meter
from melos_live.music.setting.lyrics import CLOSES, STRESSES, Lyric, lyrics_of
from melos_live.music.setting.tune import Tune
from melos_live.music.setting.underlay import RUN_TRAITS, run_traits
from melos_live.text.reading import read_sentences
from melos_live.training.songs.corpus import Note, Song, read_songs

_LONGEST_RUN, _DECAY, _ROUNDS = 6, 1.0, 80
_SHORTEST_EXCERPT, _LONGEST_EXCERPT = 24, 80  # Notes, from the start of a Lied.


class Example(NamedTuple):
    """An example is a song's text, and its tune without words or slurs.

    `firsts` has the first note of each syllable as the song has it, and `words` that of each word.
    `openers` has the first of `lyrics` in each word. Melos may count a word's syllables otherwise.
    """

    lyrics: list[Lyric]
    tune: Tune
    firsts: list[int]
    words: list[int]
    openers: list[int]

    @property
    def is_counted_alike(self) -> bool:
        return len(self.lyrics) == len(self.firsts) and self.words == [self.firsts[it] for it in self.openers]


def examples(data: Path, collection: str, split: str) -> Iterator[Example]:
    for song in read_songs(data, collection):
        notes = song.melody if collection == "hymns" else _excerpt(song.melody)
        if song.split == split and notes and notes[0].syllable and (example := _example(song, notes)):
            yield example


def rebuild_underlay(data: Path, folder: Path) -> str:
    found = [it for collection in ("hymns", "lieder") for it in examples(data, collection, "train")]
    usable = [
        it
        for it in found
        if it.is_counted_alike and np.diff([*it.firsts, len(it.tune)]).max() <= _LONGEST_RUN
    ]
    write_underlay(fit(usable), folder / UNDERLAY_FILE)
    return f"{UNDERLAY_FILE}: {len(usable)} songs, {sum(len(it.lyrics) for it in usable)} syllables"


def fit(songs: list[Example]) -> Floats:
    """Gives the weights that make the real underlays likeliest, among all that start on the first note."""
    from scipy.optimize import minimize

    shape = len(STRESSES) + len(CLOSES), len(RUN_TRAITS)
    prepared, seen = [], np.zeros(shape)
    for song in songs:
        own = np.array([(*it.stress, *it.close) for it in song.lyrics], dtype=float)
        traits, can_be_sung = run_traits(song.tune, 0, len(song.tune) + 8, _LONGEST_RUN)
        seen += own.T @ traits[np.diff([*song.firsts, len(song.tune)]) - 1, song.firsts]
        prepared.append((own, traits, can_be_sung))

    def loss(flat: Floats) -> tuple[float, Floats]:
        weights = flat.reshape(shape)
        total, slope = (weights * (_DECAY * weights / 2 - seen)).sum(), _DECAY * weights - seen
        for own, traits, can_be_sung in prepared:
            log_sum, shares = _marginals(np.exp(np.tensordot(own @ weights, traits, (1, 2))) * can_be_sung)
            total, slope = total + log_sum, slope + own.T @ np.tensordot(shares, traits, 2)
        return total, slope.ravel()

    start = np.zeros(shape).ravel()
    return minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxiter": _ROUNDS}).x.reshape(shape)


def _marginals(odds: Floats) -> tuple[float, Floats]:
    """Gives the log of the sum over all underlays, and the share of them that hold each run."""
    syllables, longest, count = odds.shape
    ahead = np.arange(count) + np.arange(1, longest + 1)[:, None]
    after, log_sum = np.ones((syllables + 1, count + longest)), 0.0
    after[:-1, count:] = 0.0
    for at in reversed(range(syllables)):
        sums = (odds[at] * after[at + 1, ahead]).sum(axis=0)
        after[at, :count], log_sum = sums / sums.max(), log_sum + np.log(sums.max())
    shares, here = odds * after[1:, ahead], np.eye(1, count)[0]
    for at in range(syllables):
        shares[at] *= here / np.maximum(shares[at].sum(axis=0), 1e-300)
        here = np.bincount(ahead.ravel(), shares[at].ravel())[:count]
    return log_sum + np.log(after[0, 0]), shares


def _excerpt(melody: list[Note]) -> list[Note]:
    """Gives a Lied's opening, up to the end of a sentence."""
    last = ""
    for at, note in enumerate(melody[:_LONGEST_EXCERPT]):
        if note.syllable and at >= _SHORTEST_EXCERPT and last.endswith(tuple(".!?;")):
            return melody[:at]
        last = note.syllable or last
    return []


def _example(song: Song, notes: list[Note]) -> Example | None:
    meters = [(start, Meter(count, unit)) for start, count, unit in song.bars if unit in (2, 4, 8, 16)]
    line = [PartNote(it.start, it.start + it.length, it.pitch) for it in notes]
    tune = Tune(melody_of(Sheet([("", line)], meters=meters), Path(song.name)))
    firsts = [at for at, note in enumerate(notes) if note.syllable]
    text, starts = "", dict[int, int]()
    for at in firsts:
        starts |= {len(text): at} if text[-1:] in ("", " ") else {}
        text += notes[at].syllable.removesuffix("-") + " " * (not notes[at].syllable.endswith("-"))
    lyrics, words, openers = list[Lyric](), [], []
    for sentence in read_sentences(text, language="en" if song.collection == "hymns" else "auto"):
        place = len(lyrics)
        for word in sentence.words:
            if (start := text.rfind(" ", 0, word.span[0]) + 1) in starts:
                words.append(starts.pop(start))
                openers.append(place)
            place += len(word.syllables)
        lyrics += lyrics_of(sentence, text, 0, is_whole=True)
    return Example(lyrics, tune, firsts, words, openers) if lyrics and len(tune) == len(notes) else None

"""This recipe counts the song model from the training split of the songs."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from statistics import median

import numpy as np

from melos_live.contour.units import Floats
from melos_live.formats.models.song_file import SONG_FILE, write_song_model
from melos_live.music.song.model import ARCH_POINTS, CADENCES, LONGEST, MODES, WIDEST, SongModel
from melos_live.training.songs.corpus import COLLECTIONS, Note, Song, read_songs
from melos_live.training.songs.underlay import rebuild_underlay

# The degree of each semitone above the tonic, in major and in minor. An altered note counts as its degree.
_DEGREES = ((0, 0, 1, 2, 2, 3, 3, 4, 5, 5, 6, 6), (0, 1, 1, 2, 2, 3, 3, 4, 5, 5, 6, 6))
# Each collection's share of the counts. Hymns are nearest to what is wanted: plain tunes, a note a syllable.
_SHARES = {"hymns": 0.6, "lieder": 0.2, "folk": 0.2}
_NOTES = 40_000  # What the shares add up to, about the worth of the hymns' notes over their share.
_SMOOTHING = 8.0  # Counts that a table borrows from the simpler one beneath it.
_INTERVALS = 2 * WIDEST + 1


def rebuild_songs(data: Path, folder: Path) -> str:
    songs = [song for name in COLLECTIONS for song in read_songs(data, name) if song.split == "train"]
    write_song_model(fit(songs), folder / SONG_FILE)
    return f"{SONG_FILE}: {len(songs)} songs\n{rebuild_underlay(data, folder)}"


def fit(songs: Sequence[Song]) -> SongModel:
    openings, degrees = np.zeros((2, 7)), np.zeros((2, 2, 7))
    moves, cadences = np.zeros((2, 7, _INTERVALS, _INTERVALS)), np.zeros((2, len(CADENCES), 7, _INTERVALS))
    lengths = np.zeros((2, 6, LONGEST))
    arches, lines = np.zeros((len(CADENCES), ARCH_POINTS)), np.zeros((len(CADENCES), 1))
    sizes = {name: sum(len(it.sung) for it in songs if it.collection == name) for name in COLLECTIONS}
    for song in songs:
        weight = _NOTES * _SHARES[song.collection] / sizes[song.collection]
        mode, notes = MODES.index(song.mode), song.sung
        steps = [
            7 * (rise // 12) + _DEGREES[mode][rise % 12] for rise in (it.pitch - song.tonic for it in notes)
        ]
        intervals = [min(max(after - step, -WIDEST), WIDEST) + WIDEST for step, after in pairwise(steps)]
        openings[mode, steps[0] % 7] += weight
        for at, (note, step) in enumerate(zip(notes[1:], steps[1:], strict=True)):
            degrees[mode, int(abs(note.start - song.bar_of(note)[0]) < 1e-3), step % 7] += weight
            is_last = at == len(intervals) - 1
            if cadence := "final" if is_last else _cadence(note):
                cadences[mode, CADENCES.index(cadence), step % 7, intervals[at]] += weight
            if not is_last:
                moves[mode, step % 7, intervals[at], intervals[at + 1]] += weight
        for place in _lengths(song):
            lengths[place] += weight
        for kind, arch in _arches(song):
            arches[kind] += weight * arch
            lines[kind] += weight
    any_move = _shares(moves.sum(axis=(0, 1, 2)))
    after_interval = _shares(moves.sum(axis=(0, 1)), any_move)
    from_degree = _shares(moves.sum(axis=2), any_move)[:, :, None]
    both = after_interval * from_degree / any_move
    endings = _shares(cadences.sum(axis=3))[..., None] * _shares(cadences, any_move)
    return SongModel(
        openings=np.log(_shares(openings)),
        moves=np.log(_shares(moves, both / both.sum(axis=-1, keepdims=True))),
        cadences=np.log(endings),
        downbeats=np.log(_shares(degrees[:, 1]) / _shares(degrees.sum(axis=1))),
        arches=arches / lines.clip(min=1e-9),
        lengths=np.log(_shares(lengths)),
    )


def _cadence(note: Note) -> str | None:
    mark = note.syllable.rstrip("\"'»”’) ")[-1:]
    return {",": "open", ";": "open", ":": "open", ".": "closed", "!": "closed"}.get(mark)


def _arches(song: Song) -> Iterator[tuple[int, Floats]]:
    """Gives the cadence and the shape of each stretch between punctuation marks that is as long as a line."""
    notes, start = song.sung, 0
    heights = np.array([note.pitch for note in notes]) - np.mean([note.pitch for note in notes])
    for end, note in enumerate(notes, 1):
        if cadence := "final" if end == len(notes) else _cadence(note):
            if 5 <= end - start <= 14:
                points = np.linspace(start, end - 1, ARCH_POINTS)
                yield CADENCES.index(cadence), np.interp(points, range(len(notes)), heights)
            start = end


def _lengths(song: Song) -> Iterator[tuple[int, int, int]]:
    """Gives the places in `SongModel.lengths` of the syllables inside the lines of a song with words."""
    notes = song.sung
    if not notes[0].syllable or len(notes) < 2:
        return
    usual = median(after.start - note.start for note, after in pairwise(notes))
    for note, after in pairwise(notes):
        start, count, unit = song.bar_of(note)
        pulse, pulses = 4 / unit, 3 if count % 3 == 0 else 2
        if pulses == 2 and usual < 0.6 * pulse:
            pulse /= 2
        place, length = 2 * (note.start - start) / pulse, 2 * (after.start - note.start) / pulse
        is_plain = place.is_integer() and length.is_integer() and 1 <= length <= LONGEST
        if is_plain and count % pulses == 0 and 0.6 * pulse <= usual <= 2 * pulse and not _cadence(note):
            yield pulses - 2, int(place) % (2 * pulses), int(length) - 1


def _shares(counts: Floats, beneath: Floats | None = None) -> Floats:
    """Gives probabilities along the last axis, smoothed towards those `beneath`, or else to equal ones."""
    smoothed = counts + (_SMOOTHING * beneath if beneath is not None else 1 / counts.shape[-1])
    shares: Floats = smoothed / smoothed.sum(axis=-1, keepdims=True)
    return shares

"""This recipe builds the harmony model from the folk tunes and the hymns, but for their test split."""

from pathlib import Path

from melos_live.formats.models.harmony_file import FILE_NAME, write_harmony
from melos_live.music.harmony.model import HarmonyModel
from melos_live.training.harmony.band import fit_band
from melos_live.training.harmony.calibration import calibrate_chords, calibrate_parts
from melos_live.training.harmony.chords import fit_chords, fit_keys
from melos_live.training.harmony.labels import Labelled, labelled
from melos_live.training.harmony.parts import count_parts
from melos_live.training.songs.corpus import read_songs

_HYMN_PENALTY = 5.0


def songs_of(data: Path, collection: str, split: str) -> list[Labelled]:
    return [labelled(song) for song in read_songs(data, collection) if song.split == split]


def rebuild_harmony(data: Path, folder: Path) -> None:
    folk, hymns = songs_of(data, "folk", "train"), songs_of(data, "hymns", "train")
    chords = calibrate_chords(fit_chords(hymns, _HYMN_PENALTY), hymns)
    model = HarmonyModel(
        fit_keys([*folk, *hymns]),
        fit_band([*folk, *songs_of(data, "folk", "dev")]),
        chords,
        calibrate_parts(count_parts(hymns), chords, hymns),
    )
    write_harmony(model, folder / FILE_NAME)

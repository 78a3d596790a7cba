"""The song model is kept as a `.npz` file of plain arrays, never pickle."""

import zipfile
import zlib
from dataclasses import asdict
from functools import cache
from pathlib import Path

import numpy as np

from melos_live.errors import MelosError
from melos_live.formats.atomic import replacing
from melos_live.music.song.model import SongModel
from melos_live.resources import MODELS

SONG_FILE = "song.npz"


def write_song_model(model: SongModel, path: Path) -> None:
    with replacing(path) as draft:
        np.savez_compressed(draft, **{name: table.round(3) for name, table in asdict(model).items()})


@cache
def read_song_model(path: Path = MODELS / SONG_FILE) -> SongModel:
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
            return SongModel(**stored)
    except (OSError, EOFError, ValueError, TypeError, zipfile.BadZipFile, zlib.error) as error:
        raise MelosError(f"The model {path} is missing or damaged. Install Melos Live again.") from error

"""This module keeps the harmony model as a `.npz` file of plain arrays."""

import zipfile
import zlib
from dataclasses import fields
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from melos_live.errors import MelosError
from melos_live.formats.atomic import replacing
from melos_live.music.harmony.model import BandModel, ChordModel, HarmonyModel, PartModel
from melos_live.resources import MODELS

FILE_NAME = "harmony.npz"
_SECTIONS = {"band": BandModel, "hymn": ChordModel, "parts": PartModel}


def write_harmony(model: HarmonyModel, path: Path) -> None:
    arrays: dict[str, Any] = {"keys": model.keys}
    for name, kind in _SECTIONS.items():
        arrays |= {f"{name}_{it.name}": getattr(getattr(model, name), it.name) for it in fields(kind)}
    small: dict[str, Any] = {name: array.astype(np.float16) for name, array in arrays.items()}
    with replacing(path) as draft:
        np.savez_compressed(draft, **small)


@cache
def read_harmony(path: Path = MODELS / FILE_NAME) -> HarmonyModel:
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
            sections = {
                name: kind(*(stored[f"{name}_{it.name}"].astype(float) for it in fields(kind)))
                for name, kind in _SECTIONS.items()
            }
            return HarmonyModel(stored["keys"].astype(float), **sections)
    except (OSError, EOFError, ValueError, KeyError, zipfile.BadZipFile, zlib.error) as error:
        raise MelosError(f"The model {path} is missing or damaged. Install Melos Live again.") from error

"""A language's model as a `.npz` file: arrays and JSON, never pickle."""

import json
import zipfile
import zlib
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from melos_live.errors import MelosError
from melos_live.formats.atomic import replacing
from melos_live.formats.models.style_file import transform_from_json, transform_to_json
from melos_live.prosody.event_contexts import SOUND_FEATURES
from melos_live.prosody.forest import Forest
from melos_live.prosody.model import SOUNDS, Model
from melos_live.prosody.tunes import PLACES, TunedForest
from melos_live.text.contexts.lexicon import Lexicon

FORMAT = 2
_FORESTS, _PARTS = ("events", "sounds"), ("masks", "index", "values", "starts")
_LAYOUT = [feature.name for feature in SOUND_FEATURES] + [*SOUNDS, *PLACES]


def write_model(model: Model, path: Path) -> None:
    header = {
        "format": FORMAT,
        "layout": _LAYOUT,
        "lexicon": asdict(model.lexicon),
        "average": transform_to_json(model.average),
    }
    forests = zip(_FORESTS, (model.events, model.sounds.forest), strict=True)
    arrays: dict[str, Any] = {
        f"{name}_{part}": getattr(own, part) for name, own in forests for part in _PARTS
    }
    arrays["tunes"] = model.sounds.tunes
    with replacing(path) as draft:
        np.savez_compressed(draft, header=np.frombuffer(json.dumps(header).encode(), np.uint8), **arrays)


def read_model(path: Path) -> Model:
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
            header = json.loads(stored["header"].tobytes())
            if header["format"] != FORMAT or header["layout"] != _LAYOUT:
                raise MelosError(f"The model {path} is for another version of Melos Live. Install it again.")
            events, sounds = (Forest(*(stored[f"{forest}_{part}"] for part in _PARTS)) for forest in _FORESTS)
            tuned = TunedForest(sounds, stored["tunes"])
        return Model(Lexicon(**header["lexicon"]), events, tuned, transform_from_json(header["average"]))
    except (OSError, EOFError, ValueError, KeyError, TypeError, zipfile.BadZipFile, zlib.error) as error:
        raise MelosError(f"The model {path} is missing or damaged. Install Melos Live again.") from error

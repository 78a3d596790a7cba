"""This module reads and writes the weights by which words are set to a melody."""

import json
from functools import cache
from pathlib import Path

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import MelosError
from melos_live.formats.atomic import replacing
from melos_live.music.setting.lyrics import CLOSES, STRESSES
from melos_live.music.setting.underlay import RUN_TRAITS
from melos_live.resources import MODELS

UNDERLAY_FILE = "underlay.json"
_FORMAT = 1


def write_underlay(weights: Floats, path: Path) -> None:
    rows = zip(STRESSES + CLOSES, weights.round(3).tolist(), strict=True)
    named = {name: dict(zip(RUN_TRAITS, row, strict=True)) for name, row in rows}
    with replacing(path) as draft:
        draft.write_text(json.dumps({"format": _FORMAT, "weights": named}) + "\n", "utf-8")


@cache
def shipped_underlay() -> Floats:
    try:
        document = json.loads((MODELS / UNDERLAY_FILE).read_text("utf-8"))
        if document["format"] != _FORMAT:
            raise ValueError(document["format"])
        return np.array([[document["weights"][row][it] for it in RUN_TRAITS] for row in STRESSES + CLOSES])
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise MelosError(
            f"{MODELS / UNDERLAY_FILE} is missing or damaged. Install Melos Live again."
        ) from error

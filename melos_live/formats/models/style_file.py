"""Style files (`.melos`): JSON with a format number."""

import json
import math
from pathlib import Path
from typing import Any

import numpy as np

from melos_live.errors import InputError
from melos_live.formats.atomic import replacing
from melos_live.prosody.styles.style import Style, transform_of
from melos_live.prosody.styles.transform import ADAPTED, REGRESSOR_NAMES, Transform
from melos_live.text.decoding import decode

FORMAT = 2
STYLE_SUFFIX = ".melos"
_LARGEST_FILE = 1_000_000
# Far beyond what training gives, and still safe to play.
_LARGEST_NUMBER = 40.0
_FIGURES = {
    "key": (0.0, 127.0),
    "rate": (0.1, 50.0),
    "spread": (0.01, 50.0),
    "phrase_length": (0.5, 10_000.0),
}
# Format 1 packed the fields into lists, and had fewer regressors.
_FORMAT_1_REGRESSORS = 32
_FORMAT_1: dict[str, Any] = {
    "events": ["major_at_mark", "major_elsewhere", "minor", "accent"],
    "lengths": [["phrase_size", "phrase_size_deviation"], ["group_size", "group_size_deviation"]],
    "bonuses": "bonuses",
    "phrasing": ["phrasing"],
    "pauses": ["inner_pause", "final_pause"],
    "rhythm": ["duration", "duration_gain"],
    "melody": ["bare_centre", "spread_gain", "bare_spread"],
}


def transform_to_json(transform: Transform) -> dict[str, Any]:
    """Each field by its name. The regression has a row of ADAPTED for each regressor, by its name too."""
    stored = {name: (np.round(values, 5) + 0.0).tolist() for name, values in transform.numbers().items()}
    return stored | {"regression": dict(zip(REGRESSOR_NAMES, stored["regression"], strict=True))}


def transform_from_json(stored: Any) -> Transform:
    """From either format. A regressor that is not named changes nothing."""
    if "events" in stored:
        stored = _from_format_1(stored)
    if stored["regression"].keys() - set(REGRESSOR_NAMES):
        raise ValueError("regression")
    rows = [stored["regression"].get(name, [0.0] * len(ADAPTED)) for name in REGRESSOR_NAMES]
    numbers: dict[str, Any] = {}
    for name, blank in Transform().numbers().items():
        values = np.array(rows if name == "regression" else stored[name], dtype=np.float64)
        if values.shape != np.shape(blank) or not (np.abs(values) <= _LARGEST_NUMBER).all():
            raise ValueError(name)
        numbers[name] = values if values.ndim else float(values)
    return Transform(**numbers)


def _from_format_1(stored: Any) -> dict[str, Any]:
    named = dict(pair for key, names in _FORMAT_1.items() for pair in _unpacked(names, stored[key]))
    rows = zip(REGRESSOR_NAMES[:_FORMAT_1_REGRESSORS], stored["regression"], strict=True)
    return named | {"regression": dict(rows), "loudness": 0.0}


def _unpacked(names: Any, values: Any) -> list[tuple[str, Any]]:
    if isinstance(names, str):
        return [(names, values)]
    return [pair for each in zip(names, values, strict=True) for pair in _unpacked(*each)]


def write_style(style: Style, path: Path) -> None:
    stored = {
        "format": FORMAT,
        "name": style.name,
        "description": style.description,
        "language": style.language,
        **{figure: round(getattr(style, figure), 3) for figure in _FIGURES},
        **transform_to_json(transform_of(style)),
    }
    with replacing(path) as draft:
        draft.write_text(_laid_out(stored) + "\n", encoding="utf-8")


def _laid_out(value: Any, indent: str = "") -> str:
    """JSON with a line for each name."""
    if not isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)
    lines = (f"{indent} {json.dumps(key)}: {_laid_out(own, indent + ' ')}" for key, own in value.items())
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def load_style(path: str | Path) -> Style:
    try:
        with Path(path).open("rb") as file:
            data = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"Cannot read the style {path}: {error.strerror}. Check its name.") from error
    if len(data) > _LARGEST_FILE:
        raise InputError(
            f"{path} is too large for a style (over 1 MB). Give a file that `melos train` wrote."
        )
    try:
        stored = json.loads(decode(data))
        if stored["format"] <= FORMAT:
            return _style(stored)
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise InputError(
            f"{path} is damaged, or is not a style. Make it again with `melos train`."
        ) from error
    raise InputError(
        f"{path} is a style from a newer Melos Live (format {stored['format']}). Upgrade to open it."
    )


def _style(stored: dict[str, Any]) -> Style:
    name, description, language = (stored[key] for key in ("name", "description", "language"))
    if stored["format"] not in (1, FORMAT) or not name or not (name + description + language).isprintable():
        raise ValueError("header")
    for figure, (lowest, highest) in _FIGURES.items():
        if not (math.isfinite(stored[figure]) and lowest <= stored[figure] <= highest):
            raise ValueError(figure)
    key, rate, spread, phrase_length = (float(stored[figure]) for figure in _FIGURES)
    return Style(name, description, language, key, rate, spread, phrase_length, transform_from_json(stored))

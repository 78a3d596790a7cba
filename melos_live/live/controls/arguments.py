"""Arguments are read leniently, as Max, Pure Data, MQTT and the command line send them."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real

from melos_live.errors import InputError, nearest

_SWITCH = {"on": True, "true": True, "yes": True, "off": False, "false": False, "no": False}
_MAX_CHARACTERS = 30_000  # Room for the largest tuning.


def quoted(value: object) -> str:
    """Someone's input, short and free of control characters, for a message."""
    if isinstance(value, int) and abs(value) > 1e40:
        return "a huge number"
    shown = repr(value[:60] if isinstance(value, str | bytes) else value)
    return shown if len(shown) <= 50 else shown[:49] + "…"


def unknown(kind: str, name: str, valid: Iterable[str]) -> InputError:
    closest = nearest(name, valid)
    cure = f"; the nearest is {closest!r}" if closest else ""
    return InputError(f"there is no {kind} {quoted(name)}{cure}")


def spelled(atom: object) -> str:
    """An atom as it was typed: Max and Pd turn 1984 into a 32-bit float."""
    if isinstance(atom, str):
        return atom
    if isinstance(atom, bool):
        return str(atom).lower()
    if not isinstance(atom, Real):
        raise InputError(f"needs text or numbers, not {quoted(atom)}")
    value = number(atom)
    if value.is_integer():
        return str(atom if isinstance(atom, int) else int(value))
    return f"{value:.7g}"


def text(arguments: Sequence[object]) -> str:
    """Atoms joined by spaces, without the backslash that Max and Pd put before a comma or semicolon."""
    joined = " ".join(map(spelled, arguments))
    return re.sub(r"\\([,;$ ])", r"\1", joined).encode(errors="replace").decode()


def words(arguments: Sequence[object]) -> list[str]:
    """The same words from ("a", 0.3), "a 0.3", "a=0.3", ["a", 0.3] and {"a": 0.3}."""
    flat: list[object] = []
    for argument in arguments:
        if isinstance(argument, Mapping):
            flat += [item for pair in argument.items() for item in pair]
        elif isinstance(argument, list | tuple):
            flat += [item for part in argument for item in (part if isinstance(part, tuple) else [part])]
        elif argument is not None:
            flat.append(argument)
    exact = (repr(float(atom)) if isinstance(atom, float) and atom % 1 else spelled(atom) for atom in flat)
    joined = " ".join(exact)
    if len(joined) > _MAX_CHARACTERS:
        raise InputError(f"the value is longer than {_MAX_CHARACTERS} characters")
    return split(joined)


def split(value: str) -> list[str]:
    return re.findall(r"[^\s,=:]+", value)


def number(atom: object, low: float = -math.inf, high: float = math.inf) -> float:
    try:
        value = float(atom)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"needs a number, not {quoted(atom)}") from None
    if not math.isfinite(value):
        raise InputError(f"needs a finite number, not {value}")
    # A 32-bit float may fall just outside the limit that its sender meant.
    if not low - 1e-6 <= value <= high + 1e-6:
        raise InputError(f"{value:g} is out of range; give {low:.10g} to {high:.10g}")
    return float(min(max(value, low), high))


def switch(word: str) -> bool:
    if word.lower() in _SWITCH:
        return _SWITCH[word.lower()]
    try:
        return number(word) != 0
    except InputError:
        raise InputError(f"needs 1 or 0 (on or off), not {quoted(word)}") from None

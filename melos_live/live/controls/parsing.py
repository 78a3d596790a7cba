"""A message's arguments become the value of a control here, and the other way round."""

import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from melos_live.errors import InputError
from melos_live.live.controls import arguments as atoms
from melos_live.live.controls.parts import Role, parse_role
from melos_live.live.controls.table import Control
from melos_live.live.events import Atom
from melos_live.live.limits import MAX_TEXT
from melos_live.music.compass import Compass, parse_compass
from melos_live.music.harmony.progression import AUTO, Progression, parse_progression
from melos_live.music.harmony.symbols import is_symbol
from melos_live.music.meter import Meter
from melos_live.music.scale import Scale, note_number, parse_scale
from melos_live.music.setting.melody import Melody
from melos_live.prosody.manner import Weights
from melos_live.text.languages import checked_language
from melos_live.text.written.moods import MOODS

MAX_GLIDE = 86_400.0
_MOST_NOTES = 128
_DECIMAL_COMMA = re.compile(r"\d,\d")
_NOTHING = ("off", "none", "auto", "false")


@dataclass(frozen=True, slots=True)
class Morph:
    """A morph is a fader's position and the seconds to get there. Without `pair`, the last one moves.

    Without `position` the fader is let go: it keeps its pair, and leaves the style alone.
    """

    pair: tuple[str, str] | None
    position: float | None
    seconds: float = 0.0

    @property
    def blend(self) -> Weights:
        if self.pair is None or self.position is None:
            return ()
        if self.pair[0] == self.pair[1]:
            return ((self.pair[0], 1.0),)
        return tuple(
            part for part in zip(self.pair, (1 - self.position, self.position), strict=True) if part[1]
        )


@dataclass(frozen=True, slots=True)
class Glide:
    """A glide is a control's new value, and the seconds that it takes to get there."""

    goal: Any
    seconds: float


class AutoTempo(float):
    """This is the value of `bpm auto`: the tempo in force, which the next clip may change."""


AUTO_SCALE = Scale("auto", ())  # It stands in a voice's base controls, and is never drawn to.


def seconds_of(value: Any) -> float:
    return value.seconds if isinstance(value, Glide | Morph) else 0.0


def goal_of(value: Any) -> Any:
    """A parsed value without its glide."""
    if isinstance(value, Morph):
        return replace(value, seconds=0.0)
    return value.goal if isinstance(value, Glide) else value


def parse(control: Control, arguments: Sequence[object], styles: Collection[str]) -> Any:
    """The value, of a type that depends on the control's kind. Raises InputError."""
    try:
        if control.kind == "text":
            return _text(arguments)
        if control.kind == "clip" and (name := atoms.text(arguments).strip()).count(":") == 1:
            return _single(control, name)  # As in mic:1, where the colon parts no words.
        if control.kind == "scene":
            return _scene(arguments)
        # Or it would be read as a value and the seconds of a glide.
        texts = (it for it in arguments if isinstance(it, str) and control.glides and control.kind != "morph")
        if any(map(_DECIMAL_COMMA.search, texts)):
            raise InputError("write decimals with a point, as in 1.5")
        return _value(control, atoms.words(arguments), styles)
    except InputError as error:
        raise InputError(f"{control.name}: {error}{_meant(control, arguments)}") from None


def _meant(control: Control, arguments: Sequence[object]) -> str:
    """Musicians say "key" for a scale, and "tempo" for beats a minute."""
    with suppress(InputError):
        words = atoms.words(arguments) if control.name in ("key", "tempo") else []
        if control.name == "tempo" and len(words) == 1:
            return f"; for beats a minute, use --bpm {atoms.number(words[0], 20, 400):g} with --grid 4"
        if control.name == "key" and words and not any(map(_is_number, words)):
            return f"; for a musical key, use --scale {atoms.quoted(parse_scale(words).name)}"
    return ""


def to_atoms(control: Control, value: Any) -> tuple[Atom, ...]:
    """Arguments that would set the control to this value."""
    if value is None:
        return (control.unset,) if control.unset else ()
    if isinstance(value, AutoTempo) or value == AUTO_SCALE:
        return ("auto",)
    if isinstance(value, Morph):
        return (*(value.pair or ()), "off" if value.position is None else value.position)
    if isinstance(value, Melody):
        return (value.name,)
    if isinstance(value, Glide):
        return (*to_atoms(control, value.goal), value.seconds)
    if control.kind in ("chord", "part"):
        return tuple(value)
    if control.kind == "mood":
        return tuple(atom for pair in value for atom in pair)
    if control.kind == "grid" and value < 1:
        return (f"1/{4 * value:g}",)
    if isinstance(value, Progression):
        return (value.spelled(),)
    if isinstance(value, Scale | Compass):
        return value.spelled()
    if control.kind == "style":
        return (value[0][0],) if len(value) == 1 else tuple(atom for pair in value for atom in pair)
    return (int(value) if control.kind == "switch" else value,)


def voice_name(name: str) -> str:
    """A name must be safe in an OSC address and in an MQTT topic."""
    if not (name[:1].isalpha() and len(name) <= 32 and all(c.isalnum() or c in "_-." for c in name)):
        raise InputError(
            f"{atoms.quoted(name)} cannot name a voice; use a letter, then up to 31 letters, digits, _ - or ."
        )
    return name


def _text(arguments: Sequence[object]) -> str:
    text = atoms.text(arguments)
    if len(text) > MAX_TEXT:
        raise InputError(f"the text is longer than {MAX_TEXT} characters; send it in parts, or use a file")
    return text


def _scene(arguments: Sequence[object]) -> tuple[str, ...]:
    """Its atoms as text. Only the scenes that exist can tell where a name ends and the seconds begin."""
    if len(arguments) == 1 and isinstance(arguments[0], Mapping):
        arguments = [arguments[0][key] for key in ("name", "number", "seconds") if key in arguments[0]]
    parts = tuple(filter(None, (" ".join(atoms.text([argument]).split()) for argument in arguments)))
    if not parts:
        raise InputError("needs the name of a scene")
    return parts


def _value(control: Control, words: list[str], styles: Collection[str]) -> Any:
    if control.kind == "trigger":
        # A button sends 1 when pressed and 0 when let go. Only a press counts.
        return not words or words[0] == "bang" or atoms.switch(words[0])
    if not words:
        raise InputError(f"needs a value ({control.help})")
    if _ends_with_seconds(control, words):
        goal, seconds = _value(control, words[:-1], styles), atoms.number(words[-1], 0, MAX_GLIDE)
        return Glide(goal, seconds) if seconds else goal
    if control.name in ("bpm", "scale") and len(words) == 1 and words[0].lower() == "auto":
        return AUTO_SCALE if control.name == "scale" else AutoTempo(control.default or 0)
    if control.kind == "progression" and len(words) == 1 and words[0].lower() == AUTO:
        return AUTO
    if control.unset and len(words) == 1 and words[0].lower() in _NOTHING:
        return None
    match control.kind:
        case "style":
            return _weights(_whole_names(words, styles), styles)
        case "morph":
            return _morph(control, _whole_names(words, styles), styles)
        case "mood":
            return None if words == ["0"] else _mood(control, words)
        case "scale":
            return None if words == ["0"] else parse_scale(words)
        case "progression":
            return None if words == ["0"] else parse_progression(words)
        case "compass":
            return None if words == ["0"] else parse_compass(words)
        case "part":
            return None if words == ["0"] else _role(words)
        case "chord":
            _refuse_symbols(words)
            return tuple(sorted({_number(control, word) for word in words[:_MOST_NOTES]}))
        case "note" if len(words) <= 2:
            return _number(control, words[0]), atoms.number(words[1], 0, 127) if words[1:] else 100.0
        case "note":
            raise InputError("takes a note and a velocity, as in 'C4 100'")
    if len(words) > 1:
        glide = " and the seconds of a glide" if control.glides else ""
        raise InputError(f"takes one value{glide}, not {len(words)}")
    return _single(control, words[0])


def _ends_with_seconds(control: Control, words: list[str]) -> bool:
    if not control.glides or control.kind == "morph" or len(words) < 2:
        return False
    if control.kind != "mood":
        return len(words) == 2
    if len(words) == 2:
        return words[0].lower() in _NOTHING
    return _is_number(words[-1]) and _is_number(words[-2]) and not _is_number(words[-3])


def _number(control: Control, word: str) -> float:
    if control.pitch and not _is_number(word):
        if (note := note_number(word)) is None:
            raise InputError(f"needs a number or a note such as C4, not {atoms.quoted(word)}")
        return atoms.number(note, control.low, control.high)
    return atoms.number(word, control.low, control.high)


def _refuse_symbols(words: list[str]) -> None:
    for word in words:
        if note_number(word) is None and is_symbol(word):
            raise InputError(f"takes notes, as in C E G; give a symbol such as {word} to chords")


def _role(words: list[str]) -> Role:
    role = parse_role(words)
    voice_name(role.leader)
    return role


def _mood(control: Control, words: list[str]) -> Weights | None:
    amounts: dict[str, float] = {}
    left = words[::-1]
    while left:
        name = left.pop()
        if name.lower() not in MOODS:
            raise atoms.unknown("mood", name, MOODS)
        amounts[name.lower()] = _number(control, left.pop()) if left and _is_number(left[-1]) else 1.0
    return tuple(part for part in amounts.items() if part[1]) or None


def _single(control: Control, word: str) -> Any:
    match control.kind:
        case "switch":
            return atoms.switch(word)
        case "voice":
            return None if word == "0" else voice_name(word)
        case "clip" if control.command:
            return word
        case "clip":
            return None if word == "0" else Melody(word)
        case "grid":
            return _steps(control, word)
        case "name":
            # It may pick a file in a folder of the user's, so it can never be a path.
            if not re.fullmatch(r"[A-Za-z0-9_]{1,32}", word):
                raise InputError(f"{atoms.quoted(word)} is not a name; use up to 32 letters, digits or _")
            return word.lower()
        case "language":
            return checked_language(word)
        case "choice":
            if word.lower() not in control.choices:
                raise InputError(f"{atoms.quoted(word)} is not one of {', '.join(control.choices)}")
            return word.lower()
        case "integer" if control.name == "meter" and "/" in word:
            return str(Meter.of(word))
    value = _number(control, word)
    if control.kind == "integer" and not value.is_integer():
        raise InputError(f"needs a whole number, not {value:g}")
    return int(value) if control.kind == "integer" else value


def _steps(control: Control, word: str) -> float | None:
    steps = atoms.number(word[2:]) / 4 if word.startswith("1/") else atoms.number(word)
    if word == "0":
        return None
    if steps in (0.25, 0.5):
        return steps
    if not (steps.is_integer() and control.low <= steps <= control.high):
        raise InputError(
            f"give {control.low:g} to {control.high:g} steps a beat, or a note value from 1/1 to 1/64"
        )
    return int(steps)


def _style(word: str, styles: Collection[str]) -> str:
    for name in (word, word.lower()):
        if name in styles:
            return name
    raise atoms.unknown("style", word, styles)


def _is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return True


def _whole_names(words: list[str], styles: Collection[str]) -> list[str]:
    """The words, with those that spell a style's name put together again."""
    words = list(words)
    for name in sorted(styles, key=len, reverse=True):
        if (parts := atoms.split(name)) and parts != [name]:
            for start in reversed(range(len(words))):
                if words[start : start + len(parts)] == parts:
                    words[start : start + len(parts)] = [name]
    return words


def _weights(words: list[str], styles: Collection[str]) -> Weights:
    weights: dict[str, float] = {}
    left = words[::-1]
    while left:
        name = _style(left.pop(), styles)
        weight = atoms.number(left.pop(), -1e6, 1e6) if left and _is_number(left[-1]) else 1.0
        weights[name] = weights.get(name, 0.0) + weight
    total = sum(weights.values())
    if total < 1e-6:
        raise InputError("the weights must add up to more than 0, as in sermon=0.3,sport=0.7")
    if sum(min(weight, 0.0) for weight in weights.values()) / total < -0.500001:
        raise InputError("negative weights may reach -0.5 of the total, as in sermon=-0.5,sport=1.5")
    if abs(total - 1) < 1e-12:
        total = 1.0  # Weights that were shared out before come back unchanged.
    return tuple((name, weight / total) for name, weight in weights.items() if weight)


def _morph(control: Control, words: list[str], styles: Collection[str]) -> Morph:
    pair = None
    if len(words) in (3, 4):
        pair, words = (_style(words[0], styles), _style(words[1], styles)), words[2:]
        if len(words) == 1 and words[0].lower() in _NOTHING:
            return Morph(pair, None)
    elif len(words) > 4 or not _is_number(words[0]):
        raise InputError("needs two styles and a position, as in 'sermon sport 0.5', then seconds to glide")
    seconds = atoms.number(words[1], 0, MAX_GLIDE) if words[1:] else 0.0
    return Morph(pair, atoms.number(words[0], control.low, control.high), seconds)

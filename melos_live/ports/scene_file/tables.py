"""A scene is turned into the plain tables of its file here, and back."""

import math
from collections.abc import Collection, Mapping
from dataclasses import fields
from typing import Any

from melos_live.errors import InputError
from melos_live.live.arrangement import Basis
from melos_live.live.controls.arguments import number, unknown
from melos_live.live.controls.parsing import parse, seconds_of, to_atoms, voice_name
from melos_live.live.controls.settings import Settings
from melos_live.live.controls.table import CONTROLS
from melos_live.live.limits import MAX_FROZEN, MAX_TEXT, MAX_VOICES
from melos_live.live.materials.loop import KeptPhrase
from melos_live.live.materials.material import Material
from melos_live.live.scenes import Scene, VoiceScene
from melos_live.live.text_input.text_buffer import Source, WholeText
from melos_live.music.melisma import checked_notes
from melos_live.ports.scene_file.song import song_table, with_song
from melos_live.score import BOUNDARIES, Placed, Syllable

Table = dict[str, Any]

_BESIDE_CONTROLS = ("text", "clip", "drawn_seed", "stopped", "frozen")


def table_of(scene: Scene) -> Table:
    """This may read a voice's text from its file."""
    voices = {name: _voice_table(part) for name, part in scene.voices.items()}
    return {"controls": _controls_table(scene.controls), "voices": voices}


def scene_of(table: object, styles: Collection[str]) -> Scene:
    """Raises InputError, which names the key at fault."""
    known = _keys(table, ("controls", "voices"))
    if len(voices := _keys(known.get("voices", {}), None)) > MAX_VOICES:
        raise InputError(f"it has more than {MAX_VOICES} voices")
    common, parts = _controls(_keys(known.get("controls", {}), CONTROLS), styles), {}
    for name, own in voices.items():
        try:
            parts[voice_name(name)] = _voice(_keys(own, (*CONTROLS, *_BESIDE_CONTROLS)), styles)
        except InputError as error:
            raise InputError(f"voice {name[:40]}: {error}") from None
    # A control of the whole engine has one value, whichever voice it was written under.
    common |= {
        name: it for part in parts.values() for name, it in part.controls.items() if CONTROLS[name].shared
    }
    for part in parts.values():
        part.controls.update({name: it for name, it in common.items() if CONTROLS[name].shared})
    return Scene(common, parts)


def _controls_table(controls: Mapping[str, Any]) -> Table:
    table: Table = {}
    morph = controls.get("morph")
    for name, value in controls.items():
        atoms = to_atoms(CONTROLS[name], value)
        if CONTROLS[name].kind == "switch":
            table[name] = value
        # Beside a morph in force, an edit to the style would do nothing.
        elif not (name == "style" and morph and morph.blend):
            table[name] = (
                atoms[0] if len(atoms) == 1 else " ".join(str(it).removesuffix(".0") for it in atoms)
            )
    return table


def _controls(table: Table, styles: Collection[str]) -> dict[str, Any]:
    values = {name: parse(CONTROLS[name], [table[name]], styles) for name in CONTROLS if name in table}
    if gliding := next((name for name, value in values.items() if seconds_of(value)), None):
        raise InputError(f"{gliding}: a scene holds no glide; give the seconds to recall")
    Settings().with_values(values)
    return values


def _voice_table(part: VoiceScene) -> Table:
    table: Table = {"clip": part.clip} if part.clip else {}
    if text := _text_of(part.text):
        table["text"] = text
        table |= {} if part.seed is None else {"drawn_seed": part.seed}
    table |= ({"stopped": True} if part.stopped else {}) | _controls_table(part.controls)
    if part.frozen and not any(phrase.from_visitor for phrase in part.frozen):
        basis = {it.name: getattr(part.basis, it.name) for it in fields(Basis)}
        table["frozen"] = {name: it for name, it in basis.items() if it is not None}
        table["frozen"]["phrases"] = [_phrase_table(phrase) for phrase in part.frozen]
    return table


def _text_of(text: Source | Material | None) -> str:
    """Gives nothing for a ready-made plan, or a file that is too long or has gone: the show names those."""
    if text is None or isinstance(text, Material):
        return ""
    whole = ""
    try:
        for chunk in text():
            if len(whole := whole + chunk) > MAX_TEXT:
                return ""
    except Exception:  # The source is the caller's code, and its voice has reported it.
        return ""
    return whole


def _voice(table: Table, styles: Collection[str]) -> VoiceScene:
    text, seed, stopped = table.get("text", ""), table.get("drawn_seed"), table.get("stopped", False)
    if not isinstance(text, str) or len(text) > MAX_TEXT:
        raise InputError(f"text: needs up to {MAX_TEXT} characters in quotes")
    if not isinstance(stopped, bool):
        raise InputError("stopped: needs true or false")
    if not isinstance(clip := table.get("clip", ""), str) or (clip and text):
        raise InputError("clip: needs a name in quotes, and no text beside it")
    frozen, basis = _frozen(table["frozen"]) if "frozen" in table else ((), Basis())
    controls = _controls(table, styles)
    return VoiceScene(
        controls,
        WholeText(text) if text.strip() else None,
        None if seed is None else parse(CONTROLS["seed"], [int(number(seed))], styles),
        stopped,
        frozen if controls.get("freeze", True) else (),
        basis,
        clip,
    )


def _phrase_table(phrase: KeptPhrase) -> Table:
    names = [
        it.name
        for it in fields(Syllable)
        if it.name not in ("start", "phrase", "id", "source", "sung", "placed", "fitted")
    ]
    optional = ("chord", "flattened", "notes", "vowel", "lead", "measured")
    rows = [
        {name: getattr(it, name) for name in names if getattr(it, name) or name not in optional}
        | ({"notes": [list(note) for note in it.notes]} if it.notes else {})
        | ({"placed": _placed_row(it.placed)} if it.placed else {})
        for it in phrase.syllables
    ]
    table = {"text": phrase.written, "language": phrase.language, "syllables": rows}
    return table | ({"song": song} if (song := song_table(phrase.syllables)) else {})


def _frozen(table: Any) -> tuple[tuple[KeptPhrase, ...], Basis]:
    try:
        key = _within("key", table["key"]) if "key" in table else None
        basis = Basis(
            key, number(table["own_key"]), _within("tempo", table["tempo"]), _within("range", table["range"])
        )
        phrases = tuple(map(_phrase, table["phrases"]))
        if not 0 < len(phrases) <= MAX_FROZEN:
            raise ValueError
    except (KeyError, TypeError, ValueError):
        raise InputError(
            "frozen: its phrases are damaged; delete that table, or store the scene again"
        ) from None
    return phrases, basis


def _within(name: str, value: object) -> float:
    return number(value, CONTROLS[name].low, CONTROLS[name].high)


def _phrase(table: Table) -> KeptPhrase:
    if not (rows := table["syllables"]):
        raise ValueError
    return KeptPhrase(
        _printable(table["language"]),
        _printable(table["text"]),
        len(rows),
        None,
        with_song([*map(_syllable, rows)], table.get("song")),
    )


def _syllable(row: Table) -> Syllable:
    start, end = (int(number(place, 0, math.inf)) for place in row["span"])
    flattened, notes = row.get("flattened", ()), checked_notes(row.get("notes", ()))
    if len(row["contour"]) < 2 or len(flattened) not in (0, len(row["contour"]) + len(notes) + 1):
        raise ValueError
    return Syllable(
        _printable(row["text"]),
        _printable(row["phonemes"]),
        (start, end),
        0,
        bool(row["accent"]),
        BOUNDARIES[BOUNDARIES.index(row["boundary"])],
        0.0,
        number(row["duration"], 0.001, 3600),
        number(row["pause"], 0, 3600),
        number(row["pitch"], 0, 127),
        tuple(number(pitch, 0, 127) for pitch in row["contour"]),
        number(row["velocity"], 0, 1),
        _printable(row["word"]),
        flattened=tuple(number(rise, -127, 127) for rise in flattened),
        notes=notes,
        vowel=number(row.get("vowel", 0), 0, 3600),
        lead=number(row.get("lead", 0), 0, 3600),
        measured=bool(row.get("measured")),
        placed=_placed(row["placed"]) if "placed" in row else None,
    )


def _placed_row(placed: Placed) -> list[float]:
    """TOML has no value for nothing, so -1 stands for no place and 0 for no beat."""
    return [-1.0 if placed.place is None else placed.place, placed.beat or 0.0, float(placed.is_exact)]


def _placed(row: list[object]) -> Placed:
    place, beat, is_exact = (number(it, -1, 1e9) for it in row)
    return Placed(0, 0.0, place if place >= 0 else None, beat if beat > 1e-3 else None, bool(is_exact))


def _printable(text: object) -> str:
    if not isinstance(text, str):
        raise TypeError
    return "".join(filter(str.isprintable, text))


def _keys(table: object, known: Collection[str] | None) -> Table:
    if not isinstance(table, dict):
        raise InputError("a table is expected, as in [scenes.verse.voices.main]")
    if known is not None and (stray := next((key for key in table if key not in known), None)) is not None:
        raise unknown("key", stray, known)
    return table

"""This module reads and writes plans as JSON."""

from __future__ import annotations

import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from melos_live.errors import InputError
from melos_live.formats.atomic import replacing
from melos_live.music.edits import reconcile
from melos_live.music.melisma import checked_notes
from melos_live.score import BOUNDARIES, Plan, Syllable
from melos_live.text.decoding import decode

if TYPE_CHECKING:
    from melos_live.contour.intsint import Coding
    from melos_live.hearing.pitch_track import PitchTrack

FORMAT = 1
_LARGEST = 150_000_000
_LARGEST_CHORD = 12
LONGEST_PLAN = 7 * 24 * 3600.0
LONGEST_SYLLABLE = 600.0
_KINDS = {str: "text", int: "a whole number", bool: "true or false", list: "a list", dict: "an object"}


def plan_to_json(plan: Plan, track: PitchTrack | None = None, coding: Coding | None = None) -> dict[str, Any]:
    """`track` is the pitch of the recording that the plan was heard in, and `coding` its tones."""
    document = {
        "format": FORMAT,
        "text": plan.text,
        "language": plan.language,
        "style": {name: float(weight) for name, weight in plan.style.items()},
        "seed": int(plan.seed),
        "duration": float(plan.duration),
        "syllables": [syllable_to_json(syllable) for syllable in plan.syllables],
    }
    if track is not None:
        document["f0"] = {"step": track.step, "hertz": track.hertz.round(2).tolist()}
    if coding is not None:
        tones = [asdict(tone) for tone in coding.tones]
        document["intsint"] = {"key": coding.key, "range": coding.span, "tones": tones}
    return document


def write_json(plan: Plan, path: Path, track: PitchTrack | None = None, coding: Coding | None = None) -> None:
    """One syllable a line, so that the file can be edited and compared."""
    document = plan_to_json(replace(plan, syllables=()), track, coding) | {"duration": float(plan.duration)}
    with replacing(path) as draft, draft.open("w", encoding="utf-8", errors="replace", newline="\n") as file:
        for number, (key, value) in enumerate(document.items()):
            file.write(f'{"," if number else "{"}\n "{key}": ')
            if key == "syllables":
                rows = (_dumps(syllable_to_json(syllable)) for syllable in plan.syllables)
                file.write("[")
                file.writelines(f"{',' * bool(place)}\n  {row}" for place, row in enumerate(rows))
                file.write("\n ]")
            else:
                file.write(_dumps(value))
        file.write("\n}\n")


def read_plan(path: Path) -> Plan:
    """The plan, with any edits carried through. Unknown keys, such as "f0", are passed over."""
    cure = "Correct it, or write it again with melos render."
    try:
        if Path(path).stat().st_size > _LARGEST:
            raise InputError(f"{path} is larger than {_LARGEST // 10**6} MB. Split it into shorter plans.")
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}. Check the name.") from error
    try:
        document = json.loads(decode(data), strict=False, parse_float=_whole_if_possible)
    except (ValueError, RecursionError) as error:
        where = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(f"{path} is not valid JSON{where}. {cure}") from error
    version = document.get("format") if isinstance(document, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(f'{path} is not a plan: it has no "format" number. {cure}')
    if version > FORMAT:
        raise InputError(f"{path} is a plan in a newer format than {FORMAT}. Upgrade Melos Live to read it.")
    try:
        return _plan(document)
    except ValueError as error:
        raise InputError(f"{path} is damaged: {error}. {cure}") from error


def _whole_if_possible(literal: str) -> float:
    """Programs with one kind of number write 1 as 1.0."""
    number = float(literal)
    return int(number) if number.is_integer() else number


def _dumps(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def syllable_to_json(syllable: Syllable) -> dict[str, Any]:
    return {
        "text": syllable.text,
        "phonemes": syllable.phonemes,
        "span": [int(edge) for edge in syllable.span],
        "phrase": int(syllable.phrase),
        "accent": bool(syllable.accent),
        "boundary": syllable.boundary,
        "start": float(syllable.start),
        "duration": float(syllable.duration),
        "pause": float(syllable.pause),
        "pitch": float(syllable.pitch),
        "contour": [float(pitch) for pitch in syllable.contour],
        "velocity": float(syllable.velocity),
        **({"vowel": float(syllable.vowel)} if syllable.measured or syllable.vowel else {}),
        **({"lead": float(syllable.lead)} if syllable.lead else {}),
        **({"notes": [[float(it) for it in note] for note in syllable.notes]} if syllable.notes else {}),
        **({"chord": [float(pitch) for pitch in syllable.chord]} if syllable.chord else {}),
    }


def _plan(document: dict[str, Any]) -> Plan:
    text = _field(document, "text", str)
    style = {
        name: _number(weight, "style", -1e6, 1e6) for name, weight in _field(document, "style", dict).items()
    }
    _number(document.get("duration", 0), "duration", 0, 3 * LONGEST_PLAN)
    syllables: list[Syllable] = []
    for count, entry in enumerate(_field(document, "syllables", list), 1):
        try:
            syllables.append(_syllable(entry if isinstance(entry, dict) else {}, len(text)))
        except ValueError as error:
            raise ValueError(f"in syllable {count}, {error}") from error
    language, seed = _field(document, "language", str), _field(document, "seed", int)
    plan = reconcile(Plan(text, language, style, seed, tuple(syllables)))
    if plan.syllables and plan.syllables[-1].start > LONGEST_PLAN:
        raise ValueError("its durations and pauses add up to more than a week")
    return plan


def _syllable(entry: dict[str, Any], text_length: int) -> Syllable:
    span, contour = _field(entry, "span", list), _field(entry, "contour", list)
    if [type(edge) for edge in span] != [int, int] or not 0 <= span[0] <= span[1] <= text_length:
        raise ValueError('"span" must be a start and an end within the text')
    if len(contour) < 5:
        raise ValueError('"contour" must hold five pitches or more')
    if entry.get("boundary") not in BOUNDARIES:
        raise ValueError('"boundary" must be none, minor or major')
    chord = _field(entry, "chord", list) if "chord" in entry else []
    if len(chord) > _LARGEST_CHORD:
        raise ValueError(f'"chord" must hold at most {_LARGEST_CHORD} pitches')
    return Syllable(
        text=_field(entry, "text", str),
        phonemes=_field(entry, "phonemes", str),
        span=(span[0], span[1]),
        phrase=_field(entry, "phrase", int),
        accent=_field(entry, "accent", bool),
        boundary=entry["boundary"],
        start=_number(entry.get("start"), "start", 0, LONGEST_PLAN),
        duration=_number(entry.get("duration"), "duration", 0.0001, LONGEST_SYLLABLE),
        pause=_number(entry.get("pause"), "pause", 0, LONGEST_PLAN),
        pitch=_number(entry.get("pitch"), "pitch", 0, 127),
        contour=tuple(_number(pitch, "contour", 0, 127) for pitch in contour),
        velocity=_number(entry.get("velocity"), "velocity", 0, 1),
        notes=checked_notes(entry.get("notes", ())),
        chord=tuple(_number(pitch, "chord", 0, 127) for pitch in chord),
        vowel=_number(entry.get("vowel", 0), "vowel", 0, LONGEST_SYLLABLE),
        lead=_number(entry.get("lead", 0), "lead", 0, LONGEST_SYLLABLE),
        measured="vowel" in entry,
    )


def _field(entry: dict[str, Any], key: str, kind: type) -> Any:
    value = entry.get(key)
    if kind is bool and value in (0, 1):  # as Max's dictionaries write them
        return bool(value)
    if type(value) is not kind:
        raise ValueError(f'"{key}" must be {_KINDS[kind]}' if key in entry else f'"{key}" is missing')
    # JSON can spell half of a surrogate pair, which no port could encode.
    return value.encode("utf-8", "replace").decode() if isinstance(value, str) else value


def _number(value: Any, key: str, low: float, high: float) -> float:
    if type(value) not in (int, float) or not low <= value <= high:
        raise ValueError(f'"{key}" must be a finite number from {low:g} to {high:g}')
    return float(value)

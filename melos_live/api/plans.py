"""This module makes, loads, edits, saves and plays plans for Python programs.

What reads or writes files is imported when it is first needed, so that an `Engine` alone starts quickly.
"""

import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from typing import Any

from melos_live.api.checking import checked_number, checked_plan, with_words
from melos_live.api.engine import Engine, checked_speakers, midi_settings
from melos_live.api.playing import play_to_the_end
from melos_live.errors import NOTHING_TO_SAY, InputError
from melos_live.formats.catalogue import format_of, holds, is_score
from melos_live.formats.plan_json import LONGEST_PLAN
from melos_live.live.controls.table import CONTROLS
from melos_live.music.edits import edit_syllable
from melos_live.prosody.styles.style import Style
from melos_live.rendering.controls import ShowControls
from melos_live.rendering.idle_controls import idle_controls
from melos_live.score import Plan

FileName = str | os.PathLike[str]


def plan(
    text: str,
    *,
    style: Style | str | Mapping[str, float] | None = None,
    lang: str | None = None,
    seed: int | None = None,
    verse: bool | None = None,
    styles: Iterable[Style] = (),
    **controls: object,
) -> Plan:
    """One reading of a text: exactly what an `Engine` with the same controls and seed performs.

    Glides start with the text. With no seed a fresh one is drawn, and kept in the plan. Raises InputError.

    >>> reading = plan("The tide comes in.", seed=7, scale="D dorian")
    >>> [syllable.text for syllable in reading.syllables]
    ['The', 'tide', 'comes', 'in']
    >>> {syllable.pitch % 12 for syllable in reading.syllables} <= {0, 2, 4, 5, 7, 9, 11}
    True
    """
    if not isinstance(text, str):
        raise InputError("plan takes a text. For a file, use melos_live.load.")
    if not text.strip():
        raise InputError(NOTHING_TO_SAY)
    return _rendered(text, styles, dict(controls, style=style, lang=lang, seed=seed, verse=verse))


def arrange(plan: Plan, **controls: Any) -> Plan:
    """A ready-made plan as `Engine.perform` plays it: under `tempo` and the controls of pitch and rhythm."""
    return _rendered(checked_plan(plan), controls.pop("styles", ()), controls)


def load(path: FileName, text: FileName | None = None, **controls: Any) -> Plan:
    """The plan of any file that `melos play` takes, under these controls. Raises InputError.

    `text` is what a recording says, as words or as a file. The text of a document is planned.
    """
    from melos_live.formats.performance import read_performance

    file = _path(path)
    if (kind := format_of(file)) and kind.refusal:
        raise InputError(f"{file} {kind.refusal.replace('FILE', str(file))}.")
    if text is not None and not holds(file, "recording"):
        raise InputError(f"text gives the words of a recording, and {file} is none. Leave it out.")
    if not holds(file, "plan", "take", "recording"):
        return plan(_words_in(file), **controls)
    language = controls.pop("lang", None) or "auto"
    loaded = read_performance(file) if text is None else _aligned(file, text, language)
    _warn_of_idle_controls(loaded, controls, stacklevel=3)
    return arrange(loaded, **controls) if controls else with_words(loaded)


def edit(plan: Plan, index: int, pitch: object, duration: object, pause: object, velocity: object) -> Plan:
    """This is `Plan.edit`."""
    count = len(plan.syllables)
    if not isinstance(index, Integral) or not -count <= index < count:
        cure = f"Give 0 to {count - 1}, or -1 for the last." if count else "The plan is empty."
        raise InputError(f"There is no syllable {index!r:.40}. {cure}")
    given = {"pitch": pitch, "duration": duration, "pause": pause, "velocity": velocity}
    changes = {field: checked_number(field, value) for field, value in given.items() if value is not None}
    return edit_syllable(checked_plan(plan), int(index) % count, **changes)


def save(
    plan: Plan,
    path: FileName,
    *,
    seconds: float | None = None,
    speakers: int | None = None,
    mpe: bool = False,
    legato: bool = False,
    bends: bool = True,
    bend_range: int | None = None,
    **controls: Any,
) -> None:
    """This is `Plan.save`."""
    from melos_live.formats.export import Export, check_destination, write_export
    from melos_live.rendering.fitted import for_score
    from melos_live.rendering.render import render

    file, form = _path(path), midi_settings(mpe=mpe, legato=legato, bends=bends, bend_range=bend_range).form
    check_destination(file)
    speakers = checked_speakers(speakers)
    if seconds is not None and not (isinstance(seconds, int | float) and 0.1 <= seconds <= LONGEST_PLAN):
        raise InputError(f"seconds cannot be {seconds!r:.40}. Give from 0.1 to {LONGEST_PLAN:g} (a week).")
    show, problems = ShowControls.from_keywords(**controls), list[str]()
    parts = {"main": _with_notes(plan)}
    _warn_of_idle_controls(plan, controls, stacklevel=4)
    show = for_score(parts, show) if is_score(file) else show
    rendition = render(parts, show, seconds=seconds, outputs=[file], warn=problems.append)
    write_export(Export(replace(rendition, speakers=speakers), form=form, warn=problems.append), file)
    for problem in problems:
        warnings.warn(problem, stacklevel=3)


def play(plan: Plan, *, audio: Any = True, osc: Any = True, **controls: Any) -> None:
    """This is `Plan.play`."""
    checked, engine = _with_notes(plan), Engine(audio=audio, osc=osc, **controls)
    if engine.settings().waits_for_taps:
        raise InputError("Tap mode would wait for ever. Use an Engine, and send it the taps.")
    _warn_of_idle_controls(plan, controls, stacklevel=4)
    play_to_the_end(engine, checked, lambda problem: warnings.warn(problem, stacklevel=5))


def _rendered(part: str | Plan, styles: Iterable[Style], controls: Mapping[str, Any]) -> Plan:
    from melos_live.rendering.render import render_plan

    show = ShowControls.from_keywords(styles, **controls)
    _ = show.settings  # Every control is checked, even those that leave a plan as it is.
    unmixed = {name: value for name, value in show.controls.items() if CONTROLS[name].topic != "Mixer"}
    return with_words(render_plan(part, replace(show, controls=unmixed)))


def _with_notes(plan: Plan) -> Plan:
    if not (checked := checked_plan(plan)).syllables:
        raise InputError("The plan holds no syllables. Give it some.")
    return checked


def _warn_of_idle_controls(plan: Plan, controls: Mapping[str, Any], stacklevel: int) -> None:
    given = {name: value for name, value in controls.items() if name in CONTROLS or name == "styles"}
    for line in idle_controls({"main": plan}, ShowControls.from_keywords(**given)):
        warnings.warn(line, stacklevel=stacklevel)


def _aligned(recording: Path, text: FileName, language: str) -> Plan:
    """The recording's syllables, with the words of `text`."""
    from melos_live.formats.recording import analyze_file
    from melos_live.text.languages import checked_language

    # A lone "tpyo.txt" is a missing file, and not what was said. os.path, as a long text is no error there.
    is_words = isinstance(text, str) and not os.path.isfile(text)  # noqa: PTH113
    is_words = is_words and not (len(str(text).split()) == 1 and format_of(str(text)))
    words = str(text) if is_words else _words_in(_path(text))
    if not words.strip():
        raise InputError("The text is empty. Give the words that are spoken, or leave it out.")
    return analyze_file(recording, words, checked_language(language)).plan


def _words_in(file: Path) -> str:
    from melos_live.formats.documents.reading import document_text
    from melos_live.text.decoding import read_bytes

    return document_text(read_bytes(file), str(file), warnings.warn)


def _path(name: FileName) -> Path:
    if not isinstance(name, str | os.PathLike) or "\0" in os.fspath(name):
        raise InputError(f"{name!r:.40} is no name of a file. Give a str or a Path.")
    return Path(name).expanduser()

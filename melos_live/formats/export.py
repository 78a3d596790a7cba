"""This module writes music in the format that a file's extension names, with the writers of `catalogue`."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

from melos_live.contour.intsint import Coding, code_syllables
from melos_live.contour.prozed import mark_tones
from melos_live.errors import InputError
from melos_live.formats.audio.sound_file import write_sound
from melos_live.formats.catalogue import FileFormat, format_of, written_suffixes
from melos_live.formats.csv_table import write_csv
from melos_live.formats.midi.file import write_midi
from melos_live.formats.musicxml.file import write_musicxml
from melos_live.formats.notation.writer import write_notation
from melos_live.formats.pho import write_pho
from melos_live.formats.picture.figure import draw_plan, draw_voices
from melos_live.formats.plan_json import write_json
from melos_live.formats.praat.plan import write_plan_pitchtier, write_plan_textgrid
from melos_live.formats.rendition.pickup import from_bar_line
from melos_live.formats.rendition.values import Rendition, VoiceLine
from melos_live.hearing.pitch_track import PitchTrack
from melos_live.music.notes import NoteForm
from melos_live.music.vowels import from_consonants
from melos_live.score import Plan


@dataclass(frozen=True)
class Export:
    """An export holds the music, and all that a writer may want to know beside it.

    `track` and `coding` are a recording's pitch and tones. A slow writer tells `reached` the seconds done.
    """

    rendition: Rendition
    track: PitchTrack | None = None
    coding: Coding | None = None
    form: NoteForm = field(default_factory=NoteForm)
    reached: Callable[[float], object] = lambda _: None
    warn: Callable[[str], object] = lambda _: None

    @cached_property
    def plan(self) -> Plan:
        """For a format that holds one voice, and whole syllables: heard ones start with their consonants."""
        plan = self.rendition.lines[0].plan
        is_heard = any(it.lead for it in islice(plan.syllables, 100))
        return replace(plan, syllables=tuple(from_consonants(list(plan.syllables)))) if is_heard else plan

    @cached_property
    def tones(self) -> Coding:
        """The recording's, or else those of the plan's own contours."""
        return self.coding or code_syllables(self.plan.syllables)


def check_destination(path: Path) -> FileFormat:
    """The file's format. Refuses one that could not be written, for use before slow work."""
    kind = format_of(path)
    if kind is None or not kind.writer:
        raise InputError(
            f"Cannot tell which format {path} should have. End it with one of {' '.join(written_suffixes())}"
        )
    if not path.parent.is_dir():
        raise InputError(
            f"Cannot write {path}: there is no folder {path.parent}. Make it, or choose another."
        )
    if path.is_dir():
        raise InputError(f"Cannot write {path}: it is a folder. Choose another name.")
    return kind


def check_size(path: Path, syllables: float, seconds: float, margin: float = 1.0) -> None:
    """Refuses music that is past what the file's format can hold. A size that is a guess has a `margin`."""
    kind = format_of(path)
    if kind and kind.most_hours and seconds > margin * kind.most_hours * 3600:
        limit, size = f"{kind.most_hours} hours", f"{seconds / 3600:,.0f}"
    elif kind and kind.most_syllables and syllables > margin * kind.most_syllables:
        limit, size = f"{kind.most_syllables:,} syllables", f"{round(syllables, -3):,.0f}"
    else:
        return
    would = f"about {size}" if margin > 1 else "more"
    raise InputError(f"{path} can hold {limit}, and this would be {would}. Render it in parts, or as .mid.")


def write_export(export: Export, path: Path) -> list[Path]:
    """The files written. Of a format that holds one voice, several get one each: `piece.alto.json`."""
    kind, rendition = check_destination(path), export.rendition
    check_size(path, rendition.syllable_count, rendition.duration)
    if kind.many_voices or len(rendition.lines) == 1:
        kind.write(export, path)
        return [path]
    paths = [path.with_suffix(f".{line.name}{path.suffix}") for line in rendition.lines]
    for line, own in zip(rendition.lines, paths, strict=True):
        kind.write(replace(export, rendition=replace(rendition, lines=(line,))), own)
    return paths


def write_plan(plan: Plan, path: Path, **details: Any) -> None:
    """Writes one voice's plan. `details` are the other fields of `Export`."""
    write_export(Export(Rendition((VoiceLine("main", plan),)), **details), path)


def as_midi(export: Export, path: Path) -> None:
    write_midi(export.rendition, path, export.form, export.reached)


def as_sound(export: Export, path: Path) -> None:
    write_sound(export.rendition, path, export.reached, export.warn)


def as_score(export: Export, path: Path) -> None:
    write_musicxml(from_bar_line(export.rendition), path)


def as_json(export: Export, path: Path) -> None:
    write_json(export.plan, path, export.track, export.tones)


def as_csv(export: Export, path: Path) -> None:
    marked = mark_tones(export.tones.tones, [(it.start, it.end) for it in export.plan.syllables])
    write_csv(export.plan, path, ["".join(symbols) for symbols in marked])


def as_textgrid(export: Export, path: Path) -> None:
    write_plan_textgrid(export.plan, path, export.track, export.tones)


def as_pitchtier(export: Export, path: Path) -> None:
    write_plan_pitchtier(export.plan, path, export.track)


def as_pho(export: Export, path: Path) -> None:
    write_pho(export.plan, path)


def as_picture(export: Export, path: Path) -> None:
    if len(lines := export.rendition.lines) > 1:
        draw_voices([(line.name, line.plan) for line in lines], path)
    else:
        draw_plan(export.plan, path, export.track, export.coding.tones if export.coding else ())


def as_notation(export: Export, path: Path) -> None:
    write_notation(export.plan, path, export.tones)

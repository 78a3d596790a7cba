"""Writes a plan in the format that a file's extension names."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from melos_live.contour.intsint import Coding, code_syllables
from melos_live.contour.prozed import mark_tones
from melos_live.errors import InputError
from melos_live.formats.atomic import replacing
from melos_live.formats.catalogue import format_of, written_suffixes
from melos_live.formats.csv_table import write_csv
from melos_live.formats.midi_file import write_midi
from melos_live.formats.notation.writer import write_notation
from melos_live.formats.pho import write_pho
from melos_live.formats.picture.figure import draw_plan
from melos_live.formats.plan_json import write_json
from melos_live.formats.praat.plan import write_plan_pitchtier, write_plan_textgrid
from melos_live.hearing.pitch_track import PitchTrack
from melos_live.music.notes import NoteForm
from melos_live.score import Plan
from melos_live.sound.blocks import plan_blocks
from melos_live.sound.speech.voice import speech_blocks
from melos_live.sound.synth.singer import Singer

_RATE = 44_100
_LONGEST_SOUND = 12  # hours: a WAV file holds 4 GB


@dataclass(frozen=True, slots=True)
class Export:
    """A plan, and all that a writer may want to know beside it.

    `track` and `coding` are a recording's pitch and tones. `form` and `bpm` are for MIDI.
    """

    plan: Plan
    track: PitchTrack | None = None
    coding: Coding | None = None
    sound: str = "synth"
    form: NoteForm = field(default_factory=NoteForm)
    bpm: float = 120.0

    @property
    def tones(self) -> Coding:
        """The recording's, or else those of the plan's own contours."""
        return self.coding or code_syllables(self.plan.syllables)


def check_destination(path: Path) -> None:
    """Refuses a file that could not be written, for use before slow work."""
    if path.suffix.lower() not in map(str.lower, written_suffixes()):
        raise InputError(
            f"Cannot tell which format {path} should have. End it with one of {' '.join(written_suffixes())}"
        )
    if not path.parent.is_dir():
        raise InputError(
            f"Cannot write {path}: there is no folder {path.parent}. Make it, or choose another."
        )


def write_plan(plan: Plan, path: Path, **details: Any) -> None:
    """Writes a plan as the extension says. `details` are the other fields of `Export`."""
    check_destination(path)
    kind = format_of(path)
    assert kind
    kind.write(Export(plan, **details), path)


def as_midi(export: Export, path: Path) -> None:
    write_midi(export.plan, path, export.form, export.bpm)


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
    draw_plan(export.plan, path, export.track, export.coding.tones if export.coding else ())


def as_notation(export: Export, path: Path) -> None:
    write_notation(export.plan, path, export.coding)


def as_sound(export: Export, path: Path) -> None:
    import soundfile

    plan, sound = export.plan, export.sound
    if plan.duration > _LONGEST_SOUND * 3600:
        raise InputError(f"{path} would last over {_LONGEST_SOUND} hours. Render the text in parts.")
    blocks = speech_blocks(plan, _RATE) if sound == "speech" else plan_blocks(plan, _RATE, Singer(_RATE).sing)
    with replacing(path) as draft:
        try:
            with soundfile.SoundFile(draft, "w", _RATE, 1, "PCM_16", format="WAV") as file:
                for block in blocks:
                    file.write(block)
        except soundfile.SoundFileError as error:
            raise InputError(f"Cannot write {path}. Choose a disk with room for it.") from error

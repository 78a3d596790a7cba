"""Writes a plan in the format that a file's extension names."""

from pathlib import Path

from melos_live.contour.intsint import Coding, code_syllables
from melos_live.contour.prozed import mark_tones
from melos_live.errors import InputError
from melos_live.formats.atomic import replacing
from melos_live.formats.csv_table import write_csv
from melos_live.formats.midi_file import write_midi
from melos_live.formats.notation.writer import NOTATION_SUFFIX, write_notation
from melos_live.formats.pho import write_pho
from melos_live.formats.picture.figure import PICTURE_SUFFIXES, draw_plan
from melos_live.formats.plan_json import write_json
from melos_live.formats.praat.plan import write_plan_pitchtier, write_plan_textgrid
from melos_live.hearing.pitch_track import PitchTrack
from melos_live.music.notes import NoteForm
from melos_live.score import Plan
from melos_live.sound.blocks import plan_blocks
from melos_live.sound.speech.voice import speech_blocks
from melos_live.sound.synth.singer import Singer

SUFFIXES = (
    ".mid",
    ".wav",
    ".json",
    ".csv",
    ".TextGrid",
    ".PitchTier",
    ".pho",
    *PICTURE_SUFFIXES,
    NOTATION_SUFFIX,
)
_RATE = 44_100
_LONGEST_SOUND = 12  # hours: a WAV file holds 4 GB


def check_destination(path: Path) -> None:
    """For use before slow work."""
    if path.suffix.lower() not in map(str.lower, SUFFIXES):
        raise InputError(
            f"Cannot tell which format {path} should have. End it with one of {' '.join(SUFFIXES)}"
        )
    if not path.parent.is_dir():
        raise InputError(
            f"Cannot write {path}: there is no folder {path.parent}. Make it, or choose another."
        )


def write_plan(
    plan: Plan,
    path: Path,
    *,
    track: PitchTrack | None = None,
    coding: Coding | None = None,
    sound: str = "synth",
    form: NoteForm | None = None,
    bpm: float = 120.0,
) -> None:
    """`track` and `coding` are a recording's pitch and tones; other plans are coded from their contours.

    `sound` is for a WAV file, `form` and `bpm` for a MIDI file.
    """
    check_destination(path)
    match path.suffix.lower():
        case ".mid":
            write_midi(plan, path, form, bpm)
        case ".wav":
            _write_sound(plan, path, sound)
        case ".json":
            write_json(plan, path, track, coding or code_syllables(plan.syllables))
        case ".csv":
            tones = (coding or code_syllables(plan.syllables)).tones
            marked = mark_tones(tones, [(syllable.start, syllable.end) for syllable in plan.syllables])
            write_csv(plan, path, ["".join(symbols) for symbols in marked])
        case ".textgrid":
            write_plan_textgrid(plan, path, track, coding or code_syllables(plan.syllables))
        case ".pitchtier":
            write_plan_pitchtier(plan, path, track)
        case ".pho":
            write_pho(plan, path)
        case ".png" | ".svg":
            draw_plan(plan, path, track, coding.tones if coding else ())
        case _:
            write_notation(plan, path, coding)


def _write_sound(plan: Plan, path: Path, sound: str) -> None:
    import soundfile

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

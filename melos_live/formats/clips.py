"""This module reads the files that a show names as clips."""

from collections.abc import Mapping
from pathlib import Path

from melos_live.errors import InputError, blaming
from melos_live.formats.catalogue import holds
from melos_live.formats.documents.reading import document_text
from melos_live.formats.performance import read_performance
from melos_live.formats.recording import analyze_file
from melos_live.formats.show.values import ClipFile
from melos_live.hearing.stretches import Recognise
from melos_live.score import Plan
from melos_live.text.decoding import read_bytes


def read_clips(clips: Mapping[str, ClipFile], recognise: Recognise | None = None) -> dict[str, Plan]:
    plans = {}
    for name, clip in clips.items():
        with blaming(f"The clip {name}"):
            plans[name] = read_clip(clip, recognise)
    return plans


def read_clip(clip: ClipFile, recognise: Recognise | None = None) -> Plan:
    """Gives a plan with at least one syllable, or raises InputError."""
    if holds(clip.file, "recording"):
        plan = analyze_file(
            clip.file, _words(clip.text), start=clip.start, end=clip.end, recognise=recognise
        ).plan
        if not plan.syllables:
            raise InputError(f"No voice is heard in {clip.file}. Check that it is the right file.")
        return plan
    if not holds(clip.file, "plan", "take"):
        raise InputError(f"{clip.file} cannot be a clip. Give a recording, a plan, MIDI or MusicXML.")
    if (clip.text, clip.start, clip.end) != (None, None, None):
        raise InputError(f"text, from and to are for a recording, and {clip.file} is none. Leave them out.")
    return read_performance(clip.file)


def _words(text: str | Path | None) -> str:
    return document_text(read_bytes(text), str(text)) if isinstance(text, Path) else text or ""

"""Aligned English speech: the ARCTIC prompts read by three voices, and LJ Speech."""

import tarfile
from dataclasses import dataclass, replace
from pathlib import Path

from melos_live.formats.praat.textgrid import parse_tiers
from melos_live.text.decoding import decode
from melos_live.training.corpora.cache import Cache
from melos_live.training.corpora.measurement import (
    heard_words,
    measure_timing,
    measure_tracks,
    syllable_times,
)
from melos_live.training.corpora.pairing import pair
from melos_live.training.corpora.prominence import with_derived_events
from melos_live.training.corpora.timed_words import timed_words
from melos_live.training.corpora.tracks import world_tracks
from melos_live.training.corpora.utterance import Split, Utterance

ARCTIC_VOICES = ("slt", "bdl", "kathleen")
# The same prompts are held out for all three voices, so that no text is on both sides.
_FIRST_PROMPT = {"development": "arctic_b0240", "test": "arctic_b0340"}
_FIRST_CHAPTER = {"development": "LJ040", "test": "LJ046"}


@dataclass(frozen=True, slots=True)
class Clip:
    voice: str
    name: str
    text: bytes
    textgrid: bytes
    audio: Path | None

    def reaches(self, split: Split) -> bool:
        """Whether it is in this split or a later one."""
        return self.name >= (_FIRST_PROMPT if self.voice in ARCTIC_VOICES else _FIRST_CHAPTER)[split]


def clips(folder: Path) -> list[Clip]:
    found = []
    for voice in ARCTIC_VOICES:
        for audio in sorted((folder / voice).glob("*.opus")):
            text, textgrid = (audio.with_suffix(suffix).read_bytes() for suffix in (".txt", ".TextGrid"))
            found.append(Clip(voice, audio.stem, text, textgrid, audio))
    with tarfile.open(folder / "ljspeech-timing.tar.xz") as archive:
        files = {Path(each.name).name: file.read() for each in archive if (file := archive.extractfile(each))}
    recorded = {audio.stem: audio for audio in (folder / "ljspeech").glob("*.opus")}
    names = sorted(name.removesuffix(".txt") for name in files if name.endswith(".txt"))
    return found + [
        Clip("ljspeech", name, files[f"{name}.txt"], files[f"{name}.TextGrid"], recorded.get(name))
        for name in names
    ]


def read_clip(clip: Clip, cache: Cache) -> list[Utterance]:
    words = timed_words(parse_tiers(clip.textgrid))
    times = syllable_times(words)
    if clip.audio:
        tracks = world_tracks(clip.audio, cache)
        rows = measure_tracks(times, tracks.pitch, tracks.powers)
    else:
        rows = measure_timing(times)
    utterances = pair(decode(clip.text), "en", heard_words(words, rows), clip.voice, clip.voice)
    utterances = [replace(each, prompt=clip.voice in ARCTIC_VOICES) for each in utterances]
    return [with_derived_events(each) for each in utterances] if clip.audio else utterances

"""Voices as a WAV file, in one of the built-in sounds."""

import heapq
import math
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import InputError
from melos_live.formats.atomic import replacing
from melos_live.formats.audio import name_for_soundfile
from melos_live.formats.rendition.values import MixPoint, Rendition, VoiceLine
from melos_live.sound.blocks import Sung, mono_blocks, sung
from melos_live.sound.mixer import Mixer, rise

RATE = 44_100
_LARGEST_WAV = 0xFFF0_0000  # Bytes. A larger file is written as RF64, which is WAV with longer sizes.
_BLOCK = 512
_FADE = 0.02


def write_sound(
    rendition: Rendition,
    path: Path,
    sound: str,
    reached: Callable[[float], object],
    warn: Callable[[str], object],
) -> None:
    """`reached` is told how many seconds have been written."""
    import soundfile

    channels = 1 + rendition.stereo
    kind = "WAV" if 2 * channels * RATE * rendition.duration < _LARGEST_WAV else "RF64"
    voices = [
        sung(line.plan, RATE, sound, languages=line.languages, timbre=line.timbre, warn=warn)
        for line in rendition.lines
    ]
    if rendition.stereo:
        blocks = _mixed(rendition, voices)
    else:
        blocks = mono_blocks(voices[0], RATE, rendition.lines[0].plan.duration)
    with replacing(path) as draft:
        try:
            with soundfile.SoundFile(
                name_for_soundfile(draft), "w", RATE, channels, "PCM_16", format=kind
            ) as file:
                for block in _until(blocks, rendition.cut_off) if rendition.cut_off else blocks:
                    file.write(block)
                    reached(file.frames / RATE)
        except soundfile.SoundFileError as error:
            raise InputError(f"Cannot write {path}. Choose a disk with room for it.") from error


def _mixed(rendition: Rendition, voices: list[Sung]) -> Iterator[Floats]:
    mixer, end = Mixer(RATE), math.ceil(rendition.duration * RATE)

    def until(position: int) -> Iterator[Floats]:
        while mixer.position < position:
            yield mixer.read(min(_BLOCK, position - mixer.position))

    streams = (*map(_mixing, rendition.lines), *map(_singing, rendition.lines, voices))
    for time, name, what in heapq.merge(*streams, key=lambda happening: happening[0]):
        yield from until(start := round(time * RATE))
        if isinstance(what, MixPoint):
            mixer.set(name, start, what.gain, what.pan)
        else:
            mixer.add(name, start, what)
            end = max(end, start + len(what))
    yield from until(end)


def _mixing(line: VoiceLine) -> Iterator[tuple[float, str, MixPoint | Floats]]:
    return ((point.time, line.name, point) for point in line.mix)


def _singing(line: VoiceLine, voice: Sung) -> Iterator[tuple[float, str, MixPoint | Floats]]:
    return ((syllable.start, line.name, samples) for syllable, samples in voice)


def _until(blocks: Iterator[Floats], seconds: float) -> Iterator[Floats]:
    """Exactly so long, with a short fade in place of a click."""
    left, fade = round(seconds * RATE), rise(round(_FADE * RATE))
    for block in blocks:
        block = block[:left]
        if left - len(block) < len(fade):
            block = (block.T * fade[np.minimum(left - 1 - np.arange(len(block)), len(fade) - 1)]).T
        yield block
        if not (left := left - len(block)):
            return
    yield np.zeros((left, *block.shape[1:]))

"""Voices as a WAV file, in one of the built-in sounds."""

import heapq
import math
from collections.abc import Callable, Iterator
from itertools import chain, pairwise
from pathlib import Path

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import InputError
from melos_live.formats.atomic import replacing
from melos_live.formats.audio import name_for_soundfile
from melos_live.formats.rendition.values import MixPoint, Rendition, VoiceLine
from melos_live.score import Syllable
from melos_live.sound.blocks import sound_blocks
from melos_live.sound.catalogue import SOUNDS
from melos_live.sound.mixer import Mixer, rise

RATE = 44_100
_LARGEST_WAV = 0xFFF0_0000  # Bytes. A larger file is written as RF64, which is WAV with longer sizes.
_BLOCK = 512
_FADE = 0.02

_Sung = tuple[tuple[Syllable, str], ...]  # A syllable with its language, and the next if there is one.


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
    blocks = (
        _mixed(rendition, sound) if rendition.stereo else sound_blocks(rendition.lines[0].plan, RATE, sound)
    )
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


def _mixed(rendition: Rendition, sound: str) -> Iterator[Floats]:
    mixer, end = Mixer(RATE), math.ceil(rendition.duration * RATE)
    make = SOUNDS[sound].load()
    voices = {line.name: make(RATE) for line in rendition.lines}

    def until(position: int) -> Iterator[Floats]:
        while mixer.position < position:
            yield mixer.read(min(_BLOCK, position - mixer.position))

    streams = (*map(_mixing, rendition.lines), *map(_singing, rendition.lines))
    for time, name, what in heapq.merge(*streams, key=lambda happening: happening[0]):
        yield from until(start := round(time * RATE))
        if isinstance(what, MixPoint):
            mixer.set(name, start, what.gain, what.pan)
        else:
            voices[name].expect([it for it, _ in what], [language for _, language in what])
            samples = voices[name].sing(what[0][0])
            mixer.add(name, start, samples)
            end = max(end, start + len(samples))
    yield from until(end)


def _mixing(line: VoiceLine) -> Iterator[tuple[float, str, MixPoint | _Sung]]:
    return ((point.time, line.name, point) for point in line.mix)


def _singing(line: VoiceLine) -> Iterator[tuple[float, str, MixPoint | _Sung]]:
    from melos_live.sound.speech.phones import languages_of

    sung = zip(line.plan.syllables, line.languages or languages_of(line.plan), strict=True)
    for now, following in pairwise(chain(sung, [None])):
        assert now
        yield now[0].start, line.name, (now, following) if following else (now,)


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

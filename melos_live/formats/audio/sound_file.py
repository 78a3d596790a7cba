"""This module writes the voices' mix as a WAV file, each voice in its own sound."""

from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import InputError
from melos_live.formats.atomic import replacing
from melos_live.formats.audio import name_for_soundfile
from melos_live.formats.audio.tape_file import file_tapes
from melos_live.formats.rendition.values import Rendition
from melos_live.sound.mixer import Mixer
from melos_live.sound.offline import mix_voices, sing_plan
from melos_live.sound.shaping import fade_in

RATE = 44_100
_LARGEST_WAV = 0xFFF0_0000  # Bytes. A larger file is written as RF64, which is WAV with longer sizes.
_FADE = 0.02
_RINGING = 10.0  # Seconds for which a bell in a room may sound after the music, at most.


def write_sound(
    rendition: Rendition,
    path: Path,
    reached: Callable[[float], object],
    warn: Callable[[str], object],
) -> None:
    """`reached` is told how many seconds have been written."""
    import soundfile

    channels = rendition.speakers or 1 + rendition.stereo
    kind = "WAV" if 2 * channels * RATE * (rendition.duration + _RINGING) < _LARGEST_WAV else "RF64"
    tapes, warn_once = cache(file_tapes), cache(warn)
    voices = {
        line.name: (
            sing_plan(
                line.plan,
                RATE,
                line.sound,
                languages=line.languages,
                timbre=line.timbre,
                warn=warn_once,
                timing="grid" if line.steps else "free",
                tapes=tapes,
            ),
            line.mix,
        )
        for line in rendition.lines
    }
    blocks = mix_voices(Mixer(RATE, channels), voices, rendition.duration)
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


def _until(blocks: Iterator[Floats], seconds: float) -> Iterator[Floats]:
    """Exactly so long, with a short fade in place of a click."""
    left, fade = round(seconds * RATE), fade_in(round(_FADE * RATE))
    for block in blocks:
        block = block[:left]
        if left - len(block) < len(fade):
            block = (block.T * fade[np.minimum(left - 1 - np.arange(len(block)), len(fade) - 1)]).T
        yield block
        if not (left := left - len(block)):
            return
    yield np.zeros((left, *block.shape[1:]))

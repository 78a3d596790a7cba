"""Recordings in and out, as mono samples. What a file holds counts, and not its extension."""

import os
import sys
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import InputError
from melos_live.formats.atomic import replacing
from melos_live.formats.audio.decoder import SoundDecoder, UnknownSoundError
from melos_live.formats.audio.downmix import Downmix
from melos_live.formats.audio.ffmpeg import FfmpegDecoder
from melos_live.formats.audio.sndfile import SndfileDecoder

__all__ = ["Downmix", "audio_blocks", "audio_length", "read_audio", "write_audio"]

_RATES = range(4_000, 384_001)


def audio_length(path: Path) -> tuple[float, int]:
    """The duration of all the sound that is there, and the sample rate at its start."""
    decoder = _decoder(Path(path))
    return decoder.seconds(), decoder.rate


def audio_blocks(path: Path, rate: int | None = None, seconds: float = 2.0) -> Iterator[Floats]:
    """The file in mono blocks of about `seconds`, at `rate` or its own. Memory stays bounded."""
    decoder = _decoder(Path(path))
    heard = False
    # Files that were joined may differ in rate and in channels.
    for (own, _), blocks in groupby(decoder.blocks(seconds), lambda block: (block[0], block[1].shape[1])):
        mixer, heard = Downmix(), True
        yield from _resampled((mixer.mono(block) for _, block in blocks), own, rate or decoder.rate)
    if not heard:
        raise InputError(f"{path} holds no sound. Record or copy it again.")


def read_audio(path: Path, rate: int | None = None) -> tuple[Floats, int]:
    """The whole file in mono, at `rate` or its own, and that rate."""
    return np.concatenate(list(audio_blocks(path, rate))), rate or _decoder(Path(path)).rate


def write_audio(path: Path, samples: Floats, rate: int) -> None:
    """Writes in the format that the extension names; WAV, AIFF and FLAC hold 16 bits."""
    import soundfile

    with replacing(path) as draft:
        try:
            soundfile.write(name_for_soundfile(draft), np.clip(samples, -1.0, 1.0), rate)
        except (soundfile.SoundFileError, TypeError) as error:
            raise InputError(f"Cannot write {path}. Name a .wav file on a disk with room for it.") from error


def name_for_soundfile(path: Path) -> str | bytes:
    """soundfile cannot encode a name that is not UTF-8, but on Windows needs a string for accents."""
    return str(path) if sys.platform == "win32" else os.fsencode(path)


def _resampled(blocks: Iterator[Floats], own: int, rate: int) -> Iterator[Floats]:
    if own == rate:
        yield from blocks
        return
    import soxr

    resampler = soxr.ResampleStream(own, rate, 1, dtype="float64")
    for block in blocks:
        yield resampler.resample_chunk(block)
    yield resampler.resample_chunk(np.zeros(0), last=True)


def _decoder(path: Path) -> SoundDecoder:
    try:
        if path.is_fifo() or path.is_char_device():
            raise InputError(f"{path} is a pipe or a device. Save the sound as a file first.")
        if path.is_file() and not path.stat().st_size:
            raise InputError(f"{path} is empty. Record or copy it again.")
        decoder: SoundDecoder
        try:
            decoder = SndfileDecoder(path)
        except UnknownSoundError:
            decoder = FfmpegDecoder(path)
    except UnknownSoundError as error:
        raise InputError(
            f"{path} is not a sound file that can be read, or is cut short. Export it as WAV or MP3."
        ) from error
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}. Check the name.") from error
    if decoder.rate not in _RATES:
        raise InputError(f"{path} has {decoder.rate} samples a second. Export it at 8 to 96 kHz.")
    return decoder

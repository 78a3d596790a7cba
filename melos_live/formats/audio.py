"""Sound files in and out, as mono samples."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import InputError
from melos_live.formats.atomic import replacing

_RATES = range(4_000, 384_001)
# A program that writes to a pipe cannot know the length, and declares a huge one.
_UNKNOWN_LENGTH = 0x7F00_0000
_LOUDEST = 2.0**31
_TRUSTED = 4000  # samples between looks at the wiring: a microphone's every block would cost too much


def audio_length(path: Path) -> tuple[float, int]:
    """The duration that the file declares, and its sample rate."""
    with _open(path) as file:
        return file.frames / file.samplerate, file.samplerate


def audio_blocks(path: Path, rate: int | None = None, seconds: float = 2.0) -> Iterator[Floats]:
    """The file in mono blocks of about `seconds`, at `rate` or its own. Memory stays bounded."""
    import soxr

    with _open(path) as file:
        blocks = _mono_blocks(file, path, max(1, round(seconds * file.samplerate)))
        if rate is None or rate == file.samplerate:
            yield from blocks
            return
        resampler = soxr.ResampleStream(file.samplerate, rate, 1, dtype="float64")
        for block in blocks:
            yield resampler.resample_chunk(block)
        yield resampler.resample_chunk(np.zeros(0), last=True)


def read_audio(path: Path, rate: int | None = None) -> tuple[Floats, int]:
    """The whole file in mono, at `rate` or its own, and that rate."""
    return np.concatenate(list(audio_blocks(path, rate))), rate or audio_length(path)[1]


def write_audio(path: Path, samples: Floats, rate: int) -> None:
    """Writes in the format that the extension names; WAV, AIFF and FLAC hold 16 bits."""
    import soundfile

    with replacing(path) as draft:
        try:
            soundfile.write(_name(draft), np.clip(samples, -1.0, 1.0), rate)
        except (soundfile.SoundFileError, TypeError) as error:
            raise InputError(f"Cannot write {path}. Name a .wav file on a disk with room for it.") from error


def _name(path: Path) -> str | bytes:
    """soundfile cannot encode a name that is not UTF-8, but on Windows needs a string for accents."""
    return str(path) if sys.platform == "win32" else os.fsencode(path)


def _open(path: Path) -> Any:
    import soundfile

    class Sequential(soundfile.SoundFile):  # type: ignore[misc]
        def seekable(self) -> bool:
            """soundfile seeks after every read if it can, which makes an MP3 decoder drop sound."""
            return False

    try:
        if Path(path).is_fifo() or Path(path).is_char_device():
            raise InputError(f"{path} is a pipe or a device. Save the sound as a file first.")
        with Path(path).open("rb") as raw:
            if not raw.read(1):
                raise InputError(f"{path} is empty. Record or copy it again.")
        with _decoder_silenced():
            file = Sequential(_name(path))
    except (soundfile.SoundFileError, TypeError) as error:  # TypeError: a .raw file has no header
        raise InputError(
            f"{path} is not a sound file that can be read, or is cut short. "
            "Export it as WAV, FLAC, Ogg, MP3 or AIFF."
        ) from error
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}. Check the name.") from error
    problem = _header_problem(file, path)
    if problem:
        file.close()
        raise problem
    return file


def _header_problem(file: Any, path: Path) -> InputError | None:
    # libsndfile shortens a truncated file to what is there, and says so only in its log.
    sizes = re.search(r"(?:data|SSND) : (\d+) \(should be (\d+)\)", file.extra_info)
    if sizes and int(sizes[2]) + 8 < int(sizes[1]) < _UNKNOWN_LENGTH:
        return _cut_short(path)
    if file.format == "OGG" and (file.frames >= 2**62 or "Junk after the last page" in file.extra_info):
        return _cut_short(path)
    if file.samplerate not in _RATES:
        return InputError(f"{path} has {file.samplerate} samples a second. Export it at 8 to 96 kHz.")
    return None


def _mono_blocks(file: Any, path: Path, size: int) -> Iterator[Floats]:
    import soundfile

    mixer, count = Downmix(), 0
    try:
        while len(block := file.read(size, dtype="float64", always_2d=True)):
            count += len(block)
            yield mixer.mono(block)
    except soundfile.SoundFileError as error:
        raise _cut_short(path) from error
    if not count:
        raise InputError(f"{path} holds no sound. Record or copy it again.")
    if count < 0.95 * file.frames < 2**61 and _declares_length(file, path):
        raise _cut_short(path)


def _declares_length(file: Any, path: Path) -> bool:
    """An MP3 with no Xing or Info frame has only a length guessed from its first bit rate."""
    if file.format != "MP3":
        return True
    with Path(path).open("rb") as raw:
        return re.search(rb"Xing|Info", raw.read(4096)) is not None


def _cut_short(path: Path) -> InputError:
    return InputError(
        f"{path} is cut short or damaged. Copy it again, or export it anew from a sound editor."
    )


class Downmix:
    """Channels to one, with finite samples. A channel wired out of phase is turned over, not cancelled."""

    def __init__(self) -> None:
        self._products: Floats | float = 0.0
        self._gains = np.ones(1)
        self._trusted = 0

    def mono(self, block: Floats) -> Floats:
        """(samples, channels) to (samples,)."""
        if not np.vdot(block, block) <= _LOUDEST**2:
            block = np.where(np.abs(block) <= _LOUDEST, block, 0.0)
        if block.shape[1] == 1:
            return block[:, 0]
        if self._trusted <= 0:
            self._gains, self._trusted = self._polarities(block) / block.shape[1], _TRUSTED
        self._trusted -= len(block)
        return block @ self._gains

    def _polarities(self, block: Floats) -> Floats:
        self._products = products = self._products + block.T @ block
        power = np.diag(products)
        first = int(np.argmax(power >= 0.01 * power.max()))
        return np.where(products[first] < -0.3 * np.sqrt(power[first] * power), -1.0, 1.0)


@contextmanager
def _decoder_silenced() -> Iterator[None]:
    """The MP3 decoder prints its own complaints about any file that it is tried on."""
    saved = None
    with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
        saved = os.dup(2)
        os.dup2(nowhere.fileno(), 2)
    try:
        yield
    finally:
        if saved is not None:
            os.dup2(saved, 2)
            os.close(saved)

"""This module opens a sound file as a tape, from which any second can be had at once."""

import tempfile
import threading
import weakref
from contextlib import suppress
from pathlib import Path

import numpy as np

from melos_live.errors import InputError, MelosError
from melos_live.formats.audio import Downmix, audio_blocks, audio_length, name_for_soundfile
from melos_live.sound.source.library import TapeLibrary
from melos_live.sound.source.tape import NotUnpackedError, Singles, Tape

_AHEAD = 600  # Seconds that are decoded beyond the last that was asked for.
_FULL_SCALE = 16384.0  # A lossy file may overshoot, so a bit is left spare.


def file_tapes() -> TapeLibrary:
    return TapeLibrary(open_file_tape)


def open_file_tape(name: str, patience: float | None = None) -> Tape:
    """Raises InputError. The file stays open, so it may be moved or deleted while it plays.

    Reading waits for a compressed file to be unpacked, for `patience` seconds at most.
    """
    import soundfile

    path = Path(name)
    seconds, rate = audio_length(path)
    with suppress(soundfile.SoundFileError):
        file = soundfile.SoundFile(name_for_soundfile(path))
        # A header may be wrong about the length, as in files that were joined or never closed.
        if file.subtype.startswith(("PCM", "FLOAT", "DOUBLE")) and abs(file.frames / rate - seconds) < 1e-3:
            downmix = Downmix()

            def fetch(second: int) -> Singles:
                try:
                    file.seek(min(second * rate, file.frames))
                    block = file.read(rate, always_2d=True)
                except soundfile.SoundFileError as error:
                    raise InputError(f"{path} has changed or is damaged. Load it again.") from error
                return (downmix.mono(block) if len(block) else np.zeros(0)).astype(np.float32)

            return Tape(rate, fetch)
        file.close()
    decoded = _Decoded(path, rate, patience)
    tape = Tape(rate, decoded.fetch)
    weakref.finalize(tape, decoded.close)
    return tape


class _Decoded:
    """This unpacks a compressed file in a thread, since one cannot be entered at an exact sample.

    The samples go to a temporary file that has no name, and goes with it.
    """

    def __init__(self, path: Path, rate: int, patience: float | None) -> None:
        self._path, self._patience = path, patience
        self._rate, self._changed = rate, threading.Condition()
        self._count, self._wanted, self._over = 0, 0, False
        self._failure: MelosError | None = None
        try:
            self._file = tempfile.TemporaryFile()  # noqa: SIM115
        except OSError as error:
            raise _no_room(path) from error
        threading.Thread(target=self._decode, args=(path,), daemon=True).start()

    def fetch(self, second: int) -> Singles:
        with self._changed:
            self._wanted = max(self._wanted, second + 1)
            self._changed.notify_all()
            enough = (second + 1) * self._rate
            if not self._changed.wait_for(lambda: self._over or self._count >= enough, self._patience):
                raise NotUnpackedError(f"{self._path} is still being unpacked.")
            if self._failure and self._count < enough:
                raise self._failure
            self._file.seek(2 * second * self._rate)
            samples = np.frombuffer(self._file.read(2 * self._rate), np.int16)
        return samples.astype(np.float32) / np.float32(_FULL_SCALE)

    def close(self) -> None:
        with self._changed:
            self._over = True
            self._changed.notify_all()
            self._file.close()

    def _decode(self, path: Path) -> None:
        try:
            for block in audio_blocks(path, seconds=1.0):
                data = np.clip(np.round(block * _FULL_SCALE), -32768, 32767).astype(np.int16).tobytes()
                with self._changed:
                    self._changed.wait_for(
                        lambda: self._over or self._count < (self._wanted + _AHEAD) * self._rate
                    )
                    if self._over:
                        return
                    self._file.seek(0, 2)
                    self._file.write(data)
                    self._count += len(block)
                    self._changed.notify_all()
        except (MelosError, OSError) as error:
            self._failure = error if isinstance(error, MelosError) else _no_room(path)
        finally:
            with self._changed:
                self._over = True
                self._changed.notify_all()


def _no_room(path: Path) -> MelosError:
    return MelosError(f"Cannot unpack {path} in {tempfile.gettempdir()}. Make room there, or use a WAV file.")

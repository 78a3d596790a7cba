"""WAV, AIFF and Ogg, through libsndfile."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from melos_live.formats.audio.decoder import Block, UnknownSoundError, cut_short
from melos_live.formats.audio.stretches import StretchFile, stretches

# A program that writes to a pipe cannot know the length, and declares a huge one.
_UNKNOWN_LENGTH = 0x7F00_0000


class SndfileDecoder:
    def __init__(self, path: Path) -> None:
        self._path = path
        with path.open("rb") as file:
            self._stretches = stretches(file)
        lengths = [(sound.frames, sound.samplerate) for sound in self._sounds()]
        if not lengths:
            raise UnknownSoundError
        self._seconds = sum(frames / rate for frames, rate in lengths)
        self.rate: int = lengths[0][1]

    def seconds(self) -> float:
        return self._seconds

    def blocks(self, seconds: float) -> Iterator[Block]:
        import soundfile

        for sound in self._sounds():
            count, size = 0, max(1, round(seconds * sound.samplerate))
            try:
                while len(block := sound.read(size, dtype="float64", always_2d=True)):
                    count += len(block)
                    yield sound.samplerate, block
            except soundfile.SoundFileError as error:
                raise cut_short(self._path) from error
            if count < 0.95 * sound.frames:
                raise cut_short(self._path)

    def _sounds(self) -> Iterator[Any]:
        import soundfile

        with self._path.open("rb") as file:
            for stretch in self._stretches:
                try:
                    sound = soundfile.SoundFile(StretchFile(file, stretch))
                except soundfile.SoundFileError as error:
                    raise UnknownSoundError from error
                with sound:
                    if sound.subtype.startswith("MPEG"):  # Its length would be a guess.
                        raise UnknownSoundError
                    if _is_truncated(sound):
                        raise cut_short(self._path)
                    yield sound


def _is_truncated(sound: Any) -> bool:
    # libsndfile shortens a truncated file to what is there, and says so only in its log.
    if sizes := re.search(r"(?:data|SSND) : (\d+) \(should be (\d+)\)", sound.extra_info):
        return int(sizes[2]) + 8 < int(sizes[1]) < _UNKNOWN_LENGTH
    return sound.format == "OGG" and (sound.frames >= 2**62 or "Junk after the last page" in sound.extra_info)

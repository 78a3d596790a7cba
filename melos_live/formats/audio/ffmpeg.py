"""MP3, FLAC, phone memos and the sound of videos, through the FFmpeg in PyAV's wheel."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import InputError
from melos_live.formats.audio.decoder import Block, UnknownSoundError, cut_short
from melos_live.formats.audio.stretches import Stretch, StretchFile

# Playlists and the like are left out: they would make FFmpeg open other files, or the network.
_CONTAINERS = (
    "aac,ac3,aiff,amr,asf,au,avi,caf,flac,flv,matroska,mov,mp3,mpeg,mpegts,nistsphere,ogg,w64,wav,wv"
)
# An MP3's first frame may count its frames and then its bytes.
_XING = re.compile(rb"(?:Xing|Info)\0\0\0[\x03\x07\x0b\x0f]....(....)", re.DOTALL)
_PADDING = 0.3  # Seconds by which an encoder's padding may lengthen a sound.
_SLACK = 0.05  # The share of a sound that may be missing or damaged.


class FfmpegDecoder:
    """Reads to the end of the file, whatever length it declares."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with self._opened() as stream:
            first = next(self._frames(stream), None)
            if first is None:
                raise UnknownSoundError
            self.rate: int = first.sample_rate
            declared = (stream.duration or 0) * stream.time_base
            self._declared = float(declared) if self._declares_length(stream) else 0.0

    def seconds(self) -> float:
        with self._opened() as stream:
            found = float(sum(packet.duration or 0 for packet in _packets(stream)) * stream.time_base)
        if self._declared and abs(found - self._declared) < _PADDING:
            return self._declared
        return found or sum(len(block) / rate for rate, block in self.blocks(2.0))

    def blocks(self, seconds: float) -> Iterator[Block]:
        heard = 0.0
        with self._opened() as stream:
            frames = self._frames(stream)
            for (rate, _), alike in groupby(frames, lambda it: (it.sample_rate, it.layout.nb_channels)):
                for block in _regrouped(map(_samples, alike), max(1, round(seconds * rate))):
                    heard += len(block) / rate
                    yield rate, block
        if heard < (1 - _SLACK) * self._declared - _PADDING:
            raise cut_short(self._path)

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        import av

        with self._path.open("rb") as file:
            # Without its name, so that FFmpeg goes by what it holds.
            nameless = StretchFile(file, Stretch(0, self._path.stat().st_size))
            try:
                options = {"format_whitelist": _CONTAINERS, "protocol_whitelist": "none"}
                # Before version 19, which has no such option, PyAV refused a tag that is not UTF-8.
                is_old = int(av.__version__.partition(".")[0]) < 19
                lenient: dict[str, Any] = {"metadata_errors": "replace"} if is_old else {}
                container = av.open(nameless, "r", container_options=options, **lenient)
            except av.FFmpegError as error:
                raise UnknownSoundError from error
            with container:
                # An iPhone adds a track of spatial sound, for which there is no decoder.
                if streams := [stream for stream in container.streams.audio if stream.codec_context]:
                    yield streams[0]
                elif container.streams.video:
                    raise InputError(
                        f"{self._path} is a video with no sound. Give one that has a sound track."
                    )
                else:
                    raise UnknownSoundError

    def _frames(self, stream: Any) -> Iterator[Any]:
        """A packet that cannot be decoded, such as the tag between two joined MP3 files, is passed over."""
        import av

        good = bad = 0
        for packet in _packets(stream):
            try:
                yield from packet.decode()
                good += 1
            except av.FFmpegError:
                bad += 1
        if good and bad > 4 + _SLACK * good:
            raise cut_short(self._path)

    def _declares_length(self, stream: Any) -> bool:
        """Otherwise it is a guess from the first bit rate, as for MP3 files that are joined or bare."""
        kind = stream.container.format.name.partition(",")[0]
        if kind != "mp3":
            return kind in ("flac", "mov")
        with self._path.open("rb") as file:
            header = _XING.search(file.read(4096))
        return header is not None and int.from_bytes(header[1]) > (1 - _SLACK) * self._path.stat().st_size


def _packets(stream: Any) -> Iterator[Any]:
    """Up to the end, or to damage that cannot be got past."""
    import av

    try:
        yield from stream.container.demux(stream)
    except (av.FFmpegError, IndexError):  # IndexError: a stream that appears part-way.
        return


def _samples(frame: Any) -> Floats:
    raw = frame.to_ndarray()
    samples = (raw.T if frame.format.is_planar else raw.reshape(-1, frame.layout.nb_channels)).astype(float)
    if raw.dtype.kind == "u":
        return samples / 128 - 1
    return samples / 2 ** (8 * raw.itemsize - 1) if raw.dtype.kind == "i" else samples


def _regrouped(pieces: Iterator[Floats], size: int) -> Iterator[Floats]:
    held: list[Floats] = []
    count = 0
    for piece in pieces:
        held.append(piece)
        if (count := count + len(piece)) >= size:
            *blocks, rest = np.split(np.concatenate(held), range(size, count + 1, size))
            yield from blocks
            held, count = [rest], len(rest)
    if count:
        yield np.concatenate(held)

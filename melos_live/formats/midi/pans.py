"""This module reads back where each voice of a take stood, from the take's MIDI file.

It goes through the bytes itself: mido would hold every pitch bend as an object, and a long take has millions.
"""

import heapq
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from melos_live.formats.midi.track import NAME, TEMPO
from melos_live.music.notes import BEND, CONTROL, NOTE_ON, PAN

_META, _CENTRE = 0xFF, 64
_EARLY = 0.005  # Seconds. A pan is set before its note, however the ticks were rounded.


class PanPoint(NamedTuple):
    """This is a voice's pan from `time` on."""

    time: float
    pan: float


def read_pans(data: bytes) -> dict[str, list[PanPoint]]:
    """The pans of each named track that has notes, from time 0. A damaged file gives what can be read.

    A voice's pan is that of the channel of its latest note, which also holds for MPE and shared channels.
    """
    ticks_per_beat = int.from_bytes(data[12:14])
    if not data.startswith(b"MThd") or not ticks_per_beat:
        return {}
    names: dict[int, str] = {}
    pans: dict[int, list[PanPoint]] = {}
    channel_pans, channel_tracks, track_channels = dict[int, int](), dict[int, int](), dict[int, int]()
    seconds, last_tick, beat = 0.0, 0, 0.5
    tracks = [_events(number, chunk) for number, chunk in enumerate(_track_chunks(data))]
    for tick, track, status, first, rest in heapq.merge(*tracks, key=lambda event: event[0]):
        seconds, last_tick = seconds + (tick - last_tick) * beat / ticks_per_beat, tick
        kind, channel = status & 0xF0, status & 15
        if status == _META and first == NAME:
            names[track] = rest.decode(errors="replace")
        elif status == _META and first == TEMPO:
            beat = int.from_bytes(rest[:3]) / 1e6
        elif kind == NOTE_ON and any(rest):
            channel_tracks[channel], track_channels[track] = track, channel
            _move(pans.setdefault(track, []), seconds - _EARLY, channel_pans.get(channel, _CENTRE))
        elif kind == CONTROL and first == PAN and rest:
            channel_pans[channel] = min(rest[0], 127)
            if channel_tracks.get(channel) == track and track_channels[track] == channel:
                _move(pans[track], seconds, channel_pans[channel])
    return {names[track]: points for track, points in pans.items() if track in names}


def _move(points: list[PanPoint], time: float, value: int) -> None:
    pan = (value - _CENTRE) / (_CENTRE if value < _CENTRE else _CENTRE - 1)
    if not points:
        points.append(PanPoint(0.0, pan))
    elif pan != points[-1].pan:
        points.append(PanPoint(max(time, points[-1].time), pan))


def _track_chunks(data: bytes) -> Iterator[bytes]:
    place = 0
    while place < len(data):
        end = place + 8 + int.from_bytes(data[place + 4 : place + 8])
        if data.startswith(b"MTrk", place):
            yield data[place + 8 : end]
        place = end


def _events(track: int, chunk: bytes) -> Iterator[tuple[int, int, int, int, bytes]]:
    """The tick, the track, the status, the first data byte and the other bytes of each event but bends."""
    place = tick = running = 0
    with suppress(IndexError):  # The chunk ends.
        while True:
            delta, place = _quantity_at(chunk, place)
            tick, status = tick + delta, chunk[place]
            if status >= 0xF0:  # A meta event has a kind and then a length, and SysEx only a length.
                length, start = _quantity_at(chunk, place + 1 + (status == _META))
                yield tick, track, status, chunk[place + 1], chunk[start : start + length]
                place = start + length
                continue
            if status >= 0x80:
                running, place = status, place + 1
            end = place + (1 if 0xC0 <= running < BEND else 2)
            if running < BEND:
                yield tick, track, running, chunk[place], chunk[place + 1 : end]
            place = end


def _quantity_at(chunk: bytes, place: int) -> tuple[int, int]:
    """A number of up to four bytes with seven bits each, and the place after it."""
    number = 0
    for last in range(place, place + 4):
        number = number << 7 | chunk[last] & 127
        if chunk[last] < 128:
            break
    return number, last + 1

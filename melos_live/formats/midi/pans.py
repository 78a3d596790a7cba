"""This module reads back where each voice of a take stood, from the take's MIDI file."""

import heapq
from typing import NamedTuple

from melos_live.formats.midi.events import META, track_chunks, track_events
from melos_live.formats.midi.track import NAME, TEMPO
from melos_live.music.notes import CONTROL, NOTE_ON, PAN

_CENTRE = 64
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
    tracks = [track_events(number, chunk) for number, chunk in enumerate(track_chunks(data))]
    for tick, track, status, first, rest in heapq.merge(*tracks, key=lambda event: event[0]):
        seconds, last_tick = seconds + (tick - last_tick) * beat / ticks_per_beat, tick
        kind, channel = status & 0xF0, status & 15
        if status == META and first == NAME:
            names[track] = rest.decode(errors="replace")
        elif status == META and first == TEMPO:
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

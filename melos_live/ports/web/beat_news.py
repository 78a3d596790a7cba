"""Tells the pages about the beat only when they could not have counted it themselves."""

from typing import TYPE_CHECKING

from melos_live.ports.web.messages import Message

if TYPE_CHECKING:
    from melos_live.live.beat.beat import Beat

_TOLERANCE = 0.01  # Seconds.
_BPM_TOLERANCE = 0.2  # A tempo that is followed from outside never stands quite still.


class BeatNews:
    def __init__(self, beat: "Beat") -> None:
        self._beat = beat
        self._told: Message | None = None

    def check(self, now: float) -> Message | None:
        beat, told = self._beat, self._told
        position = beat.heard_position(now)
        if told and (told["meter"], told["running"]) == (beat.meter, beat.running):
            counted = told["position"] + beat.running * (now - told["time"]) * told["bpm"] / 60
            in_step = abs(counted - position) * 60 / beat.bpm < _TOLERANCE
            if in_step and abs(told["bpm"] - beat.bpm) < _BPM_TOLERANCE:
                return None
        fields = {"position": position, "bpm": beat.bpm, "meter": beat.meter, "running": beat.running}
        self._told = {"type": "beat", "voice": "", "time": now, **fields}
        return self._told

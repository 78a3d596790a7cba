"""This module looks at the engine for what no event tells, and gives the pages whatever has changed."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING

from melos_live.live.materials.material import Material
from melos_live.live.text_input.text_buffer import Source, WholeText
from melos_live.ports.web.messages import Message
from melos_live.score import Plan

if TYPE_CHECKING:
    from melos_live.live.beat.beat import Beat
    from melos_live.live.engine import Engine

_BEAT_TOLERANCE = 0.01  # Seconds.
_BPM_TOLERANCE = 0.2  # A tempo that is followed from outside never stands quite still.
_TURNS_SHOWN = 20
_EXCERPT = 200  # Characters.


class BeatNews:
    """This tells the pages about the beat, but only when they could not have counted it themselves."""

    def __init__(self, beat: "Beat") -> None:
        self._beat = beat
        self._told: Message | None = None

    def check(self, now: float) -> Message | None:
        beat, told = self._beat, self._told
        position, beats = beat.heard_position(now), beat.time_signature.beats
        if told and (told["meter"], told["beats"], told["running"]) == (beat.meter, beats, beat.running):
            counted = told["position"] + beat.running * (now - told["time"]) * told["bpm"] / 60
            in_step = abs(counted - position) * 60 / beat.bpm < _BEAT_TOLERANCE
            if in_step and abs(told["bpm"] - beat.bpm) < _BPM_TOLERANCE:
                return None
        fields = {"position": position, "bpm": beat.bpm, "meter": beat.meter, "running": beat.running}
        self._told = {"type": "beat", "voice": "", "time": now, "beats": beats, **fields}
        return self._told


class StatusNews:
    """This tells the pages about each voice's status, the chord, the clips, and damaged scenes."""

    def __init__(self, engine: "Engine") -> None:
        self._engine = engine
        self._told: dict[str, dict[str, Message]] = {}  # By voice, and then by type.
        self.chord = ""  # The last one that fell due.

    def forget(self) -> None:
        self._told = {}

    def keep_only(self, voices: Iterable[str]) -> None:
        self._told = {name: self._told[name] for name in ("", *voices) if name in self._told}

    def check(self, voices: Iterable[str]) -> Iterator[Message]:
        """An empty name stands for the whole engine."""
        for voice in voices:
            told = self._told.setdefault(voice, {})
            for kind, fields in (self._of_voice(voice) if voice else self._of_engine()).items():
                # A page starts out with nothing of each kind.
                if fields != told[kind] if kind in told else any(fields.values()):
                    told[kind] = fields
                    yield {"type": kind, "voice": voice, "time": self._engine.clock.now(), **fields}

    def _of_voice(self, voice: str) -> dict[str, Message]:
        status = self._engine.status(voice)
        return {
            "moves": {"goals": status.goals, "mapped": status.mapped},
            "cued": {"text": status.cued and _label(status.cued)},
            "readings": {"readings": status.readings, "picked": status.picked},
        }

    def _of_engine(self) -> dict[str, Message]:
        engine, scenes = self._engine, self._engine.stored_scenes
        self.chord = self.chord if engine.chord_sounds else ""
        turns = [
            _clip(f"{voice}:{count}", turn.plan)
            for voice in engine.clips.series
            for count, turn in enumerate(islice(reversed(engine.listener(voice).turns.kept), _TURNS_SHOWN), 1)
        ]
        clips = [_clip(name, engine.clips.plan(name)) for name in engine.clips.names]
        damaged = {name: why for name, why in scenes.by_name.items() if isinstance(why, str)}
        return {
            "harmony": {"symbol": self.chord},
            "clips": {"clips": clips, "turns": turns},
            "damage": {"file": scenes.damage, "scenes": damaged},
        }


def _clip(name: str, plan: Plan) -> Message:
    seconds = plan.syllables[-1].end - plan.syllables[0].start
    return {"name": name, "text": plan.text[:_EXCERPT], "seconds": seconds}


def _label(text: Source | Material) -> str:
    if isinstance(text, Material):
        return f"(the clip {text.clip})" if text.clip else "(its plan)"
    return text.text[:_EXCERPT] if isinstance(text, WholeText) else "(the text of its file)"

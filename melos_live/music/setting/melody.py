"""This is the value of the `melody` control. It is light enough for the process that keeps time."""

import pickle
from dataclasses import dataclass, field, replace
from itertools import count

from melos_live.score import Plan, Written

MOST_SYLLABLES = 4000  # Of a clip. A job carries the melody, and must stay quick to send.
_NUMBERS = count(1)


@dataclass(frozen=True, slots=True)
class Melody:
    """A melody is a clip's name until it is looked up, and then has a `number` of its own.

    `packed` holds the clip's plan, so that a job is sent as fast with a long melody as with a short one.
    """

    name: str
    number: int = field(default=0, compare=False)
    packed: bytes = field(default=b"", compare=False, repr=False)
    written: Written | None = field(default=None, compare=False)
    opening: tuple[float, float] = field(default=(0.0, 0.0), compare=False)  # A time and a pitch.

    @classmethod
    def of(cls, name: str, plan: Plan) -> "Melody":
        syllables = tuple(replace(it, source=None) for it in plan.syllables[:MOST_SYLLABLES])
        packed = pickle.dumps(replace(plan, text="", syllables=syllables))
        return cls(name, next(_NUMBERS), packed, plan.written, (syllables[0].start, syllables[0].pitch))

    @property
    def plan(self) -> Plan:
        plan: Plan = pickle.loads(self.packed)
        return plan


@dataclass(frozen=True, slots=True)
class GivenTune:
    """A given tune is a melody with the controls that move it. `compass` lies before `transpose`."""

    melody: Melody
    number: int
    key: float | None = None
    range: float = 1.0
    tempo: float = 1.0
    compass: tuple[float, float] | None = None

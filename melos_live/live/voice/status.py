"""A status says what a voice is about to do, which no event tells, so that a display need not guess."""

from dataclasses import dataclass

from melos_live.live.controls.glides import Course
from melos_live.live.controls.parsing import to_atoms
from melos_live.live.controls.table import CONTROLS
from melos_live.live.events import Atom
from melos_live.live.materials.material import Material
from melos_live.live.text_input.text_buffer import Source
from melos_live.live.voice.voice import Voice


@dataclass(frozen=True, slots=True)
class Status:
    """A status has, by control, the `goals` of glides with the times of arrival, and what is `mapped`.

    `cued` is a text that a scene has put in place, which waits for `again`. `readings` are those that `pick`
    would take now, and `picked` counts them from 0.
    """

    goals: dict[str, tuple[tuple[Atom, ...], float]]
    mapped: dict[str, tuple[Atom, ...]]
    cued: Source | Material | None
    readings: tuple[str, ...]
    picked: int | None


def status_of(voice: Voice, glides: list[Course]) -> Status:
    goals = {
        name: (to_atoms(CONTROLS[name], value), course.began + course.seconds)
        for course in glides
        for name, value in course.goal.items()
    }
    mapped = {name: voice.settings.atoms(name) for name in voice.controls.mapped}
    is_cued = voice.is_cued and not voice.settings.part and voice.settings.answer != "text"
    material = voice.queue.current
    readings, picked = material.on_offer() if material else ((), None)
    return Status(goals, mapped, voice.last_text if is_cued else None, readings, picked)

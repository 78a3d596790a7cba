"""The engine keeps its clips here: recordings, plans and melodies that any port can ask for by name."""

from collections.abc import Callable

from melos_live.errors import InputError
from melos_live.live.controls.arguments import quoted, unknown
from melos_live.live.materials.material import Material
from melos_live.live.materials.plan import ReadyPlan
from melos_live.music.setting.melody import Melody
from melos_live.score import Plan


def clip_name(name: str) -> str:
    """Checks the name of a clip that is loaded. A colon is kept for those of a series, as in `mic:1`."""
    if not (0 < len(name) <= 32 and all(c.isalnum() or c in "_-." for c in name)) or name.lower() == "off":
        raise InputError(f"{quoted(name)} cannot name a clip; use up to 32 letters, digits, _ - or .")
    return name


class Clips:
    """This library holds plans by name. A name is only ever looked up here, and never opens a file.

    A `series` gives a listening voice's turns: `series["mic"]` is asked for the "1" of `mic:1`, and may
    raise InputError. `tapes` has the recordings that will be played, each with the latest second at which a
    plan enters it, so that a sound card can have them ready.
    """

    def __init__(self) -> None:
        self._loaded: dict[str, tuple[Plan, Material]] = {}
        self._melodies: dict[str, tuple[Plan | None, Melody]] = {}
        self.series: dict[str, Callable[[str], Plan]] = {}
        self.tapes: dict[str, float] = {}

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self._loaded)

    def add(self, name: str, plan: Plan) -> None:
        """Takes a moment for a long plan, so it is best done before anything plays."""
        if not plan.syllables:
            raise InputError(f"the clip {quoted(name)} holds no syllables; give it another plan")
        self._loaded[clip_name(name)] = plan, _named(name, plan)
        self.note_tape(plan)

    def note_tape(self, plan: Plan) -> None:
        if plan.syllables and (source := plan.syllables[0].source):
            self.tapes[source.tape] = max(self.tapes.get(source.tape, 0.0), source.heard.start)

    def plan(self, name: str) -> Plan:
        """Raises InputError if there is no such clip."""
        series, colon, which = name.partition(":")
        if colon and series in self.series:
            return self.series[series](which)
        if name in self._loaded:
            return self._loaded[name][0]
        if colon:
            raise InputError(f"there is no clip {quoted(name)}; only a voice that listens has turns")
        if not self._loaded:
            raise InputError(f"there is no clip {quoted(name)}; load one with --clip NAME=FILE")
        raise unknown("clip", name, self._loaded)

    def melody(self, melody: Melody) -> Melody:
        """Looks up a value of the control. One that came from a file is known by its name from then on."""
        if melody.number:
            self._melodies[melody.name] = self._loaded.get(melody.name, (None,))[0], melody
            return melody
        made_from, known = self._melodies.get(melody.name, (None, None))
        plan = None if known and not made_from and melody.name not in self._loaded else self.plan(melody.name)
        if plan is not None and (plan is not made_from or not known):
            made_from, known = self._melodies[melody.name] = plan, Melody.of(melody.name, plan)
        assert known
        return known

    def material(self, name: str) -> Material:
        """Gives what a voice plays. For a loaded clip it is always the same, so scenes can recognise it."""
        if name in self._loaded:
            return self._loaded[name][1]
        material = ReadyPlan(self.plan(name))
        material.from_visitor = True
        return material


def _named(name: str, plan: Plan) -> Material:
    material = ReadyPlan(plan)
    material.clip = name
    return material

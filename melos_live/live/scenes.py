"""A scene stores every voice's controls and last text under a name, and recalls them."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import Any

from melos_live.errors import InputError
from melos_live.live.arrangement import Basis
from melos_live.live.clock import Clock
from melos_live.live.controls.arguments import number, quoted, unknown
from melos_live.live.controls.glides import Values
from melos_live.live.controls.parsing import MAX_GLIDE, Morph
from melos_live.live.controls.table import CONTROLS, EVERY_VOICE
from melos_live.live.dispatch import Dispatch
from melos_live.live.events import ScenesEvent
from melos_live.live.materials.loop import KeptPhrase
from melos_live.live.materials.material import Material
from melos_live.live.text_input.text_buffer import Source
from melos_live.live.voice.voice import Voice
from melos_live.live.voices import Voices

MAX_SCENES = 256
_LONGEST_NAME = 64
_SHARED = tuple(name for name, control in CONTROLS.items() if control.shared)
_BLEND = ("style", "morph")
_OWN = tuple(name for name in CONTROLS if name not in _SHARED)


@dataclass(frozen=True, slots=True)
class Place:
    """A place is where a voice is in a reading of its text. With `at` None, the text is over."""

    at: int | None = None
    reading: int = 0
    paused: bool = False


@dataclass(frozen=True, slots=True)
class VoiceScene:
    """This is one voice's part of a scene. `controls` are parsed values; those left out stay as they are.

    `seed` is the one that was drawn for `text`. A `stopped` text is not said although `loop` is on.
    `frozen` are the phrases that were being repeated, under `basis`. A `clip` stands for `text`.
    """

    controls: dict[str, Any]
    text: Source | Material | None = None
    seed: int | None = None
    stopped: bool = False
    frozen: tuple[KeptPhrase, ...] = ()
    basis: Basis = Basis()  # noqa: RUF009 (frozen)
    clip: str = ""
    place: Place | None = None  # Only for resuming a show.


@dataclass(frozen=True, slots=True)
class Scene:
    """A scene has a part for each voice, and `controls` for every voice that does not set its own."""

    controls: Mapping[str, Any]
    voices: Mapping[str, VoiceScene]


def scene_name(name: str) -> str:
    if not (0 < len(name) <= _LONGEST_NAME and name.isprintable() and name == " ".join(name.split())):
        raise InputError(
            f"{quoted(name)} cannot name a scene; use up to {_LONGEST_NAME} characters, with single spaces"
        )
    return name


class Scenes:
    """This keeps the scenes in the order of their numbers. A damaged one is kept as the reason why.

    `on_change` is given each scene that is stored, and None for one that is forgotten.
    """

    def __init__(self, voices: Voices, clock: Clock, dispatch: Dispatch) -> None:
        self._voices, self._clock, self._dispatch = voices, clock, dispatch
        self.by_name: dict[str, Scene | str] = {}
        self.current: str | None = None
        self._set_for_all: set[str] = set()  # The controls that the last scene set for every voice.
        self.damage: str | None = None  # Of their file.
        self.on_change: Callable[[str, Scene | None], None] = lambda name, scene: None

    def present(self, *, with_places: bool = False) -> Scene:
        """Gives the voices as they are. With places it is saved unasked, so it leaves out what was heard."""
        shared = {control: getattr(self._voices.defaults, control) for control in _SHARED}
        parts = {name: _as_it_is(voice) for name, voice in self._voices.by_name.items()}
        for name, voice in self._voices.by_name.items() if with_places else ():
            part = VoiceScene(parts[name].controls) if name in self._voices.listeners else parts[name]
            parts[name] = replace(part, place=Place(*voice.place, voice.performer.paused))
        return Scene(shared, parts)

    def resume(self, scene: Scene, current: str | None) -> None:
        """Sets a scene that has places, whatever the voices were given."""
        voices, scene = self._voices, self._with_clips(scene)
        voices.check_room(scene.voices)
        self._move(EVERY_VOICE, scene.controls, 0.0)
        for name, part in scene.voices.items():
            voice, place = voices.voice(name), part.place or Place()
            self._set(voice, {**scene.controls, **part.controls}, replace(part, stopped=True), 0.0, True)
            if part.text and place.at is not None:
                voice.say(part.text, voice.seed if part.seed is None else part.seed, place.at, place.reading)
            (voice.pause if place.paused else voice.resume)()
        self.current = current
        self.announce()

    def store(self, parts: Sequence[str]) -> None:
        name = scene_name(" ".join(parts))
        if name not in self.by_name and len(self.by_name) >= MAX_SCENES:
            raise InputError(f"store: there are already {MAX_SCENES} scenes; store over one, or forget one")
        scene = self.present()
        self.by_name[name], self.current = scene, name
        self.on_change(name, scene)
        self.announce()

    def forget(self, parts: Sequence[str]) -> None:
        # Never by number: the numbers close up, so a message that came twice would delete two scenes.
        if (name := " ".join(parts)) not in self.by_name:
            raise self._unknown(name)
        del self.by_name[name]
        self.on_change(name, None)
        self.announce()

    def replace(self, scenes: Mapping[str, Scene | str]) -> None:
        """The file has been read anew."""
        self.by_name = dict(scenes)
        self.announce()

    def check(self, name: str) -> None:
        """Raises InputError unless there is such a scene, undamaged."""
        if isinstance(scene := self.by_name[self._asked_for([name])[0]], str):
            raise InputError(scene)

    def recall(self, parts: Sequence[str]) -> None:
        """A name or a number, then any seconds to glide. A refusal changes nothing."""
        name, seconds = self._asked_for(parts)
        if isinstance(scene := self.by_name[name], str):
            raise InputError(f"recall: {scene}")
        voices, scene = self._voices, self._with_clips(scene)
        voices.check_room(scene.voices)
        known, started = set(voices.by_name), self._to_start(scene)
        # What the last scene set for all voices must not linger for those that are made later.
        goal, defaults = voices.own_defaults.with_values(scene.controls), voices.defaults
        lingering = [
            it for it in self._set_for_all if it not in _SHARED and getattr(goal, it) != getattr(defaults, it)
        ]
        self._move(EVERY_VOICE, {**{it: getattr(goal, it) for it in lingering}, **scene.controls}, seconds)
        self._set_for_all = {*scene.controls, *(_BLEND if scene.controls.keys() & _BLEND else ())}
        for voice in dict.fromkeys([*voices.by_name, *scene.voices]):
            if not (part := scene.voices.get(voice)):
                voices.by_name[voice].is_cued = False
                self._move(voice, scene.controls, seconds)
            elif voice in known:
                self._set(
                    voices.voice(voice), {**scene.controls, **part.controls}, part, seconds, voice in started
                )
            else:
                # A new voice has nowhere to glide from, but joins the glides of the whole engine.
                own = {name: it for name, it in {**scene.controls, **part.controls}.items() if name in _OWN}
                self._set(voices.voice(voice), own, part, 0.0, voice in started)
        self.current = name
        self.announce(seconds)

    def announce(self, seconds: float = 0.0) -> None:
        self.current = self.current if self.current in self.by_name else None
        self._dispatch.announce(
            ScenesEvent("", self._clock.now(), tuple(self.by_name), self.current, seconds)
        )

    def _with_clips(self, scene: Scene) -> Scene:
        """Looks up the clips that a scene from the file only names. Raises InputError."""
        material = self._voices.clips.material
        parts = {
            name: replace(part, text=material(part.clip)) if part.clip and not part.text else part
            for name, part in scene.voices.items()
        }
        return Scene(scene.controls, parts)

    def _asked_for(self, parts: Sequence[str]) -> tuple[str, float]:
        """A name may end in a number. Sent as one string it is a name first; sent apart, a glide first."""
        whole = " ".join(parts)
        start, _, last = whole.rpartition(" ")
        name, shorter = self._find(whole), self._find(start)
        is_time = last.replace(".", "", 1).removeprefix("-").isdecimal()
        if shorter and is_time and (name is None or (len(parts) > 1 and parts[-1] == last)):
            try:
                return shorter, number(last, 0, MAX_GLIDE)
            except InputError as error:
                raise InputError(f"recall: the glide {error}") from None
        if name is None:
            raise self._unknown(start if start and is_time else whole)
        return name, 0.0

    def _find(self, asked: str) -> str | None:
        if asked in self.by_name:
            return asked
        by_number = {str(place): name for place, name in enumerate(self.by_name, 1)}
        by_any_case = {name.casefold(): name for name in self.by_name}
        return by_number.get(asked) or by_any_case.get(asked.casefold())

    def _unknown(self, name: str) -> InputError:
        if self.damage:
            return InputError(f"there is no scene {quoted(name)}, and {self.damage}")
        if not self.by_name:
            return InputError("there are no scenes yet; store one first")
        if name.isdecimal():
            return InputError(
                f"there is no scene {name[:9]}; their numbers run from 1 to {len(self.by_name)}"
            )
        return unknown("scene", name, self.by_name)

    def _to_start(self, scene: Scene) -> list[str]:
        """The voices that start the scene afresh, cutting what they were saying.

        One that is already looping the same text carries on, unless another voice starts that text now.
        """
        texts: dict[str, object] = {}
        starting = []
        for name, part in scene.voices.items():
            voice = self._voices.by_name.get(name)
            if part.frozen:
                texts[name] = [phrase.written for phrase in part.frozen]
                heard = [phrase.syllables for phrase in voice.queue.loop.frozen] if voice else []
                carries_on = heard == [phrase.syllables for phrase in part.frozen]
            elif part.text and {**scene.controls, **part.controls}.get("loop") and not part.stopped:
                texts[name] = part.text
                carries_on = bool(voice and voice.loops and voice.last_text == part.text)
            else:
                continue
            starting += [] if carries_on else [name]
        return [name for name, text in texts.items() if any(texts[other] == text for other in starting)]

    def _set(self, voice: Voice, controls: Values, part: VoiceScene, seconds: float, starts: bool) -> None:
        entrances = self._voices.entrances
        loops = bool(controls.get("loop")) and not part.stopped
        if starts:
            if listener := self._voices.listeners.get(voice.name):
                listener.stop()
            voice.stop(done=False)
            entrances.join(voice)
        count = controls.pop("freeze", None)
        with voice.performer.changing_over() if starts else nullcontext():
            if starts:
                self._freeze(voice, 0)
            self._move(voice.name, controls, seconds)
        seed = entrances.seed(voice) if part.seed is None else part.seed
        if part.frozen and starts:
            voice.queue.loop.restore(part.frozen, part.basis)
            self._freeze(voice, count or len(part.frozen))
        if part.text and starts and loops:
            voice.say(part.text, seed)
        elif (part.text and part.text != voice.last_text) or (part.stopped and voice.loops):
            voice.put_in_place(part.text, seed)
        voice.is_cued = bool(part.text) and not (loops or part.frozen or part.place)
        if count is not None:
            self._freeze(voice, count)

    def _freeze(self, voice: Voice, count: int) -> None:
        if count != voice.settings.freeze:
            self._voices.move(voice.name, {"freeze": count}, {}, 0.0)

    def _move(self, voice: str, controls: Mapping[str, Any], seconds: float) -> None:
        """Numbers, style and mood glide. The others have no values in between, and change at once."""
        if self._voices.beat.link:  # Link's test plan forbids a set that is loaded to change the tempo.
            controls = {name: value for name, value in controls.items() if name != "bpm"}
        settings = self._voices.base(voice)
        goal, at_once, goals = settings.with_values(controls), dict(controls), dict[str, Values]()
        for name in controls if seconds else ():
            value = getattr(goal, name)
            if CONTROLS[name].kind in ("number", "mood") and value != getattr(settings, name):
                goals[name] = {name: at_once.pop(name)}
        if seconds and goal.style != settings.style:
            at_once = {name: value for name, value in at_once.items() if name not in _BLEND}
            on_fader = _in_force(settings.morph) == _in_force(goal.morph) is not None
            goals["morph" if on_fader else "style"] = {"style": goal.style, "morph": goal.morph}
        self._voices.move(voice, at_once, goals, seconds)


def _in_force(morph: Morph | None) -> tuple[str, str] | None:
    return morph.pair if morph and morph.blend else None


def _as_it_is(voice: Voice) -> VoiceScene:
    settings, loop = voice.controls.base, voice.queue.loop
    return VoiceScene(
        {name: getattr(settings, name) for name in _OWN},
        voice.last_text,
        voice.seed if voice.last_text and settings.seed is None else None,
        stopped=settings.loop and not voice.loops,
        frozen=loop.copy(voice.settings),
        basis=loop.basis,
        clip=voice.last_text.clip if isinstance(voice.last_text, Material) else "",
    )

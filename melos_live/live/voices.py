"""Voices are made and removed here, and their controls are moved."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from melos_live.errors import InputError, blaming
from melos_live.live.answers import Answers
from melos_live.live.beat.beat import Beat
from melos_live.live.clip_following import ClipFollowing
from melos_live.live.clips import Clips
from melos_live.live.clock import Clock
from melos_live.live.controls.echoes import Echoes
from melos_live.live.controls.glides import Course, Glides, Values, way
from melos_live.live.controls.layers import KEY_PLAYED, KEYS_HELD, LayeredControls
from melos_live.live.controls.parsing import AUTO_SCALE, AutoTempo, Morph, goal_of, seconds_of, voice_name
from melos_live.live.controls.parts import Role, final_role
from melos_live.live.controls.settings import Settings
from melos_live.live.controls.table import CONTROLS, EVERY_VOICE
from melos_live.live.dispatch import Dispatch
from melos_live.live.entrances import Entrances
from melos_live.live.events import ControlEvent, LayerEvent, VoicesEvent
from melos_live.live.harmony.ensembles import Ensembles
from melos_live.live.limits import MAX_VOICES
from melos_live.live.mixer import Mix
from melos_live.live.planning.scheduling import Planning
from melos_live.live.visitors.loudspeakers import Loudspeakers
from melos_live.live.visitors.turns import Turns
from melos_live.live.voice.heard import HeardSpeech
from melos_live.live.voice.status import Status, status_of
from melos_live.live.voice.voice import Voice
from melos_live.music.setting.melody import Melody
from melos_live.prosody.styles.style import Style

# General MIDI keeps channel 10 for drums, so it is given out last.
_CHANNELS = (*range(1, 10), *range(11, 17), 10)


class Voices:
    """This holds the voices, and the `defaults` of those still to be made, which start from `opening`.

    They move as a voice's do, under the name `*`. Glides in `opening` begin when the first voice is made.
    """

    def __init__(
        self,
        opening: Mapping[str, Any],
        styles: Mapping[str, Style],
        clips: Clips,
        clock: Clock,
        dispatch: Dispatch,
        planning: Planning,
        on_done: Callable[[], None],
    ) -> None:
        self._opening = {name: value for name, value in opening.items() if seconds_of(value)}
        still = {name: value for name, value in opening.items() if name not in self._opening}
        if morph := self._opening.get("morph"):
            still["morph"] = Morph(morph.pair, 0.0)
        self.clips = clips
        still = {name: self._looked_up(value) for name, value in still.items()}
        self._for_all = LayeredControls(Settings().with_values(still), styles)
        self.own_defaults = self.defaults  # As the user set them, whatever scenes have done since.
        self._styles, self._planning, self._on_done = styles, planning, on_done
        self._clock, self._dispatch = clock, dispatch
        self.beat = Beat(
            clock, dispatch, float(self.defaults.bpm), lambda bpm: self.set(EVERY_VOICE, "bpm", bpm)
        )
        self.beat.set_meter(self.defaults.time_signature)
        self.by_name: dict[str, Voice] = {}
        self.listeners: dict[str, HeardSpeech] = {}
        self.mix = Mix(self.by_name, clock, dispatch)
        self.entrances = Entrances(clock, self.beat, self._playing)
        self.answers = Answers(self.by_name, self.entrances, lambda: self._for_all.settings.answer, clock.now)
        self._clips_played = ClipFollowing()
        timing = clock, dispatch, self.beat
        self.ensembles = Ensembles(self.by_name, timing, planning)
        self._channels: dict[str, int] = {}
        self._glides = Glides(clock, lambda name, values: self._apply(name, values, gliding=True))
        self._echoes = Echoes(clock, dispatch)

    @property
    def defaults(self) -> Settings:
        return self._for_all.base

    def settings(self, name: str) -> Settings:
        return self.by_name[name].settings if name in self.by_name else self.defaults

    def base(self, name: str) -> Settings:
        return self.by_name[name].controls.base if name in self.by_name else self.defaults

    def status(self, name: str) -> Status:
        return status_of(self.by_name[name], self._glides.of(name))

    def channel(self, name: str) -> int:
        return self.settings(name).channel or self._channels.get(name, 1)

    def voice(self, name: str) -> Voice:
        """The voice of this name, made on first use."""
        if name not in self.by_name:
            self.check_room([name])
            taken = [self.channel(other) for other in self.by_name]
            self._channels[name] = min(_CHANNELS, key=taken.count)
            timing = self._clock, self._dispatch, self.beat
            controls, gain = self._for_all.copy(), lambda: self.mix.of(name)[0]
            self.by_name[name] = Voice(name, controls, timing, self._planning, gain, self._on_done)
            self.by_name[name].on_fit = self._follow_clip
            self.announce_voices()
            self._update(self.by_name[name])
            self._glides.share(EVERY_VOICE, name)
            while self._opening:
                self.set(EVERY_VOICE, *self._opening.popitem())
        return self.by_name[name]

    def check_room(self, names: Iterable[str]) -> None:
        """Raises InputError unless all these voices exist, or can be made."""
        if len({*map(voice_name, names), *self.by_name}) > MAX_VOICES:
            raise InputError(f"there can be only {MAX_VOICES} voices; use one of them, or remove one")

    def named(self, name: str) -> list[Voice]:
        return list(self.by_name.values()) if name == EVERY_VOICE else [self.voice(name)]

    def listener(self, name: str) -> HeardSpeech:
        if name not in self.listeners:
            voice, loudspeakers = self.voice(name), Loudspeakers(lambda it: self.settings(it).room)
            self._dispatch.watchers.append(loudspeakers.watch)
            turns = Turns(name, self._clock, self._dispatch, loudspeakers)
            turns.chance.seed(voice.settings.seed)
            self.clips.series[name] = turns.clip
            self.answers.listen_to(name, turns)
            self.listeners[name] = HeardSpeech(
                voice,
                self._clock,
                self._dispatch,
                turns,
                lambda: self._lead(name),
                lambda: self.answers.are_on,
            )
        return self.listeners[name]

    def remove(self, voice: Voice) -> None:
        self._glides.cancel_all(voice.name)
        self._echoes.forget(voice.name)
        del self.by_name[voice.name], self._channels[voice.name]
        self.ensembles.update(voice)
        self.mix.update(voice.name)
        self.announce_voices()

    def set(self, name: str, control: str, value: Any, origin: object = None) -> None:
        """Moves one control to a parsed value, which may be a glide."""
        value = self._looked_up(value)
        name = EVERY_VOICE if CONTROLS[control].shared else name
        names = [EVERY_VOICE, *self.by_name] if name == EVERY_VOICE else [name]
        if isinstance(value, Morph) and not value.pair:
            # A position alone is for the voices that have a pair. If none has, it is refused.
            names = [name for name in names if self.settings(name).morph] or names
            self.settings(names[0]).pair_for(value)
        if control == "part" and value:
            names = self._able_to_follow(name, value)
        elif name == EVERY_VOICE:
            self._opening.pop("morph" if control == "style" else control, None)
            if not isinstance(value, Morph) or value.pair or self.own_defaults.morph:
                self.own_defaults = self.own_defaults.with_values({control: value})
        else:
            self.voice(name)
        goal, seconds = {control: goal_of(value)}, seconds_of(value)
        for name in names:
            self.move(name, {} if seconds else goal, {control: goal} if seconds else {}, seconds, origin)

    def move(
        self, name: str, at_once: Values, goals: Mapping[str, Values], seconds: float, origin: object = None
    ) -> None:
        """Sets some controls of a voice, or of the defaults, and lets those in `goals` glide."""
        settings = self.settings(name)
        if name in self.by_name and "key" in (*at_once, *goals):
            self.by_name[name].controls.set_layer(KEY_PLAYED, {})
        try:
            at_once = {control: self._looked_up(value) for control, value in at_once.items()}
        except InputError as error:  # A scene may name a clip that is not loaded today.
            self._dispatch.report(str(error), name if name in self.by_name else "")
            at_once = {control: value for control, value in at_once.items() if control != "melody"}
        for control in at_once:
            self._glides.cancel(name, control)
        if at_once:
            self._apply(name, at_once, origin)
        if goals:
            # A glide of the key starts from the one that was played.
            settings, now = replace(self.base(name), key=settings.key), self._clock.now()
            own_key = self._own_key(name, settings)
            courses = {
                control: Course(way(control, settings, goal[control], own_key), goal, now, seconds)
                for control, goal in goals.items()
            }
            self._glides.start(name, courses)

    def set_layer(self, voice: Voice, layer: str, values: Values) -> None:
        voice.controls.set_layer(layer, values)
        self._update(voice)

    def lay_over(self, name: str, layer: str, values: Values) -> None:
        """Lays values over a voice's controls, or over those of all voices, present and to come."""
        for_all = name == EVERY_VOICE or any(CONTROLS[control].shared for control in values)
        voices = self.named(EVERY_VOICE if for_all else name)
        if isinstance(morph := values.get("morph"), Morph):
            # The pair is named now, since the fader below may lose it.
            values = {**values, "morph": replace(morph, pair=self.base(name).pair_for(morph))}
        if for_all:
            self._for_all.set_layer(layer, values)
            self._steer_beat(values)
        for voice in voices:
            self.set_layer(voice, layer, values)
            for control in values:
                event = LayerEvent(voice.name, self._clock.now(), control, voice.settings.atoms(control))
                self._echoes.send(event, gliding=True)

    def announce_voices(self) -> None:
        self._dispatch.announce(VoicesEvent("", self._clock.now(), tuple(self.by_name)))

    def close(self) -> None:
        self.beat.close()
        for name in (EVERY_VOICE, *self.by_name):
            self._glides.cancel_all(name)

    def _looked_up(self, value: Any) -> Any:
        """Raises InputError for a melody that is no clip."""
        with blaming("melody"):
            return self.clips.melody(value) if isinstance(value, Melody) else value

    def _apply(self, name: str, values: Values, origin: object = None, *, gliding: bool = False) -> None:
        before = self.base(name)
        if isinstance(values.get("bpm"), AutoTempo):
            values = values | {"bpm": self._clips_played.tempo(self.beat.bpm)}
        settings = before.with_values(values)
        if name == EVERY_VOICE:
            self._for_all.set_base(settings)
            self._steer_beat(values)
            return
        voice = self.by_name[name]
        if settings.freeze and not before.freeze:
            self.entrances.join(voice)
        if settings.keys != "chord" and before.keys == "chord":
            voice.controls.set_layer(KEYS_HELD, {})
        voice.controls.set_base(settings)
        self._update(voice)
        # One value is answered even if it changes nothing, so that its sender learns that it came.
        moved = [it for it in values if getattr(settings, it) != getattr(before, it) or len(values) == 1]
        if "morph" in moved or settings.morph != before.morph:
            moved = ["morph", "style", *moved]
        for control in dict.fromkeys(moved):
            event = ControlEvent(name, self._clock.now(), control, settings.atoms(control), origin)
            self._echoes.send(event, gliding=gliding)

    def _steer_beat(self, values: Values) -> None:
        settings = self._for_all.settings
        self.beat.set_meter(settings.time_signature)
        if "bpm" in values:
            self.beat.set_tempo(float(settings.bpm))

    def _able_to_follow(self, name: str, role: Role) -> list[str]:
        """Gives the voices that take this part; `*` leaves out the leader. Raises InputError."""
        others = [it for it in self.by_name if it != role.leader and it not in self.listeners]
        names = others if name == EVERY_VOICE else [name]
        roles = {other: it.settings.part for other, it in self.by_name.items() if it.settings.part}
        for each in names:
            final_role(each, roles | dict.fromkeys(names, role))
            if each in self.listeners:
                raise InputError(f"part: {each} listens to a microphone; give the part to another voice")
        return [self.voice(each).name for each in names]

    def _update(self, voice: Voice) -> None:
        listener = self.listeners.get(voice.settings.follow or "")
        voice.controls.follow(
            listener.manner if listener else None, self._own_key(voice.name, voice.settings)
        )
        if voice.controls.base.scale == AUTO_SCALE:
            voice.controls.fit_scale(self._clips_played.scale(voice))
        voice.follow_controls()
        self.ensembles.update(voice)
        self.mix.update(voice.name)
        if self.defaults.fits_beat and self._clips_played.tempo(self.defaults.bpm) != self.defaults.bpm:
            self.set(EVERY_VOICE, "bpm", self.defaults.bpm)

    def _follow_clip(self, voice: Voice) -> None:
        self._clips_played.began(voice)
        for each in self.by_name.values():
            self._update(each)

    def _own_key(self, name: str, settings: Settings) -> float:
        """What `key auto` stands for: the key of the speaker who is heard or followed, or of the style."""
        listener = self.listeners.get(name) or self.listeners.get(settings.follow or "")
        if listener and listener.manner:
            return listener.manner.key
        return sum(self._styles[style].key * weight for style, weight in settings.style)

    def _lead(self, name: str) -> None:
        for voice in self.by_name.values():
            if voice.settings.follow == name:
                self._update(voice)

    def _playing(self) -> list[Voice] | None:
        """A living speaker keeps to the beat as it is, but an answer does not wait for it."""
        if self.listeners and not self.answers.are_on:
            return None
        return [voice for voice in self.by_name.values() if voice.busy]

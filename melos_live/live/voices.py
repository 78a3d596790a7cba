"""The voices, and the controls of each."""

from collections.abc import Callable, Mapping
from typing import Any

from melos_live.errors import InputError
from melos_live.live.beat.beat import Beat
from melos_live.live.clock import Clock
from melos_live.live.controls.following import following
from melos_live.live.controls.glides import Course, Glides, morphing
from melos_live.live.controls.parsing import Morph, voice_name
from melos_live.live.controls.settings import Settings
from melos_live.live.controls.table import CONTROLS, EVERY_VOICE, MAX_VOICES
from melos_live.live.dispatch import Dispatch
from melos_live.live.events import ControlEvent, VoicesEvent
from melos_live.live.heard_voice import HeardVoice
from melos_live.live.planning.jobs import Planning
from melos_live.live.voice.voice import Voice
from melos_live.prosody.styles.style import Style

_ECHO_STEP = 0.03  # A control that keeps moving is published this often, and its last value always.
# General MIDI keeps channel 10 for drums, so it is given out last.
_CHANNELS = (*range(1, 10), *range(11, 17), 10)


class Voices:
    """`defaults` are the settings of voices still to be made, which start from the values in `opening`."""

    def __init__(
        self,
        opening: Mapping[str, Any],
        styles: Mapping[str, Style],
        clock: Clock,
        dispatch: Dispatch,
        planning: Planning,
        on_done: Callable[[], None],
    ) -> None:
        self.defaults = Settings().with_values(opening)
        self._opening_glide: Morph | None = None
        if (morph := opening.get("morph")) and morph.seconds:
            self.defaults = self.defaults.with_value("morph", Morph(morph.pair, 0.0))
            self._opening_glide = morph
        self._styles, self._planning, self._on_done = styles, planning, on_done
        self._clock, self._dispatch = clock, dispatch
        self.beat = Beat(clock, dispatch, self.defaults.bpm, lambda bpm: self.set(EVERY_VOICE, "bpm", bpm))
        self.by_name: dict[str, Voice] = {}
        self.listeners: dict[str, HeardVoice] = {}
        self._channels: dict[str, int] = {}
        self._glides = Glides(clock, self._apply)
        self._echoes: dict[tuple[str, str], ControlEvent | None] = {}

    def settings(self, name: str) -> Settings:
        return self.by_name[name].settings if name in self.by_name else self.defaults

    def channel(self, name: str) -> int:
        return self.settings(name).channel or self._channels.get(name, 1)

    def voice(self, name: str) -> Voice:
        """The voice of this name, made on first use."""
        if name not in self.by_name:
            voice_name(name)
            if len(self.by_name) >= MAX_VOICES:
                raise InputError(f"there are already {MAX_VOICES} voices; use one of them, or remove one")
            taken = [self.channel(other) for other in self.by_name]
            self._channels[name] = min(_CHANNELS, key=taken.count)
            timing = self._clock, self._dispatch, self.beat
            self.by_name[name] = Voice(name, self.defaults, timing, self._planning, self._on_done)
            self.announce_voices()
            self._change(self.by_name[name], self.defaults)
            self._glides.share(EVERY_VOICE, name)
            if morph := self._opening_glide:
                self.set(EVERY_VOICE, "morph", morph)
        return self.by_name[name]

    def named(self, name: str) -> list[Voice]:
        return list(self.by_name.values()) if name == EVERY_VOICE else [self.voice(name)]

    def listener(self, name: str) -> HeardVoice:
        if name not in self.listeners:
            self.voice(name)
            timing = self._clock, self._dispatch, self.beat
            self.listeners[name] = HeardVoice(
                name, lambda: self.settings(name), timing, lambda: self._lead(name)
            )
        return self.listeners[name]

    def remove(self, voice: Voice) -> None:
        self._glides.cancel_all(voice.name)
        del self.by_name[voice.name], self._channels[voice.name]
        self.announce_voices()

    def set(self, name: str, control: str, value: Any, origin: object = None) -> None:
        if CONTROLS[control].shared:
            name = EVERY_VOICE
            self.beat.set_tempo(value)
        names = [EVERY_VOICE, *self.by_name] if name == EVERY_VOICE else [name]
        if isinstance(value, Morph) and not value.pair:
            # A position alone is for the voices that have a pair. If none has, it is refused.
            names = [name for name in names if self.settings(name).morph] or names
            self.settings(names[0]).pair_for(value)
        if name != EVERY_VOICE:
            self.voice(name)
        elif control in ("style", "morph"):
            self._opening_glide = None
        for name in names:
            self._glides.cancel(name, "morph" if control == "style" else control)
            if isinstance(value, Morph) and value.seconds:
                course = Course(morphing(self.settings(name), value), self._clock.now(), value.seconds)
                self._glides.start(name, control, course)
            else:
                self._apply(name, control, value, origin)

    def announce_voices(self) -> None:
        self._dispatch.announce(VoicesEvent("", self._clock.now(), tuple(self.by_name)))

    def close(self) -> None:
        self.beat.close()
        self._glides.cancel_all()

    def _apply(self, target: str, control: str, value: Any, origin: object = None) -> None:
        before = self.settings(target)
        if target == EVERY_VOICE:
            self.defaults = before.with_value(control, value)
            return
        voice = self.by_name[target]
        self._change(voice, before.with_value(control, value))
        both = control == "morph" or voice.settings.morph != before.morph
        for name in ("morph", "style") if both else (control,):
            event = ControlEvent(voice.name, self._clock.now(), name, voice.settings.atoms(name), origin)
            if (voice.name, name) in self._echoes:
                self._echoes[voice.name, name] = event
            else:
                self._echo((voice.name, name), event)

    def _echo(self, key: tuple[str, str], event: ControlEvent | None) -> None:
        if event and event.voice in self.by_name:
            self._echoes[key] = None
            self._clock.call_at(
                self._clock.now() + _ECHO_STEP, lambda: self._echo(key, self._echoes.pop(key))
            )
            self._dispatch.announce(event)

    def _change(self, voice: Voice, settings: Settings) -> None:
        listener = self.listeners.get(settings.follow or "")
        speaker = listener.manner if listener else None
        voice.change(
            settings, following(settings.manner, speaker, self._styles) if speaker else settings.manner
        )

    def _lead(self, name: str) -> None:
        for voice in self.by_name.values():
            if voice.settings.follow == name:
                self._change(voice, voice.settings)

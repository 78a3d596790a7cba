"""The voices, and the controls of each."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from melos_live.errors import InputError
from melos_live.live.beat.beat import Beat
from melos_live.live.clock import Clock, Timer
from melos_live.live.controls.following import following
from melos_live.live.controls.parsing import Morph, voice_name
from melos_live.live.controls.settings import Settings
from melos_live.live.controls.table import CONTROLS, EVERY_VOICE, MAX_VOICES
from melos_live.live.dispatch import Dispatch
from melos_live.live.events import ControlEvent, VoicesEvent
from melos_live.live.heard_voice import HeardVoice
from melos_live.live.planning.jobs import Planning
from melos_live.live.voice.voice import Voice
from melos_live.prosody.styles.style import Style

_GLIDE_STEP = 0.04
_ECHO_STEP = 0.03  # A control that keeps moving is published this often, and its last value always.
# General MIDI keeps channel 10 for drums, so it is given out last.
_CHANNELS = (*range(1, 10), *range(11, 17), 10)


class Voices:
    """`defaults` are the settings of voices still to be made."""

    def __init__(
        self,
        defaults: Settings,
        styles: Mapping[str, Style],
        clock: Clock,
        dispatch: Dispatch,
        planning: Planning,
        on_done: Callable[[], None],
    ) -> None:
        self.defaults, self._styles, self._planning, self._on_done = defaults, styles, planning, on_done
        self._clock, self._dispatch = clock, dispatch
        self.beat = Beat(clock, dispatch, defaults.bpm, lambda bpm: self.set(EVERY_VOICE, "bpm", bpm))
        self.by_name: dict[str, Voice] = {}
        self.listeners: dict[str, HeardVoice] = {}
        self._channels: dict[str, int] = {}
        self._glides: dict[str, Timer] = {}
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
            if (morph := self.defaults.morph) and morph.seconds:
                self._glide(self.by_name[name], morph, 0.0, self._clock.now())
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
        self._glides.pop(voice.name, Timer()).cancel()
        del self.by_name[voice.name], self._channels[voice.name]
        self.announce_voices()

    def set(self, name: str, control: str, value: Any, origin: object = None) -> None:
        if CONTROLS[control].shared:
            name = EVERY_VOICE
            self.beat.set_tempo(value)
        changed = self.settings(name).with_value(control, value)
        if name == EVERY_VOICE:
            self.defaults = changed
            value = getattr(changed, control)
        for voice in self.named(name):
            if control in ("style", "morph"):
                self._glides.pop(voice.name, Timer()).cancel()
            if isinstance(value, Morph) and value.seconds:
                morph = replace(value, pair=changed.morph.pair if changed.morph else None)
                self._glide(voice, morph, _position(voice.settings, morph), self._clock.now())
            else:
                self._apply(voice, control, value, origin)

    def announce_voices(self) -> None:
        self._dispatch.announce(VoicesEvent("", self._clock.now(), tuple(self.by_name)))

    def close(self) -> None:
        self.beat.close()
        for timer in self._glides.values():
            timer.cancel()

    def _apply(self, voice: Voice, control: str, value: Any, origin: object) -> None:
        self._change(voice, voice.settings.with_value(control, value))
        for name in ("morph", "style") if control == "morph" else (control,):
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

    def _glide(self, voice: Voice, goal: Morph, start: float, began: float) -> None:
        now = self._clock.now()
        done = (now - began) / goal.seconds
        position = goal.position if done >= 1 else start + (goal.position - start) * done
        self._apply(voice, "morph", Morph(goal.pair, position), None)
        if done < 1:
            self._glides[voice.name] = self._clock.call_at(
                now + _GLIDE_STEP, lambda: self._glide(voice, goal, start, began)
            )


def _position(settings: Settings, morph: Morph) -> float:
    """Where a glide starts: at the present blend if it lies on this fader, else at its first style."""
    weights = dict(settings.style)
    return weights.get(morph.pair[1], 0.0) if morph.pair and set(weights) <= set(morph.pair) else 0.0

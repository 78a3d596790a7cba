"""What each input of the table does."""

from collections.abc import Collection, Sequence
from typing import Any

from melos_live.errors import InputError
from melos_live.live.clock import Clock
from melos_live.live.controls.parsing import parse, voice_name
from melos_live.live.controls.table import CONTROLS, EVERY_VOICE, MAIN, find
from melos_live.live.dispatch import Dispatch
from melos_live.live.events import ControlEvent, PanicEvent, PongEvent
from melos_live.live.voice.voice import Voice
from melos_live.live.voices import Voices

_MAKE_A_VOICE = ("say", "feed", "type", "interrupt", "pause")


class Commands:
    def __init__(self, voices: Voices, styles: Collection[str], clock: Clock, dispatch: Dispatch) -> None:
        self._voices, self._styles, self._clock, self._dispatch = voices, styles, clock, dispatch

    def obey(self, voice: str, name: str, arguments: Sequence[object], origin: object = None) -> None:
        """Raises InputError, and then nothing has changed."""
        control = find(name)
        value = parse(control, arguments, self._styles)
        if name in ("say", "interrupt") and not value.strip():
            raise InputError(f"{name}: the text is empty; give it some words")
        if not control.command:
            self._voices.set(voice, name, value, origin)
        elif value is False:
            return
        elif control.shared:
            self._for_the_engine(name)
        elif voice == EVERY_VOICE or voice_name(voice) in self._voices.by_name or name in _MAKE_A_VOICE:
            self._for_each(self._voices.named(voice), name, value, arguments)
        elif name in ("again", "pick"):
            raise InputError(f"{name}: {voice} has said nothing yet; say a text first")

    def prepare(self, voice: Voice) -> Voice:
        """A voice that starts while all is silent starts at once, and the beat starts with it."""
        if not voice.busy:
            others = self._voices.by_name.values()
            voice.performer.leads = not (self._voices.listeners or any(other.busy for other in others))
        return voice

    def _for_each(self, voices: list[Voice], name: str, value: Any, arguments: Sequence[object]) -> None:
        refusals = []
        for voice in voices:
            try:
                self._for_a_voice(self.prepare(voice), name, value, arguments)
            except InputError as refusal:
                refusals.append(refusal)
        if refusals and len(refusals) == len(voices):
            raise refusals[0]

    def _for_a_voice(self, voice: Voice, name: str, value: Any, arguments: Sequence[object]) -> None:
        listener = self._voices.listeners.get(voice.name)
        if listener and name in ("stop", "pause", "resume"):
            listener.stop()
            listener.muted = name == "pause"
        match name:
            case "say":
                voice.say(lambda: [value])
            case "interrupt":
                voice.stop(done=False)
                voice.say(lambda: [value])
            case "feed":
                voice.feed(value, arguments)
            case "type":
                voice.feed(value)
            case "flush":
                voice.flush()
            case "stop":
                voice.stop()
            case "pause":
                voice.pause()
            case "resume":
                voice.resume()
            case "again":
                voice.again()
            case "tap":
                voice.performer.tap()
            case "pick":
                voice.pick(value)
            case "remove":
                if listener or voice.name == MAIN:
                    raise InputError(f"remove: {voice.name} is always there; send stop instead")
                voice.stop()
                self._voices.remove(voice)

    def _for_the_engine(self, name: str) -> None:
        now, announce = self._clock.now(), self._dispatch.announce
        if name == "ping":
            announce(PongEvent("", now))
        elif name == "state":
            self._voices.announce_voices()
            for voice in self._voices.by_name.values():
                for control in CONTROLS:
                    announce(
                        ControlEvent(voice.name, now, control, voice.settings.atoms(control), asked=True)
                    )
        else:
            self._for_each(self._voices.named(EVERY_VOICE), "stop", True, ())
            self._dispatch.silence()
            announce(PanicEvent("", now))

"""Each input of the table is checked and carried out here."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

from melos_live.errors import InputError
from melos_live.live.clock import Clock
from melos_live.live.controls.parsing import parse, voice_name
from melos_live.live.controls.table import CONTROLS, EVERY_VOICE, MAIN, find
from melos_live.live.dispatch import Dispatch
from melos_live.live.events import ControlEvent, PanicEvent, PausedEvent, PongEvent, RecordingEvent
from melos_live.live.keyboard import Keyboard
from melos_live.live.materials.material import Material
from melos_live.live.scenes import Scenes
from melos_live.live.text_input.text_buffer import Source, WholeText
from melos_live.live.transport import VoiceTransport
from melos_live.live.voice.voice import Voice
from melos_live.live.voices import Voices

_MAKE_A_VOICE = ("say", "clip", "feed", "type", "interrupt", "pause")


class Commands:
    """This obeys the inputs. `recorder` is called with what `record` asks for, and `take` names its take."""

    def __init__(
        self, voices: Voices, scenes: Scenes, styles: Collection[str], clock: Clock, dispatch: Dispatch
    ) -> None:
        self._voices, self._scenes, self._styles = voices, scenes, styles
        self._clock, self._dispatch = clock, dispatch
        self._transport = VoiceTransport(voices)
        self.keyboard = Keyboard(voices, clock)
        self.recorder: Callable[[bool], object] | None = None
        self.take: str | None = None

    def obey(self, voice: str, name: str, arguments: Sequence[object], origin: object = None) -> None:
        """Raises InputError, and then nothing has changed."""
        control = find(name)
        value = parse(control, arguments, self._styles)
        if name in ("say", "interrupt") and not value.strip():
            raise InputError(f"{name}: the text is empty; give it some words")
        if name == "clip":
            value = self._voices.clips.material(value)
        if not control.command:
            self._voices.set(voice, name, value, origin)
        elif control.kind == "trigger" and not value:
            return
        elif control.shared:
            self._for_the_engine(name, value)
        elif voice == EVERY_VOICE or voice_name(voice) in self._voices.by_name or name in _MAKE_A_VOICE:
            self._for_each(voice, name, value, arguments)
        elif name in ("again", "pick"):
            raise InputError(f"{name}: {voice} has said nothing yet; say a text first")

    def say(self, voice: Voice, text: Source | Material) -> None:
        _check_has_words(voice)
        self._voices.entrances.join(voice)
        voice.say(text, self._voices.entrances.seed(voice))

    def prepare(self, voice: Voice) -> Voice:
        """For a voice that may start with no others: in silence it starts at once, and the beat with it."""
        _check_has_words(voice)
        if not voice.busy:
            voice.performer.lead_beat(self._voices.entrances.may_set_beat([voice]))
        return voice

    def announce_take(self) -> None:
        self._dispatch.announce(RecordingEvent("", self._clock.now(), self.take, self.recorder is not None))

    def _for_each(self, target: str, name: str, value: Any, arguments: Sequence[object]) -> None:
        voices, refusals = self._voices.named(target), []
        silences = name in ("stop", "pause") and any(it in voices for it in self._transport.going_on)
        for voice in voices:
            try:
                self._for_a_voice(voice, name, value, arguments)
            except InputError as refusal:
                refusals.append(refusal)
        if refusals and len(refusals) == len(voices):
            raise refusals[0]
        if name in ("stop", "hush", "interrupt"):
            for frozen in [target, *(voice.name for voice in voices)]:
                if self._voices.settings(frozen).freeze:
                    self._voices.set(frozen, "freeze", 0)
        if silences:
            self._transport.stop_if_silent()

    def _for_a_voice(self, voice: Voice, name: str, value: Any, arguments: Sequence[object]) -> None:
        listener, entrances = self._voices.listeners.get(voice.name), self._voices.entrances
        if listener and name in ("stop", "hush", "pause", "resume"):
            listener.stop()
        match name:
            case "say":
                self.say(voice, WholeText(value))
            case "clip":
                self.say(voice, value)
            case "interrupt":
                _check_has_words(voice)
                voice.stop(done=False)
                self.say(voice, WholeText(value))
            case "feed":
                self.prepare(voice).feed(value, arguments)
            case "type":
                self.prepare(voice).feed(value)
            case "flush":
                self.prepare(voice).flush()
            case "stop" | "hush":
                voice.stop()
                self._voices.ensembles.sit_out(voice)
            case "pause":
                self._transport.pause(voice)
            case "resume":
                entrances.join(voice)
                voice.resume()
            case "again":
                _check_has_words(voice)
                entrances.join(voice)
                voice.again(entrances.seed(voice))
            case "tap":
                voice.performer.tap()
            case "note":
                self.keyboard.note_for(voice, *value)
            case "pedal":
                self.keyboard.pedal_for(voice, value)
            case "pick":
                entrances.join(voice)
                voice.pick(value)
            case "remove":
                if listener or voice.name == MAIN:
                    raise InputError(f"remove: {voice.name} is always there; send stop instead")
                voice.stop()
                self._voices.remove(voice)

    def _for_the_engine(self, name: str, value: Any) -> None:
        match name:
            case "ping":
                self._dispatch.announce(PongEvent("", self._clock.now()))
            case "state":
                self._report_state()
            case "store":
                self._scenes.store(value)
            case "recall":
                self._scenes.recall(value)
            case "forget":
                self._scenes.forget(value)
            case "record":
                if self.recorder is None:
                    raise InputError("record: takes have nowhere to go; start with --takes FOLDER")
                self.recorder(value)
            case "panic":
                self._for_each(EVERY_VOICE, "stop", True, ())
                self.keyboard.release_all()
                self._transport.stop_if_silent()
                self._dispatch.silence()
                self._dispatch.announce(PanicEvent("", self._clock.now()))

    def _report_state(self) -> None:
        now, announce = self._clock.now(), self._dispatch.announce
        self._voices.announce_voices()
        for voice in self._voices.by_name.values():
            for control in CONTROLS:
                announce(
                    ControlEvent(voice.name, now, control, voice.controls.base.atoms(control), asked=True)
                )
            self._voices.mix.announce(voice.name)
            announce(PausedEvent(voice.name, now, voice.performer.paused))
        self._scenes.announce()
        self.announce_take()


def _check_has_words(voice: Voice) -> None:
    if role := voice.settings.part:
        raise InputError(f"{voice.name} plays a part with {role.leader}; send this there, or set part off")

"""This module is the engine's side of the stage page. Browsers meet only the server's process."""

import asyncio
from typing import TYPE_CHECKING, Any, Self

from melos_live.formats.show.values import Audio
from melos_live.live import events
from melos_live.live.controls.table import EVERY_VOICE
from melos_live.ports.web.address import ServerSetup, link_to, token_for
from melos_live.ports.web.messages import Message, catalogue_of, message_of
from melos_live.ports.web.news import BeatNews, StatusNews
from melos_live.ports.web.requests import Requests
from melos_live.ports.web.sound import PageSound
from melos_live.processes.supervised import Supervised

if TYPE_CHECKING:
    from melos_live.live.engine import Engine
    from melos_live.ports.audio.output import AudioOutput

_GATHER_SECONDS = 0.008  # Events leave together, and not at the instant of an onset.
_LOOK_EVERY = 0.2


class WebPort:
    """This port serves the page at `link` while it is entered. `card` is the show's sound, if it has any."""

    def __init__(
        self,
        engine: "Engine",
        host: str,
        port: int,
        audio: Audio | None = None,
        card: "AudioOutput | None" = None,
    ) -> None:
        self.ahead = 0.0
        self._engine = engine
        styles = {name: style.description for name, style in engine.styles.items()}
        catalogue = catalogue_of(styles, engine.controls(EVERY_VOICE))
        self._setup = ServerSetup(host, port, token_for(host), catalogue)
        self._server = Supervised(
            "the stage page",
            "melos_live.ports.web.process",
            self._setup,
            engine.report,
            self._opened,
            self._obey,
        )
        self._batch: list[Message] = []
        self._flushing: asyncio.TimerHandle | None = None
        self._beat, self._status = BeatNews(engine.beat), StatusNews(engine)
        self._requests = Requests(engine)
        self._to_look_at: set[str] = set()  # The voices whose status may have changed.
        self._watching: asyncio.TimerHandle | None = None
        self._take: events.RecordingEvent | None = None
        self._known: set[str] = set()
        self._busy: set[str] = set()
        self._sounding: set[str] = set()
        self._open = False
        self._sound = PageSound(engine, audio or Audio(), card, lambda: bool(self._busy))

    @property
    def link(self) -> str:
        return link_to(self._setup.host, self._setup.port, self._setup.token)

    async def __aenter__(self) -> Self:
        if failure := await self._server.start():
            await self._server.close()
            raise failure
        self._open = True
        self._engine.attach(self)
        self._tell_everything()
        return self

    async def __aexit__(self, *_: object) -> None:
        self._open = False
        if self._watching:
            self._watching.cancel()
        self._engine.detach(self)
        self._flush()
        await asyncio.gather(self._sound.close(), self._server.close())

    def handle(self, event: events.Event) -> None:
        match event:
            case events.PitchEvent() if event.voice in self._sounding:
                return  # The page draws a text's pitch from its syllables' contours.
            case events.SyllableEvent(heard=False):
                self._sounding.add(event.voice)
                self._busy.add(event.voice)
            case events.ReleaseEvent():
                self._sounding.discard(event.voice)
            case events.DoneEvent():
                self._busy.discard(event.voice)
            case events.VoicesEvent():
                self._tell_voices(event.names)
            case events.HarmonyEvent():
                self._status.chord = event.chord.symbol if event.chord else ""
                self._look_at("")
            case events.TurnEvent() | events.TextEvent():
                self._look_at("")
            case events.LayerEvent() | events.AlternativesEvent():
                self._look_at(event.voice)
            case events.RecordingEvent():
                # The page times a take from this event, which `state` repeats.
                if not self._take or self._take.take != event.take:
                    self._take = event
                event = self._take
        if message := message_of(event):
            self._batch.append(message)
            self._look_at(event.voice)

    def _opened(self, port: int) -> None:
        self._setup.port = port  # A restarted process must take the same port, even if 0 was asked for.
        self._sound.send_to(None)
        if self._open:
            self._tell_everything()

    def _tell_everything(self) -> None:
        engine, now = self._engine, self._engine.clock.now()
        self._known.clear()
        self._status.forget()
        self._tell_voices(engine.voices)
        for voice in engine.voices:
            self.handle(events.PausedEvent(voice, now, engine.paused(voice)))
        self.handle(events.ScenesEvent("", now, engine.scenes, engine.scene))
        self.handle(events.RecordingEvent("", now, engine.take))
        self._beat = BeatNews(engine.beat)
        self._watch()

    def _watch(self) -> None:
        if self._watching:
            self._watching.cancel()
        self._watching = asyncio.get_running_loop().call_later(_LOOK_EVERY, self._watch)
        if message := self._beat.check(self._engine.clock.now()):
            self._batch.append(message)
        self._look_at("", *self._known)

    def _tell_voices(self, names: tuple[str, ...]) -> None:
        controls = {name: self._engine.controls(name) for name in names if name not in self._known}
        self._known = set(names)
        self._status.keep_only(names)
        self._batch.append({"type": "voices", "names": names, "controls": controls})
        self._look_at(*controls)

    def _look_at(self, *voices: str) -> None:
        """Has the batch sent in a moment, with any change in these voices' status."""
        self._to_look_at.update(voices)
        if not self._flushing:
            self._flushing = asyncio.get_running_loop().call_later(_GATHER_SECONDS, self._flush)

    def _flush(self) -> None:
        if self._flushing:
            self._flushing.cancel()
        self._batch += self._status.check(self._to_look_at & {"", *self._known})
        self._batch += self._requests.sounded()
        if self._batch:
            self._server.send(self._batch)
        self._batch, self._flushing, self._to_look_at = [], None, set()

    def _obey(self, request: tuple[str, Any]) -> None:
        match request:
            case "request", asked if self._open:
                if receipt := self._requests.obey(asked):
                    self._batch.append(receipt)
                    self._look_at(*self._known)
            case "sound", inlet if self._open:
                self._sound.send_to(inlet)

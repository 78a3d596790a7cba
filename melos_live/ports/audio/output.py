"""The port that makes the performance heard."""

from typing import Self

from melos_live.errors import InputError
from melos_live.formats.show.values import Audio
from melos_live.live import events
from melos_live.live.engine import Engine
from melos_live.processes.supervised import Supervised
from melos_live.sound.catalogue import SOUNDS


class AudioOutput:
    """With no device, `problem` says why and the performance goes on in silence.

    If `wait_for_device`, it takes up one that is plugged in later.
    """

    def __init__(self, engine: Engine, audio: Audio, wait_for_device: bool) -> None:
        self.ahead = 0.0
        self.problem: str | None = None
        self._engine, self._wait_for_device = engine, wait_for_device
        self._speaks = SOUNDS[audio.sound].speaks
        self._card = Supervised(
            "the sound", "melos_live.ports.audio.process", audio, engine.report, self._opened
        )

    async def __aenter__(self) -> Self:
        failure = await self._card.start()
        if failure and not self._wait_for_device:
            await self._card.close()
            if isinstance(failure, InputError):
                raise failure
        self.problem = str(failure) if failure else None
        return self

    async def __aexit__(self, *_: object) -> None:
        if self.ahead:
            self._engine.detach(self)
        await self._card.close()

    def handle(self, event: events.Event) -> None:
        match event:
            # A living speaker's syllable comes as it ends, with no words: the synthesizer echoes it.
            case events.SyllableEvent() if not (event.heard and self._speaks):
                self._card.send(event)
            case events.ReleaseEvent(cut=True) | events.PanicEvent() | events.VoicesEvent():
                self._card.send(event)
            case events.PlannedEvent() if self._speaks:
                self._card.send(event)

    def _opened(self, ahead: float) -> None:
        if ahead != self.ahead:
            self.ahead = ahead
            self._engine.attach(self)

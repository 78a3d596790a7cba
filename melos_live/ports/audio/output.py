"""The port that makes the performance heard."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Self

from melos_live.errors import InputError
from melos_live.formats.show.values import Audio
from melos_live.live import events
from melos_live.live.engine import Engine
from melos_live.ports.audio.player import concerns
from melos_live.ports.audio.rendering import PhraseOrder
from melos_live.processes.supervised import Supervised
from melos_live.score import Syllable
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
        self._by_phrase = SOUNDS[audio.sound].by_phrase
        module = "melos_live.ports.audio.process"
        self._card = Supervised(
            "the sound", module, audio, self._report, self._opened, self._answered, start_limit=120.0
        )
        self._orders: dict[str, tuple[int, Callable[[], None]]] = {}  # Each voice's latest.
        self._numbers = count()
        self._take: Path | None = None

    async def __aenter__(self) -> Self:
        failure = await self._card.start()
        if failure and not self._wait_for_device:
            await self._card.close()
            if isinstance(failure, InputError):
                raise failure
        self.problem = str(failure) if failure else None
        return self

    async def __aexit__(self, *_: object) -> None:
        self._engine.render_with(None)
        if self.ahead:
            self._engine.detach(self)
        await self._card.close()

    def handle(self, event: events.Event) -> None:
        if isinstance(event, events.MixEvent):
            # A fader is announced as it moves, but acts on the notes that are being made then.
            event = replace(event, time=event.time + self.ahead)
        if concerns(event, self._speaks):
            self._card.send(event)

    def record(self, path: Path | None, when: float) -> None:
        """Writes the sound from `when` on into a WAV file; with no path, ends that file at `when`."""
        self._take = path
        self._card.send((path, float(when)))

    def _order(
        self,
        voice: str,
        notes: tuple[Syllable, ...],
        language: str,
        timbre: str | None,
        made: Callable[[], None],
    ) -> None:
        order = PhraseOrder(next(self._numbers), voice, notes, language, timbre)
        if self._card.send(order):
            self._orders[voice] = order.number, made
        else:
            made()

    def _answered(self, answer: int | str) -> None:
        if isinstance(answer, str):
            self._engine.report(answer)
        for voice in [voice for voice, (number, _) in self._orders.items() if number == answer]:
            self._orders.pop(voice)[1]()

    def _report(self, message: str) -> None:
        """The process was lost, or is new. The other ports must not wait for what it will never make."""
        self._engine.report(message)
        while self._orders:
            self._orders.popitem()[1][1]()

    def _opened(self, ahead: float) -> None:
        if self._by_phrase:
            self._engine.render_with(self._order)
        now = self._engine.clock.now()
        for voice in self._engine.voices:
            self._card.send(events.MixEvent(voice, now, *self._engine.mix(voice)))
        if self._take:
            self.record(self._take, now)
        if ahead != self.ahead:
            self.ahead = ahead
            self._engine.attach(self)

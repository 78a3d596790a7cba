"""This module hands the engine what the microphone's process has heard."""

import asyncio
import math
from itertools import chain
from pathlib import Path
from typing import Any, Self

from melos_live.errors import InputError
from melos_live.hearing.heard import Ended, Heard, Trouble
from melos_live.live.clock import Timer
from melos_live.live.engine import Engine
from melos_live.ports.microphone.relay import Relay
from melos_live.processes.supervised import Supervised

_BETWEEN_LISTS = 10.0
_MARGIN, _AFTER = 0.1, 0.5  # Seconds of tape that a syllable's sound needs before and after it.


class Microphone:
    """A microphone listens to `device`, or to `file` at real-time pace, for one voice.

    `device` is a number, part of a name, or None for the default.

    A device that vanishes is taken up again when it returns. One that is missing from the start is an error,
    unless `wait_for_device`: then `problem` says why. `source` names what is heard.
    """

    def __init__(
        self,
        engine: Engine,
        voice: str,
        device: str | None = None,
        file: Path | None = None,
        wait_for_device: bool = True,
    ) -> None:
        self.problem: str | None = None
        self.source = ""
        self._keeping = Timer()
        self._engine, self._ear = engine, engine.listener(voice)
        self.turns = self._ear.turns
        if file:
            self.turns.loudspeakers = None
        self._relay = Relay(self._ear)
        self._waits = wait_for_device and file is None
        self._ended: asyncio.Future[Ended] = asyncio.get_running_loop().create_future()
        self._open, self._is_awaited = True, False
        module = "melos_live.ports.microphone.process"
        self._process = Supervised(
            "the microphone", module, (device, file), self._report, self._ready, self._pass_on
        )

    async def __aenter__(self) -> Self:
        failure = await self._process.start()
        if failure and not self._waits:
            await self._process.close()
            raise failure
        self.problem = str(failure) if failure else None
        self._keep_what_may_be_played()
        return self

    async def __aexit__(self, *_: object) -> None:
        self._open = False
        self._keeping.cancel()
        self._ear.silence()
        self.turns.drop()
        await self._process.close()

    async def finished(self) -> None:
        """Returns at the end of a file, and never for a device."""
        self._is_awaited = True
        if problem := (await asyncio.shield(self._ended)).problem:
            raise InputError(problem)
        self.turns.end()

    def _ready(self, greeting: Any) -> None:
        (self.source, self._relay.tape), self.problem = greeting, None
        # The sound of the turns was in the last process, and this may be another microphone.
        self.turns.kept.clear()
        if self.turns.loudspeakers:
            self.turns.loudspeakers.forget_proof()

    def _keep_what_may_be_played(self) -> None:
        """Tells the process which seconds it must not forget, well before it would."""
        heard = [it.heard for it in self._engine.excerpts() if it.tape == self._relay.tape]
        spans = (range(math.floor(it.start - it.lead - _MARGIN), math.ceil(it.end + _AFTER)) for it in heard)
        turns = (turn.tape_seconds for turn in self.turns.kept)
        self._process.send(frozenset(chain(*spans, *turns)))
        self._keeping = self._engine.clock.call_at(
            self._engine.clock.now() + _BETWEEN_LISTS, self._keep_what_may_be_played
        )

    def _report(self, message: str) -> None:
        if self._open:
            self._ear.silence()
            self._engine.report(message)

    def _pass_on(self, news: list[float | Heard | Trouble | Ended]) -> None:
        for heard in news if self._open else ():
            match heard:
                case Trouble():
                    self._engine.report(heard.message)
                case Ended() if not self._ended.done():
                    self._ended.set_result(heard)
                    if heard.problem and not self._is_awaited:
                        self._engine.report(heard.problem)
                case _:
                    self._relay.take(heard)

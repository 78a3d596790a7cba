"""This module asks the recogniser's process for the words of each turn, and hands them to the engine."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from typing import Self

from melos_live.errors import MelosError
from melos_live.live.engine import Engine
from melos_live.live.events import ControlEvent, Event
from melos_live.live.visitors.turns import Turn
from melos_live.ports.recognition.messages import Aligned, Found, Request
from melos_live.processes.supervised import Supervised
from melos_live.score import Syllable

_REMEMBERED = 8  # Turns that may still get their words.
_START_LIMIT, _ANSWER_LIMIT = 1800.0, 60.0  # Seconds. A first start may include the download.


class Recogniser:
    """A recogniser finds the words in the turns of one listening voice. Nothing ever waits for it.

    Its process starts at once if it is `wanted`, and otherwise when a voice is told to `answer words`.
    `model` is a size of Whisper, or a folder.
    """

    ahead, takes_pitch = 0.0, False

    def __init__(self, engine: Engine, voice: str, model: str, wanted: bool) -> None:
        self._engine, self._voice, self._model, self._wanted = engine, voice, model, wanted
        self._turns, self._numbers = engine.listener(voice).turns, count()
        self._asked: dict[int, Turn] = {}
        self._unsent: list[int] = []
        self._unanswered: set[int] = set()
        self._starting: asyncio.Task[None] | None = None
        self._is_open, self._has_failed, self._problem = True, False, ""
        self._process = Supervised(
            "the recogniser",
            "melos_live.ports.recognition.process",
            model,
            self._report,
            self._ready,
            self._take,
            cure="If memory is short, choose a smaller --recogniser.",
            start_limit=_START_LIMIT,
            answer_limit=_ANSWER_LIMIT,
        )

    async def __aenter__(self) -> Self:
        self._turns.on_pause.append(self._guess)
        self._turns.on_turn.append(self._ask)
        self._engine.attach(self)
        if self._wanted or self._answering():
            self._start()
        return self

    async def __aexit__(self, *_: object) -> None:
        self._is_open = False
        self._turns.on_pause.remove(self._guess)
        self._turns.on_turn.remove(self._ask)
        self._engine.detach(self)
        if self._starting:
            await self._process.close(0)
            self._starting.cancel()

    async def finished(self) -> None:
        """Waits for the words of the turns so far, unless the process has failed."""
        with suppress(TimeoutError):
            async with asyncio.timeout(_ANSWER_LIMIT):
                while self._unanswered and not self._has_failed:
                    await asyncio.sleep(0.02)

    def handle(self, event: Event) -> None:
        if isinstance(event, ControlEvent) and (event.name, event.atoms) == ("answer", ("words",)):
            self._start()

    def _answering(self) -> list[str]:
        return [it for it in self._engine.voices if self._engine.settings(it).answer == "words"]

    def _start(self) -> None:
        self._starting = self._starting or asyncio.create_task(self._run())

    async def _run(self) -> None:
        from melos_live.recognition.files import check

        try:
            await asyncio.to_thread(check, self._model)
            if failure := await self._process.start():
                raise failure
        except MelosError as error:
            if self._is_open:
                self._report(f"{error} The performance goes on without words.")

    def _request(self, number: int | None, tape: str, start: float, end: float, syllables: int) -> Request:
        """The language is the listening voice's, or else that of a voice that answers with the words."""
        languages = (self._engine.settings(it).lang for it in (self._voice, *self._answering()))
        return Request(
            number, tape, start, end, syllables, next((it for it in languages if it != "auto"), "auto")
        )

    def _guess(self, heard: Sequence[Syllable]) -> None:
        if self._process.running and (source := heard[0].source):
            self._process.send(self._request(None, source.tape, heard[0].start, heard[-1].end, len(heard)))

    def _ask(self, turn: Turn) -> None:
        if self._answering():  # A mapping or a scene may have set it unannounced.
            self._start()
        if self._starting and turn.tape:
            number = next(self._numbers)
            self._asked[number] = turn
            self._unsent.append(number)
            self._unanswered.add(number)
            self._asked.pop(number - _REMEMBERED, None)
            self._unanswered.discard(number - _REMEMBERED)
            del self._unsent[:-_REMEMBERED]
            self._send()

    def _send(self) -> None:
        """A turn is sent only once, in case it is what ended the process."""
        while self._unsent and self._process.running:
            turn = self._asked[number := self._unsent.pop(0)]
            end, syllables = turn.start + turn.seconds, len(turn.plan.syllables)
            self._process.send(self._request(number, turn.tape, turn.start, end, syllables))

    def _ready(self, _: object) -> None:
        self._has_failed, self._unanswered = False, set(self._unsent)
        self._send()

    def _report(self, message: str) -> None:
        self._has_failed = True
        self._engine.report(message)

    def _take(self, message: Found | Aligned) -> None:
        self._unanswered.discard(message.number)
        if not (turn := self._asked.get(message.number)):
            return
        if isinstance(message, Aligned):
            self._turns.give_syllables(turn, message.syllables)
        elif message.text:
            self._turns.give_words(turn, message.text, message.language)
        elif message.problem and message.problem != self._problem:
            self._problem = message.problem
            self._engine.report(message.problem)

"""This module loads each sound when a voice first needs it, and finds a stand-in while it cannot be had."""

import asyncio
from collections.abc import Callable, Mapping
from itertools import count
from typing import Any

from melos_live.errors import MelosError
from melos_live.live import events
from melos_live.ports.audio.messages import PhraseOrder
from melos_live.ports.audio.player import Deliver, LocalSingers
from melos_live.processes.supervised import Supervised
from melos_live.sound.catalogue import LOAD_LIMIT, SOUNDS

_MOST_REMEMBERED = 64  # Lines that are not said twice.

# Takes the number of an order that is done, or a line for the user.
Answer = Callable[[int | str], None]


class RemoteSingers:
    """These singers work in a process of their own, since a slow sound would hold the interpreter lock.

    An order waits while the sound first loads. While its process is lost, orders are answered at once.
    """

    def __init__(
        self,
        sound: str,
        rate: int,
        answer: Answer,
        tell_once: Callable[[str], None],
        tapes: Mapping[str, float],
    ) -> None:
        self.failed = False
        self._answer, self._tell_once, self._loading = answer, tell_once, True
        self._numbers = count()
        self._notes: dict[int, Deliver] = {}
        self._orders: dict[str, PhraseOrder] = {}  # Each voice's latest.
        self._forecasts: dict[str, events.PlannedEvent] = {}  # Each voice's latest, for a new process.
        self._process = Supervised(
            f"the {sound} voice",
            "melos_live.ports.audio.singing_process",
            (sound, rate, tapes if SOUNDS[sound].plays_tapes else {}),
            self._lost_or_back,
            self._catch_up,
            self._receive,
            cure="If it does so again, choose another sound.",
            start_limit=LOAD_LIMIT,
        )

    @property
    def ready(self) -> bool:
        return self._process.running

    async def load(self) -> MelosError | None:
        """Why the sound cannot be had, if it cannot. It is then not tried again."""
        failure = await self._process.start()
        self.failed, self._loading = failure is not None, False
        if failure:
            self._give_up_work()
            await self.close()
        return failure

    async def close(self) -> None:
        await self._process.close(grace=0)

    def sing(self, note: events.SyllableEvent, deliver: Deliver) -> None:
        if self._process.send((number := next(self._numbers), note)):
            self._notes[number] = deliver

    def tell(self, news: events.PlannedEvent | events.VoicesEvent) -> None:
        if isinstance(news, events.PlannedEvent):
            self._forecasts[news.voice] = news
        else:
            self._forecasts = {name: it for name, it in self._forecasts.items() if name in news.names}
        self._process.send(news)

    def order(self, order: PhraseOrder) -> None:
        if self._process.send(order) or self._loading:
            self._orders[order.voice] = order
        else:
            self._answer(order.number)

    def _catch_up(self, _greeting: object) -> None:
        for message in (*self._forecasts.values(), *self._orders.values()):
            self._process.send(message)

    def _receive(self, message: Any) -> None:
        if isinstance(message, tuple):
            number, samples, ending, early = message
            deliver = self._notes.pop(number)
            if samples is not None:
                deliver(samples, ending, early)
        elif isinstance(message, str):
            self._tell_once(message)
        else:
            self._orders = {voice: it for voice, it in self._orders.items() if it.number != message}
            self._answer(message)

    def _lost_or_back(self, line: str) -> None:
        self._answer(line)
        self._give_up_work()

    def _give_up_work(self) -> None:
        self._notes.clear()
        while self._orders:
            self._answer(self._orders.popitem()[1].number)


class LiveSounds:
    """This has each note sung in its own sound or, while that is not ready, in the nearest one that is."""

    def __init__(self, rate: int, answer: Answer, tapes: Mapping[str, float] | None = None) -> None:
        self._rate, self._answer, self._tapes = rate, answer, tapes or {}
        self._local = {name: LocalSingers(name, rate) for name, it in SOUNDS.items() if not it.slow}
        self._remote: dict[str, RemoteSingers] = {}
        self._loading: set[asyncio.Task[None]] = set()
        self._told: list[str] = []

    def load(self, sound: str) -> None:
        """Starts loading it, unless it is there. One that failed is tried anew: it may have been fetched."""
        if sound not in self._local and (sound not in self._remote or self._remote[sound].failed):
            self._remote[sound] = RemoteSingers(sound, self._rate, self._answer, self._tell_once, self._tapes)
            self._loading.add(task := asyncio.create_task(self._load(sound)))
            task.add_done_callback(self._loading.discard)

    async def loaded_within(self, seconds: float) -> bool:
        """Waits this long at most for the sounds that are loading, and says whether all are done."""
        if self._loading:
            await asyncio.wait(self._loading, timeout=seconds)
        return not self._loading

    async def close(self) -> None:
        for task in self._loading:
            task.cancel()
        await asyncio.gather(*(singers.close() for singers in self._remote.values()))

    def sing(self, note: events.SyllableEvent, deliver: Deliver) -> None:
        sound = note.sound
        while sound not in self._local and not (sound in self._remote and self._remote[sound].ready):
            sound = SOUNDS[sound].fallback
        (self._local.get(sound) or self._remote[sound]).sing(note, deliver)

    def tell(self, news: events.PlannedEvent | events.VoicesEvent) -> None:
        sound = self._stand_in(news.sound) if isinstance(news, events.PlannedEvent) else None
        for name, singers in (self._local | self._remote).items():
            if sound in (None, name):
                singers.tell(news)

    def order(self, order: PhraseOrder) -> None:
        if singers := self._remote.get(order.sound):
            singers.order(order)
        else:
            self._answer(order.number)

    def _stand_in(self, sound: str) -> str:
        """The sound itself, unless it cannot be had."""
        while sound in self._remote and self._remote[sound].failed:
            sound = SOUNDS[sound].fallback
        return sound

    async def _load(self, sound: str) -> None:
        if failure := await self._remote[sound].load():
            instead = self._stand_in(sound)
            self._tell_once(f"The sound {instead} plays in place of {sound}. {failure}")
            self.load(instead)

    def _tell_once(self, line: str) -> None:
        if line not in self._told:
            self._told = [*self._told[-_MOST_REMEMBERED:], line]
            self._answer(line)

"""Makes ordered phrases in a thread of the sound's process, so that the card is fed meanwhile."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

from melos_live.errors import MelosError
from melos_live.score import Syllable
from melos_live.sound.catalogue import VoiceSound


@dataclass(frozen=True, slots=True)
class PhraseOrder:
    number: int
    voice: str
    notes: tuple[Syllable, ...]
    language: str
    timbre: str | None


class PhraseRenderer:
    """`answer` gets each order's number when it is made, and any line for the user, once."""

    def __init__(self, answer: Callable[[int | str], None]) -> None:
        self._answer = answer
        self._waiting: dict[str, tuple[PhraseOrder, VoiceSound]] = {}
        self._changed = threading.Condition()
        self._told: set[str] = set()
        threading.Thread(target=self._work, daemon=True).start()

    def add(self, order: PhraseOrder, voice: VoiceSound) -> None:
        """It takes the place of any order of that voice that has not been begun."""
        with self._changed:
            self._waiting[order.voice] = order, voice
            self._changed.notify()

    def _work(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting)
                order, voice = self._waiting.pop(next(iter(self._waiting)))
            try:
                notice = voice.prepare(order.notes, order.language, order.timbre)
            except Exception as error:  # The light voice says this phrase, and the show goes on.
                cause = str(error) if isinstance(error, MelosError) else f"{type(error).__name__}."
                notice = f"The natural voice failed on a phrase, which the light voice says instead: {cause}"
            if notice and notice not in self._told:
                self._told = {notice, *list(self._told)[:64]}
                self._answer(notice)
            self._answer(order.number)

"""This module sends each phrase's INTSINT tones over OSC."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Self

from melos_live.live.engine import Engine
from melos_live.live.events import Atom, DoneEvent, Event, PhraseEvent, PlannedEvent, SyllableEvent
from melos_live.ports.osc.sender import OscSender
from melos_live.processes.supervised import Supervised
from melos_live.score import Syllable


class IntsintSender:
    """This port gathers each phrase's syllables as it starts, and sends the tones that they are coded as.

    Coding takes milliseconds, so another process does it.
    """

    def __init__(self, engine: Engine, senders: Sequence[OscSender]) -> None:
        self.ahead = max(sender.ahead for sender in senders)
        self._engine, self._senders = engine, senders
        self._planned: dict[str, tuple[Syllable, ...]] = {}
        self._unstarted: dict[str, PhraseEvent] = {}
        self._awaiting_forecast: dict[str, tuple[PhraseEvent, Syllable]] = {}
        self._coder = Supervised(
            "INTSINT", "melos_live.ports.osc.intsint_process", (), engine.report, on_message=self._send_tones
        )

    async def __aenter__(self) -> Self:
        if failure := await self._coder.start():
            await self._coder.close()
            raise failure
        self._engine.attach(self)
        return self

    async def __aexit__(self, *_: object) -> None:
        self._engine.detach(self)
        await self._coder.close()

    def handle(self, event: Event) -> None:
        voice = event.voice
        match event:
            case PhraseEvent():
                self._unstarted[voice] = event
            case SyllableEvent(syllable=first) if phrase := self._unstarted.pop(voice, None):
                planned = self._planned.get(voice, ())
                places = [
                    at for at, it in enumerate(planned) if (it.span, it.text) == (first.span, first.text)
                ]
                if places or phrase.syllables == 1:
                    place = min(places, key=lambda at: abs(planned[at].start - first.start), default=0)
                    self._request_tones(phrase, first, planned[place + 1 :])
                else:
                    # A text's first syllable leaves before the forecast of the others.
                    self._awaiting_forecast[voice] = phrase, first
            case PlannedEvent():
                self._planned[voice] = event.syllables
                if voice in self._awaiting_forecast:
                    self._request_tones(*self._awaiting_forecast.pop(voice), event.syllables)
            case DoneEvent():
                self._planned.pop(voice, None)
                self._awaiting_forecast.pop(voice, None)

    def _request_tones(self, phrase: PhraseEvent, first: Syllable, rest: tuple[Syllable, ...]) -> None:
        rest = rest[: phrase.syllables - 1]
        # A forecast's times are old if a tap or a control has moved the phrase since.
        first = replace(first, start=rest[0].start - first.duration - first.pause) if rest else first
        self._coder.send((phrase.voice, phrase.time, (first, *rest)))

    def _send_tones(self, coded: tuple[str, float, tuple[Atom, ...]]) -> None:
        voice, due, atoms = coded
        for sender in self._senders:
            sender.send(f"{voice}/intsint", atoms, due, ("key", "span", "tones"))

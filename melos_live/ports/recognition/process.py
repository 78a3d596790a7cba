"""This process reads each turn from the microphone's memory, and finds its words and their syllables."""

import os
import warnings
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import InputError, MelosError
from melos_live.hearing.alignment.recognised import counts_agree
from melos_live.hearing.analysis import analyze_blocks
from melos_live.hearing.spectra import RATE
from melos_live.hearing.stretches import MARGIN, Said
from melos_live.ports.microphone.memory import open_microphone_tape
from melos_live.ports.recognition.messages import Aligned, Found, Request
from melos_live.processes.child import Parent, run_child
from melos_live.recognition.files import fetch
from melos_live.score import Excerpt

_MOST_WAITING = 3  # Turns. A recogniser that falls behind passes over the oldest.
_SAME = 0.06  # Seconds by which a turn may differ from what was recognised in its last pause.


def _sound_of(request: Request) -> Floats:
    first = round((request.start - MARGIN) * RATE)
    count = round((request.end - request.start + 2 * MARGIN) * RATE)
    return open_microphone_tape(request.tape).read(first, count, RATE)


class Desk:
    """The desk does the most urgent work first: a turn's words, a guess in a pause, then the alignments."""

    def __init__(
        self,
        words: Callable[[Floats, str], Said],
        send: Callable[[Found | Aligned], None],
        sound_of: Callable[[Request], Floats] = _sound_of,
    ) -> None:
        self._words, self._send, self._sound_of = words, send, sound_of
        self._turns: deque[tuple[int, Request]] = deque()
        self._pause: Request | None = None
        self._guess: tuple[Request, Said] | None = None
        self._to_align: deque[tuple[int, Request, Said]] = deque(maxlen=_MOST_WAITING)

    @property
    def is_busy(self) -> bool:
        return bool(self._turns or self._pause or self._to_align)

    def take(self, request: Request) -> None:
        self._pause = request if request.number is None else None
        if request.number is not None:
            self._turns.append((request.number, request))
        if len(self._turns) > _MOST_WAITING:
            self._send(Found(self._turns.popleft()[0]))

    def work(self) -> None:
        """Does one piece."""
        if self._turns:
            self._answer(*self._turns.popleft())
        elif pause := self._pause:
            self._pause = None
            with suppress(MelosError):  # The turn will meet it again.
                self._guess = pause, self._words(self._sound_of(pause), pause.language)
        elif self._to_align:
            with suppress(MelosError), warnings.catch_warnings(action="ignore"):  # It keeps the heard ones.
                self._align(*self._to_align.popleft())

    def _answer(self, number: int, request: Request) -> None:
        guess, self._guess = self._guess, None
        try:
            is_known = guess and _is_same(guess[0], request)
            said = guess[1] if guess and is_known else self._words(self._sound_of(request), request.language)
        except MelosError as error:
            # A microphone that has gone is reported by its own port.
            self._send(Found(number, problem=str(error) * isinstance(error, InputError)))
            return
        self._send(Found(number, said.text, said.language))
        if said.text:
            self._to_align.append((number, request, said))

    def _align(self, number: int, request: Request, said: Said) -> None:
        sound, offset = self._sound_of(request), request.start - MARGIN
        plan = analyze_blocks(lambda: [sound], said.text, said.language, live_tracker=True).plan
        if counts_agree(len(plan.syllables), request.syllables):
            heard = (replace(it, start=offset + it.start) for it in plan.syllables)
            self._send(Aligned(number, tuple(replace(it, source=Excerpt(request.tape, it)) for it in heard)))


def _is_same(one: Request, other: Request) -> bool:
    is_near = abs(one.start - other.start) < _SAME and abs(one.end - other.end) < _SAME
    return is_near and (one.tape, one.language) == (other.tape, other.language)


def _work(parent: Parent, model: str) -> None:
    if hasattr(os, "nice"):
        os.nice(5)  # The ear and the sound come first.
    folder = fetch(model)
    from melos_live.recognition.whisper import Whisper, spare_threads

    whisper = Whisper(folder, spare_threads())
    whisper.words(np.random.default_rng(0).normal(0, 0.1, RATE), "en")  # The first run is the slowest.
    whisper.usual = ""
    desk = Desk(whisper.words, parent.send)
    parent.send("ready")
    while True:
        if request := parent.receive(0 if desk.is_busy else None):
            desk.take(request)
        else:
            desk.work()


if __name__ == "__main__":
    run_child(_work)

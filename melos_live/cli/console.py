"""The terminal as a port. A thread does the writing, since a terminal may be slow, or stopped."""

import asyncio
import math
import queue
import sys
import threading
from contextlib import suppress
from typing import Any, Self, TextIO

from melos_live.cli.terminal import MARKS, printable
from melos_live.live import events
from melos_live.live.controls.table import MAIN
from melos_live.live.engine import Engine

_BACKLOG = 1000
_REPEAT = 10.0


class Console:
    """Prints errors, and with `shows_syllables` the syllables as they pass, a phrase a line.

    `caveat` is a warning kept for the first syllable, so that it does not crowd a refusal.
    """

    ahead = 0.0

    def __init__(self, engine: Engine, shows_syllables: bool) -> None:
        self.syllables = 0
        self.caveat: str | None = None
        self._engine, self._shows_syllables = engine, shows_syllables
        self._outbox: queue.SimpleQueue[tuple[TextIO, str] | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._write, daemon=True)
        self._last_error = ("", -math.inf)
        self._voice_on_line: str | None = None
        self._word_starts: set[str] = set()

    async def __aenter__(self) -> Self:
        self._thread.start()
        self._engine.attach(self)
        return self

    async def __aexit__(self, *_: object) -> None:
        self._engine.detach(self)
        self._end_line()
        self._outbox.put(None)
        await asyncio.to_thread(self._thread.join, 1.0)

    @property
    def has_reported(self) -> bool:
        return bool(self._last_error[0])

    def say(self, line: str) -> None:
        self._end_line()
        self._put(sys.stdout, printable(line) + "\n")

    def warn(self, line: str) -> None:
        self._end_line()
        self._put(sys.stderr, f"melos: {printable(line)}\n")

    def handle(self, event: events.Event) -> None:
        if isinstance(event, events.ErrorEvent):
            if event.message != self._last_error[0] or event.time - self._last_error[1] > _REPEAT:
                self._last_error = (event.message, event.time)
                self.warn(event.message)
        elif isinstance(event, events.WordEvent):
            self._word_starts.add(event.voice)
        elif isinstance(event, events.SyllableEvent):
            if self.caveat and not self.syllables:
                self.warn(self.caveat)
            self.syllables += 1
            if self._shows_syllables:
                self._show(event)
            self._word_starts.discard(event.voice)

    def _show(self, event: events.SyllableEvent) -> None:
        syllable = event.syllable
        lead = " " if event.voice in self._word_starts or not syllable.text else "-"
        if self._voice_on_line != event.voice:
            self._end_line()
            lead = "" if event.voice == MAIN else f"{event.voice}: "
        self._voice_on_line = event.voice
        text = printable(syllable.text) or f"{syllable.pitch:.0f}"
        self._put(sys.stdout, lead + (f"*{text}*" if syllable.accent else text) + MARKS[syllable.boundary])
        if syllable.boundary == "major":
            self._end_line()

    def _end_line(self) -> None:
        if self._voice_on_line is not None:
            self._voice_on_line = None
            self._put(sys.stdout, "\n")

    def _put(self, stream: TextIO, text: str) -> None:
        if self._outbox.qsize() < _BACKLOG:
            self._outbox.put((stream, text))

    def _write(self) -> None:
        while item := self._outbox.get():
            stream, text = item
            # Beneath the stream's buffer, whose lock a stuck thread would still hold as Python exits.
            raw: Any = getattr(stream.buffer, "raw", stream.buffer)
            with suppress(OSError, ValueError):
                raw.write(text.encode(stream.encoding, "replace"))

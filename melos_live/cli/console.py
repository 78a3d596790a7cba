"""The terminal as a port. A thread does the writing, since a terminal may be slow, or stopped."""

import asyncio
import math
import queue
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, Self, TextIO

from melos_live.cli.terminal import MARKS, printable
from melos_live.live import events
from melos_live.live.controls.table import MAIN
from melos_live.live.engine import Engine

_BACKLOG = 1000
_REPEAT = 10.0
_LONGEST_LINE = 400


class Console:
    """Prints errors, and with `shows_syllables` the syllables as they pass, a phrase a line.

    With several voices, each one's line is held until its phrase is over, so that they do not interleave.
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
        self._held: dict[str, str] = {}
        self._speakers: set[str] = set()
        self._take: str | None = None

    async def __aenter__(self) -> Self:
        self._thread.start()
        self._engine.attach(self)
        return self

    async def __aexit__(self, *_: object) -> None:
        self._engine.detach(self)
        self._end_line()
        for voice in list(self._held):
            self._release(voice)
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
        elif isinstance(event, events.RecordingEvent):
            if event.take != self._take:
                self._take = event.take
                self.say(f"recording {event.take}" if event.take else "recording ended")
        elif isinstance(event, events.TextEvent):
            if self._shows_syllables:  # Never in a server's log, which is kept on a disk.
                self.say(f"{event.voice} ({event.language}): {event.text}")
        elif isinstance(event, events.DoneEvent):
            self._release(event.voice)
        elif isinstance(event, events.WordEvent):
            self._word_starts.add(event.voice)
        elif isinstance(event, events.SyllableEvent):
            if self.caveat and not self.syllables:
                self.warn(self.caveat)
            self.syllables += 1
            # A part only repeats its leader's words.
            if self._shows_syllables and not self._engine.settings(event.voice).part:
                self._show(event)
            self._word_starts.discard(event.voice)

    def _show(self, event: events.SyllableEvent) -> None:
        syllable = event.syllable
        lead = " " if event.voice in self._word_starts or not syllable.text else "-"
        text = printable(syllable.text) or f"{syllable.pitch:.0f}"
        text = (f"*{text}*" if syllable.accent else text) + MARKS[syllable.boundary]
        voice, name = event.voice, "" if event.voice == MAIN else f"{event.voice}: "
        self._speakers.add(voice)
        if voice in self._held or len(self._speakers) > 1:
            self._held[voice] = self._held[voice] + lead + text if voice in self._held else f"{voice}: {text}"
            if syllable.boundary == "major" or len(self._held[voice]) > _LONGEST_LINE:
                self._release(voice)
            return
        self._put(sys.stdout, (lead if self._voice_on_line == voice else name) + text)
        self._voice_on_line = voice
        if syllable.boundary == "major":
            self._end_line()

    def expect(self, voices: Iterable[str]) -> None:
        """Voices that are about to speak."""
        self._speakers.update(voices)

    def _release(self, voice: str) -> None:
        if line := self._held.pop(voice, None):
            self.say(line)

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

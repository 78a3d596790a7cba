"""A text that arrives in fragments."""

from collections.abc import Callable, Sequence

from melos_live.errors import InputError
from melos_live.live.clock import Clock, Timer
from melos_live.live.controls.settings import Settings
from melos_live.live.controls.table import MAX_TEXT
from melos_live.live.voice.joining import Joiner
from melos_live.live.voice.text_buffer import TextBuffer

_GATHER = 0.015  # Seconds for which fragments that come together are gathered before planning.
_AFTER_FULL_STOP = 0.3  # The most patience for a text that looks finished.


class Feed:
    """`on_change` is called when there may be something new to plan."""

    def __init__(self, settings: Settings, clock: Clock, on_change: Callable[[], None]) -> None:
        self.buffer = TextBuffer(settings, settings.next_seed())
        self._clock, self._on_change = clock, on_change
        self._joiner = Joiner()
        self._gathering, self._waiting = Timer(), Timer()
        self._last_time, self._patience = 0.0, settings.patience

    def append(self, fragment: str, atoms: Sequence[object] | None, patience: float) -> None:
        buffer = self.buffer
        if buffer.waiting + len(fragment) > MAX_TEXT:
            raise InputError(f"more than {MAX_TEXT} characters are waiting; feed more slowly, or send stop")
        joined, whole = self._joiner.join(fragment, atoms)
        if whole and buffer.untouched:
            buffer.rewrite(whole)
        elif buffer.waiting or not joined.isspace():
            buffer.append(joined)
        # A typist who stops in the middle of a word is given longer.
        mid_word = atoms is None and fragment[-1].isalpha()
        self._last_time, self._patience = self._clock.now(), patience * (2 if mid_word else 1)
        if not self._gathering.pending:
            self._gathering = self._clock.call_at(self._last_time + _GATHER, self._on_change)
        if not self._waiting.pending:
            self._check()

    def close(self) -> None:
        self.buffer.close()
        self._gathering.cancel()
        self._waiting.cancel()

    def _check(self) -> None:
        now = self._clock.now()
        soon, late = self._last_time + min(self._patience, _AFTER_FULL_STOP), self._last_time + self._patience
        if now >= late or (now >= soon and self.buffer.looks_finished):
            self.buffer.overdue = True
            self._on_change()
        else:
            when = soon if now < soon else min(late, now + _AFTER_FULL_STOP)
            self._waiting = self._clock.call_at(when, self._check)

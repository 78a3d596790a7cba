"""A feed takes a text in as fragments, and decides how long each word waits for the next ones."""

import re
from collections import deque
from collections.abc import Callable, Sequence

from melos_live.errors import InputError
from melos_live.live.clock import Clock, Timer
from melos_live.live.controls.settings import Settings
from melos_live.live.limits import MAX_TEXT
from melos_live.live.text_input.joining import Joiner
from melos_live.live.text_input.stream_buffer import StreamBuffer
from melos_live.live.text_input.text_buffer import WholeText

_GATHER = 0.015  # Seconds for which fragments that come together are gathered before planning.
_AFTER_FULL_STOP = 0.3  # The most patience for a text that looks finished.
_MID_WORD = 2.0  # The least patience for a typist in the middle of a word.
_KEYS_MISSED = 4  # A slow typist gets as long as this many keys take.
_LOST_THREAD = 15.0  # Seconds of silence, beyond patience, after which new words start a new sentence.
_UNFINISHED_WORD = re.compile(r"(?:\w['’-]?|\d[.,:])\Z")
_BACKSPACES = "\b\x7f"


class _Wait:
    """A wait tells `on_over` of each place in the text when its time has come."""

    def __init__(self, clock: Clock, on_over: Callable[[int], None]) -> None:
        self._clock, self._on_over, self._timer = clock, on_over, Timer()
        self._places: deque[tuple[float, int]] = deque()

    def add(self, place: int, seconds: float) -> None:
        """Nothing before this place waits longer than it does, and nothing after it is left waiting."""
        due, places = self._clock.now() + seconds, self._places
        while places and (places[-1][0] >= due or places[-1][1] > place):
            later, beyond = places.pop()
            due = min(due, later) if beyond > place else due
        places.append((due, place))
        if len(places) == 1:
            self._timer.cancel()
            self._timer = self._clock.call_at(due, self._over)

    def cancel(self) -> None:
        self._timer.cancel()
        self._places.clear()

    def _over(self) -> None:
        _, place = self._places.popleft()
        while self._places and self._places[0][0] <= self._clock.now():
            _, place = self._places.popleft()
        if self._places:
            self._timer = self._clock.call_at(self._places[0][0], self._over)
        self._on_over(place)


class Feed:
    """A feed fills a stream buffer, and calls `on_change` when there may be more to plan or to say."""

    def __init__(self, settings: Settings, clock: Clock, on_change: Callable[[], None]) -> None:
        self.buffer = StreamBuffer(settings.verse)
        self._clock, self._on_change = clock, on_change
        self._joiner = Joiner()
        self._gathering, self._silence = Timer(), Timer()
        self._wait, self._half_wait = _Wait(clock, self._waited), _Wait(clock, self._half_waited)
        self._last_time, self._patience = clock.now(), settings.patience
        self._key_time = 0.0  # The usual seconds from one fragment to the next.
        self._mid_word = False

    def append(self, fragment: str, atoms: Sequence[object] | None, settings: Settings) -> None:
        """With no `atoms` the fragment is taken as typed, and a backspace in it removes a character."""
        buffer, now = self.buffer, self._clock.now()
        if buffer.waiting + len(fragment) > MAX_TEXT:
            raise InputError(f"more than {MAX_TEXT} characters are waiting; feed more slowly, or send stop")
        if now - self._last_time > settings.patience + _LOST_THREAD:
            buffer.put_aside(None)
        elif not buffer.overdue:
            self._key_time += (min(now - self._last_time, _MID_WORD) - self._key_time) / 4
        removed, fragment = _without_backspaces(fragment) if atoms is None else (0, fragment)
        if removed:
            buffer.take_back(removed)
            self._start_waiting(settings.lag)
        if fragment:
            self._add(fragment, atoms)
            self._start_waiting(settings.lag)
        by_keys = atoms is None or (len(fragment) == 1 and not self._joiner.takes_words)
        self._mid_word = by_keys and bool(_UNFINISHED_WORD.search(buffer.tail))
        self._last_time, self._patience = now, settings.patience
        if self._mid_word:
            self._patience = max(2 * settings.patience, _MID_WORD, _KEYS_MISSED * self._key_time)
        if not self._gathering.pending:
            self._gathering = self._clock.call_at(now + _GATHER, self._on_change)
        if not self._silence.pending:
            self._check()

    def close(self) -> WholeText | None:
        for pending in (self._gathering, self._silence, self._wait, self._half_wait):
            pending.cancel()
        return self.buffer.close()

    def _add(self, fragment: str, atoms: Sequence[object] | None) -> None:
        joined, anew = self._joiner.join(fragment, atoms)
        if anew and self.buffer.untouched:
            self.buffer.take_back(self.buffer.length)
            self._start_waiting(0.0)
            joined = anew
        self.buffer.append(joined, whole=atoms is not None and self._joiner.takes_words)

    def _start_waiting(self, lag: float) -> None:
        self._wait.add(self.buffer.length, lag)
        self._half_wait.add(self.buffer.length, lag / 2)

    def _waited(self, place: int) -> None:
        self.buffer.waited = max(self.buffer.waited, place)
        self._on_change()

    def _half_waited(self, place: int) -> None:
        self.buffer.half_waited = max(self.buffer.half_waited, place)

    def _check(self) -> None:
        now = self._clock.now()
        soon, late = self._last_time + min(self._patience, _AFTER_FULL_STOP), self._last_time + self._patience
        if now >= late or (now >= soon and not self._mid_word and self.buffer.looks_finished):
            self.buffer.give_up_waiting()
            self._on_change()
        else:
            when = soon if now < soon else min(late, now + _AFTER_FULL_STOP)
            self._silence = self._clock.call_at(when, self._check)


def _without_backspaces(fragment: str) -> tuple[int, str]:
    """How many earlier characters it removes, and what is left of its own.

    >>> _without_backspaces("\\bab\\bc")
    (1, 'ac')
    """
    if not any(key in fragment for key in _BACKSPACES):
        return 0, fragment
    removed, kept = 0, []
    for character in fragment:
        if character not in _BACKSPACES:
            kept.append(character)
        elif kept:
            kept.pop()
        else:
            removed += 1
    return removed, "".join(kept)

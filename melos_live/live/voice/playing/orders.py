"""Phrases ordered ahead from a sound that has to make each one whole, such as the natural voice.

An ordered phrase is played exactly as it was ordered, on every port, and never before its sound is made.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from melos_live.live.arrangement import placed
from melos_live.live.clock import Clock, Timer
from melos_live.live.controls.settings import Settings
from melos_live.live.dispatch import Dispatch
from melos_live.live.voice.playing.freeze import Freeze
from melos_live.live.voice.playing.kept import FrozenPhrase
from melos_live.live.voice.queued_sentence import QueuedSentence
from melos_live.live.voice.text_queue import TextQueue
from melos_live.music.grid import Grid
from melos_live.score import Syllable
from melos_live.sound.catalogue import goes_by_phrase

_STILL = 0.2  # Seconds for which the controls must rest before the coming phrase is ordered again.
_NOTICEABLE = 0.3  # Seconds added to a pause.
_BETWEEN_COMPLAINTS = 60.0


@dataclass(eq=False, slots=True)
class _Order:
    sentence: QueuedSentence
    positions: range
    notes: tuple[Syllable, ...]
    time: float
    made: bool = False

    def starts(self, sentence: QueuedSentence, position: int) -> bool:
        """A frozen phrase is a new sentence each time that it is looked at."""
        mine, other = (it.kept if isinstance(it, FrozenPhrase) else it for it in (self.sentence, sentence))
        return mine is other and position == self.positions.start


class Orders:
    """One voice's. `on_change` is called when a phrase has been made, or has to be planned again."""

    def __init__(
        self,
        voice: str,
        source: tuple[Freeze, TextQueue],
        timing: tuple[Clock, Dispatch],
        on_change: Callable[[], None],
    ) -> None:
        self._voice, self._on_change = voice, on_change
        self._freeze, self._queue = source
        self._clock, self._dispatch = timing
        self._playing: _Order | None = None
        self._coming: _Order | None = None
        self._again, self._ordered_again = Timer(), False
        self._due: float | None = None  # When the coming phrase should have begun.
        self._complained = -math.inf

    def notes(self, sentence: QueuedSentence) -> tuple[Syllable, ...]:
        """What is left of the sentence's phrase as it was ordered; nothing if its sound is not made."""
        playing, coming = self._playing, self._coming
        if playing and playing.sentence is sentence and sentence.played in playing.positions:
            return playing.notes[sentence.played - playing.positions.start :]
        return coming.notes if coming and coming.made and coming.starts(sentence, sentence.played) else ()

    def hold_back(self, sentence: QueuedSentence, settings: Settings) -> bool:
        return self._wanted(settings) and not self.notes(sentence)

    def missed(self, when: float | None) -> None:
        """The coming phrase was due then; or, with None, is no longer waited for."""
        self._due = when

    def played(self, sentence: QueuedSentence) -> None:
        """Its next syllable is starting."""
        order = self._coming
        if order and order.made and order.starts(sentence, sentence.played):
            order.sentence = sentence
            self._playing, self._coming, self._ordered_again = order, None, False
            self._complain_if_late()

    def look_ahead(self, settings: Settings, grid_now: Callable[[], Grid | None]) -> None:
        """Orders the phrase after the one that is playing, as soon as it is known."""
        renderer = self._dispatch.renderer
        if not renderer and not self._coming:
            return
        upcoming = self._upcoming() if self._wanted(settings) else None
        if self._coming and not (upcoming and self._coming.starts(upcoming[0], upcoming[1].start)):
            self._cancel()
            upcoming = self._upcoming() if self._wanted(settings) else None
        if renderer and upcoming and not self._coming:
            sentence, positions = upcoming
            syllables, grid = self._freeze.syllables_of(sentence, positions, settings), grid_now()
            notes = tuple(placed([syllables], grid.origin if grid else 0.0, settings, grid))
            self._coming = order = _Order(sentence, positions, notes, self._clock.now())
            sentence.pinned = positions.stop
            renderer(self._voice, notes, sentence.language or "", settings.timbre, lambda: self._made(order))

    def controls_moved(self) -> None:
        """A phrase is ordered again once at most, and not while a control moves: it would never come."""
        if self._coming:
            self._again.cancel()
            moved = self._clock.now()
            self._again = self._clock.call_at(moved + _STILL, lambda: self._order_again(moved))

    def _wanted(self, settings: Settings) -> bool:
        # Keys choose each note as it comes, so nothing can be made ahead.
        return (
            self._dispatch.renderer is not None
            and goes_by_phrase(settings.sound)
            and settings.keys != "notes"
        )

    def _upcoming(self) -> tuple[QueuedSentence, range] | None:
        playing = self._playing
        for sentence, phrase in self._freeze.phrases():
            start = max(
                phrase.start, playing.positions.stop if playing and playing.sentence is sentence else 0
            )
            if start < phrase.stop:
                positions = range(start, phrase.stop)
                return (sentence, positions) if sentence.is_final(positions) else None
        return None

    def _made(self, order: _Order) -> None:
        order.made = True
        self._clock.call_at(self._clock.now(), self._on_change)

    def _order_again(self, moved: float) -> None:
        if self._coming and self._coming.time <= moved + _STILL / 2 and not self._ordered_again:
            self._ordered_again = True
            self._cancel()

    def _cancel(self) -> None:
        order, self._coming = self._coming, None
        if order:
            order.sentence.pinned = order.positions.start
            self._queue.unplan_from(order.sentence)
            self._clock.call_at(self._clock.now(), self._on_change)

    def _complain_if_late(self) -> None:
        due, self._due, now = self._due, None, self._clock.now()
        if due is not None and now - due > _NOTICEABLE and now - self._complained > _BETWEEN_COMPLAINTS:
            self._complained = now
            self._dispatch.report(
                f"the natural voice was not ready, so a pause grew by {now - due:.1f} s; "
                "if this goes on, use fewer voices or --sound speech",
                self._voice,
            )

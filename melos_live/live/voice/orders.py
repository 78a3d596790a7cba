"""Phrases are ordered ahead from a sound that has to make each one whole, such as the natural voice.

An ordered phrase is played exactly as it was ordered, on every port, and never before its sound is made.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from melos_live.live.arrangement import arrange_phrases
from melos_live.live.clock import Clock, Timer
from melos_live.live.controls.settings import Settings
from melos_live.live.dispatch import Dispatch
from melos_live.live.materials.material import Passage
from melos_live.live.voice.queue import MaterialQueue
from melos_live.music.grid import Grid
from melos_live.score import Syllable
from melos_live.sound.catalogue import goes_by_phrase

_STILL = 0.2  # Seconds for which the controls must rest before the coming phrase is ordered again.
_NOTICEABLE = 0.3  # Seconds added to a pause.
_BETWEEN_COMPLAINTS = 60.0


@dataclass(eq=False, slots=True)
class _Order:
    """An order is a passage that was sent to be made, as these notes, at this time."""

    passage: Passage
    notes: tuple[Syllable, ...]
    time: float
    made: bool = False

    def starts(self, passage: Passage) -> bool:
        return passage.material is self.passage.material and passage.syllables[0].id == self.notes[0].id


class Orders:
    """Orders keep one voice a phrase ahead. `on_change` is called when one is made, or taken back.

    `coming` gives the voice's next phrases, arranged at the times when they are due. A part's queue holds
    them so already, and needs none.
    """

    def __init__(
        self,
        voice: str,
        queue: MaterialQueue,
        clock: Clock,
        dispatch: Dispatch,
        on_change: Callable[[], None],
        coming: Callable[[], Sequence[Passage]] = tuple,
    ) -> None:
        self._voice, self._queue, self._on_change = voice, queue, on_change
        self._clock, self._dispatch, self._forecast = clock, dispatch, coming
        self._playing: Sequence[Syllable] = ()  # What is left of the order that has begun.
        self._coming: _Order | None = None
        self._again, self._ordered_again = Timer(), False
        self._due: float | None = None  # When the coming phrase should have begun.
        self._complained = -math.inf

    def are_wanted(self, settings: Settings) -> bool:
        # Keys choose each note as it comes, so nothing can be made ahead.
        return bool(self._dispatch.renderer) and goes_by_phrase(settings.sound) and settings.keys != "notes"

    def notes(self, passage: Passage) -> Sequence[Syllable]:
        """Gives the passage as it was ordered, or nothing if its sound is not made."""
        if self._playing and self._playing[0].id == passage.syllables[0].id:
            return self._playing
        order = self._coming
        return order.notes if order and order.made and order.starts(passage) else ()

    def hold_back(self, passage: Passage, settings: Settings) -> bool:
        return self.are_wanted(settings) and not self.notes(passage)

    def missed(self, when: float | None) -> None:
        """Learns that the coming phrase was due then; or, with None, that it is no longer waited for."""
        self._due = when

    def advance(self, passage: Passage) -> None:
        notes = self.notes(passage)
        if notes and notes is not self._playing:
            self._coming, self._ordered_again = None, False
            self._complain_if_late()
        self._playing = notes[1:]

    def look_ahead(self, settings: Settings, grid_now: Callable[[], Grid | None]) -> None:
        """Orders the phrase after the one that is playing, as soon as it is known."""
        renderer = self._dispatch.renderer
        passage = self._to_order(settings)
        if self._coming and not (passage and self._coming.starts(passage)):
            self._cancel()
            passage = self._to_order(settings)
        if renderer and passage and not self._coming:
            notes = self._arranged(passage, settings, grid_now())
            self._coming = order = _Order(passage, notes, self._clock.now())
            passage.material.commit(passage, True)
            renderer(self._voice, notes, passage.language, settings.timbre, lambda: self._made(order))

    def controls_moved(self) -> None:
        """A phrase is ordered again once at most, and not while a control moves: it would never come."""
        if self._coming:
            self._again.cancel()
            moved = self._clock.now()
            self._again = self._clock.call_at(moved + _STILL, lambda: self._order_again(moved))

    def _to_order(self, settings: Settings) -> Passage | None:
        playing = {note.id for note in self._playing}
        for passage in self._queue.coming_phrases() if self.are_wanted(settings) else ():
            made = playing if passage.syllables[0].id in playing and not passage.opens_phrase else ()
            if rest := [syllable for syllable in passage.syllables if syllable.id not in made]:
                return replace(passage, syllables=rest) if passage.final else None
        return None

    def _arranged(self, passage: Passage, settings: Settings, grid: Grid | None) -> tuple[Syllable, ...]:
        """Under a progression the notes depend on the bar in which they will sound. Else any bar will do."""
        for phrase in self._forecast() if settings.progression else ():
            notes = tuple(phrase.syllables[-len(passage.syllables) :])
            if phrase.material is passage.material and notes[0].id == passage.syllables[0].id:
                return notes
        return tuple(arrange_phrases([passage.under(settings)], grid.origin if grid else 0.0, settings, grid))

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
            self._queue.withdraw(order.passage)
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

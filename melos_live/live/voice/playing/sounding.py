"""The one note that a voice is sounding: its start, its contour and its end."""

import math
from collections.abc import Sequence

from melos_live.live import events
from melos_live.live.clock import Clock, Timer
from melos_live.live.dispatch import Dispatch
from melos_live.score import Syllable

PITCH_STEP = 0.01


class Sounding:
    """Every note that is begun gets one `ReleaseEvent`."""

    def __init__(self, voice: str, clock: Clock, dispatch: Dispatch) -> None:
        self._voice, self._clock, self._dispatch = voice, clock, dispatch
        self.note: Syllable | None = None
        self._start = 0.0
        self._end, self._glide = Timer(), Timer()

    def begin(self, note: Syllable, opening: Sequence[events.Event], when: float, *, early: bool) -> None:
        """End the last note, which is cut if this one is `early`, and send the events that start this one."""
        if not early:
            self._end_by(when)
        self.release(when, cut=early, joined=True)
        self.note, self._start = note, when
        for event in opening:
            self._dispatch.play(event)
        if note.pause:
            self._end = self._clock.call_at(when + note.duration, lambda: self.rest(when + note.duration))

    def trace(self, count: int = 0) -> None:
        """Send the contour. Points that a late call has missed are left out."""
        if not (note := self.note):
            return
        count = max(count, math.floor((self._clock.now() - self._start) / PITCH_STEP))
        if count == 0 or count * PITCH_STEP < note.duration:
            elapsed = count * PITCH_STEP
            self._dispatch.play(events.PitchEvent(self._voice, note.start + elapsed, note.pitch_at(elapsed)))
        if (count + 1.5) * PITCH_STEP < note.duration:
            when = self._start + (count + 1) * PITCH_STEP
            self._glide = self._clock.call_at(when, lambda: self.trace(count + 1))

    def finish(self, when: float) -> None:
        """The note has had its time, and no other follows at once."""
        self._end_by(when)
        self.release(when)

    def rest(self, when: float, *, cut: bool = False) -> None:
        """End the note, and announce its pause."""
        pause = self.note.pause if self.note else 0.0
        self.release(when, cut=cut)
        if pause:
            self._dispatch.play(events.RestEvent(self._voice, when + self._dispatch.lead, pause))

    def _end_by(self, when: float) -> None:
        """Make a late call for the note's end. A quickened beat may leave no time for its pause."""
        if self.note and self._start + self.note.duration <= when:
            self._end.fire()

    def release(self, when: float, *, cut: bool = False, joined: bool = False) -> None:
        self._glide.cancel()
        self._end.cancel()
        if self.note:
            self.note = None
            self._dispatch.play(events.ReleaseEvent(self._voice, when + self._dispatch.lead, cut, joined))

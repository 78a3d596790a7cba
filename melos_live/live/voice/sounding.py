"""A voice sounds one note at a time, whose start, contour and end are sent from here."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from melos_live.live import events
from melos_live.live.arrangement import apply_transpose
from melos_live.live.clock import Clock, Timer
from melos_live.live.controls.settings import Settings
from melos_live.live.dispatch import DelayLine, Dispatch
from melos_live.music.grid import Grid
from melos_live.score import Syllable
from melos_live.sound.catalogue import OFF

PITCH_STEP = 0.01
_HYSTERESIS = 0.3  # Semitones by which another note must be nearer before a heard one gives way.
_LONGEST_WAIT = 0.1  # Seconds for which a vowel that has missed its step waits for the next.
_JUST_AFTER = 1e-6  # Seconds, so that a vowel follows an onset that has the same step.
_WITH_SOUND = (events.OnsetEvent, events.PitchEvent, events.SyllableEvent)


class Sounding:
    """This sends the events of the sounding note. Every note that is begun gets one `ReleaseEvent`."""

    def __init__(self, voice: str, clock: Clock, dispatch: Dispatch) -> None:
        self._voice, self._clock, self._dispatch = voice, clock, dispatch
        self.note: Syllable | None = None
        self._start = 0.0
        self._end, self._glide, self._next_note = Timer(), Timer(), Timer()
        self.is_heard = False  # A living speaker's note is sounding,
        self.delay = 0.0  # which the grid holds back for this long.
        self._held_back = DelayLine(clock, dispatch.play)
        self.on_heard: Callable[[events.Event], None] | None = None  # Lets parts go with that speaker.
        self.sounds_heard = True  # Whether the built-in sound plays that speaker's syllables.
        self._heard_note: float | None = None  # Of the scale.
        self._heard_step, self._vowel_due, self._vowel = 0.0, 0.0, Timer()

    def begin(self, note: Syllable, opening: Sequence[events.Event], when: float, *, early: bool) -> None:
        """Ends the last note, which is cut if this one is `early`, and starts this one."""
        if self.is_heard:
            self.release_heard(at_once=True)
        if not early:
            self._end_by(when)
        self.release(when, cut=early, joined=True)
        self.note, self._start = note, when
        for event in opening:
            self._dispatch.play(event)
        if note.pause:
            self._end = self._clock.call_at(when + note.duration, lambda: self.rest(when + note.duration))
        if note.notes:
            self._await_note(note, 1)

    def _await_note(self, syllable: Syllable, index: int) -> None:
        """Goes on to this one of the syllable's notes in its time, unless a stall has let that pass."""
        place, pitch = syllable.notes[index]
        elapsed, is_last = place * syllable.duration, index + 1 == len(syllable.notes)
        end = self._start + syllable.duration * (1.0 if is_last else syllable.notes[index + 1].place)

        def go_on() -> None:
            if self._clock.now() < end:
                time, bent = syllable.start + elapsed, syllable.pitch_at(elapsed)
                self._dispatch.play(events.NoteEvent(self._voice, time, pitch, bent))
            if not is_last:
                self._await_note(syllable, index + 1)

        self._next_note = self._clock.call_at(self._start + elapsed, go_on, precise=True)

    def trace(self, count: int = 0) -> None:
        """Sends the contour. Points that a late call has missed are left out."""
        if not ((note := self.note) and self._dispatch.takes_pitch):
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
        """Ends the note, and announces its pause."""
        pause = self.note.pause if self.note else 0.0
        self.release(when, cut=cut)
        if pause:
            self._dispatch.play(events.RestEvent(self._voice, when + self._dispatch.lead, pause))

    def _end_by(self, when: float) -> None:
        """Makes a late call for the note's end. A quickened beat may leave no time for its pause."""
        if self.note and self._start + self.note.duration <= when:
            self._end.fire()

    def release(self, when: float, *, cut: bool = False, joined: bool = False) -> None:
        self._glide.cancel()
        self._next_note.cancel()
        self._end.cancel()
        if self.note:
            self.note = None
            self._dispatch.play(events.ReleaseEvent(self._voice, when + self._dispatch.lead, cut, joined))

    @property
    def heard_time(self) -> float:
        return self._clock.now() + self.delay + self._dispatch.lead

    def begin_heard(
        self, delay: float, pitch: float, velocity: float, gain: float, settings: Settings
    ) -> None:
        self.is_heard, self.delay, self._heard_note = True, delay, None
        self._heard_step = self._clock.now() + delay
        pitch = self._tune_heard(pitch, settings)
        self.play_heard(
            events.OnsetEvent(self._voice, self.heard_time, pitch, velocity, gain, settings.sound)
        )

    def bend_heard(self, pitch: float, settings: Settings) -> None:
        pitch = self._tune_heard(pitch, settings)
        self.play_heard(events.PitchEvent(self._voice, self.heard_time, pitch, settings.sound))

    def settle_heard(self, pitch: float, again: bool, settings: Settings, grid: Grid | None) -> None:
        """Tells a living speaker's note. On a grid it falls on its syllable's step, or else on the next."""
        now, lead = self._clock.now(), self._dispatch.lead
        due = max(self._heard_step, grid.entry(now, strong=False)) if grid else now
        if again:
            due = now + self.delay  # It stays in step with the bends.
        elif now > self._heard_step and due - now > _LONGEST_WAIT:
            due = now
        pitch = self._tune_heard(pitch, settings)
        event = events.VowelEvent(self._voice, due + lead, pitch, again)
        self._vowel.fire()
        if due == now + self.delay:
            self.play_heard(event)
        else:
            self._vowel = self._clock.call_at(
                due + _JUST_AFTER, lambda: self._dispatch.play(event), precise=True
            )
            self._vowel_due = due

    def play_heard(self, event: events.Event) -> None:
        own = event
        if not self.sounds_heard and isinstance(event, _WITH_SOUND):
            own = replace(event, sound=OFF)
        self._held_back.put(own, self._clock.now() + self.delay)
        if self.on_heard:
            self.on_heard(event)

    def release_heard(self, *, at_once: bool = False) -> bool:
        """Ends a living speaker's note, and tells whether there was one."""
        was_heard, self.is_heard = self.is_heard, False
        if at_once:
            self._vowel.cancel()
        elif was_heard and self._vowel_due >= self._clock.now() + self.delay:
            self._vowel.fire()  # Off the step is better than never.
        if was_heard:
            self.play_heard(events.ReleaseEvent(self._voice, self.heard_time, heard=True))
        if at_once:
            self._held_back.flush()
        return was_heard

    def _tune_heard(self, pitch: float, settings: Settings) -> float:
        pitch = self._draw_heard(apply_transpose(pitch, settings), settings)
        return settings.compass.inside(pitch, settings.tuning) if settings.compass else pitch

    def _draw_heard(self, pitch: float, settings: Settings) -> float:
        if not (tuning := settings.tuning):
            return pitch
        note, held = tuning.nearest(pitch), self._heard_note
        # A held note that the last change of chord left out gives way at once.
        if (
            held is None
            or abs(pitch - held) > abs(pitch - note) + _HYSTERESIS
            or tuning.nearest(held) != held
        ):
            held = self._heard_note = note
        return held * settings.scale_strength + pitch * (1 - settings.scale_strength)

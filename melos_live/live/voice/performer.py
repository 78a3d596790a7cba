"""The performer plays one voice's syllables on the clock, whatever material they come from."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from enum import Enum, auto
from functools import partial

from melos_live.live import events
from melos_live.live.arrangement import (
    Basis,
    apply_tuning,
    arrange_phrases,
    grid_of,
    phrase_length,
    under_progression,
)
from melos_live.live.beat.beat import Beat
from melos_live.live.beat.timeline import Retime
from melos_live.live.clock import Clock, Timer
from melos_live.live.controls.layers import LayeredControls
from melos_live.live.controls.settings import Settings
from melos_live.live.dispatch import STALL, Dispatch
from melos_live.live.materials.material import Material, Passage, planned_event
from melos_live.live.voice.company import Company
from melos_live.live.voice.orders import Orders
from melos_live.live.voice.queue import MaterialQueue
from melos_live.live.voice.sounding import Sounding
from melos_live.live.voice.strike import Strike
from melos_live.music.grid import Grid
from melos_live.score import Syllable

_AT_ONCE = 1e-4  # Seconds that are not worth waiting.
_CUE_AHEAD = 0.015  # Seconds before its onset at which a note is made ready.
_JUST_MISSED = 0.01  # Seconds. An outside clock wavers, and that must not cost a whole bar.

# A syllable before scale and grid, the note that it becomes, and the events that start that note.
_Cue = tuple[Syllable, Syllable, tuple[events.Event, ...]]


class State(Enum):
    """A state says what stands between a voice and its next syllable."""

    IDLE = auto()  # It has nothing to play, and the ports know it.
    HEARING = auto()  # The same, but a living speaker's syllable sounds through it.
    CHANGING_OVER = auto()  # It was stopped, and is about to be given something else.
    PAUSED = auto()
    PLAYING = auto()  # Its next onset is on the clock.
    RUN_OUT = auto()  # It has played all that it was given.
    AWAITING_WORDS = auto()  # From the planner, or from a stream's writer.
    AWAITING_SOUND = auto()
    AWAITING_TAP = auto()
    AWAITING_OTHERS = auto()  # Voices that were started with it.
    READY = auto()


class Performer:
    """The performer puts each onset after the last one's duration and pause, so lateness never adds up.

    It calls `on_phrase_end` as a phrase's last syllable starts, and `on_run_out` when nothing is left.
    """

    def __init__(
        self,
        name: str,
        controls: LayeredControls,
        queue: MaterialQueue,
        timing: tuple[Clock, Dispatch, Beat],
        gain: Callable[[], float],
        on_phrase_end: Callable[[], None],
        on_run_out: Callable[[], None],
    ) -> None:
        self._name, self._controls, self._queue, self.gain = name, controls, queue, gain
        self._clock, self._dispatch, self._beat = timing
        self._on_phrase_end, self._on_run_out = on_phrase_end, on_run_out
        self.orders = Orders(name, queue, self._clock, self._dispatch, self._order_changed, self.coming)
        self.sounding = Sounding(name, self._clock, self._dispatch)
        self.company = Company()
        self.paused = self._changing_over = False
        self.entrance: Callable[[], None] | None = None  # It tells the voices that this one waits for.
        self._owes_done = False
        self._leads = False  # Whether its next entry may set the beat, no other voice being on it.
        self._fresh = True  # Nothing was played since it was stopped or ran out.
        self._tap: Strike | None = None  # A tap whose syllable has not sounded yet.
        self._held: Strike | None = None  # The key that holds the sounding note.
        self._next_time, self._next, self._cueing = 0.0, Timer(), Timer()
        self._cued: tuple[object, _Cue] | None = None  # With all that it was made from.

    @property
    def state(self) -> State:
        return self._state(self._next_passage())

    @property
    def busy(self) -> bool:
        return (self._owes_done or self._queue.loop.repeating) and not self._changing_over

    @property
    def under_way(self) -> bool:
        return self._next.pending

    @property
    def entering(self) -> bool:
        """Tells whether something that it was given in silence has yet to be heard."""
        return self._fresh and bool(self._queue.materials)

    @property
    def keeps_time(self) -> bool:
        return not (self.paused or self._controls.settings.waits_for_taps)

    @property
    def can_enter(self) -> bool:
        """Tells whether there is no use in waiting for it."""
        passage = self._queue.next_passage(waiting=False)
        is_ready = passage is not None and not self._is_held_back(passage)
        return is_ready or not self.keeps_time

    @property
    def orders_ahead(self) -> bool:
        return self.orders.are_wanted(self._controls.settings)

    @property
    def next_onset(self) -> float | None:
        return self._next_time if self._next.pending and self.keeps_time else None

    @property
    def pickup(self) -> float:
        """Gives the quarter notes after a bar line at which its next syllable is to be sung."""
        passage = self._queue.next_passage(waiting=False)
        place = passage.place if passage and self._grid() else None
        return (place or 0.0) % self._beat.meter

    @property
    def has_upbeat(self) -> bool:
        """Tells whether it starts late in a bar under a progression, which waits for the downbeat."""
        return bool(self._controls.settings.progression) and self.pickup >= self._beat.meter / 2

    def position(self, at_start: bool) -> float:
        """Gives the quarter notes from bar 1 to the end of what is planned, or to its start."""
        notes, lead = () if at_start else self.forecast().syllables, self._dispatch.lead
        now = self._clock.now()
        if self._next.pending:
            first, position = self._next_time, self._beat.position(self._next_time)
        else:
            first, position = now, self._beat.entry_position(now, leads=self._leads, upbeat=True)
            position = max(position, -self._beat.meter / 2) if not notes else max(position, 0.0)
            if notes and notes[0].sung:
                # The beat has yet to be placed, so the song's own count is the one to go by.
                line = (notes[-1].sung or notes[0].sung).line
                return line.bar * self._beat.meter + line.onsets[-1]
        ahead = notes[-1].end + notes[-1].pause - lead - first if notes else 0.0
        return position + ahead * self._beat.bpm / 60

    def settings_at(self, time: float, syllable: Syllable | None = None) -> Settings:
        """Gives the settings for a note that no grid foresees, with any progression's chord of that time."""
        return under_progression(self._controls.settings, self._beat.position(time), syllable)

    def give(self, material: Material) -> None:
        self._queue.add(material)
        self._owes_done = True

    def wake(self) -> None:
        """Comes in, if it is silent and there is something to play."""
        self.orders.look_ahead(self._controls.settings, self._grid)
        passage, now = self._next_passage(), self._clock.now() + self._clock.notice
        state = self._state(passage)
        self._owes_done |= passage is not None
        if state is State.RUN_OUT:
            self._fresh = True
            self._on_run_out()
        elif state is State.READY and passage and self._controls.settings.waits_for_taps:
            self._beat.enter(now)
            self._sound(passage, now)
        elif state is State.READY and passage:
            self._tap = None
            now += self._clock.notice  # Its first note has yet to be made, which takes longest.
            since = self._beat.enter(now, leads=self._leads, pickup=self.pickup, upbeat=self.has_upbeat)
            start = self.entry(since, now)
            self._start(passage, min(start, now), start)
        if self.entrance:
            self.entrance()

    def tell_done(self) -> None:
        self._owes_done = False
        self._dispatch.play(events.DoneEvent(self._name, self._clock.now() + self._dispatch.lead))
        self.company.tell_done()

    def set_paused(self, paused: bool) -> None:
        if paused != self.paused:
            self.paused = paused
            self._dispatch.announce(events.PausedEvent(self._name, self._clock.now(), paused))

    def silence(self) -> None:
        if self.entrance:
            self._clock.call_at(self._clock.now(), self.entrance)
        self._tap = self.entrance = None
        self._fresh |= not self._queue.materials
        self._next.cancel()
        self.orders.missed(None)
        self.sounding.release(self._clock.now(), cut=True)
        self.company.silence()

    @contextmanager
    def changing_over(self) -> Iterator[None]:
        """Meanwhile it neither starts nor tells the ports that it is done."""
        self._changing_over = True
        try:
            yield
        finally:
            self._changing_over = False

    def wait_for_others(self, entrance: Callable[[], None]) -> None:
        self.entrance = entrance

    def lead_beat(self, leads: bool) -> None:
        self._leads = leads

    def enter(self, when: float | None, leads: bool) -> None:
        """Stops waiting for the others, and comes in at `when`, or else as soon as it can."""
        self.entrance, self._leads = None, leads
        if when is not None:
            self._schedule(when)
        self.wake()

    def entry(self, since: float, now: float) -> float:
        """Gives when it would come in from silence. On a grid it may catch a beat as early as `since`."""
        passage, grid = self._queue.next_passage(), self._grid()
        if not (passage and grid):
            return now
        if passage.opens_phrase:
            passage.material.after_silence()
        elif passage.place is not None:
            return grid.place_in_bar(since, passage.place)
        line = self._queue.line(passage, since, grid, self._controls.settings)
        return grid.entry(since, strong=passage.opens_phrase) if line is None else line

    def retime(self, retime: Retime) -> bool:
        """Keeps the next onset in its place on a grid that has moved. Gives False if there is none."""
        if moves := self._next.pending and self._grid() is not None:
            self._schedule(max(retime(self._next_time), self._clock.now() + self._clock.notice))
        return moves

    def tap(self, strike: Strike | None = None) -> None:
        """A tap that comes just before its syllable is planned still counts."""
        has_more = not self.paused and (self._queue.materials or self._queue.loop.repeating)
        self._tap = (strike or Strike()) if self._controls.settings.waits_for_taps and has_more else None
        self.wake()

    def let_go(self, pitch: float | None = None) -> None:
        """The key of this pitch, or any, no longer holds its syllable."""
        if self._tap and pitch in (None, self._tap.pitch):
            self._tap = replace(self._tap, held=False)
        if self._held and pitch in (None, self._held.pitch) and (note := self.sounding.note):
            self._held = None
            for sounding in self._soundings:
                sounding.rest(self._clock.now(), cut=True)
            self._schedule(self._clock.now() + note.pause)

    def begin_heard(self, pitch: float, velocity: float) -> None:
        """Starts a living speaker's syllable. Its end is unknown, so a grid can only hold it back a step."""
        now, settings = self._clock.now(), self._controls.settings
        grid = grid_of(settings, self._beat.bpm, self._beat.origin)
        delay = grid.entry(now, strong=False) - now if grid else 0.0
        self.sounding.begin_heard(delay, pitch, velocity, self.gain(), self.settings_at(now + delay))

    def settle_heard(self, pitch: float, again: bool) -> None:
        settings = self._controls.settings
        self.sounding.settle_heard(
            pitch, again, settings, grid_of(settings, self._beat.bpm, self._beat.origin)
        )

    def end_heard(self, passage: Passage) -> None:
        """Reports a living speaker's syllable, which has just ended."""
        settings, time = self._controls.settings, self.sounding.heard_time
        spoken = passage.under(replace(settings, tempo=1.0))[0]
        note = replace(
            apply_tuning(spoken, self.settings_at(self._clock.now() - spoken.duration)),
            start=time - spoken.duration,
        )
        self.sounding.play_heard(
            events.SyllableEvent(self._name, time, note, True, gain=self.gain(), sound=settings.sound)
        )
        self._queue.loop.keep(passage, spoken, self._basis(passage), None)
        passage.material.advance()

    @property
    def bar_one(self) -> float:
        """Gives when the beat's first bar is heard. Coming in from silence, it may be about to move that."""
        beat, now = self._beat, self._clock.now()
        if self._next.pending or not self._fresh:
            return beat.origin + beat.lead
        position = beat.entry_position(now, leads=self._leads and self.keeps_time, upbeat=self.has_upbeat)
        return now + beat.lead - position * 60 / beat.bpm

    def coming(self) -> list[Passage]:
        """Gives the next two phrases, arranged as they will be if no control moves."""
        now, lead, settings = self._clock.now(), self._dispatch.lead, self._controls.settings
        start, grid = (self._next_time if self._next.pending else now) + lead, self._grid(lead)
        grid = grid and replace(grid, origin=self.bar_one)
        passages, before = list[Passage](), None
        for passage in self._queue.coming_phrases():
            start, before = self._going_on(passage, start, grid, before), passage.material
            tuned = settings if grid else self.settings_at(now)
            notes = list(arrange_phrases([passage.under(settings)], start, tuned, grid))
            passages.append(replace(passage, syllables=notes, basis=None))
            start = notes[-1].end + notes[-1].pause
        return passages

    def forecast(self) -> events.PlannedEvent:
        return planned_event(self._name, self._clock.now(), self.coming(), self._controls.settings.sound)

    @property
    def _soundings(self) -> tuple[Sounding, ...]:
        return self.sounding, *self.company.soundings

    def _finish_note(self, when: float) -> None:
        for sounding in self._soundings:
            sounding.finish(when)

    def _is_held_back(self, passage: Passage, in_flow: bool = False) -> bool:
        is_unmade = self.orders.hold_back(passage, self._controls.settings)
        return self.company.hold_back(passage, in_flow) or is_unmade

    def _next_passage(self) -> Passage | None:
        # A tap takes any whole word of a stream, however little it has waited.
        return self._queue.next_passage(waiting=not self._controls.settings.waits_for_taps)

    def _state(self, passage: Passage | None) -> State:
        if self._changing_over:
            return State.CHANGING_OVER
        if self.paused:
            return State.PAUSED
        if self._next.pending and not (self._tap and passage):
            return State.PLAYING
        if passage is None and self._owes_done:
            return State.AWAITING_WORDS if self._queue.materials else State.RUN_OUT
        if passage is None:
            return State.HEARING if self.sounding.is_heard else State.IDLE
        if self._is_held_back(passage):
            return State.AWAITING_SOUND
        if self._controls.settings.waits_for_taps:
            return State.READY if self._tap else State.AWAITING_TAP
        return State.AWAITING_OTHERS if self.entrance else State.READY

    def _grid(self, lead: float = 0.0) -> Grid | None:
        settings = self._controls.settings
        return (
            None if settings.waits_for_taps else grid_of(settings, self._beat.bpm, self._beat.origin + lead)
        )

    def _basis(self, passage: Passage) -> Basis:
        settings, own_key = self._controls.settings, (passage.basis or self._controls).own_key
        return Basis.under(settings, own_key)

    def _going_on(
        self, passage: Passage, time: float, grid: Grid | None, before: Material | None = None
    ) -> float:
        """Gives when the passage goes on, for a voice whose last syllable or pause ends at `time`."""
        settings = self._controls.settings
        line = self._queue.line(passage, time - _JUST_MISSED, grid, settings, before) if grid else None
        # An ordered phrase is laid out from a beat, and the last may have had another tempo.
        if grid and line is None and self.orders.notes(passage):
            line = grid.entry(time - _JUST_MISSED) if passage.opens_phrase else None
        return time if line is None else max(line, time)

    def _schedule(self, when: float) -> None:
        self._next.cancel()
        self._cueing.cancel()
        self._next_time = when
        if when > self._clock.now():
            self._cueing = self._clock.call_at(when - _CUE_AHEAD, self._cue_ahead)
        self._next = self._clock.call_at(
            when - self._clock.notice, lambda: self._arrive(when), precise=True, overtakes=True
        )

    def _start(self, passage: Passage, now: float, start: float, *, on_the_clock: bool = False) -> None:
        if start - now > _AT_ONCE:
            self._finish_note(now)
            self._schedule(start)
        elif on_the_clock:
            self._clock.put_off(partial(self._move_on, passage, *self._begin_note(passage, now), now))
        else:
            self._sound(passage, now)

    def _arrive(self, when: float) -> None:
        """Other voices may not have moved on from their notes yet: it catches up before it looks at them."""
        if self.company.looks_at_other_voices:
            self._clock.catch_up()
        passage, settings = self._queue.next_passage(in_flow=True), self._controls.settings
        unmade = passage is not None and self._is_held_back(passage, in_flow=True)
        if passage and not (unmade or settings.waits_for_taps) and self._clock.now() - when < STALL:
            self._tap = None
            start = self._going_on(passage, when, self._grid()) if passage.opens_phrase else when
            self._start(passage, when, start, on_the_clock=True)
        else:
            self._clock.catch_up()
            if unmade and not settings.waits_for_taps:
                self.orders.missed(when)
            # After a stall the text goes on from now: what was missed is not made up in a burst.
            self._finish_note(self._clock.now())
            self.wake()

    def _order_changed(self) -> None:
        self._on_phrase_end()
        self.wake()

    def _cue_ahead(self) -> None:
        """Makes the note ready before its time, so that voices with one onset hardly delay each other."""
        if self.next_onset and (passage := self._queue.next_passage(waiting=False)):
            self._cue(passage, self._next_time)

    def _cue(self, passage: Passage, when: float) -> _Cue:
        """Gives the cue that was made ready, unless anything has changed since."""
        lead, settings, beat = self._dispatch.lead, self._controls.settings, self._beat
        made_from = passage, when, lead, beat.origin, beat.bpm, settings, self.gain(), self._tap
        if not self._cued or self._cued[0] != (*made_from, self.orders.notes(passage)):
            self._cued = (*made_from, self.orders.notes(passage)), self._make_cue(passage, when + lead)
            self._dispatch.prepare(self._cued[1][2])
        return self._cued[1]

    def _make_cue(self, passage: Passage, time: float) -> _Cue:
        name, settings, grid, tap = (
            self._name,
            self._controls.settings,
            self._grid(self._dispatch.lead),
            self._tap,
        )
        phrase, ordered, opening = passage.under(settings), self.orders.notes(passage), list[events.Event]()
        if passage.opens_phrase:
            length = phrase_length(ordered, time, None) if ordered else phrase_length(phrase, time, grid)
            opening.append(
                events.PhraseEvent(name, time, len(phrase), length, passage.text, passage.unfinished)
            )
        if passage.opens_word and phrase[0].word:
            opening.append(events.WordEvent(name, time, phrase[0].word))
        tuned = settings if grid else self.settings_at(time - self._dispatch.lead, phrase[0])
        note = ordered[0] if ordered else next(arrange_phrases([phrase], time, tuned, grid))
        if (note.start, note.phrase) != (time, number := self._queue.phrase_number(passage)):
            note = replace(note, start=time, phrase=number)
        unheld = note.duration if tap and tap.held else None
        note = tap.apply(note, phrase[0], settings.scale_strength) if tap else note
        note = settings.compass.hold(note, settings.tuning) if tap and settings.compass else note
        start = events.SyllableEvent(
            name, time, note, False, passage.language, self.gain(), unheld, settings.sound
        )
        return phrase[0], note, (*opening, start)

    def _sound(self, passage: Passage, when: float) -> None:
        self._move_on(passage, *self._begin_note(passage, when), when)

    def _begin_note(self, passage: Passage, when: float) -> tuple[Syllable, Syllable]:
        # Preparing takes a time that varies, so it is done before the last moment is waited out.
        spoken, note, opening = self._cue(passage, when)
        self._clock.hold(when)
        self.sounding.begin(note, opening, when, early=self._tap is not None)
        self.company.begin(note, opening, when, self._tap is not None)
        return spoken, note

    def _move_on(self, passage: Passage, spoken: Syllable, note: Syllable, when: float) -> None:
        self._held = self._tap if self._tap and self._tap.held else None
        self._owes_done, self._leads, self._tap, self._fresh, self._cued = True, False, None, False, None
        grid = self._grid() if passage.opens_phrase else None
        self.orders.advance(passage)
        self._queue.advance(passage, spoken, self._basis(passage), grid.beat_in_bar(when) if grid else None)
        self._schedule(when + note.duration + note.pause)
        self.sounding.trace()
        self.orders.look_ahead(self._controls.settings, self._grid)
        if len(passage.syllables) == 1:
            self._on_phrase_end()

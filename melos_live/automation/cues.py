"""Cues are carried out here when their moment comes, on the engine's own clock."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial

from melos_live.automation.cue_table import Counted, Cue, OnEvent
from melos_live.automation.times_of_day import DayWatch, TimeOfDay
from melos_live.live import events
from melos_live.live.clock import Timer, VirtualClock
from melos_live.live.controls.table import EVERY_VOICE
from melos_live.live.engine import Engine

_ORIGIN = "cue"
# Seconds by which a cue on a delay or a bar is early, so that the note which falls then is planned for it.
_EARLY, _EARLY_IF_INSTANT = 0.06, 1e-5
_LOOK_AT_BARS, _LOOK_AT_DAY = 0.25, 1.0  # Seconds between two looks at a tempo or a clock that may change.
_CHAIN, _CHAIN_GAP, _STOPPED_FOR = 16, 0.03, 60.0
_MUSIC = (events.SyllableEvent, events.WordEvent, events.OnsetEvent, events.PitchEvent)


@dataclass(slots=True)
class _Chain:
    """A chain counts how often in a row a cue was set off at once after its last time."""

    last: float = -math.inf
    length: int = 0
    stopped_until: float = -math.inf


class Cues:
    """This port waits for each cue's moment. `wall_clock` gives the local time of day.

    In a piece that has to end by itself, a cue that starts something does so only `once`.
    """

    ahead = 0.0

    def __init__(
        self,
        engine: Engine,
        cues: Sequence[Cue],
        wall_clock: Callable[[], datetime] = datetime.now,
        *,
        once: bool = False,
    ) -> None:
        self._once, self._done = once, set[Cue]()
        self.were_cut_short = False
        self._engine, self._clock, self._cues, self._wall_clock = engine, engine.clock, cues, wall_clock
        self._early = _EARLY_IF_INSTANT if isinstance(engine.clock, VirtualClock) else _EARLY
        self._on_events = [(cue, cue.when) for cue in cues if isinstance(cue.when, OnEvent)]
        self.takes_pitch = any(when.kind is events.PitchEvent for _, when in self._on_events)
        # Late entries have to find the bars where they were.
        counted = [(cue, cue.when.kind) for cue in cues if isinstance(cue.when, Counted)]
        self._counts_bars = any(
            kind == "bar" or (cue.commands and kind != "silence") for cue, kind in counted
        )
        self._timers: dict[object, Timer] = {}
        self._to_come: set[object] = set()
        self._chains: dict[tuple[Cue, str], _Chain] = {}
        self._told: set[Cue] = set()
        self._began = self._spoke = 0.0

    @property
    def pending(self) -> bool:
        """Tells whether a cue that comes only once has yet to come, or one is about to be carried out."""
        return bool(self._to_come)

    @property
    def elapsed(self) -> float:
        return self._clock.now() - self._began

    def start(self, elapsed: float = 0.0, seen: datetime | None = None) -> None:
        """Starts counting. A show that is resumed had run for `elapsed` seconds, until the time `seen`."""
        self._began, self._spoke = self._clock.now() - elapsed, self._clock.now()
        if self._cues:
            self._engine.attach(self)
        if self._counts_bars:
            beat = self._engine.beat
            beat.enter(self._clock.now(), leads=True)
            if elapsed and beat.source.name == "internal":
                beat.source.play(self._clock.now(), math.floor(elapsed * beat.bpm / 60))
                beat.keeps_bars = True
        for cue in self._cues:
            match cue.when:
                case Counted("after", seconds) if seconds > elapsed or not elapsed:
                    self._to_come.add(cue)
                    self._at(cue, self._began + seconds - self._early, partial(self._carry_out, cue))
                    if not seconds:  # Before the first note.
                        self._timers[cue].fire()
                case Counted("every", seconds):
                    self._wait_for_round(cue, seconds, math.floor(elapsed / seconds) + 1)
                case Counted("bar", bar):
                    if not elapsed:
                        self._to_come.add(cue)
                    self._watch_bar(cue, bar)
                case Counted("silence", seconds):
                    self._watch_silence(cue, seconds)
        if daily := [(cue, cue.when) for cue in self._cues if isinstance(cue.when, TimeOfDay)]:
            self._watch_day([cue for cue, _ in daily], DayWatch([when for _, when in daily], seen))

    def stop(self) -> None:
        self._engine.detach(self)
        for timer in self._timers.values():
            timer.cancel()
        self._to_come.clear()

    def handle(self, event: events.Event) -> None:
        if isinstance(event, events.OnsetEvent) and not self._engine.hears_itself:
            self._hear_speech()
        elif self._counts_bars and isinstance(event, events.SyllableEvent):
            self._engine.beat.keeps_bars = True  # Or a later entry from silence would be bar 1 again.
        if isinstance(event, events.ReleaseEvent) and not event.cut:
            return
        for cue, when in self._on_events:
            is_its_own = type(event) is when.kind and when.voice in (EVERY_VOICE, event.voice or when.voice)
            if is_its_own and not self._runs_away(cue, event):
                # A port may not send to the engine in the middle of an event.
                self._to_come.add(cue)
                self._at(cue, self._clock.now(), partial(self._carry_out, cue))

    def _carry_out(self, cue: Cue) -> None:
        self._to_come.discard(cue)
        if self._once and cue.commands and cue in self._done:
            self.were_cut_short = True
            return
        self._done.add(cue)
        self._engine.beat.keeps_bars |= self._counts_bars and self.elapsed > _EARLY
        for action in cue.actions:
            self._engine.send(action.voice, action.name, *action.arguments, origin=_ORIGIN)

    def _at(self, owner: object, when: float, callback: Callable[[], None]) -> None:
        self._timers.get(owner, Timer()).cancel()
        self._timers[owner] = self._clock.call_at(when, callback)

    def _wait_for_round(self, cue: Cue, seconds: float, count: int) -> None:
        def come() -> None:
            # Rounds that a suspended computer has missed are not made up for.
            self._wait_for_round(cue, seconds, max(count, math.floor(self.elapsed / seconds)) + 1)
            self._carry_out(cue)

        self._at(cue, self._began + count * seconds - self._early, come)

    def _watch_bar(self, cue: Cue, bar: float) -> None:
        """The cue comes again if another program takes the beat back to before its bar."""
        beat, now = self._engine.beat, self._clock.now()
        wait = beat.time_of((bar - 1) * beat.meter) - self._early - now
        if wait > self._early:
            self._to_come.add(cue)
        elif wait < -_LOOK_AT_BARS - 60 / beat.bpm:  # The beat has jumped over it.
            self._to_come.discard(cue)
        elif wait <= 1e-9 and cue in self._to_come and (beat.running or beat.source.name == "internal"):
            self._carry_out(cue)
        later = wait if 1e-9 < wait < _LOOK_AT_BARS else _LOOK_AT_BARS
        self._at(cue, now + later, partial(self._watch_bar, cue, bar))

    def _hear_speech(self) -> None:
        self._spoke = self._clock.now()
        for cue in self._cues:
            if isinstance(cue.when, Counted) and cue.when.kind == "silence" and not self._timers[cue].pending:
                self._watch_silence(cue, cue.when.amount)

    def _watch_silence(self, cue: Cue, seconds: float) -> None:
        if self._clock.now() < self._spoke + seconds:
            self._at(cue, self._spoke + seconds, partial(self._watch_silence, cue, seconds))
        else:
            self._carry_out(cue)

    def _watch_day(self, cues: Sequence[Cue], watch: DayWatch) -> None:
        self._at(watch, self._clock.now() + _LOOK_AT_DAY, partial(self._watch_day, cues, watch))
        for position in watch.due(self._wall_clock()):
            self._carry_out(cues[position])

    def _runs_away(self, cue: Cue, event: events.Event) -> bool:
        """Tells whether cues have been setting each other off, too fast for anything to be played between."""
        now, chain = self._clock.now(), self._chains.setdefault((cue, event.voice), _Chain())
        if now < chain.stopped_until:
            return True
        # Other events reach this port only after the engine's lead, which each link of a chain adds.
        gap = 0.005 if isinstance(event, _MUSIC) else _CHAIN_GAP + 4 * self._engine.beat.lead
        chain.length, chain.last = chain.length + 1 if now - chain.last < gap else 0, now
        if chain.length < _CHAIN:
            return False
        chain.stopped_until = now + _STOPPED_FOR
        if cue not in self._told:
            self._told.add(cue)
            message = f"{cue.key} keeps being set off by cues, so it rests for a minute; change its `do`"
            # Later, since the chain may have used up the errors that a second allows.
            self._at((cue, "report"), now + 1.2, partial(self._engine.report, message))
        return True

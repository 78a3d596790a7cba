"""This module takes the beat from Ableton Link, and shares the tempo, the bar, start and stop with it."""

from typing import Any, Self

from melos_live.errors import MelosError, cure_for
from melos_live.live.clock import Timer
from melos_live.live.engine import Engine

# Link's callbacks come on its own thread, and would fight the clock for the interpreter. Asking takes 10 µs.
_POLL_SECONDS = 0.02
_LONGEST_READING = 100e-6  # Two clocks that were read further apart are not compared.


class LinkSession:
    """A session is the engine's source of the beat while it is entered.

    Link keeps its network on a thread of its own, outside Python, so it needs no process. One that
    `only_follows` obeys the peers' start and stop, and keeps its own to itself.
    """

    name = "link"

    def __init__(self, engine: Engine, *, only_follows: bool = False) -> None:
        self._beat, self._clock, self._only_follows = engine.beat, engine.clock, only_follows
        self._link: Any = None
        self._offset = 0.0  # This is Link's clock less the engine's, and it drifts.
        self._playing = False  # The session, as last seen.
        self._timer = Timer()

    async def __aenter__(self) -> Self:
        self._link = _new_link(self._beat.bpm)
        self._link.startStopSyncEnabled = True
        self._link.enabled = True
        while not self._compare_clocks():
            pass
        self._beat.link = self
        self._beat.set_running(False, self._clock.now())
        self._poll()
        return self

    async def __aexit__(self, *_: object) -> None:
        """Leaves the session without stopping the other programs."""
        self._timer.cancel()
        self._beat.link = None
        self._link.enabled = False

    def set_tempo(self, bpm: float) -> None:
        state = self._link.captureAppSessionState()
        state.setTempo(bpm, self._link_micros(self._clock.now()))
        self._commit(state)

    def play(self, time: float, position: float) -> None:
        """Among peers, Link grants the position only when the bar next comes round to it."""
        state = self._link.captureAppSessionState()
        if state.isPlaying():
            return
        heard = self._link_micros(time + self._beat.lead)
        if self._only_follows:
            state.requestBeatAtTime(position, heard, self._beat.meter)
        else:
            state.setIsPlayingAndRequestBeatAtTime(True, heard, position, self._beat.meter)
            self._playing = True
            # Voices that a peer's Stop has paused go on with everybody else.
            self._clock.call_at(time, lambda: self._beat.on_transport(self._playing))
        self._commit(state)
        self._beat.set_running(True, time)

    def stop(self) -> None:
        if not self._only_follows:
            state = self._link.captureAppSessionState()
            state.setIsPlaying(False, self._link_micros(self._clock.now()))
            self._playing = False
            self._commit(state)
        if not self._playing:
            self._beat.set_running(False, self._clock.now())

    def _poll(self) -> None:
        beat, now = self._beat, self._clock.now()
        self._timer = self._clock.call_at(now + _POLL_SECONDS, self._poll)
        self._compare_clocks()
        state = self._link.captureAppSessionState()
        self._follow(state)
        beat.show_tempo(0.06)
        if state.isPlaying() != self._playing:
            self._playing = beat.counting_in = state.isPlaying()
            if self._playing:
                # As every Link program does, it comes in at the next bar.
                state.requestBeatAtStartPlayingTime(0.0, beat.meter)
                self._commit(state)
            else:
                beat.set_running(False, now, from_outside=True)
        if beat.counting_in and beat.origin < now + 1.5 * _POLL_SECONDS:
            beat.set_running(True, beat.origin, from_outside=True)

    def _commit(self, state: Any) -> None:
        self._link.commitAppSessionState(state)
        self._follow(state)

    def _follow(self, state: Any) -> None:
        now = self._clock.now()
        position = state.beatAtTime(self._link_micros(now + self._beat.lead), self._beat.meter)
        self._beat.place(state.tempo(), position, now)

    def _link_micros(self, time: float) -> int:
        return round((time + self._offset) * 1e6)

    def _compare_clocks(self) -> bool:
        theirs = self._link.clock()
        before, micros, after = self._clock.now(), theirs.micros(), self._clock.now()
        if after - before < _LONGEST_READING:
            self._offset = micros / 1e6 - (before + after) / 2
        return after - before < _LONGEST_READING


def _new_link(bpm: float) -> Any:
    try:
        from link import Link
    except ImportError as error:
        cure = cure_for(error, "Install it: pip install LinkPython-extern")
        raise MelosError(f"Ableton Link is missing. {cure}") from error
    return Link(bpm)

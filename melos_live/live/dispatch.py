"""Events are handed to each port at the time that it asked for, and its failures are kept to itself."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Protocol

from melos_live.live.clock import Clock
from melos_live.live.events import (
    DoneEvent,
    ErrorEvent,
    Event,
    OnsetEvent,
    PitchEvent,
    ReleaseEvent,
    SyllableEvent,
)
from melos_live.score import Syllable

MAX_ERRORS = 20  # In any one second.
STALL = 0.05  # Seconds of lateness past which music is no longer caught up with.

# Makes the sound of one voice's phrase, in a language and a timbre, and calls back when it has.
Renderer = Callable[[str, tuple[Syllable, ...], str, str | None, Callable[[], None]], None]


class Port(Protocol):
    """A port opens and closes itself, and receives events between `Engine.attach` and `Engine.detach`.

    If it has a method `prepare_event`, that is shown an onset's events shortly before. They may not come.
    If its `takes_pitch` is False, it can do without `PitchEvent`s.
    """

    @property
    def ahead(self) -> float:
        """Seconds before `event.time` at which it wants the music; negative for after. Read on `attach`.

        What was sent cannot be taken back, so the whole engine answers later by the largest of these.
        """

    def handle(self, event: Event) -> None:
        """Called in mid-note on the thread that keeps time: never block, nor send to the engine from here.

        An exception is reported, and the other ports go on.
        """


class DelayLine:
    """A delay line holds events back, in order. After a stall, only those that end something come out."""

    def __init__(self, clock: Clock, deliver: Callable[[Event], None]) -> None:
        self._clock, self._deliver = clock, deliver
        self._waiting: deque[tuple[float, Event]] = deque()

    def put(self, event: Event, due: float) -> None:
        if self._waiting:
            due = max(due, self._waiting[-1][0])
        elif due <= self._clock.now():
            return self._deliver(event)
        self._waiting.append((due, event))
        precise = not isinstance(event, PitchEvent)
        self._clock.call_at(due, lambda: self._release(due), precise=precise, overtakes=precise)
        return None

    def flush(self) -> None:
        self._release(math.inf, stale=True)

    def _release(self, until: float, *, stale: bool = False) -> None:
        while self._waiting and self._waiting[0][0] <= until:
            due, event = self._waiting.popleft()
            late = stale or self._clock.now() - due > 2 * STALL
            if not late or isinstance(event, ReleaseEvent | DoneEvent):
                self._deliver(event)


class _AttachedPort:
    """This delivers one port's events, reports its failures, and knows which of its notes to end."""

    def __init__(self, port: Port, clock: Clock, report: Callable[[str], None]) -> None:
        self.port, self.ahead = port, port.ahead
        self.prepare: Callable[[Event], None] | None = getattr(port, "prepare_event", None)
        self.line = DelayLine(clock, self.deliver)
        self._clock, self._report = clock, report
        self._sounding: set[str] = set()
        self._complained = -math.inf

    def deliver(self, event: Event) -> None:
        kind = type(event)
        if kind is ReleaseEvent:
            self._sounding.discard(event.voice)
        elif kind is OnsetEvent or (isinstance(event, SyllableEvent) and not event.heard):
            self._sounding.add(event.voice)
        try:
            self.port.handle(event)
        except Exception as error:
            if self._clock.now() - self._complained > 10:
                self._complained = self._clock.now()
                self._report(f"{type(self.port).__name__} failed, and the other ports go on: {error!r}")

    def silence(self) -> None:
        self.line.flush()
        for voice in sorted(self._sounding):
            self.deliver(ReleaseEvent(voice, self._clock.now() + max(self.ahead, 0.0), cut=True))


class Dispatch:
    """The dispatch feeds the ports. Music is made `lead` seconds early: the most that any port asks for."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._ports: tuple[_AttachedPort, ...] = ()
        self._errors: deque[float] = deque([-math.inf], maxlen=MAX_ERRORS)
        self.lead, self.takes_pitch = 0.0, False
        self.renderer: Renderer | None = None
        self.watchers: list[Callable[[Event], None]] = []  # They see all music as it is made, however late.

    @property
    def lag(self) -> float:
        """Seconds from the making of an event until it is due, and the last port has it."""
        return self.lead - min([0.0, *(attached.ahead for attached in self._ports)])

    def attach(self, port: Port) -> None:
        if known := self._find(port):
            known.ahead = port.ahead
        self._use(self._ports if known else (*self._ports, _AttachedPort(port, self._clock, self.report)))

    def detach(self, port: Port) -> None:
        if known := self._find(port):
            self._use(tuple(attached for attached in self._ports if attached is not known))
            known.silence()

    def prepare(self, events: Sequence[Event]) -> None:
        """Shows what is likely to be played next to the ports that can get ready for it."""
        for attached in self._ports:
            if attached.prepare:
                # A fault is reported when the event is handled.
                with suppress(Exception):
                    for event in events:
                        attached.prepare(event)

    def play(self, event: Event) -> None:
        """Music, which reaches each port at its own time."""
        for watch in self.watchers:
            watch(event)
        for attached in self._ports:
            attached.line.put(
                event, -math.inf if attached.ahead == self.lead else event.time - attached.ahead
            )

    def announce(self, event: Event) -> None:
        """News, which reaches every port at once."""
        for attached in self._ports:
            attached.deliver(event)

    def report(self, message: str, voice: str = "") -> None:
        now = self._clock.now()
        # A little over a second, so that the limit also holds as a receiver counts it.
        if len(self._errors) < MAX_ERRORS or now - self._errors[0] > 1.1:
            self._errors.append(now)
            line = "".join(c if c.isprintable() else " " for c in message[:400])
            self.announce(ErrorEvent(voice, now, line))

    def silence(self) -> None:
        for attached in self._ports:
            attached.silence()

    def _find(self, port: Port) -> _AttachedPort | None:
        return next((attached for attached in self._ports if attached.port is port), None)

    def _use(self, ports: tuple[_AttachedPort, ...]) -> None:
        self._ports = ports
        self.takes_pitch = any(getattr(attached.port, "takes_pitch", True) for attached in ports)
        self.lead = max([0.0, *(attached.ahead for attached in ports)])

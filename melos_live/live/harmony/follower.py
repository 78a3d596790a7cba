"""A follower sings one part: its leader's syllables, at the leader's onsets, on pitches of its own."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import zip_longest

from melos_live.live import events
from melos_live.live.clock import Clock
from melos_live.live.controls.settings import Settings
from melos_live.live.dispatch import Dispatch
from melos_live.live.materials.material import Passage, planned_event
from melos_live.live.materials.part import Part, shifted
from melos_live.live.voice.orders import Orders
from melos_live.live.voice.queue import MaterialQueue
from melos_live.live.voice.voice import Voice
from melos_live.music.harmony.at_once import folded
from melos_live.music.harmony.values import SINGERS, Choice, Singer
from melos_live.score import Syllable


class Accompanist:
    """An accompanist is a voice that plays with a leader, under its own controls."""

    def __init__(self, voice: Voice, leader: Voice, role: str, clock: Clock, dispatch: Dispatch) -> None:
        self.voice, self.leader, self.role = voice, leader, role
        self.sounding, self._clock, self._dispatch = voice.performer.sounding, clock, dispatch
        self._owes_done = False

    @property
    def is_in(self) -> bool:
        return not (self.voice.performer.paused or self.voice.sits_out)

    @property
    def transpose(self) -> float:
        """What is set for every voice is in the leader's notes already, and must not count twice."""
        own = self.voice.settings.transpose
        return 0.0 if own == self.leader.settings.transpose else own

    @property
    def compass(self) -> tuple[float, float] | None:
        """A compass that it shares with its leader was meant for the tune."""
        own = self.voice.settings.compass
        return (own.low, own.high) if own and own != self.leader.settings.compass else None

    def silence(self) -> None:
        self.sounding.release(self._clock.now(), cut=True)

    def tell_done(self) -> None:
        if self._owes_done:
            self._owes_done = False
            self.voice.performer.tell_done()


class Follower(Accompanist):
    """A follower plays a `Part`. `on_change` is called when a sound that it ordered has been made."""

    def __init__(
        self,
        voice: Voice,
        leader: Voice,
        role: str,
        clock: Clock,
        dispatch: Dispatch,
        on_change: Callable[[], None],
    ) -> None:
        super().__init__(voice, leader, role, clock, dispatch)
        self._part, queue = Part(), MaterialQueue()
        queue.materials.append(self._part)
        self._orders = Orders(voice.name, queue, clock, dispatch, on_change)
        self._forecast: events.PlannedEvent | None = None
        self._heard_shift = 0.0

    @property
    def singer(self) -> Singer | None:
        """Gives its place and its compass as the harmoniser sees them, which is before `transpose`."""
        compass, up = self.compass, self.transpose
        before = compass and (compass[0] - up, compass[1] - up)
        return Singer(SINGERS.index(self.role), before) if self.role in SINGERS else None

    def note(self, led: Syllable, choices: Sequence[Choice]) -> Syllable:
        """Gives its syllable for the leader's, with a choice for each note, unless it only doubles."""
        pitches = [it.pitch for it in led.notes] or [led.pitch]
        note = shifted(led, [self._shift(*each) for each in zip_longest(pitches, choices)])
        own = self.voice.settings.compass
        return own.hold(note) if own and self.compass else note

    def foresee(self, passages: Sequence[Passage]) -> None:
        """Takes its coming phrases, and tells the ports of them, so that a speaking sound can prepare."""
        self._part.renew(passages if self.is_in else ())
        if any(self._is_outdated(passage) for passage in self._part.phrases()):
            self._orders.controls_moved()
        self._order()
        event = planned_event(self.voice.name, 0.0, list(self._part.phrases()), self.voice.settings.sound)
        if event != self._forecast and (self._forecast or event.syllables):
            self._forecast, self._owes_done = event, self._owes_done or bool(event.syllables)
            self._dispatch.announce(replace(event, time=self._clock.now()))

    def awaits_sound(self, led: Passage) -> bool:
        if not (self.is_in and led.opens_phrase and self._orders.are_wanted(self._as_arranged)):
            return False
        passage = self._passage_of(led.syllables[0])
        return not (passage and self._orders.notes(passage))

    def begin(self, note: Syllable, opening: Sequence[events.Event], when: float, early: bool) -> None:
        if passage := self._passage_of(note):
            if ordered := self._orders.notes(passage):
                made = ordered[0]
                note = replace(note, pitch=made.pitch, contour=made.contour, notes=made.notes)
            self._orders.advance(passage)
            self._part.advance()
        own = [self._own(event, syllable=note) for event in opening]
        self.sounding.begin(note, own, when, early=early)
        self.sounding.trace()
        self._owes_done = True
        self._order()

    def hear(self, event: events.Event, choice: Choice) -> None:
        """Goes with a living speaker, at the distance that was chosen as the syllable began."""
        if isinstance(event, events.OnsetEvent) and self.is_in:
            self._heard_shift = self._shift(event.pitch, choice)
            self.sounding.is_heard, self.sounding.delay = True, self.leader.performer.sounding.delay
        if isinstance(event, events.ReleaseEvent):
            self.sounding.release_heard()
        elif self.sounding.is_heard and isinstance(event, events.OnsetEvent | events.PitchEvent):
            pitch = folded(event.pitch + self._heard_shift, (0, 127))
            self.sounding.play_heard(replace(self._own(event), pitch=pitch))  # type: ignore[call-arg]
        elif self.sounding.is_heard and isinstance(event, events.SyllableEvent):
            note = shifted(event.syllable, [self._heard_shift] * (len(event.syllable.notes) or 1))
            self.sounding.play_heard(self._own(event, syllable=note))

    def silence(self) -> None:
        super().silence()
        self.sounding.release_heard(at_once=True)

    @property
    def _as_arranged(self) -> Settings:
        """Gives settings that leave its notes as they are."""
        settings = self.voice.settings
        return Settings(sound=settings.sound, timbre=settings.timbre, keys=self.leader.settings.keys)

    def _order(self) -> None:
        if self._dispatch.renderer:
            self._orders.look_ahead(self._as_arranged, lambda: None)

    def _is_outdated(self, passage: Passage) -> bool:
        ordered = self._orders.notes(passage) if passage.opens_phrase else ()
        pairs = zip(ordered, passage.syllables, strict=False)
        return any(abs(was.pitch - it.pitch) + abs(was.duration - it.duration) > 0.02 for was, it in pairs)

    def _passage_of(self, led: Syllable) -> Passage | None:
        passage = next(self._part.phrases(), None)
        return passage if passage and passage.syllables[0].id == led.id else None

    def _shift(self, led: float, choice: Choice | None) -> float:
        """Parts keep whole semitones from a leader that is off the scale, and so stay in tune with it."""
        sung = choice.pitches[SINGERS.index(self.role)] if choice and self.role in SINGERS else 0
        pitch = led + (sung - round(led) if sung else 0) + self.transpose
        settings = self.leader.settings
        if settings.tuning and settings.tuning.nearest(led) == led:
            note = settings.tuning.nearest(pitch)
            pitch = note if abs(note - pitch) < 0.75 or self.transpose % 12 else pitch
        return folded(pitch, self.compass or (0, 127)) - led

    def _own(self, event: events.Event, syllable: Syllable | None = None) -> events.Event:
        name, sound, gain = self.voice.name, self.voice.settings.sound, self.voice.performer.gain
        match event:
            case events.SyllableEvent() if syllable:
                return replace(event, voice=name, syllable=syllable, gain=gain(), sound=sound)
            case events.OnsetEvent():
                return replace(event, voice=name, gain=gain(), sound=sound)
            case events.PitchEvent():
                return replace(event, voice=name, sound=sound)
        return replace(event, voice=name)

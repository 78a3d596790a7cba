"""Plays one voice's planned syllables on the clock."""

from collections.abc import Callable
from dataclasses import replace

from melos_live.live import events
from melos_live.live.arrangement import grid_of
from melos_live.live.beat.beat import Beat, Retime
from melos_live.live.clock import Clock, Timer
from melos_live.live.controls.settings import Settings
from melos_live.live.dispatch import STALL, Dispatch
from melos_live.live.voice.playing.cue import Cue, cue_for
from melos_live.live.voice.playing.forecast import forecast
from melos_live.live.voice.playing.freeze import Freeze
from melos_live.live.voice.playing.kept import FrozenPhrase, KeptPhrase
from melos_live.live.voice.playing.launching import from_silence, going_on
from melos_live.live.voice.playing.orders import Orders
from melos_live.live.voice.playing.sounding import Sounding
from melos_live.live.voice.playing.strike import Strike
from melos_live.live.voice.queued_sentence import QueuedSentence
from melos_live.live.voice.text_queue import TextQueue
from melos_live.music.grid import Grid
from melos_live.score import Syllable

_AT_ONCE = 1e-4  # Seconds that are not worth waiting.
_CUE_AHEAD = 0.015  # Seconds before its onset at which a note is made ready.


class Performer:
    """Each onset is the one before plus its duration and pause, so lateness never adds up.

    `on_phrase_end` is called as a phrase's last syllable starts, and `on_silence` when nothing is planned.
    """

    def __init__(
        self,
        name: str,
        settings: Settings,
        queue: TextQueue,
        timing: tuple[Clock, Dispatch, Beat],
        on_phrase_end: Callable[[], None],
        on_silence: Callable[[], None],
    ) -> None:
        self._name, self.settings, self._queue = name, settings, queue
        self._clock, self._dispatch, self._beat = timing
        self._on_phrase_end, self._on_silence = on_phrase_end, on_silence
        self.freeze = Freeze(queue)
        self.orders = Orders(name, (self.freeze, queue), (self._clock, self._dispatch), self._order_changed)
        self._sounding = Sounding(name, self._clock, self._dispatch)
        self.paused = False
        self.gain, self.own_key = 1.0, 60.0  # The second is what `key auto` stands for.
        self.sentence: QueuedSentence | None = None  # The last one heard from the queue.
        self.leads = False  # Whether the next entry may set the beat, no other voice being on it.
        self.entrance: Callable[[], None] | None = None  # While it waits for other voices: tells them.
        self._last: QueuedSentence | None = None  # The last one heard, frozen or not.
        self._tap: Strike | None = None  # That waits for its syllable.
        self._held: Strike | None = None  # That holds the note.
        self._fresh = True  # Nothing was played since it was stopped or ran out.
        self._phrase = -1
        self._next_time, self._next = 0.0, Timer()
        self._cueing = Timer()
        self._cued: tuple[object, Cue] | None = None  # With all that it was made from.

    @property
    def under_way(self) -> bool:
        return self._next.pending

    @property
    def entering(self) -> bool:
        """Whether a text that it was given in silence has yet to be heard."""
        return self._fresh and not self._queue.empty

    @property
    def keeps_time(self) -> bool:
        return not (self.paused or self.settings.waits_for_taps)

    @property
    def can_enter(self) -> bool:
        """Whether there is no use in waiting for it."""
        sentence = self.freeze.instead_of(self._queue.planned)
        return not self.keeps_time or bool(sentence and not self.orders.hold_back(sentence, self.settings))

    @property
    def repeating(self) -> bool:
        """Whether a frozen phrase is sounding, or comes next."""
        return self.freeze.repeating or (isinstance(self._last, FrozenPhrase) and bool(self._sounding.note))

    @property
    def next_onset(self) -> float | None:
        return self._next_time if self._next.pending and not self.settings.waits_for_taps else None

    def wake(self) -> None:
        """Come in, if silent and there is something to say."""
        self.orders.look_ahead(self.settings, self._grid)
        # A tap takes any whole word of a stream, however little it has waited.
        head = self._queue.planned if self.settings.waits_for_taps else self._queue.ready
        sentence, now = self.freeze.instead_of(head), self._clock.now() + self._clock.notice
        if self.paused or (self._next.pending and not (self._tap and sentence)):
            pass
        elif sentence is None:
            self._fresh |= self._queue.empty
            self._on_silence()
        elif self.orders.hold_back(sentence, self.settings):
            pass
        elif self.settings.waits_for_taps:
            if self._tap:
                self._beat.enter(now)
                self._sound(sentence, now)
        elif not self.entrance:
            self._tap = None
            start = self.entry(self._beat.enter(now, leads=self.leads), now)
            self._start(sentence, min(start, now), start)
        if self.entrance:
            self.entrance()

    def entry(self, since: float, now: float) -> float:
        """When it would come in from silence. On a grid it may catch a beat as early as `since`."""
        sentence, grid = self.freeze.ready, self._grid()
        return from_silence(sentence, self._last, since, grid, self.settings) if sentence and grid else now

    def come_in(self, when: float) -> None:
        self._next.cancel()
        self._cueing.cancel()
        self._next_time = when
        if when - _CUE_AHEAD > self._clock.now():
            self._cueing = self._clock.call_at(when - _CUE_AHEAD, self._cue_ahead)
        self._next = self._clock.call_at(when - self._clock.notice, lambda: self._arrive(when), precise=True)

    def retime(self, retime: Retime) -> bool:
        """Keep the next onset in its place on a grid that has moved. False if there is none."""
        if moves := self._next.pending and self._grid() is not None:
            self.come_in(max(retime(self._next_time), self._clock.now() + self._clock.notice))
        return moves

    def tap(self, strike: Strike | None = None) -> None:
        """A tap that comes just before its syllable is planned still counts."""
        idle = self.paused or (self._queue.empty and not self.freeze.repeating)
        self._tap = (strike or Strike()) if self.settings.waits_for_taps and not idle else None
        self.wake()

    def let_go(self, pitch: float | None = None) -> None:
        """The key of this pitch, or any, no longer holds its syllable."""
        if self._tap and pitch in (None, self._tap.pitch):
            self._tap = replace(self._tap, held=False)
        if self._held and pitch in (None, self._held.pitch) and (note := self._sounding.note):
            self._held = None
            self._sounding.rest(self._clock.now(), cut=True)
            self.come_in(self._clock.now() + note.pause)

    def silence(self) -> None:
        if self.entrance:
            self._clock.call_at(self._clock.now(), self.entrance)
        self._tap = self.entrance = None
        self._fresh |= self._queue.empty
        self._next.cancel()
        self.orders.missed(None)
        self._sounding.release(self._clock.now(), cut=True)

    def forecast(self) -> events.PlannedEvent:
        now, lead = self._clock.now(), self._dispatch.lead
        start = (self._next_time if self._next.pending else now) + lead
        ahead = forecast(self.freeze, self._last, start, self._grid(lead), self.settings)
        return events.PlannedEvent(self._name, now, *ahead, self.settings.sound)

    def _grid(self, lead: float = 0.0) -> Grid | None:
        if self.settings.waits_for_taps:
            return None
        return grid_of(self.settings, self._beat.bpm, self._beat.origin + lead)

    def _start(self, sentence: QueuedSentence, now: float, start: float) -> None:
        if start - now > _AT_ONCE:
            self._sounding.finish(now)
            self.come_in(start)
        else:
            self._sound(sentence, now)

    def _arrive(self, when: float) -> None:
        sentence = self.freeze.instead_of(self._queue.following)
        unmade = sentence is not None and self.orders.hold_back(sentence, self.settings)
        if sentence and not (unmade or self.settings.waits_for_taps) and self._clock.now() - when < STALL:
            self._tap = None
            grid = self._grid() if sentence.opens_phrase else None
            ordered = bool(self.orders.notes(sentence))
            self._start(sentence, when, going_on(sentence, self._last, when, grid, self.settings, ordered))
        else:
            if unmade and not self.settings.waits_for_taps:
                self.orders.missed(when)
            # After a stall the text goes on from now: what was missed is not made up in a burst.
            self._sounding.finish(self._clock.now())
            self.wake()

    def _order_changed(self) -> None:
        self._on_phrase_end()
        self.wake()

    def _cue_ahead(self) -> None:
        if self.next_onset and (sentence := self.freeze.instead_of(self._queue.planned)):
            self._cue(sentence, self._next_time)

    def _cue(self, sentence: QueuedSentence, when: float) -> Cue:
        """The one that was made ready, unless anything has changed since."""
        positions, lead = next(sentence.phrases()), self._dispatch.lead
        frozen = isinstance(sentence, FrozenPhrase)
        made_from = (
            (when, lead, self._beat.origin, self._beat.bpm, self.settings, self.gain, self._tap),
            self.freeze.played if frozen else (sentence, sentence.piece, sentence.settled),
            sentence.syllables[positions.start : positions.stop],
            ordered := self.orders.notes(sentence),
        )
        if not self._cued or self._cued[0] != made_from:
            goes_on = frozen or (self.sentence and self.sentence.reading is sentence.reading)
            number = (self._phrase + 1 if goes_on else 0) if sentence.opens_phrase else self._phrase
            cue = cue_for(
                self._name,
                sentence,
                self.freeze.syllables_of(sentence, positions, self.settings),
                when + lead,
                number=number,
                settings=self.settings,
                grid=self._grid(lead),
                gain=self.gain,
                tap=self._tap,
                ordered=ordered,
            )
            self._cued = made_from, cue
            self._dispatch.prepare(cue.opening)
        return self._cued[1]

    def _sound(self, sentence: QueuedSentence, when: float) -> None:
        # Preparing takes a time that varies, so it is done before the last moment is waited out.
        cue = self._cue(sentence, when)
        self._clock.hold(when)
        self._sounding.begin(cue.note, cue.opening, when, early=self._tap is not None)

        self._keep(sentence, cue.spoken, cue.opening[0], when)
        self._held, self._phrase = self._tap if self._tap and self._tap.held else None, cue.note.phrase
        self._last, self.leads, self._tap, self._fresh, self._cued = sentence, False, None, False, None
        self.orders.played(sentence)
        self.freeze.advance(sentence)
        self.come_in(when + cue.note.duration + cue.note.pause)
        self._sounding.trace()
        self.orders.look_ahead(self.settings, self._grid)
        if cue.ends_phrase:
            self._on_phrase_end()

    def _keep(self, sentence: QueuedSentence, syllable: Syllable, first: events.Event, when: float) -> None:
        if isinstance(first, events.PhraseEvent):
            beat = grid.beat_in_bar(when) if (grid := self._grid()) else None
            if isinstance(sentence, FrozenPhrase):
                sentence.kept.beat = beat
            else:
                announced = 0 if first.unfinished else first.syllables
                self.freeze.begin(KeptPhrase(sentence.language or "", first.text, announced, beat))
        if isinstance(sentence, FrozenPhrase):
            return
        own_key = self.own_key if sentence.buffer else sentence.centre
        self.freeze.keep(syllable, sentence.words[sentence.played], self.settings, own_key)
        self.sentence = sentence

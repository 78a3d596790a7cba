"""An independent line of speech: its queue, its controls, and the commands that it obeys."""

from collections.abc import Callable, Sequence

from melos_live.errors import InputError
from melos_live.live.beat.beat import Beat, Retime
from melos_live.live.clock import Clock, Timer
from melos_live.live.controls.settings import Settings
from melos_live.live.controls.table import MAX_QUEUE
from melos_live.live.dispatch import Dispatch
from melos_live.live.events import AlternativesEvent, DoneEvent, PausedEvent
from melos_live.live.planning.jobs import Answer, Job, Planning
from melos_live.live.voice.feed import Feed
from melos_live.live.voice.playing.performer import Performer
from melos_live.live.voice.queued_sentence import QueuedSentence
from melos_live.live.voice.replanning import Replanning
from melos_live.live.voice.text_buffer import Source, TextBuffer
from melos_live.live.voice.text_queue import TextQueue
from melos_live.prosody.manner import Manner
from melos_live.score import Plan

_WAKING = ("mode", "keys", "loop", "alternatives", "freeze")  # Controls that may give a voice work to do.


class Voice:
    def __init__(
        self,
        name: str,
        settings: Settings,
        timing: tuple[Clock, Dispatch, Beat],
        planning: Planning,
        on_done: Callable[[], None],
    ) -> None:
        self.name, self._manner = name, settings.manner
        self._clock, self._dispatch, _ = timing
        self._planning, self._on_done = planning, on_done
        self.queue = TextQueue(name, lambda message: self._dispatch.report(message, name))
        self.performer = Performer(name, settings, self.queue, timing, self._plan_soon, self._on_silence)
        self.performer.freeze.set(settings.freeze)
        self.busy = False
        self._feed: Feed | None = None
        self.last_text: Source | Plan | None = None
        self.seed = 0  # Of the last text, for as long as the control is off.
        self.may_loop = True  # False for a text that a scene only put in place.
        self._readings = 0  # Of the last text.
        self._before: QueuedSentence | None = None  # The last one heard when this reading was queued.
        self._replanning, self._forecast = Replanning(self._clock, self._plan_again), Timer()

    @property
    def settings(self) -> Settings:
        return self.performer.settings

    @property
    def loops(self) -> bool:
        return self.busy and self.settings.loop and self.may_loop and self.last_text is not None

    @property
    def backlog(self) -> int:
        """Characters that were fed and are not planned yet."""
        return self._feed.buffer.waiting if self._feed else 0

    @property
    def full(self) -> bool:
        return len(self.queue.texts) >= MAX_QUEUE

    def change(self, settings: Settings, manner: Manner) -> None:
        before, self.performer.settings = self.settings, settings
        if self._feed and settings.lang != before.lang:
            self._feed.buffer.language = settings.lang
        if before.loop and not settings.loop:
            self._end_loop()
        if manner != self._manner:
            self._manner = manner
            self._revise()
        if before.keys != settings.keys:
            self.performer.let_go()
        if before.freeze != settings.freeze:
            self.performer.freeze.set(settings.freeze, entering=self.performer.entering)
            self.repeat_if_frozen()
        if self.busy:
            self.performer.orders.controls_moved()
            self._forecast_at(self._clock.now() + 0.1)
            if any(getattr(settings, name) != getattr(before, name) for name in _WAKING):
                self._go_on()

    def retime(self, retime: Retime) -> None:
        if self.performer.retime(retime):
            self._forecast_at(self._clock.now() + 0.1)

    def repeat_if_frozen(self) -> None:
        if self.performer.freeze.repeating:
            self.busy = True
            self.performer.wake()
            self._forecast_at(self._clock.now())

    def say(self, text: Source | Plan, seed: int) -> None:
        self._check_room()
        self.put_in_place(text, seed)
        self._queue()
        self._planning.wake(self)

    def put_in_place(self, text: Source | Plan | None, seed: int) -> None:
        """Make this the last text, which `again` says, without saying it."""
        self._end_loop()
        self.last_text, self.seed, self._readings, self.may_loop = text, seed, 0, False

    def again(self, seed: int) -> None:
        if self.last_text is None:
            raise InputError("again: there is no last text; say one first")
        self._check_room()
        self._end_loop()
        if self.settings.seed is None:
            self.seed, self._readings = seed, 0
        self._queue()
        self._planning.wake(self)

    def feed(self, fragment: str, atoms: Sequence[object] | None = None) -> None:
        if not fragment:
            return
        feed = self._feed or Feed(self.settings, self._clock, self._go_on)
        if feed.buffer not in self.queue.texts:
            self._check_room()
        feed.append(fragment, atoms, self.settings)
        if not self._feed:
            self._end_loop()
        self._feed, self.last_text, self.seed, self.may_loop = feed, None, feed.buffer.seed, True
        self.busy |= self.queue.take_in(feed.buffer)

    def flush(self) -> None:
        feed, self._feed = self._feed, None
        if feed:
            feed.close()
            self.last_text, self._readings, self._before = feed.buffer.source, 1, None
            self.busy = True
            self._go_on()

    def stop(self, *, done: bool = True) -> None:
        """Drop everything. Without `done` the ports are not told so, because another text follows."""
        if self._feed:
            self._feed.close()
            self.last_text, self._readings, self._feed = self._feed.buffer.source, 1, None
        self.queue.clear()
        self.performer.freeze.stop()
        self._set_paused(False)
        self.performer.silence()
        self._replanning.cancel()
        if self.busy:
            self._announce_forecast()
            if done:
                self._finish()

    def pause(self) -> None:
        self._set_paused(True)
        self.performer.silence()

    def resume(self) -> None:
        self._set_paused(False)
        self._go_on()

    def pick(self, rank: int) -> None:
        """Go on with another reading of the current sentence, or, if it is over, say it again that way."""
        sentence = self.queue.sentences[0] if self.queue.sentences else self.performer.sentence
        if not (sentence and sentence.offer and rank <= sentence.offered):
            raise InputError(f"pick: reading {rank} is not on offer; set alternatives, then say a text")
        sentence.pick = sentence.offer, rank - 1
        if sentence in self.queue.sentences:
            self._revise()
        else:
            self.queue.sentences.append(sentence.afresh())
            self.busy = True
            self._go_on()

    def deadline(self) -> float:
        onset = self.performer.next_onset or self._clock.now()
        if self.queue.revise:
            return onset
        return onset + 0.2 * sum(len(phrase) for _, phrase in self.queue.phrases())

    def job(self) -> Job | None:
        if self.loops and self.queue.in_last_phrase:
            self._queue(looped=True)
        job = self.queue.job(self._manner, self.settings.alternatives)
        if self.busy and (self.queue.empty or self.queue.ready) and not self.performer.next_onset:
            # A ready-made plan, or a file that could not be read, gets no answer to wake the performer.
            self._clock.call_at(self._clock.now(), self.performer.wake)
            self._forecast_at(self._clock.now())
        return job

    def receive(self, answer: Answer) -> None:
        if not self.queue.receive(answer):
            self.queue.revise = True
        elif answer.readings:
            self._dispatch.announce(AlternativesEvent(self.name, self._clock.now(), answer.readings))
        else:
            self.performer.wake()
            if answer.syllables:
                self._forecast_at(self._clock.now())

    def _check_room(self) -> None:
        if self.full:
            raise InputError(f"the queue of {self.name} is full ({MAX_QUEUE} texts); wait for done, or stop")

    def _set_paused(self, paused: bool) -> None:
        if paused != self.performer.paused:
            self.performer.paused = paused
            self._dispatch.announce(PausedEvent(self.name, self._clock.now(), paused))

    def _end_loop(self) -> None:
        self.queue.drop_looped(self.performer.sentence)

    def _queue(self, *, looped: bool = False) -> None:
        """Queue the last text. Its first reading has the seed that is set, and each later one another."""
        text, first = self.last_text, self.seed if self.settings.seed is None else self.settings.seed
        seed = (first + 0x9E3779B1 * self._readings) % 2**32
        item = (
            QueuedSentence.of_plan(text) if isinstance(text, Plan) else TextBuffer(self.settings, seed, text)
        )
        item.looped, self.may_loop = looped, True
        self.queue.texts.append(item)
        self.busy, self._before, self._readings = True, self.performer.sentence, self._readings + 1

    def _go_on(self) -> None:
        self._planning.wake(self)
        self.performer.wake()

    def _plan_soon(self) -> None:
        self._clock.call_at(self._clock.now(), lambda: self._planning.wake(self))
        if (sentence := self.performer.freeze.ready) and not sentence.buffer:
            self._forecast_at(self._clock.now())

    def _revise(self) -> None:
        if self.queue.sentences:
            self._replanning.ask(self.performer.next_onset)

    def _plan_again(self) -> None:
        self.queue.revise = True
        self._planning.wake(self)

    def _forecast_at(self, when: float) -> None:
        if not self._forecast.pending or when <= self._clock.now():
            self._forecast.cancel()
            self._forecast = self._clock.call_at(when, self._announce_forecast)

    def _announce_forecast(self) -> None:
        self._forecast.cancel()
        self._dispatch.announce(self.performer.forecast())

    def _on_silence(self) -> None:
        if self.busy and self.queue.empty:
            # A text that gave no sound is not looped: that would spin for ever.
            if self.loops and self.performer.sentence is not self._before:
                self._queue(looped=True)
                self._planning.wake(self)
            else:
                self._finish()

    def _finish(self) -> None:
        self.busy = False
        self._dispatch.play(DoneEvent(self.name, self._clock.now() + self._dispatch.lead))
        self._on_done()

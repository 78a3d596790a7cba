"""An independent line of speech: its queue, its controls, and the commands that it obeys."""

from collections.abc import Callable, Sequence

from melos_live.errors import InputError
from melos_live.live.beat.beat import Beat
from melos_live.live.clock import Clock, Timer
from melos_live.live.controls.settings import Settings
from melos_live.live.controls.table import MAX_QUEUE
from melos_live.live.dispatch import Dispatch
from melos_live.live.events import AlternativesEvent, DoneEvent
from melos_live.live.planning.jobs import Answer, Job, Planning
from melos_live.live.voice.feed import Feed
from melos_live.live.voice.performer import Performer
from melos_live.live.voice.queued_sentence import QueuedSentence
from melos_live.live.voice.replanning import Replanning
from melos_live.live.voice.text_buffer import Source, TextBuffer
from melos_live.live.voice.text_queue import TextQueue
from melos_live.prosody.manner import Manner
from melos_live.score import Plan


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
        self.busy = False
        self._feed: Feed | None = None
        self._last: Source | Plan | None = None
        self._readings = 0  # Of the last text.
        self._before: QueuedSentence | None = None  # The last one heard when this reading was queued.
        self._replanning, self._forecast = Replanning(self._clock, self._plan_again), Timer()

    @property
    def settings(self) -> Settings:
        return self.performer.settings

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
        if self.busy:
            self._forecast_at(self._clock.now() + 0.1)
            if any(
                getattr(settings, name) != getattr(before, name) for name in ("mode", "loop", "alternatives")
            ):
                self._go_on()

    def say(self, text: Source | Plan) -> None:
        self._check_room()
        self._end_loop()
        self._last, self._readings = text, 0
        self._queue()
        self._planning.wake(self)

    def again(self) -> None:
        if self._last is None:
            raise InputError("again: there is no last text; say one first")
        self._check_room()
        self._end_loop()
        self._queue()
        self._planning.wake(self)

    def feed(self, fragment: str, atoms: Sequence[object] | None = None) -> None:
        if not fragment:
            return
        feed = self._feed or Feed(self.settings, self._clock, self._go_on)
        queued = feed.buffer in self.queue.texts
        if not queued:
            self._check_room()
        feed.append(fragment, atoms, self.settings.patience)
        if not self._feed:
            self._end_loop()
        self._feed, self._last = feed, None
        if not queued and feed.buffer.waiting:
            self.queue.texts.append(feed.buffer)
            self.busy = True

    def flush(self) -> None:
        feed, self._feed = self._feed, None
        if feed:
            feed.close()
            self._last, self._readings, self._before = feed.buffer.source, 1, None
            self.busy = True
            self._go_on()

    def stop(self, *, done: bool = True) -> None:
        """Drop everything. Without `done` the ports are not told so, because another text follows."""
        if self._feed:
            self._feed.close()
            self._last, self._readings, self._feed = self._feed.buffer.source, 1, None
        self.queue.clear()
        self.performer.paused = False
        self.performer.silence()
        self._replanning.cancel()
        if self.busy:
            self._announce_forecast()
            if done:
                self._finish()

    def pause(self) -> None:
        self.performer.paused = True
        self.performer.silence()

    def resume(self) -> None:
        self.performer.paused = False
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
        if self.settings.loop and self._last and self.queue.in_last_phrase:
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

    def _end_loop(self) -> None:
        self.queue.drop_looped(self.performer.sentence)

    def _queue(self, *, looped: bool = False) -> None:
        """Queue the last text. Its first reading has the seed that is set, and each later one another."""
        text = self._last
        seed = (self.settings.next_seed() + 0x9E3779B1 * self._readings) % 2**32
        item = (
            QueuedSentence.of_plan(text) if isinstance(text, Plan) else TextBuffer(self.settings, seed, text)
        )
        item.looped = looped
        self.queue.texts.append(item)
        self.busy, self._before, self._readings = True, self.performer.sentence, self._readings + 1

    def _go_on(self) -> None:
        self._planning.wake(self)
        self.performer.wake()

    def _plan_soon(self) -> None:
        self._clock.call_at(self._clock.now(), lambda: self._planning.wake(self))
        if self.queue.ready and not self.queue.ready.buffer:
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
            if self.settings.loop and self._last and self.performer.sentence is not self._before:
                self._queue(looped=True)
                self._planning.wake(self)
            else:
                self._finish()

    def _finish(self) -> None:
        self.busy = False
        self._dispatch.play(DoneEvent(self.name, self._clock.now() + self._dispatch.lead))
        self._on_done()

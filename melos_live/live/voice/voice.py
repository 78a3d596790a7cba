"""A voice is an independent line of speech, with its own queue, controls and performer."""

from collections.abc import Callable, Sequence

from melos_live.errors import InputError
from melos_live.live.beat.beat import Beat
from melos_live.live.beat.timeline import Retime
from melos_live.live.clock import Clock, Timer
from melos_live.live.controls.layers import LayeredControls
from melos_live.live.controls.settings import Settings
from melos_live.live.controls.table import CONTROLS
from melos_live.live.dispatch import Dispatch
from melos_live.live.events import AlternativesEvent
from melos_live.live.limits import MAX_QUEUE
from melos_live.live.materials.material import Material
from melos_live.live.materials.stream import Stream
from melos_live.live.materials.text import Text
from melos_live.live.planning.jobs import Answer, AnyJob, Request
from melos_live.live.planning.rework import recipe
from melos_live.live.planning.scheduling import Planning
from melos_live.live.text_input.feed import Feed
from melos_live.live.text_input.lines import Lines
from melos_live.live.text_input.stream_buffer import StreamBuffer
from melos_live.live.text_input.text_buffer import Source, TextBuffer, WholeText
from melos_live.live.voice.performer import Performer
from melos_live.live.voice.queue import MaterialQueue
from melos_live.live.voice.replanning import Replanning
from melos_live.music.fitting.fit import Fit

_RETRY = 1.0  # Seconds after which a looped source that gave no words is read again.


class Voice:
    """A voice obeys its commands, follows its controls, and is a client of the planner."""

    def __init__(
        self,
        name: str,
        controls: LayeredControls,
        timing: tuple[Clock, Dispatch, Beat],
        planning: Planning,
        gain: Callable[[], float],
        on_done: Callable[[], None],
    ) -> None:
        self.name, self.controls, self._planning, self._on_done = name, controls, planning, on_done
        self._clock, self._dispatch, _ = timing
        self._applied, self._manner = controls.settings, controls.manner
        self._song = controls.settings.singing
        self.queue = queue = MaterialQueue()
        queue.follow(controls.settings)
        queue.loop.set_count(controls.settings.freeze)
        self.performer = Performer(name, controls, queue, timing, gain, self._plan_soon, self._on_run_out)
        self._replanning = Replanning(
            self._clock, controls, queue, self.performer, not planning.takes_time, self._plan
        )
        self._fed: tuple[Feed, Stream] | None = None
        self.last_text: Source | Material | None = None
        self.is_cued = False  # Whether a scene has left the last text waiting for `again`.
        self.seed = 0  # Of the last text, for as long as the control is off.
        self._reading: Material | None = None  # The latest of the last text; None if it is only in place.
        self._readings = 0
        self._lines: Lines | None = None  # Of the last text, while it waits for visitors.
        self.fit: Fit | None = None  # Of the last clip whose beat and key were asked for.
        self.on_fit: Callable[[Voice], None] = lambda voice: None
        self.sits_out = False  # Whether it is a part that was stopped while its leader goes on.
        self._retry, self._forecast = Timer(), Timer()

    @property
    def settings(self) -> Settings:
        return self.controls.settings

    @property
    def busy(self) -> bool:
        return self.performer.busy

    @property
    def loops(self) -> bool:
        return self.busy and self.settings.loop and None not in (self._reading, self.last_text)

    @property
    def backlog(self) -> int:
        """Gives how many characters were fed and are not planned yet."""
        return self._fed[0].buffer.waiting if self._fed else 0

    @property
    def stream_buffer(self) -> StreamBuffer | None:
        return self._fed[0].buffer if self._fed else None

    @property
    def full(self) -> bool:
        return len(self.queue.materials) > MAX_QUEUE

    def follow_controls(self) -> None:
        """Acts on the controls that have moved, each as the table says."""
        before, settings, manner = self._applied, self.settings, self.controls.manner
        moved = [it for name, it in CONTROLS.items() if getattr(before, name) != getattr(settings, name)]
        song = settings.singing
        is_new = (manner, song, settings.tune) != (self._manner, self._song, before.tune)
        acts_on = {control.acts_on for control in moved} | ({"plan"} if is_new else set())
        self._applied, self._manner, self._song = settings, manner, song
        self.queue.follow(settings)
        if settings.fits_scale > before.fits_scale or settings.fits_beat > before.fits_beat:
            acts_on.add("plan")
        if recipe(before, before) != recipe(settings, before) or recipe(before) != recipe(settings):
            acts_on.add("plan")
        if "plan" in acts_on:
            self._replanning.ask()
        if "queue" in acts_on:
            self._steer_queue(before, settings)
        if self.busy and acts_on - {"mix"}:
            self.performer.orders.controls_moved()
            self._forecast_in(0.1)
        if self.busy and "queue" in acts_on:
            self._go_on()

    def retime(self, retime: Retime) -> None:
        if self.performer.retime(retime):
            self._forecast_in(0.1)

    def repeat_if_frozen(self) -> None:
        if self.queue.loop.repeating:
            self._go_on()
            self._forecast_in(0)

    @property
    def place(self) -> tuple[int | None, int]:
        """Gives where it is in the last text, or None if that is over, and the number of that reading."""
        if self._lines and self._lines.source is self.last_text:
            return self._lines.place, 0
        own = [it for it in self.queue.materials if not it.is_reply]
        queued = own[-self._readings :] if self._reading in own else []
        readings = queued[-1 - (bool(queued) and queued[-1].looped) :]
        at = readings[0].place if readings else 0 if self.loops else None
        return at, max(self._readings - len(readings), 0)

    def say(self, text: Source | Material, seed: int, place: int = 0, reading: int = 0) -> None:
        """Queues a text. A show that is resumed goes on at a `place` in a later `reading`."""
        self._check_room()
        if isinstance(text, Material) and (text.from_visitor or self._lines):
            # It does not become the last text, which scenes store and visitors are answered with.
            self.performer.give(text.again())
            self._plan()
            return
        self.put_in_place(text, seed)
        if self._lines:
            self._lines.place = place
        if self.settings.part or self._lines:
            return
        self._readings = reading
        material = self._read()
        if place:
            material.skip_to(place)
        self._plan()

    def put_in_place(self, text: Source | Material | None, seed: int) -> None:
        """Makes this the last text, which `again` says, without saying it."""
        self._end_loop()
        self.last_text, self.seed, self._readings, self._reading = text, seed, 0, None
        self._let_text_wait(0)

    def next_line(self) -> str:
        """Gives the next line or sentence of the text that waits for visitors, if there is one."""
        if not self._lines or self._lines.source is not self.last_text:  # A stream may have ended since.
            self._let_text_wait(0)
        return self._lines.take(self.settings.verse, self.report) if self._lines else ""

    def reply(self, material: Material) -> None:
        """Queues an answer to a visitor, before any further reading that `loop` has queued."""
        self.queue.drop_looped()
        material.is_reply = True
        self.performer.give(material)
        self._plan()

    def drop_replies(self) -> None:
        """Breaks off the answer to an earlier turn."""
        queue = self.queue
        queue.materials[:] = [it for it in queue.materials if not it.is_reply]
        if self.performer.under_way and queue.heard and queue.heard.is_reply and not queue.loop.repeating:
            self.performer.silence()
            self._forecast_in(0)

    def again(self, seed: int) -> None:
        if self.last_text is None:
            raise InputError("again: there is no last text; say one first")
        if self._lines:
            self._let_text_wait(0)
            return
        self._check_room()
        self._end_loop()
        if self.settings.seed is None:
            self.seed, self._readings = seed, 0
        self._read()
        self._plan()

    def feed(self, fragment: str, atoms: Sequence[object] | None = None) -> None:
        if not fragment:
            return
        feed, stream = self._fed or self._open_stream()
        if stream not in self.queue.materials:
            self._check_room()
        feed.append(fragment, atoms, self.settings)
        if not self._fed:
            self._end_loop()
            self.is_cued = False
        self._fed, self.last_text, self.seed, self._reading = (feed, stream), None, stream.seed, stream
        if stream.take_in():
            self.performer.give(stream)

    def flush(self) -> None:
        if stream := self._close_stream():
            self.performer.give(stream)
            self._go_on()

    def stop(self, *, done: bool = True) -> None:
        """Drops everything. Without `done` the ports are not told so, because something else follows."""
        self._close_stream()
        self._retry.cancel()
        self.queue.clear()
        self.is_cued = False
        self.performer.set_paused(False)
        self.performer.silence()
        if self.busy:
            self._announce_forecast()
            if done:
                self._finish()

    def pause(self) -> None:
        self.performer.set_paused(True)
        self.performer.silence()

    def resume(self) -> None:
        self.sits_out = False
        self.performer.set_paused(False)
        self._go_on()

    def pick(self, rank: int) -> None:
        """Goes on with another reading of the current sentence, or, if it is over, says it again that way."""
        material = self.queue.current
        if not (material and material.pick(rank)):
            raise InputError(f"pick: reading {rank} is not on offer; set alternatives, then say a text")
        if self.queue.materials:
            self._replanning.ask()
        else:
            self.performer.give(material)
            self._go_on()

    def deadline(self) -> float:
        onset = self.performer.next_onset or self._clock.now()
        ahead = () if self.queue.revising else self.queue.planned_phrases()
        return onset + 0.2 * sum(len(passage.syllables) for passage in ahead)

    def job(self) -> AnyJob | None:
        if self.loops and self._reading and not self._reading.wordless and self.queue.in_last_phrase:
            self._read(looped=True)
        manner = self._replanning.manner if self.queue.revising else self._manner
        request = Request(
            self.name, manner, self.settings.alternatives, self.queue.language, self.report,
            self._song, self.performer.position, self.settings.tune,
        )  # fmt: skip
        job = self.queue.job(request, self._replanning.phrases_ahead())
        has_news = not self.queue.materials or self.queue.next_passage()
        if self.busy and has_news and not self.performer.next_onset:
            # A material that needs no planner, or a file that cannot be read, gets no answer to wake it.
            self._clock.call_at(self._clock.now(), self.performer.wake)
            self._forecast_in(0)
        return job

    def receive(self, answer: Answer) -> None:
        if not self.queue.receive(answer):
            return
        self._notice_fit()
        if answer.readings:
            self._dispatch.announce(AlternativesEvent(self.name, self._clock.now(), answer.readings))
            return
        self.performer.wake()
        if answer.syllables or answer.phrase:
            self._forecast_in(0)

    def _steer_queue(self, before: Settings, settings: Settings) -> None:
        if self._fed:
            self._fed[1].language = settings.lang
        if before.loop and not settings.loop:
            self._end_loop()
        if before.part != settings.part:
            self.sits_out = False
            if settings.part and self.busy:
                self.stop()
        if (before.answer == "text") != (settings.answer == "text"):
            place, is_read = self.place[0], self._reading in self.queue.materials
            self._let_text_wait(place or 0)
            if self._lines and is_read:
                self.stop()
        if before.keys != settings.keys:
            self.performer.let_go()
        if (before.freeze, before.part) != (settings.freeze, settings.part):
            self.queue.loop.set_count(
                0 if settings.part else settings.freeze, entering=self.performer.entering
            )
            self.repeat_if_frozen()

    def _let_text_wait(self, place: int) -> None:
        text, self._lines = self.last_text, None
        if self.settings.answer == "text" and text is not None and not isinstance(text, Material):
            self._lines, self._reading = Lines(text, place), None

    def _check_room(self) -> None:
        if self.full:
            raise InputError(f"the queue of {self.name} is full ({MAX_QUEUE} texts); wait for done, or stop")

    def report(self, message: str) -> None:
        self._dispatch.report(message, self.name)

    def _open_stream(self) -> tuple[Feed, Stream]:
        feed = Feed(self.settings, self._clock, self._go_on)
        return feed, Stream(feed.buffer, self.settings.lang, self.settings.next_seed(), self.report)

    def _close_stream(self) -> Stream | None:
        if not self._fed:
            return None
        (feed, stream), self._fed = self._fed, None
        self.last_text, self._readings, self._reading = feed.close(), 1, stream
        return stream

    def _end_loop(self) -> None:
        self._retry.cancel()
        self.queue.drop_looped()

    def _read(self, *, looped: bool = False, quietly: bool = False) -> Material:
        """Queues the last text. Its first reading has the seed that is set, and each later one another."""
        text, settings = self.last_text, self.settings
        seed = (self.seed if settings.seed is None else settings.seed) + 0x9E3779B1 * self._readings
        if isinstance(text, Material):
            self._reading = text.again()
        else:
            report = (lambda message: None) if quietly else self.report
            self._reading = Text(TextBuffer(settings.verse, text), settings.lang, seed % 2**32, report)
        self._reading.looped, self._readings, self.is_cued = looped, self._readings + 1, False
        self.performer.give(self._reading)
        return self._reading

    def _notice_fit(self) -> None:
        fit = self.queue.materials[0].fit if self.queue.materials else None
        if fit and (fit is not self.fit or self.performer.entering):
            self.fit = fit
            self.on_fit(self)

    def _plan(self) -> None:
        self._notice_fit()
        self._planning.wake(self)

    def _go_on(self) -> None:
        self._plan()
        self.performer.wake()

    def _plan_soon(self) -> None:
        self._clock.call_at(self._clock.now(), self._plan)
        # No answer of the planner's will renew the forecast.
        if (passage := self.queue.next_passage()) and passage.basis:
            self._forecast_in(0)

    def _forecast_in(self, seconds: float) -> None:
        if not (self._forecast.pending and seconds):
            self._forecast.cancel()
            self._forecast = self._clock.call_at(self._clock.now() + seconds, self._announce_forecast)

    def _announce_forecast(self) -> None:
        self._forecast.cancel()
        self._dispatch.announce(self.performer.forecast())
        self.performer.company.look_ahead()

    def _on_run_out(self) -> None:
        """A looped text with no words ends, but a file may get some again. It was reported the first time."""
        wordless = self._reading is not None and self._reading.wordless
        if not self.loops or (wordless and isinstance(self.last_text, WholeText)):
            self._finish()
        elif not wordless:
            self._read(looped=True)
            self._plan()
        elif not self._retry.pending:
            self._retry = self._clock.call_at(self._clock.now() + _RETRY, self._read_once_more)

    def _read_once_more(self) -> None:
        self._readings -= 1
        self._read(looped=True, quietly=True)
        self._plan()

    def _finish(self) -> None:
        self.performer.tell_done()
        self._on_done()

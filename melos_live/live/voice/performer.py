"""Plays one voice's planned syllables on the clock."""

import math
from collections.abc import Callable
from dataclasses import replace

from melos_live.live import events
from melos_live.live.arrangement import adapted, grid_of, placed
from melos_live.live.beat.beat import Beat
from melos_live.live.clock import Clock, Timer
from melos_live.live.controls.settings import Settings
from melos_live.live.dispatch import STALL, Dispatch
from melos_live.live.voice.queued_sentence import QueuedSentence
from melos_live.live.voice.text_queue import TextQueue
from melos_live.music.grid import Grid
from melos_live.score import Syllable

PITCH_STEP = 0.01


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
        self.paused = False
        self.sentence: QueuedSentence | None = None  # The last one heard.
        self.leads = False  # Whether the next entry may set the beat, no other voice being on it.
        self._note: Syllable | None = None
        self._tapped = False
        self._phrase = -1
        self._next_time = 0.0
        self._next, self._end, self._glide = Timer(), Timer(), Timer()

    @property
    def next_onset(self) -> float | None:
        return self._next_time if self._next.pending and self.settings.mode != "tap" else None

    def wake(self) -> None:
        """Come in, if silent and there is something to say."""
        sentence, now = self._queue.ready, self._clock.now() + self._clock.notice
        if self.paused or (self._next.pending and not (self._tapped and sentence)):
            return
        if sentence is None:
            self._on_silence()
        elif self.settings.mode == "tap":
            if self._tapped:
                self._sound(sentence, now)
        else:
            if self.leads:
                self._beat.restart(now)
            grid = self._grid()
            start = grid.entry(now, strong=sentence.opens_phrase) if grid else now
            if start - now > 1e-4:
                self._wait_until(start)
            else:
                self._sound(sentence, now)

    def tap(self) -> None:
        """A tap that comes just before its syllable is planned still counts."""
        self._tapped = self.settings.mode == "tap" and not (self.paused or self._queue.empty)
        self.wake()

    def silence(self) -> None:
        self._tapped = False
        self._next.cancel()
        self._release(self._clock.now(), cut=True)

    def forecast(self) -> events.PlannedEvent:
        ahead = list(self._queue.phrases())
        start = self._next_time if self._next.pending else self._clock.now()
        phrases = [self._phrase_of(sentence, phrase) for sentence, phrase in ahead]
        return events.PlannedEvent(
            self._name,
            self._clock.now(),
            tuple(
                placed(phrases, start + self._dispatch.lead, self.settings, self._grid(self._dispatch.lead))
            ),
            tuple(sentence.words[position] for sentence, phrase in ahead for position in phrase),
            tuple(sentence.language or "" for sentence, phrase in ahead for _ in phrase),
        )

    def _grid(self, lead: float = 0.0) -> Grid | None:
        if self.settings.mode == "tap":
            return None
        return grid_of(self.settings, self._beat.bpm, self._beat.origin + lead)

    def _phrase_of(self, sentence: QueuedSentence, phrase: range) -> list[Syllable]:
        syllables = sentence.syllables[phrase.start : phrase.stop]
        return (
            syllables if sentence.buffer else [adapted(s, sentence.centre, self.settings) for s in syllables]
        )

    def _wait_until(self, when: float) -> None:
        self._next_time = when
        self._next = self._clock.call_at(when - self._clock.notice, lambda: self._arrive(when), precise=True)

    def _arrive(self, when: float) -> None:
        sentence = self._queue.ready
        if sentence and self.settings.mode != "tap" and self._clock.now() - when < STALL:
            self._sound(sentence, when)
        else:
            # After a stall the text goes on from now: what was missed is not made up in a burst.
            self._end.fire()
            self._release(self._clock.now())
            self.wake()

    def _prepare(self, sentence: QueuedSentence, time: float) -> tuple[Syllable, list[events.Event]]:
        """The next note, and the events that start it."""
        positions = next(sentence.phrases())
        phrase, grid = self._phrase_of(sentence, positions), self._grid(self._dispatch.lead)
        opening: list[events.Event] = []
        if sentence.opens_phrase:
            self._phrase = (
                self._phrase + 1 if self.sentence and self.sentence.reading is sentence.reading else 0
            )
            last = list(placed([phrase], time, self.settings, grid))[-1] if grid else None
            duration = (
                last.end - time if last else sum(s.duration + s.pause for s in phrase) - phrase[-1].pause
            )
            text = sentence.text_of(positions)
            opening.append(events.PhraseEvent(self._name, time, len(phrase), duration, text))
        if sentence.opens_word and sentence.words[sentence.played]:
            opening.append(events.WordEvent(self._name, time, sentence.words[sentence.played]))
        note = next(placed([phrase], time, self.settings, grid))
        note = note if note.phrase == self._phrase else replace(note, phrase=self._phrase)
        return note, [
            *opening,
            events.SyllableEvent(self._name, time, note, language=sentence.language or ""),
        ]

    def _sound(self, sentence: QueuedSentence, when: float) -> None:
        # Preparing takes a time that varies, so it is done before the last moment is waited out.
        note, opening = self._prepare(sentence, when + self._dispatch.lead)
        ends_phrase = len(next(sentence.phrases())) == 1
        self._clock.hold(when)
        if not self._tapped:
            self._end.fire()
        self._release(when, cut=self._tapped, joined=True)
        self._note = note
        for event in opening:
            self._dispatch.play(event)

        self.sentence, self.leads, self._tapped = sentence, False, False
        self._queue.advance()
        self._next.cancel()
        self._wait_until(when + note.duration + note.pause)
        if note.pause:
            self._end = self._clock.call_at(
                when + note.duration, lambda: self._rest(note, when + note.duration)
            )
        self._trace(note, when, 0)
        if ends_phrase:
            self._on_phrase_end()

    def _trace(self, note: Syllable, start: float, count: int) -> None:
        """Send the contour. Points that a late call has missed are left out."""
        count = max(count, math.floor((self._clock.now() - start) / PITCH_STEP))
        if count == 0 or count * PITCH_STEP < note.duration:
            elapsed = count * PITCH_STEP
            self._dispatch.play(events.PitchEvent(self._name, note.start + elapsed, note.pitch_at(elapsed)))
        if (count + 1.5) * PITCH_STEP < note.duration:
            when = start + (count + 1) * PITCH_STEP
            self._glide = self._clock.call_at(when, lambda: self._trace(note, start, count + 1))

    def _rest(self, note: Syllable, when: float) -> None:
        self._release(when)
        self._dispatch.play(events.RestEvent(self._name, when + self._dispatch.lead, note.pause))

    def _release(self, when: float, *, cut: bool = False, joined: bool = False) -> None:
        self._glide.cancel()
        self._end.cancel()
        if self._note:
            self._note = None
            self._dispatch.play(events.ReleaseEvent(self._name, when + self._dispatch.lead, cut, joined))

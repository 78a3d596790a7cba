"""This port obeys `record`. In the process that keeps time, it only gathers what is played."""

import math
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Self

from melos_live.errors import InputError
from melos_live.live import events
from melos_live.live.clock import Timer
from melos_live.live.engine import Engine
from melos_live.music.notes import Message
from melos_live.ports.midi.stream import MidiStream
from melos_live.ports.takes.messages import BeginTake, DiskProblem, Entry, TakeBatch, TakeNews
from melos_live.processes.supervised import Supervised

# Starts a sound file whose first sample is at this time on the engine's clock. No path ends it.
SoundRecorder = Callable[[Path | None, float], object]

LONGEST_TAKE = 3 * 3600.0  # Then the next one begins, well before a WAV file's 4 GB or a plan's 100 MB.
_BATCH = 0.05
_KEPT = (events.PhraseEvent, events.WordEvent, events.SyllableEvent, events.OnsetEvent, events.ReleaseEvent)


class TakeRecorder:
    """The recorder gathers events and MIDI messages, and hands them to the process that writes takes.

    `stream` is the MIDI port's own if there is one, so that the file holds just what the port sent.
    """

    def __init__(
        self, engine: Engine, folder: Path, stream: MidiStream, record_sound: SoundRecorder | None = None
    ) -> None:
        self._folder_problem = _try_folder(folder)
        self._engine, self._folder, self._stream = engine, folder.absolute(), stream
        self._record_sound = record_sound or (lambda path, start: None)
        self._wanted = False
        self._start: float | None = None
        self._entries: list[Entry] = []
        self._timer = Timer()
        self._process = Supervised(
            "the recorder",
            "melos_live.ports.takes.process",
            self._folder,
            self._on_report,
            lambda _: self._start_or_end(),
            self._on_news,
            answer_limit=20.0,  # A slow disk is no reason to cut a take short.
            cure="The take is kept but for its last seconds.",
        )

    async def __aenter__(self) -> Self:
        if failure := await self._process.start():
            await self._process.close()
            raise failure
        self._engine.recorder = self.record
        if self._folder_problem:
            self._report(self._folder_problem)
        return self

    async def __aexit__(self, *_: object) -> None:
        self._engine.recorder = None
        self.record(False)
        await self._process.close()
        self._announce_end()

    def record(self, on: bool) -> None:
        self._wanted = on
        self._start_or_end()

    def _start_or_end(self) -> None:
        if self._wanted and self._start is None and self._process.running:
            self._stream.add(self._gather)
            self._engine.beat.keeps_bars = True
            self._begin(self._last_bar_line())
        elif not self._wanted:
            self._end()

    def _last_bar_line(self) -> float:
        """On a grid, a take begins on a bar line, so that it lines up in a DAW."""
        engine, now = self._engine, self._engine.clock.now()
        if all(engine.settings(voice).grid is None for voice in engine.voices):
            return now
        beat = engine.beat
        bar = math.floor(beat.position(now - beat.lead) / beat.meter)
        return beat.time_of(bar * beat.meter) + beat.lead

    def _begin(self, start: float) -> None:
        beat, self._start = self._engine.beat, start
        self._process.send(BeginTake(start, beat.bpm, beat.time_signature, self._stream.notes.state()))
        self._schedule_batch()

    def _end(self) -> None:
        if self._start is not None:
            self._stream.remove(self._gather)
            self._send(last=True)
            self._start, self._engine.beat.keeps_bars = None, False
            self._timer.cancel()
            self._record_sound(None, self._engine.clock.now())

    def _gather(self, event: events.Event, messages: list[Message]) -> None:
        if isinstance(event, (*_KEPT, events.HarmonyEvent)):
            self._entries.append((event.voice, event.time, messages, event))
        elif messages:
            self._entries.append((event.voice, event.time, messages, None))

    def _schedule_batch(self) -> None:
        self._timer = self._engine.clock.call_at(self._engine.clock.now() + _BATCH, self._hand_over)

    def _hand_over(self) -> None:
        now = self._engine.clock.now()
        is_full = self._start is not None and now - self._start >= LONGEST_TAKE
        self._send(last=is_full)
        if is_full:
            self._begin(self._last_bar_line())
        else:
            self._schedule_batch()

    def _send(self, *, last: bool) -> None:
        beat, entries, self._entries = self._engine.beat, self._entries, []
        self._process.send(TakeBatch(self._engine.clock.now(), beat.bpm, beat.time_signature, entries, last))

    def _on_news(self, news: TakeNews) -> None:
        if news.problem:
            self._report(news.problem, news.name)
            if news.time == self._start:
                self.record(False)
        if news.spare_midi:
            self._engine.report(
                f"another program has {news.name}.mid open, so the whole take is in {news.spare_midi}"
            )
        if news.ended:
            self._announce_end()
        elif news.time == self._start:
            self._record_sound(self._folder / f"{news.name}.wav", news.time)
            self._engine.announce_take(news.name)

    def _report(self, problem: DiskProblem, take: str = "") -> None:
        fate = f"the take {take} has ended at its last save" if take else "nothing is recorded"
        self._engine.report(
            f"cannot write in {self._folder}: {problem.cause}; {fate}; {problem.cure}, and send record 1"
        )

    def _on_report(self, line: str) -> None:
        """When its process is lost, recording goes on in a new take as soon as it is back."""
        self._engine.report(line)
        if not self._process.running:
            self._end()
            self._announce_end()

    def _announce_end(self) -> None:
        """Only once the files are finished, so that whoever hears it can open them."""
        if self._start is None and self._engine.take:
            self._engine.announce_take(None)


def _try_folder(folder: Path) -> DiskProblem | None:
    """Only a name that can never be a folder is refused. A disk may recover, and the show must not wait."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (FileExistsError, NotADirectoryError) as error:
        raise InputError(
            f"Cannot keep takes in {folder}: a file is in the way. Give --takes a folder."
        ) from error
    except OSError as error:
        return DiskProblem.of(error)
    return None

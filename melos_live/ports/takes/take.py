"""This module writes one take: a MIDI file with a track a voice, and a plan JSON for each voice."""

import time
from contextlib import ExitStack, suppress
from itertools import count
from pathlib import Path

from melos_live.formats.atomic import FileHeld
from melos_live.formats.midi.writer import MidiWriter
from melos_live.live import events
from melos_live.music.notes import NOTE_OFF, NOTE_ON, Message
from melos_live.ports.takes.growing_plan import GrowingPlan
from melos_live.ports.takes.messages import BeginTake, TakeBatch

_SAVE_EVERY = 1.0
_SAVE_WHILE_HELD = 3.0  # Each attempt on a held file waits a moment.
# A MIDI file of several tracks cannot be appended to, so a large one is written again less often.
_MIDI_BYTES_A_SECOND = 3_000_000


class TakeMoved(OSError):
    """The take's files are no longer where they were begun."""


class Take:
    """A take turns batches of events into files, and saves them every second.

    Its methods raise OSError or InputError when the disk fails. What was last saved then stays whole.
    While another program holds NAME.mid open, the MIDI goes to NAME-2.mid, which is then `spare_midi`.
    """

    def __init__(self, folder: Path, begin: BeginTake) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self._folder, self.start = folder, begin.time
        self._midi = MidiWriter(begin.bpm, begin.meter, folder)
        self._bpm, self._meter, self._set_up = begin.bpm, begin.meter, begin.set_up
        self._plans: dict[str, GrowingPlan] = {}
        self._sounding: set[tuple[int, int]] = set()
        self._now = self._plans_due = self._midi_due = begin.time
        self.was_saved = False
        self.name = _claim_name(folder)
        self.spare_midi = ""
        self._midi_path = folder / f"{self.name}.mid"
        self._spares = [folder / f"{self.name}-{number}.mid" for number in (2, 3, 4)]

    def add(self, played: TakeBatch) -> None:
        self._check_in_place()
        if abs(played.bpm - self._bpm) > 0.05:
            self._bpm = played.bpm
            self._midi.set_tempo(self._now - self.start, played.bpm)
        if played.meter != self._meter:
            self._meter = played.meter
            self._midi.set_meter(self._now - self.start, played.meter)
        for voice, when, messages, event in played.entries:
            self._write_entry(voice, max(when - self.start, 0.0), messages, event)
        self._now = played.time
        if self._now >= self._plans_due:
            self._plans_due = self._now + _SAVE_EVERY
            for plan in self._plans.values():
                plan.save()
        if self._now >= self._midi_due:
            with suppress(FileHeld):
                self._save_midi()
            least = _SAVE_WHILE_HELD if self.spare_midi else _SAVE_EVERY
            self._midi_due = self._now + max(least, self._midi_path.stat().st_size / _MIDI_BYTES_A_SECOND)

    def finish(self) -> None:
        """Each file is saved if it can be, whatever becomes of the others."""
        with ExitStack() as stack:
            stack.enter_context(self._midi)
            stack.callback(self._drop_if_empty)
            stack.callback(self._save_midi)
            for voice, plan in self._plans.items():
                plan.hear(events.ReleaseEvent(voice, self._now, cut=True))
                stack.callback(plan.close)
                stack.callback(plan.save)

    def _write_entry(
        self, voice: str, seconds: float, messages: list[Message], event: events.Event | None
    ) -> None:
        if isinstance(event, events.HarmonyEvent):
            self._midi.set_chord(seconds, event.chord)
        is_audible = isinstance(event, events.SyllableEvent | events.OnsetEvent) and event.gain
        if is_audible and voice not in self._plans:
            # Numbered as the tracks are: a voice's name comes from the network, and makes no file's name.
            path = self._folder / f"{self.name}.voice-{len(self._plans) + 1}.json"
            self._plans[voice] = GrowingPlan(path, voice, self.start)
            self._midi.send(voice, 0.0, self._set_up)
            self._set_up = []
        if event and (plan := self._plans.get(voice)):
            plan.hear(event)
            if isinstance(event, events.SyllableEvent) and event.gain and not event.heard and plan.last:
                self._midi.add_lyric(voice, seconds, plan.last)
        messages = [message for message in messages if self._is_of_this_take(message)]
        # A voice gets its track with its first note. Until then, and for no voice, the first track serves.
        if track := voice if voice in self._plans else next(iter(self._plans), None):
            self._midi.send(track, seconds, messages)
        else:
            self._set_up += messages

    def _is_of_this_take(self, message: Message) -> bool:
        """Every message is, but the end of a note that began before the take."""
        kind, note = message[0] & 0xF0, (message[0] & 15, message[1])
        if kind == NOTE_ON:
            self._sounding.add(note)
        elif kind == NOTE_OFF:
            if note not in self._sounding:
                return False
            self._sounding.remove(note)
        return True

    def _check_in_place(self) -> None:
        """Even if a new folder has the old name, the take must not be split between the two."""
        try:
            self._midi_path.stat()
        except (FileNotFoundError, NotADirectoryError):
            raise TakeMoved from None

    def _save_midi(self) -> None:
        self._check_in_place()
        for path in (self._midi_path, *self._spares):
            try:
                self._midi.save(path, self._now - self.start)
                break
            except FileHeld:
                if path == self._spares[-1]:
                    raise
        self.spare_midi, self.was_saved = path.name if path in self._spares else "", True
        for spare in self._spares:
            if spare != path:
                with suppress(OSError):
                    spare.unlink()

    def _drop_if_empty(self) -> None:
        if not self.was_saved:
            self._midi_path.unlink(missing_ok=True)


def _claim_name(folder: Path) -> str:
    """The date and the time. No take is ever written over, not even another engine's."""
    stamp = time.strftime("%Y-%m-%d_%H-%M-%S")
    for number in count(1):
        name = stamp if number == 1 else f"{stamp}_{number}"
        if not any(folder.glob(f"{name}.*")):
            try:
                (folder / f"{name}.mid").touch(exist_ok=False)
            except FileExistsError:
                continue
            break
    return name

"""This port makes the performance heard on a sound card."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Self

from melos_live.errors import InputError
from melos_live.formats.show.values import Audio
from melos_live.live import events
from melos_live.live.clock import Timer
from melos_live.live.engine import Engine
from melos_live.ports.audio.messages import BROWSER_LATENCY, Broadcast, Inlet, LoadSound, PhraseOrder, Record
from melos_live.ports.audio.player import affects_sound
from melos_live.processes.supervised import Supervised
from melos_live.score import Syllable
from melos_live.sound.catalogue import DEFAULT_SOUND, LOAD_LIMIT, SOUNDS, Timing, has_consonants, head_start

# While music plays, `ahead` moves by this many seconds in each interval: a jump would be heard as a gap.
_AHEAD_STEP, _AHEAD_INTERVAL = 0.005, 0.1
# While visitors wait for answers, a note has only these seconds to be made before its consonants may be due.
# One that takes longer loses the start of a long consonant, and its vowel is still on time.
_HURRIED = 0.03


class AudioOutput:
    """The port sends the engine's events to the process that feeds the card.

    With no device, `problem` says why and the performance goes on in silence. If `wait_for_device`, it takes
    up one that is plugged in later. `sounds` are loaded before it opens, beside those that the engine's
    voices have; any other is loaded when a voice is given it. `ahead` is what the slowest sound in use needs.
    Without `has_card`, the mix is made for `broadcast` alone.
    """

    def __init__(
        self,
        engine: Engine,
        audio: Audio,
        wait_for_device: bool,
        sounds: Iterable[str] = (),
        has_card: bool = True,
    ) -> None:
        self.ahead = 0.0
        self.problem: str | None = None
        self._engine, self._wait_for_device = engine, wait_for_device
        self._first_sounds = SOUNDS.keys() & {*sounds} | self._voices_sounds()
        self._sounds: set[str] = set()  # Those in use, of which the process has been told.
        self._card = Supervised(
            "the sound",
            "melos_live.ports.audio.process",
            (audio.device, audio.speakers, self._first_sounds, has_card, engine.clips.tapes),
            self._lost_or_back,
            self._opened,
            self._answered,
            start_limit=2 * LOAD_LIMIT,
        )
        self._latency = 0.0  # The card's.
        self._music_until = 0.0
        self._adjusting = Timer()
        self._orders: dict[str, tuple[int, Callable[[], None]]] = {}  # Each voice's latest.
        self._numbers = count()
        self._take: Path | None = None
        self._inlet: Inlet | None = None

    @property
    def running(self) -> bool:
        return self._card.running

    async def __aenter__(self) -> Self:
        failure = await self._card.start()
        if failure and not self._wait_for_device:
            await self._card.close()
            if isinstance(failure, InputError):
                raise failure
        self.problem = str(failure) if failure else None
        return self

    async def __aexit__(self, *_: object) -> None:
        self._engine.render_with(None)
        self._release_orders()
        if self.ahead:
            self._engine.detach(self)
        self._adjusting.cancel()
        await self._card.close()

    def handle(self, event: events.Event) -> None:
        match event:
            case events.SyllableEvent(syllable=syllable):
                self._music_until = max(self._music_until, event.time + syllable.duration + syllable.pause)
                if has_consonants(event.sound):
                    event = replace(event, timing=self._timing(event.voice))
            case events.MixEvent() | events.PausedEvent():
                # This is announced as it moves, but acts on the notes that are being made then.
                event = replace(event, time=event.time + self.ahead)
            case (
                events.ControlEvent(
                    name="sound" | "grid" | "grid_strength" | "mode" | "keys" | "song" | "answer"
                )
                | events.LayerEvent(name="sound")
                | events.VoicesEvent()
            ):
                self._load_new_sounds()
                self._adjust_soon()
        if affects_sound(event):
            self._card.send(event)

    def record(self, path: Path | None, when: float) -> None:
        """Writes the sound from `when` on into a WAV file; with no path, ends that file at `when`."""
        self._take = path
        self._card.send(Record(path, when))

    def broadcast(self, inlet: Inlet | None) -> None:
        """Sends the mix there too, early enough for a browser; or, with None, to the card alone again."""
        self._inlet = inlet
        if self.running:
            self._adjust_soon()

    def take_orders(self) -> None:
        """Has the engine order its phrases here, in place of any other output."""
        self._engine.render_with(self._order)

    def _voices_sounds(self) -> set[str]:
        return SOUNDS.keys() & {self._engine.settings(voice).sound for voice in self._engine.voices}

    def _load_new_sounds(self) -> None:
        sounds = self._voices_sounds()
        for name in sorted(sounds - self._sounds):
            self._card.send(LoadSound(name))
        self._sounds = sounds

    @property
    def _computing(self) -> float:
        """Seconds by which a note has to reach the process before the mixer comes to it."""
        sounds = {DEFAULT_SOUND, *self._first_sounds, *self._sounds}
        voices = self._engine.voices
        early = max(
            (head_start(self._engine.settings(it).sound, self._timing(it)) for it in voices), default=0.0
        )
        computing = max(SOUNDS[name].computing for name in sounds)
        if any(self._engine.settings(it).answer for it in voices):
            return max(computing, early + min(computing, _HURRIED))
        return computing + early

    def _timing(self, voice: str) -> Timing:
        settings = self._engine.settings(voice)
        return (
            "tap"
            if settings.waits_for_taps
            else "grid"
            if settings.grid and settings.grid_strength > 0.85
            else "free"
        )

    def _adjust_soon(self) -> None:
        if not self._adjusting.pending:
            self._adjusting = self._engine.clock.call_at(self._engine.clock.now(), self._adjust_ahead)

    def _adjust_ahead(self) -> None:
        latency = max(self._latency, BROWSER_LATENCY) if self._inlet else self._latency
        needed, now = latency + self._computing, self._engine.clock.now()
        if self.ahead and now < self._music_until and abs(needed - self.ahead) > _AHEAD_STEP:
            needed = self.ahead + (_AHEAD_STEP if needed > self.ahead else -_AHEAD_STEP)
            self._adjusting = self._engine.clock.call_at(now + _AHEAD_INTERVAL, self._adjust_ahead)
        if needed != self.ahead:
            self.ahead = needed
            self._engine.attach(self)
        # The mixer may run only as far ahead as the notes come.
        early = min(latency, self.ahead - self._computing) - self._latency
        self._card.send(Broadcast(self._inlet, max(early, 0.0)))

    def _order(
        self,
        voice: str,
        notes: tuple[Syllable, ...],
        language: str,
        timbre: str | None,
        made: Callable[[], None],
    ) -> None:
        self._load_new_sounds()  # An order may come before the news that the voice has this sound.
        sound = self._engine.settings(voice).sound
        order = PhraseOrder(next(self._numbers), voice, sound, notes, language, timbre, self._timing(voice))
        if self._card.send(order):
            self._orders[voice] = order.number, made
        else:
            made()

    def _answered(self, answer: int | str) -> None:
        if isinstance(answer, str):
            self._engine.report(answer)
        for voice in [voice for voice, (number, _) in self._orders.items() if number == answer]:
            self._orders.pop(voice)[1]()

    def _lost_or_back(self, message: str) -> None:
        self._engine.report(message)
        self._release_orders()

    def _release_orders(self) -> None:
        """The other ports must not wait for phrases that a lost process will never make."""
        while self._orders:
            self._orders.popitem()[1][1]()

    def _opened(self, latency: float) -> None:
        self._latency, self._sounds = latency, set(self._first_sounds)
        self._load_new_sounds()
        self.take_orders()
        now = self._engine.clock.now()
        for voice in self._engine.voices:
            self._card.send(events.MixEvent(voice, now, *self._engine.strip(voice)))
        if self._take:
            self.record(self._take, now)
        self._adjusting.cancel()
        self._adjust_ahead()

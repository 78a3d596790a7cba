"""An engine with a show's ports open around it."""

import asyncio
import gc
import sys
from collections.abc import AsyncIterator, Iterator, Mapping
from contextlib import AbstractAsyncContextManager, AsyncExitStack, asynccontextmanager
from dataclasses import dataclass
from functools import partial
from itertools import starmap
from typing import Any

from melos_live.cli.console import Console
from melos_live.cli.show import blaming
from melos_live.cli.source import STANDARD_INPUT, arriving, chunks
from melos_live.cli.voice_setup import VoiceSetup
from melos_live.errors import InputError
from melos_live.formats.show.values import Part, Show
from melos_live.live.controls.table import EVERY_VOICE
from melos_live.live.engine import Engine
from melos_live.ports.audio.output import AudioOutput
from melos_live.ports.link import LinkSession
from melos_live.ports.midi.knobs import check_knob
from melos_live.ports.midi.listener import MidiListener
from melos_live.ports.midi.sender import MidiSender
from melos_live.ports.midi.stream import MidiStream
from melos_live.ports.osc.intsint import IntsintSender
from melos_live.ports.osc.listener import OscListener
from melos_live.ports.osc.sender import OscSender
from melos_live.ports.takes.recorder import TakeRecorder
from melos_live.processes.awake import awake
from melos_live.processes.priority import real_time
from melos_live.score import Plan
from melos_live.sound.catalogue import check_sounds

Opening = AbstractAsyncContextManager[Any]


@dataclass(slots=True)
class OpenShow:
    """`listener` is where OSC is taken, and `silence` why there is no sound although it was wanted."""

    engine: Engine
    console: Console
    listener: str | None = None
    silence: str | None = None

    async def start_all(self, plans: Mapping[str, Plan], texts: Mapping[str, Part]) -> None:
        """The voices of a take come in as far apart as they were recorded."""
        first = min((plan.syllables[0].start for plan in plans.values()), default=0.0)

        async def perform(voice: str, plan: Plan) -> None:
            if wait := (plan.syllables[0].start - first) / self.engine.settings(voice).tempo:
                await asyncio.sleep(wait)
            self.engine.perform(plan, voice)

        await asyncio.gather(*starmap(perform, plans.items()), *starmap(self.start, texts.items()))

    async def start(self, voice: str, part: Part) -> None:
        """Gives a voice its text. For a pipe or a keyboard, this lasts until the input ends."""
        if part.text:
            self.engine.say(part.text, voice)
        elif part.file and part.file != STANDARD_INPUT and part.file.is_file():
            self.engine.read(partial(chunks, part.file), voice)
        elif part.file:
            await self.engine.stream(arriving(part.file), voice)


@asynccontextmanager
async def open_show(
    show: Show, setup: VoiceSetup, *, serving: bool = False, listens: bool = False
) -> AsyncIterator[OpenShow]:
    """A server obeys MQTT, waits for a missing sound card, and shows no syllables."""
    engine = Engine(styles=setup.styles, scenes=show.scenes, **setup.controls)
    opened = OpenShow(engine, Console(engine, shows_syllables=not serving))
    async with AsyncExitStack() as stack:
        # What can be refused at once is made before the engine takes its time to start.
        senders = [OscSender(engine, destination) for destination in show.osc.send]
        outputs = list(_devices(engine, show, senders, serving))
        inputs = list(_inputs(engine, show, serving))
        recorder = _recorder(engine, show, outputs)
        listener = OscListener(engine, show.osc.listen) if listens else None
        await stack.enter_async_context(opened.console)
        stack.enter_context(awake())
        await _enter_together(stack, [engine, *outputs])
        opened.silence = next((port.problem for port in outputs if isinstance(port, AudioOutput)), None)
        for name, controls in setup.voices.items():
            engine.set(name, **controls)
        # Loading one takes up to a second, which would delay a voice's first text.
        await engine.load_languages(sorted({engine.settings(voice).lang for voice in engine.voices}))
        for sender in senders:
            await stack.enter_async_context(sender)
        await _enter_together(stack, [*inputs, *([recorder] if recorder else [])])
        if listener:
            opened.listener = (await stack.enter_async_context(listener)).address
        # What start-up made is here to stay, and a collection that walked it would make a note late.
        gc.collect()
        gc.freeze()
        # The threads that feed the terminal and the devices must not keep the clock waiting.
        sys.setswitchinterval(0.0005)
        stack.enter_context(real_time())
        # Ports may close before the engine does, and each is owed its `done`.
        stack.callback(_fall_silent, engine)
        if show.midi.clock:
            next(port for port in outputs if isinstance(port, MidiSender)).start_clock()
        if recorder and show.record:
            recorder.record(True)
        yield opened


def _fall_silent(engine: Engine) -> None:
    # Leaving a Link session is no reason for the others in it to stop.
    engine.beat.link = None
    engine.send(EVERY_VOICE, "stop")


def _recorder(engine: Engine, show: Show, outputs: list[Opening]) -> TakeRecorder | None:
    if not show.takes:
        if show.record:
            raise InputError("A recording has nowhere to go. Name a folder with --takes.")
        return None
    midi = next((port.stream for port in outputs if isinstance(port, MidiSender)), None)
    sound = next((port.record for port in outputs if isinstance(port, AudioOutput)), None)
    return TakeRecorder(engine, show.takes, midi or MidiStream(engine, show.midi.form), sound)


async def _enter_together(stack: AsyncExitStack, parts: list[Opening]) -> None:
    """Each waits for a process or a broker of its own. All that opened are closed, whichever fails."""
    for outcome in await asyncio.gather(*map(stack.enter_async_context, parts), return_exceptions=True):
        if isinstance(outcome, BaseException):
            raise outcome


def _devices(engine: Engine, show: Show, senders: list[OscSender], serving: bool) -> Iterator[Opening]:
    if show.midi.clock and not show.midi.output:
        raise InputError("MIDI clock has nowhere to go. Name a port with --midi.")
    if show.link:  # It finds its peers while the models load.
        yield LinkSession(engine)
    if show.midi.output:
        yield MidiSender(engine, show.midi)
    if show.audio.enabled:
        check_sounds(show.sounds)
        yield AudioOutput(engine, show.audio, serving, show.sounds)
    if tonal := [sender for sender, to in zip(senders, show.osc.send, strict=True) if to.intsint]:
        yield IntsintSender(engine, tonal)


def _inputs(engine: Engine, show: Show, serving: bool) -> Iterator[Opening]:
    for knob in show.midi.map:
        with blaming(f"midi.map, controller {knob.cc}"):
            check_knob(knob)
    if show.midi.map and not show.midi.input:
        raise InputError("Controllers are mapped, but there is no MIDI input. Name one with --midi-in.")
    if show.midi.input:
        yield MidiListener(engine, show.midi)
    if show.mqtt.url:
        from melos_live.ports.mqtt.client import MqttClient

        yield MqttClient(engine, show.mqtt, obeys=serving)

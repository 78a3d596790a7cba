"""This module opens a show's ports around an engine, for the command line and for Python alike."""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterator, Mapping
from contextlib import AbstractAsyncContextManager, AsyncExitStack, asynccontextmanager
from dataclasses import dataclass
from typing import Any

from melos_live.automation.mappings import Mappings
from melos_live.errors import InputError, blaming
from melos_live.formats.show.values import Show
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
from melos_live.sound.catalogue import check_sounds

Opening = AbstractAsyncContextManager[Any]


@dataclass(frozen=True, slots=True)
class OpenPorts:
    """This tells where OSC is taken (`listener`), and why there is no sound although it was wanted.

    `begin` starts MIDI clock and the recording, if the show asks for them.
    """

    listener: str | None
    silence: str | None
    begin: Callable[[], None]
    card: AudioOutput | None


@asynccontextmanager
async def open_ports(
    engine: Engine,
    running: Opening,
    show: Show,
    voices: Mapping[str, Mapping[str, object]],
    *,
    serving: bool = False,
    listens: bool = False,
    mappings: Mappings | None = None,
) -> AsyncIterator[OpenPorts]:
    """Enters `running`, which starts the engine, while the ports start, and gives `voices` their controls.

    A server obeys MQTT and waits for a missing sound card. Leaving ends every note.
    """
    async with AsyncExitStack() as stack:
        # What can be refused at once is made before the engine takes its time to start.
        senders = [OscSender(engine, destination) for destination in show.osc.send]
        outputs = list(_devices(engine, show, senders, serving))
        inputs = list(_inputs(engine, show, serving, mappings))
        recorder = _recorder(engine, show, outputs)
        sensors = mappings.of("osc") if mappings else []
        listener = OscListener(engine, show.osc.listen, sensors) if listens or sensors else None
        stack.enter_context(awake())
        await _enter_together(stack, [running, *outputs])
        card = next((port for port in outputs if isinstance(port, AudioOutput)), None)
        for name, controls in voices.items():
            engine.set(name, **controls)
        # Loading one takes up to a second, which would delay a voice's first text.
        await engine.load_languages(sorted({engine.settings(voice).lang for voice in engine.voices}))
        for sender in senders:
            await stack.enter_async_context(sender)
        await _enter_together(stack, [*inputs, *([recorder] if recorder else [])])
        address = (await stack.enter_async_context(listener)).address if listener else None
        # Ports may close before the engine does, and each is owed its `done`.
        stack.callback(_fall_silent, engine)

        def begin() -> None:
            if show.midi.clock:
                next(port for port in outputs if isinstance(port, MidiSender)).start_clock()
            if recorder and show.record:
                recorder.record(True)

        yield OpenPorts(address, card.problem if card else None, begin, card)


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
    if show.link or show.link_follow:  # It finds its peers while the models load.
        yield LinkSession(engine, only_follows=show.link_follow)
    if show.midi.output:
        yield MidiSender(engine, show.midi)
    if show.audio.enabled:
        check_sounds(show.sounds)
        yield AudioOutput(engine, show.audio, serving, show.sounds)
    if tonal := [sender for sender, to in zip(senders, show.osc.send, strict=True) if to.intsint]:
        yield IntsintSender(engine, tonal)


def _inputs(engine: Engine, show: Show, serving: bool, mappings: Mappings | None) -> Iterator[Opening]:
    for knob in show.midi.map:
        with blaming(f"midi.map, controller {knob.cc}"):
            check_knob(knob)
    if show.midi.map and not show.midi.input:
        raise InputError("Controllers are mapped, but there is no MIDI input. Name one with --midi-in.")
    if show.midi.input:
        yield MidiListener(engine, show.midi)
    sensors = mappings.of("mqtt") if mappings else []
    if sensors and not show.mqtt.url:
        raise InputError("A mapping takes an MQTT topic, but there is no broker. Name one with --mqtt.")
    if show.mqtt.url:
        from melos_live.ports.mqtt.client import MqttClient

        yield MqttClient(engine, show.mqtt, obeys=serving, mapped=sensors)

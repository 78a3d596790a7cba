"""This module opens a show for a live command: its engine, its ports and the terminal."""

import asyncio
import gc
import sys
from collections.abc import AsyncIterator, Iterable, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass
from functools import partial
from itertools import starmap

from melos_live.api.engine import Engine
from melos_live.cli.console import Console
from melos_live.cli.source import STANDARD_INPUT, arriving, chunks
from melos_live.cli.voice_setup import VoiceSetup
from melos_live.formats.show.values import Part, Show
from melos_live.live.entrances import opening_waits
from melos_live.ports.audio.output import AudioOutput
from melos_live.ports.automation import Automation
from melos_live.ports.opening import open_ports
from melos_live.processes.priority import real_time
from melos_live.score import Plan


@dataclass(slots=True)
class OpenShow:
    """This is a running show. OSC is taken at `listener`, and `silence` says why wanted sound is missing."""

    engine: Engine
    console: Console
    automation: Automation
    listener: str | None = None
    silence: str | None = None
    card: AudioOutput | None = None

    async def start_all(self, plans: Mapping[str, Plan], texts: Mapping[str, Part]) -> None:
        """The voices of a take come in as far apart as they were recorded."""
        _, waits = opening_waits(plans, self.engine.settings, bool(texts))

        async def perform(voice: str, plan: Plan) -> None:
            if wait := waits[voice]:
                await asyncio.sleep(wait)
            self.engine.perform(plan, voice)

        starts = *starmap(perform, plans.items()), *starmap(self.start, texts.items())
        # The last of them, so that it finds the voices with their texts, and no note played yet.
        await asyncio.gather(*starts, self.automation.start())

    async def finished(self) -> None:
        """Waits until the voices are done, and no cue on a delay or a bar is still to come."""
        while True:
            await self.engine.finished()
            if not (self.automation.cues.pending or self.engine.busy):
                return
            await asyncio.sleep(0.05)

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
    show: Show, setup: VoiceSetup, *, serving: bool = False, listens: bool = False, plans: Iterable[Plan] = ()
) -> AsyncIterator[OpenShow]:
    """A server obeys MQTT, waits for a missing sound card, and shows no syllables."""
    engine = Engine(
        styles=setup.styles,
        scenes=show.scenes,
        clips=setup.clips,
        pronunciations=setup.own_words,
        **setup.controls,
    )
    automation = Automation(engine, show, setup.cues)
    for plan in plans:
        engine.clips.note_tape(plan)
    gc.collect()  # Now, while the planner is still loading.
    async with (
        Console(engine, shows_syllables=not serving) as console,
        open_ports(
            engine, engine, show, setup.voices, serving=serving, listens=listens, mappings=automation.mappings
        ) as ports,
        automation,
    ):
        # What start-up made is here to stay, and a collection that walked it would make a note late.
        gc.freeze()
        gc.set_threshold(700)
        # The threads that feed the terminal and the devices must not keep the clock waiting.
        sys.setswitchinterval(0.0005)
        with real_time():
            ports.begin()
            yield OpenShow(engine, console, automation, ports.listener, ports.silence, ports.card)

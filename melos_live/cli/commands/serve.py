"""`melos serve` stays up, and performs what arrives."""

import asyncio
from contextlib import AsyncExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from melos_live.cli import options as shared
from melos_live.cli.opening import open_show
from melos_live.cli.recognising import ready_for_turns
from melos_live.cli.running import run_until_stopped
from melos_live.cli.show import show_of
from melos_live.cli.source import open_parts, part_of
from melos_live.cli.voice_setup import VoiceSetup, setup_of
from melos_live.formats.show.values import Part, Show
from melos_live.live.controls.table import MAIN
from melos_live.score import Plan


@click.command()
@shared.live_options
@shared.stage_options
@shared.recognition_options
def command(text: str | None, file: Path | None, **options: Any) -> None:
    """Stay up, and perform what arrives.

    It takes OSC, MQTT, MIDI and the stage page. Silent unless --audio is given. The main voice starts
    with TEXT, if there is one.
    """
    show = show_of(options)
    setup = setup_of(show)
    parts = dict(show.voices)
    if text is not None or file is not None:
        parts[MAIN] = part_of(text, file)
    plans, texts = open_parts(parts)
    setup = setup.for_parts({MAIN: None, **texts, **plans}).with_take_pans(parts.values(), plans)
    if show.microphone.voice:
        show = replace(show, recognise=ready_for_turns(show, setup, goes_on=True))
    elif show.recognise and not show.clips:
        setup.warn("There is nothing to recognise. Add --microphone or a --clip.")
    run_until_stopped(lambda: _serve(show, setup, plans, texts))


async def _serve(show: Show, setup: VoiceSetup, plans: dict[str, Plan], texts: dict[str, Part]) -> None:
    async with (
        open_show(show, setup, serving=True, listens=True, plans=plans.values()) as opened,
        AsyncExitStack() as stack,
    ):
        destinations = ", ".join(destination.address for destination in show.osc.send) or "nowhere"
        ready = f"ready: OSC in on {opened.listener}, out to {destinations}"
        if show.microphone.voice:
            from melos_live.ports.microphone.port import Microphone
            from melos_live.ports.recognition.port import Recogniser

            ear = show.microphone
            recogniser = Recogniser(opened.engine, show.microphone.voice, show.recogniser, show.recognise)
            await stack.enter_async_context(recogniser)
            microphone = Microphone(opened.engine, show.microphone.voice, ear.device, ear.file)
            if (await stack.enter_async_context(microphone)).problem:
                opened.console.warn(f"{microphone.problem} Serving without it until there is one.")
        elif any(opened.engine.settings(voice).answer for voice in opened.engine.voices):
            opened.console.warn("There is no visitor to answer. Add --microphone.")
        if show.web.port is not None:
            from melos_live.ports.web import WebPort

            page = WebPort(opened.engine, show.web.host, show.web.port, show.audio, opened.card)
            await stack.enter_async_context(page)
            ready += f", stage page at {page.link}"
        if opened.silence:
            opened.console.warn(f"{opened.silence} Serving without sound until there is one.")
        opened.console.say(ready)
        await opened.start_all(plans, texts)
        await asyncio.Event().wait()

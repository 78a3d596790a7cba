"""melos listen"""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from melos_live.cli import options as shared
from melos_live.cli.opening import open_show
from melos_live.cli.recognising import ready_for_turns
from melos_live.cli.running import run_until_stopped
from melos_live.cli.show import show_of
from melos_live.cli.voice_setup import VoiceSetup, setup_of
from melos_live.errors import InputError
from melos_live.formats.show.values import Show
from melos_live.live.controls.table import CONTROLS, MAIN
from melos_live.ports.microphone.port import Microphone
from melos_live.ports.recognition.port import Recogniser

_CONTROLS = (
    *(name for name, control in CONTROLS.items() if control.topic in ("Pitch", "Rhythm")),
    *("keys", "level", "pan", "place", "room", "channel", "lang"),
)


@click.command()
@click.option(
    "--input", "file", type=shared.FILE, help="Listen to this recording, at its own pace, and exit."
)
@click.option("--device", metavar="NAME", help="The microphone: its number, or part of its name.")
@click.option("--voice", metavar="NAME", default=MAIN, show_default=True, help="The voice to send as.")
@shared.control_options(_CONTROLS)
@shared.recognition_options
@shared.audio_options
@shared.output_options
@shared.input_options
@shared.keeping_options
def command(file: Path | None, device: str | None, voice: str, **options: Any) -> None:
    """Turn the microphone into live pitch, onsets and syllables.

    It shows each syllable's pitch as it passes, with *accents*, / and //.
    With --audio, the synthesizer echoes each syllable as it ends: wear headphones.
    With --recognise, it also shows the words of each turn.
    """
    if file and device:
        raise InputError("There are two things to listen to. Give --input or --device, not both.")
    show = show_of(options)
    setup = setup_of(show)
    if not file and not device:
        file, device = show.microphone.file, show.microphone.device
    show = replace(show, recognise=ready_for_turns(show, setup, goes_on=False))
    run_until_stopped(
        lambda: _listen(show, setup, voice, device, file, listens=options["listen"] is not None)
    )


async def _listen(
    show: Show, setup: VoiceSetup, voice: str, device: str | None, file: Path | None, listens: bool
) -> None:
    async with (
        open_show(show, setup, listens=listens) as opened,
        Recogniser(opened.engine, voice, show.recogniser, show.recognise) as recogniser,
        Microphone(opened.engine, voice, device, file, wait_for_device=False) as microphone,
    ):
        if opened.silence:
            opened.console.warn(f"{opened.silence} Listening on without sound.")
        opened.console.say(f"listening to {microphone.source}")
        await microphone.finished()
        await recogniser.finished()
        await opened.engine.finished()

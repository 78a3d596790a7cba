"""This module plays a show once through, for `melos play`."""

from collections.abc import Mapping
from typing import Any

import click

from melos_live.cli.opening import open_show
from melos_live.cli.recording import Recording
from melos_live.cli.running import run_until_stopped
from melos_live.cli.source import open_parts
from melos_live.cli.voice_setup import VoiceSetup, setup_of
from melos_live.errors import NOTHING_TO_SAY, InputError
from melos_live.formats.show.values import Part, Show
from melos_live.live.controls.table import MAIN
from melos_live.score import Plan


def play_show(show: Show, parts: dict[str, Part], main: Part, options: Mapping[str, Any]) -> None:
    """`parts` are all that is played. `main` is the one that the command line gave, which may be nothing."""
    setup = setup_of(show)
    listens = options["listen"] is not None
    if setup.settings.waits_for_taps and not (listens or show.midi.input):
        raise InputError(
            "Tap mode would wait for ever. Say where taps or keys come from, with --listen or --midi-in."
        )
    if recording := Recording.among(main, options):
        plans, texts = open_parts({name: part for name, part in parts.items() if name != MAIN})
        plans = {MAIN: recording.plan()} | plans
    else:
        plans, texts = open_parts(parts)
    setup.followers(None if listens else {*texts, *plans})
    if not (listens or show.midi.input):  # Or else the control that is missing may yet come.
        setup.tell_idle_controls({**texts, **plans})
    setup = setup.for_parts({MAIN: None, **texts, **plans}).with_take_pans(parts.values(), plans)
    run_until_stopped(lambda: _play(show, setup, plans, texts, listens))


async def _play(
    show: Show, setup: VoiceSetup, plans: dict[str, Plan], texts: dict[str, Part], listens: bool
) -> None:
    async with open_show(show, setup, listens=listens, plans=plans.values()) as opened:
        if opened.silence:
            opened.console.caveat = f"{opened.silence} Playing on without sound."
        opened.console.expect([*texts, *plans])
        await opened.start_all(plans, texts)
        await opened.finished()
        if not opened.console.syllables:
            raise click.exceptions.Exit(2) if opened.console.has_reported else InputError(NOTHING_TO_SAY)

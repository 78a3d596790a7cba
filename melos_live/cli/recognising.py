"""This module makes ready the recogniser that a show asks for, and tells the user how far it has come."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from melos_live.cli.progress import ProgressLine
from melos_live.cli.terminal import complain
from melos_live.errors import InputError, MelosError
from melos_live.formats.show.values import Show
from melos_live.live.controls.table import MAIN
from melos_live.text.languages import checked_language

if TYPE_CHECKING:
    from melos_live.cli.voice_setup import VoiceSetup
    from melos_live.contour.units import Floats
    from melos_live.hearing.stretches import Recognise, Said


def model_of(show: Show) -> Path:
    """Downloads the model on first use."""
    from melos_live.recognition.files import fetch

    return fetch(show.recogniser, complain)


def ready_for_turns(show: Show, setup: "VoiceSetup", goes_on: bool) -> bool:
    """Tells whether the show wants its visitors' words from the start, and if so downloads the model.

    A show that `goes_on` starts even if the model cannot be had. Its recogniser then reports why.
    """
    answers = [setup.settings_of(voice).answer for voice in (MAIN, *setup.voices)]
    cued = (it.arguments for cue in setup.cues for it in cue.actions if it.name == "answer")
    if not (show.recognise or "words" in answers or ("words",) in cued):
        return False
    try:
        model_of(show)
    except MelosError as error:
        if isinstance(error, InputError) or not goes_on:
            raise
    return True


@contextmanager
def recogniser_of(show: Show) -> Iterator["Recognise | None"]:
    """It is for recordings, in the show's `lang`. Nothing is downloaded until one has speech to recognise."""
    if not show.recognise:
        yield None
        return
    from melos_live.recognition.files import check
    from melos_live.recognition.recordings import InChild

    check(show.recogniser)
    language = checked_language(str(show.overrides.get("lang") or show.controls.get("lang") or "auto"))
    with ProgressLine() as line:

        def recognise(sounds: Iterable["Floats"], count: int) -> Iterator["Said"]:
            return InChild(model_of(show), language, partial(line.show, "Finding the words"))(sounds, count)

        yield recognise

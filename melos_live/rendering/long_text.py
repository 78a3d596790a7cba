"""A long text is read and phrased in another process, while this one gives it rhythm and pitch."""

import os
from collections.abc import Iterator
from functools import partial
from typing import Any

from melos_live.errors import MelosError
from melos_live.formats.models.shipped import load_planner
from melos_live.processes.one_call import NoAnswer, iterate_in_child
from melos_live.prosody.manner import Manner
from melos_live.prosody.planner import Phrased, Planner
from melos_live.prosody.styles.style import Style
from melos_live.text.respelling.own_words import OwnWords

LONG = 20_000  # Characters. A shorter text is done before a second process has paid for its start.
_PATIENCE = 600.0  # Seconds for one sentence.


def phrased_text(planner: Planner, text: str, manner: Manner, **options: Any) -> Iterator[Phrased]:
    """Gives what `planner.phrase_text` would, for a planner with the shipped models."""
    if len(text) < LONG or (os.cpu_count() or 1) < 2:
        yield from planner.phrase_text(text, manner, **options)
        return
    styles = tuple(planner.styles.values())
    try:
        yield from iterate_in_child(
            partial(_phrase, styles, planner.own_words, text, manner, **options), _PATIENCE
        )
    except NoAnswer as error:
        raise MelosError(f"Cannot read the text: {error}. Try again, or split it up.") from error


def _phrase(
    styles: tuple[Style, ...], own_words: OwnWords, text: str, manner: Manner, **options: Any
) -> Iterator[Phrased]:
    return load_planner(styles, own_words).phrase_text(text, manner, **options)

"""A language's average model."""

from dataclasses import dataclass

from melos_live.prosody.forest import Forest
from melos_live.prosody.styles.transform import ADAPTED, Transform
from melos_live.prosody.tunes import TunedForest
from melos_live.text.contexts.lexicon import Lexicon

EVENTS = ("major", "minor", "accent")
# The longer domains of the trajectory model, each with the DCT weights that it holds.
DOMAINS = {"neighbours": (1, 2), "minor": (0, 1, 2), "major": (0, 1, 2)}
SOUNDS = (*ADAPTED, "pause", *(f"{domain}{order}" for domain, orders in DOMAINS.items() for order in orders))
SOUND = {name: column for column, name in enumerate(SOUNDS)}


@dataclass(frozen=True, slots=True)
class Model:
    """`events` gives the log-odds of EVENTS from the text's contexts.

    `sounds` gives the means of SOUNDS, then their variances, from the text's contexts and the events',
    with the tune of the sentence's ending.
    Durations and pauses are logarithms, pitches are in spreads from the key, and loudness is in its own
    deviations.
    """

    lexicon: Lexicon
    events: Forest
    sounds: TunedForest
    average: Transform

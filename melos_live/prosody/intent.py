"""What the writer asks for beyond the words: focus, exclamation, paragraphs, repeats and stretched words.

These are rules, since no corpus here marks them. They act on a finished delivery, so each is heard in every
style and language.
"""

from collections.abc import Sequence

import numpy as np

from melos_live.contour.units import Floats
from melos_live.prosody.delivery import Delivery
from melos_live.prosody.manner import Manner
from melos_live.prosody.melody import smoothed
from melos_live.prosody.styles.moods import Arousal
from melos_live.text.sentence import Sentence, Word

# Each syllable, as its word and its place in that word.
Written = Sequence[tuple[Word, int]]

# A focus rises to the top of its phrase, by at least and at most these semitones.
_LEAST_LIFT, _MOST_LIFT = 3.0, 7.0
# For its stressed syllable, and for the word's others: share of the lift, length, loudness added.
_STRESSED, _UNSTRESSED = (1.0, 1.3, 1.0), (0.25, 1.1, 0.3)
# What follows keeps this share of its height over a floor (in spreads), and is this much quieter.
_SUBDUED, _FLOOR, _QUIETER = 0.35, -0.8, 0.5
# Spreads by which a paragraph's first sentence is higher and its last lower; its pause, times and at least.
_PARAGRAPH_STEP, _PARAGRAPH_PAUSE, _LEAST_PARAGRAPH_PAUSE = 0.5, 1.8, 0.6
# In spreads: the wave that moves a repeat's peak, and the furthest that its register moves.
_REPEAT_WAVE, _REPEAT_STEP = 0.9, 0.65
# Turning by the golden angle never comes back to the same place, and goes far from the last.
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def shape(
    delivery: Delivery,
    accents: list[bool],
    written: Written,
    sentence: Sentence,
    manner: Manner,
    arousal: Arousal,
) -> None:
    """Changes one phrase's `delivery` and `accents` in place."""
    repeated = manner.variation > 0 and any(word.repeats for word, _ in written)
    focused = any(word.focus for word, _ in written)
    if repeated:
        _vary_repeats(delivery, written, manner.variation)
    if focused:
        _focus(delivery, accents, written, sentence)
    if repeated or focused:
        delivery.heights = smoothed(delivery.heights, delivery.durations)
    delivery.durations *= [word.syllables[place].length for word, place in written]
    if sentence.ending == "exclamation":
        delivery.heights += arousal.semitones
        delivery.loudness += arousal.loudness
    step = _PARAGRAPH_STEP * (sentence.opens_paragraph - sentence.closes_paragraph)
    delivery.heights += step * delivery.spreads[:, None]
    if sentence.closes_paragraph and delivery.pause and written[-1][0] is sentence.words[-1]:
        delivery.pause = max(_PARAGRAPH_PAUSE * delivery.pause, _LEAST_PARAGRAPH_PAUSE)


def _vary_repeats(delivery: Delivery, written: Written, variation: float) -> None:
    """Each time that a line comes back, another part of it is the highest, in another register."""
    repeats = np.array([word.repeats for word, _ in written])
    angles, count = repeats * _GOLDEN_ANGLE, len(repeats)
    # The wave dies away over the last syllables, so that the ending still falls or rises.
    wave = np.sin(angles + np.arange(count) * 2 * np.pi / 9) * (1 - np.exp(-np.arange(count)[::-1] / 1.5))
    amount = (repeats > 0) * min(variation / Manner().variation, 1.0) * delivery.spreads
    register = (angles / np.pi + 1) % 2 - 1
    delivery.heights += (amount * (_REPEAT_WAVE * wave + _REPEAT_STEP * register))[:, None]


def _focus(delivery: Delivery, accents: list[bool], written: Written, sentence: Sentence) -> None:
    """A word in focus is higher, longer and louder. What follows, up to a punctuation mark, is subdued."""
    heights: Floats = delivery.heights
    top, subdued = heights.mean(axis=1).max(), False
    rises = sentence.ending in ("polar question", "tag question")
    for at, (word, place) in enumerate(written):
        if word.focus:
            _, strongest = max((each.stress, own) for own, each in enumerate(word.syllables))
            stressed = place == strongest or accents[at]
            share, length, louder = _STRESSED if stressed else _UNSTRESSED
            heights[at] += share * min(max(top + 1 - heights[at].mean(), _LEAST_LIFT), _MOST_LIFT)
            delivery.durations[at] *= length
            delivery.loudness[at] += louder
            accents[at] |= stressed
        elif subdued and not word.forced_accent:
            if not (rises and word is sentence.words[-1]):
                floor = _FLOOR * delivery.spreads[at]
                heights[at] = np.minimum(heights[at], floor + _SUBDUED * (heights[at] - floor))
            delivery.loudness[at] -= _QUIETER
            accents[at] = False
        if place == len(word.syllables) - 1:
            subdued = (subdued or word.focus) and not word.punctuation.strip('"')

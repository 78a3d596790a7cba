"""The shipped emotions, as styles and as moods."""

from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from melos_live.formats.models.shipped import load_planner, shipped_styles
from melos_live.prosody.manner import Manner
from melos_live.text.languages import LANGUAGES
from melos_live.text.written.moods import MOODS
from melos_live.training.evaluation.emotion_figures import shape_correlation

PLANNER = load_planner()
ENGLISH = [
    "The letter was lying on the kitchen table.",
    "Nobody told me that the train had already left.",
    "She opened the door and walked into the garden.",
    "We will be there in seven hours.",
    "The children ran down to the beach to watch the tide go out.",
]


def say(text, style=(("neutral", 1.0),), language="en", **controls):
    style = ((style, 1.0),) if isinstance(style, str) else style
    return PLANNER.plan(text, Manner(style, **{"variation": 0.0} | controls), language=language).syllables


def column(syllables, name="pitch"):
    return np.array([getattr(syllable, name) for syllable in syllables])


def likeness(one, other):
    return shape_correlation([(column(say(text, one)), column(say(text, other))) for text in ENGLISH])


@pytest.mark.parametrize("mood", MOODS)
def test_a_whole_mood_on_neutral_is_the_emotion_s_style(mood):
    as_mood, as_style = say(ENGLISH[1], mood=((mood, 1.0),)), say(ENGLISH[1], mood)
    for name in ("pitch", "duration", "velocity", "pause"):
        assert column(as_mood, name) == pytest.approx(column(as_style, name), abs=1e-3)


@pytest.mark.parametrize("mood", MOODS)
@pytest.mark.parametrize("style", ["neutral", "bdl", "sermon"])
def test_a_mood_moves_any_style_by_its_own_key_and_rate(mood, style):
    plain, moved = ([s for text in ENGLISH for s in say(text, style, mood=m)] for m in ((), ((mood, 1.0),)))
    emotion, neutral = shipped_styles()[mood], shipped_styles()["neutral"]
    key = column(moved).mean() - column(plain).mean()
    assert key == pytest.approx(emotion.key - neutral.key, abs=1.5)
    rate = column(plain, "duration").sum() / column(moved, "duration").sum()
    assert rate == pytest.approx(emotion.rate / neutral.rate, rel=0.15)


@pytest.mark.parametrize("text", ["No.", "Get out."])
def test_a_word_or_two_carry_the_mood(text):
    anger, neutral, sadness = (column(say(text, style)).mean() for style in ("anger", "neutral", "sadness"))
    assert anger > neutral + 6 and sadness < neutral - 1


def test_a_mood_is_added_to_the_performer_s_key():
    low, high = (column(say(ENGLISH[0], key=key, mood=(("anger", 1.0),))) for key in (48.0, 60.0))
    assert high - low == pytest.approx(12) and np.median(low) > 54


def test_loudness_reaches_velocity():
    anger, neutral, sadness = (
        column(say(ENGLISH[0], s), "velocity") for s in ("anger", "neutral", "sadness")
    )
    assert anger.mean() > neutral.mean() + 0.15 and neutral.mean() > sadness.mean() + 0.05


def test_a_mark_sets_the_mood_word_by_word_in_place_of_the_control():
    control = (("sadness", 0.3),)
    marked = say("We will {anger} be there {} in seven hours.", mood=control)
    angry, sad = say(ENGLISH[3], "anger"), say(ENGLISH[3], mood=control)
    assert column(marked) == pytest.approx(column([*sad[:2], *angry[2:4], *sad[4:]]), abs=1.0)
    assert all(abs(a.contour[-1] - b.contour[0]) < 1e-3 for a, b in pairwise(marked))


def test_the_emotions_are_different_tunes():
    assert min(likeness(*pair) for pair in combinations(MOODS, 2)) <= 0.4


def test_a_morph_moves_steadily_from_one_tune_to_the_other():
    steps = [(("boredom", 1 - at), ("anger", at)) for at in np.linspace(0, 1, 9)]
    assert (np.diff([likeness("anger", step) for step in steps]) > 0).all()
    pitches = [np.concatenate([column(say(text, step)) for text in ENGLISH]) for step in steps]
    strides = np.abs(np.diff(pitches, axis=0)).mean(axis=1)
    assert strides.max() < 1.5 * strides.min()


@settings(max_examples=40)
@given(
    style=st.sampled_from(list(shipped_styles())),
    moods=st.dictionaries(st.sampled_from(MOODS), st.floats(-1, 2)),
    language=st.sampled_from(LANGUAGES),
    variation=st.floats(0, 1),
)
def test_any_moods_on_any_style_can_be_played(style, moods, language, variation):
    text = "Anna *Maria*, piano solo? Bravo!"
    for syllable in say(text, style, language, mood=tuple(moods.items()), variation=variation):
        assert 0 < syllable.duration < 2 and 0 <= syllable.pause < 6 and 0 < syllable.velocity <= 1
        assert all(0 <= pitch <= 127 for pitch in syllable.contour)

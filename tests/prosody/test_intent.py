"""What the writer marks is heard, in every style and language, however the models are retrained."""

from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest

from melos_live.formats.models.shipped import load_planner, shipped_styles
from melos_live.prosody.manner import Manner

PLANNER = load_planner()
EVERY_STYLE = pytest.mark.parametrize("style", list(shipped_styles()))
SHORT = {
    "en": "Get out of my house",
    "fr": "La maison brûle",
    "de": "Das Haus steht in Flammen",
    "es": "La casa está ardiendo",
    "it": "La casa sta bruciando",
    "nl": "Het huis staat in brand",
    "ru": "Наш дом горит",
    "pl": "Nasz dom się pali",
}


def say(text, style="neutral", language="en", seed=0, **controls):
    manner = replace(Manner(((style, 1.0),), variation=0.0), **controls)
    return PLANNER.plan(text, manner, language=language, seed=seed).syllables


def column(syllables, name):
    return np.array([getattr(syllable, name) for syllable in syllables])


@EVERY_STYLE
def test_an_exclamation_is_higher_and_louder(style):
    for language, text in SHORT.items():
        said, exclaimed = (say(text + mark, style, language) for mark in ".!")
        assert (column(exclaimed, "pitch") - column(said, "pitch")).mean() > 1, language
        assert column(exclaimed, "velocity").mean() > column(said, "velocity").mean(), language


@EVERY_STYLE
@pytest.mark.parametrize(
    ("language", "text"),
    [("en", "I did not take the money to the bank."), ("fr", "Le petit chat dort sous la table.")],
)
def test_stars_lift_any_word_even_if_it_has_an_accent(style, language, text):
    plain = say(text, style, language)
    for start, stop in {syllable.span for syllable in plain if syllable.accent}:
        marked = say(f"{text[:start]}*{text[start:stop]}*{text[stop:]}", style, language)
        own = [at for at, syllable in enumerate(plain) if syllable.span == (start, stop)]
        at = max(own, key=lambda at: marked[at].pitch - plain[at].pitch)
        assert marked[at].accent and marked[at].pitch > plain[at].pitch + 1.5
        assert marked[at].duration > plain[at].duration and marked[at].velocity > plain[at].velocity


def test_what_follows_a_focus_is_subdued_and_the_melody_has_no_jump():
    plain, marked = say("I gave the yellow flowers to Mary."), say("I *gave* the yellow flowers to Mary.")
    assert not column(marked[2:], "accent").any()
    assert column(marked[2:], "pitch").std() < 0.7 * column(plain[2:], "pitch").std()
    assert column(marked[2:], "velocity").mean() < column(plain[2:], "velocity").mean()
    assert all(abs(a.contour[-1] - b.contour[0]) < 1e-3 for a, b in pairwise(marked))


def test_capitals_are_a_focus():
    capitals, stars = say("I said NEVER again."), say("I said *never* again.")
    assert column(capitals, "pitch") == pytest.approx(column(stars, "pitch"), abs=0.5)


def test_a_question_still_rises_after_a_focus():
    asked = say("Did *you* take the money?")
    assert asked[-1].contour[-1] > asked[-3].pitch + 2


def test_a_stretched_word_is_longer():
    assert say("Nooooo.")[0].duration > 1.4 * say("No.")[0].duration


def test_a_paragraph_starts_high_and_ends_low_before_a_longer_pause():
    line = "The boat came home."
    said = say(f"{line} {line} {line}\n\n{line} {line}")
    first, middle, last, next_first = (column(said[at : at + 4], "pitch").mean() for at in (0, 4, 8, 12))
    assert first == pytest.approx(next_first) and first > middle + 1 > last + 2
    assert said[11].pause > 1.5 * said[7].pause


@pytest.mark.parametrize("between", [". ", "\n"], ids=["sentences", "lines"])
@pytest.mark.parametrize("seed", range(3))
def test_a_repeat_has_another_melody(between, seed):
    text = between.join(["So it begins", *["And miles to go before I sleep"] * 4, "So it ends."])
    plan = PLANNER.plan(text, Manner(), language="en", seed=seed, verse=between == "\n")
    melodies = column(plan.syllables[4:36], "pitch").reshape(4, 8)
    differences = [(one - other).std() for one, other in combinations(melodies, 2)]
    assert min(differences) > 0.4 and np.mean(differences) > 1.5


def test_without_variation_a_repeat_is_exact():
    said = say("So it begins. I know. I know. So it ends.")
    assert column(said[4:6], "pitch") == pytest.approx(column(said[6:8], "pitch"))


def test_with_no_range_nothing_leaves_the_key():
    said = say("I *did* it! I did it! Did I?\n\nYes.", range=0.0, key=60.0, variation=0.3)
    assert {pitch for syllable in said for pitch in syllable.contour} == {60.0}

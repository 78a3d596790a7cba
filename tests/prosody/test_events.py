from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest

from melos_live.prosody.chance import Chance
from melos_live.prosody.phrasing.decoder import Decoder
from melos_live.prosody.phrasing.reading import Reading
from melos_live.prosody.styles.transform import Transform
from melos_live.text.reading import read_sentence

TRANSFORM = Transform(
    phrase_size=np.log(5),
    phrase_size_deviation=np.log(0.6),
    group_size=np.log(3),
    group_size_deviation=np.log(0.5),
)


def decoder(text, phrasing=0.3, seed=0):
    sentence = read_sentence(text, language="en")
    syllables = sum(len(word.syllables) for word in sentence.words)
    return Decoder(sentence, np.random.default_rng(seed).normal(-1, 2, (syllables, 3)), TRANSFORM, phrasing)


def total(scores, ends):
    return sum(scores[start, stop] for start, stop in pairwise([0, *ends]))


def brute_force(decoder, words):
    """Every reading of one-syllable words, each level scored against its own best."""

    def against_best(scores, chosen):
        every = product([False, True], repeat=len(chosen) - 1)
        best = max(total(scores, np.flatnonzero([*cuts, True]) + 1) for cuts in every)
        return total(scores, np.flatnonzero(chosen) + 1) - best

    for inside in product(["none", "minor", "major"], repeat=words - 1):
        levels = np.array([*inside, "major"])
        score = against_best(decoder.phrase_scores(), levels == "major")
        for start, stop in pairwise([0, *np.flatnonzero(levels == "major") + 1]):
            score += against_best(decoder.group_scores(start, stop), levels[start:stop] != "none")
        yield score, tuple(levels)


@pytest.mark.parametrize("phrasing", [-0.5, 0, 0.5, 1])
def test_the_best_readings_are_those_of_brute_force(phrasing):
    subject = decoder("the cat sat on the mat", phrasing)
    truth = sorted(brute_force(subject, 6), reverse=True)[:12]
    found = subject.best(12)
    assert [reading.boundaries for reading in found] == [levels for _, levels in truth]
    assert [reading.score for reading in found] == pytest.approx([score for score, _ in truth])


def test_no_variation_draws_the_best_reading():
    subject = decoder("the old man walked slowly down the road to the harbour")
    assert subject.draw(0.0, Chance(9, 0)) == subject.best(1)[0]


@pytest.mark.parametrize("seed", range(5))
def test_marks_bind_every_draw(seed):
    reading = decoder("the / cat *sat* on // the mat", seed=seed).draw(1.0, Chance(seed, 0))
    assert (reading.boundaries[0], reading.accents[2], reading.boundaries[3]) == ("minor", True, "major")


def test_a_reading_is_shown_with_its_marks():
    sentence = read_sentence("Well, Peter went home.", language="en")
    reading = Reading(("major", "none", "minor", "none", "major"), (True, True, False, False, False))
    first = sentence.words[1].syllables
    assert reading.marked(sentence) == f"*Well*, // *{first[0].text}*{first[1].text} / went home. //"


def reading_of(text, odds, played=(), transform=TRANSFORM, **how):
    """The best reading, when the trees give every event the same log-odds."""
    sentence = read_sentence(text, language="en", **how)
    syllables = sum(len(word.syllables) for word in sentence.words)
    return Decoder(sentence, np.full((syllables, 3), odds), transform, 1.0, played).draw(0.0, Chance(0, 0))


@pytest.mark.parametrize(
    ("text", "breaks"),
    [
        ("red, green and blue", [0]),
        ("no, no", [0]),
        ("one, two, three", [0, 1]),
        ("the sea, the sky", [1]),
        ("well… who knows", [0]),
        ("thank you, sir", []),
    ],
)
def test_lists_repetitions_and_ellipses_always_break(text, breaks):
    inside = reading_of(text, -9.0).boundaries[:-1]
    assert [at for at, boundary in enumerate(inside) if boundary != "none"] == breaks


def test_every_phrase_has_an_accent():
    accents = reading_of("of the // and to // it is", -9.0).accents
    assert [sum(accents[at : at + 2]) for at in (0, 2, 4)] == [1, 1, 1]


@pytest.mark.parametrize("seconds", [0.12, 0.2, 0.3])
def test_no_phrase_outlasts_a_breath(seconds):
    reading = reading_of("la " * 59, -9.0, transform=replace(TRANSFORM, duration=np.log(seconds)))
    ends = [at + 1 for at, boundary in enumerate(reading.boundaries) if boundary == "major"]
    assert seconds * np.diff([0, *ends]).max() < 6


@pytest.mark.parametrize(
    ("text", "odds", "last"),
    [
        ("we went to the", 9.0, "none"),
        ("we went home,", 9.0, "major"),
        ("we went home,", -9.0, "none"),
        ("one, two,", -9.0, "minor"),
        ("we went home //", -9.0, "major"),
    ],
)
def test_an_open_sentence_ends_on_a_boundary_only_at_a_mark(text, odds, last):
    assert reading_of(text, odds, unfinished=True).boundaries[-1] == last

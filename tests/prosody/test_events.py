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

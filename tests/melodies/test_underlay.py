import numpy as np
import pytest

from melos_live.music.setting.underlay import MOST_SHARING, Scores, Span, best_spans
from melos_live.training.songs.underlay import _marginals


def every_underlay(scores, syllable=0, note=0):
    """Gives each way to sing the syllables from here on, with its total."""
    syllables, longest, count = scores.runs.shape
    if syllable == syllables:
        yield 0.0, []
    elif note < count:
        for notes in range(1, longest + 1):
            for total, rest in every_underlay(scores, syllable + 1, note + notes):
                yield scores.runs[syllable, notes - 1, note] + total, [Span(note, notes), *rest]
        for parts in range(2, min(MOST_SHARING, syllables - syllable) + 1):
            shared = [Span(note, 1, part, parts) for part in range(parts)]
            for total, rest in every_underlay(scores, syllable + parts, note + 1):
                yield scores.shares[syllable, parts - 2, note] + total, [*shared, *rest]


@pytest.mark.parametrize("seed", range(40))
def test_the_decoder_finds_the_best_of_all_underlays(seed):
    chance = np.random.default_rng(seed)
    syllables, count = chance.integers(1, 7), chance.integers(3, 10)
    scores = Scores(chance.normal(size=(syllables, 3, count)), chance.normal(size=(syllables, 3, count)))
    assert best_spans(scores) == max(every_underlay(scores))[1]


def test_training_sums_over_all_underlays():
    runs = np.random.default_rng(0).normal(size=(4, 3, 7))
    found = list(every_underlay(Scores(runs, np.full(runs.shape, -np.inf))))
    expected = np.zeros(runs.shape)
    for total, spans in found:
        for at, span in enumerate(spans):
            expected[at, span.notes - 1, span.first] += np.exp(total)
    log_sum, shares = _marginals(np.exp(runs))
    assert log_sum == pytest.approx(np.log(expected[0].sum()))
    assert shares == pytest.approx(expected / expected[0].sum())

import numpy as np
import pytest

from melos_live.prosody.event_contexts import sound_contexts
from melos_live.prosody.phrasing.reading import Reading
from melos_live.prosody.styles.transform import ADAPTED
from melos_live.prosody.tunes import tune_terms
from melos_live.text.contexts.lexicon import Lexicon
from melos_live.text.contexts.rows import ENDINGS, contexts
from melos_live.text.language import Melodics
from melos_live.text.reading import read_sentence
from melos_live.training.corpora.utterance import FALL, PITCH
from melos_live.training.prosody.tune_model import TuneRows, fit_tunes

READING = Reading(("none",) * 4 + ("major",), (False, False, True, False, True))
ROWS = sound_contexts(
    contexts(read_sentence("Did you see the ship?", language="en"), Lexicon({}, {}, {})),
    READING,
    range(5),
    True,
)
STATEMENT, RISE = np.zeros((2, 5, len(ADAPTED)))
STATEMENT[:, PITCH], STATEMENT[-1, FALL] = [0.3, 0.2, 0.6, -0.3, -1.2], 0.3
RISE[:, PITCH], RISE[-1, FALL] = [0.0, 0.0, -0.5, 0.0, 2.5], -0.8


def tunes_from(changes, lent=None, peaks=False):
    """From one question for each of `changes`."""
    rows, means = (np.tile(each, (len(changes), 1)) for each in (ROWS, STATEMENT))
    heard = TuneRows(rows, means, means + np.vstack(changes), np.ones(len(rows)), np.arange(len(rows)) // 5)
    return fit_tunes(heard, lent, Melodics(question_peaks_on_accent=peaks))


def heard(tunes, ending="polar question"):
    return (tune_terms(ROWS, STATEMENT) * tunes[ENDINGS[ending]]).sum(axis=1)


def test_a_tune_is_recovered_and_a_tag_question_starts_from_it():
    tunes = tunes_from([RISE] * 500)
    assert heard(tunes) == pytest.approx(RISE, abs=0.05)
    assert heard(tunes, "tag question") == pytest.approx(heard(tunes))
    assert not heard(tunes, "wh question").any()


def test_a_lent_tune_gives_way_only_to_enough_questions():
    lent = tunes_from([RISE] * 500)
    assert heard(tunes_from([RISE * 2], lent))[-1, PITCH] < 3
    assert heard(tunes_from([RISE * 2] * 500, lent))[-1, PITCH] > 4.5


def test_questions_that_fall_do_not_cancel_the_rise_unless_the_language_asks_that_way():
    both = [RISE, -RISE] * 250
    assert heard(tunes_from(both))[-1, PITCH] > 1.8
    assert abs(heard(tunes_from(both, peaks=True))[-1, PITCH]) < 0.1

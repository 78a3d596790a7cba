"""The corpus readers, on small samples written here in the corpora's formats."""

import numpy as np
import pytest

from melos_live.formats.praat.textgrid import Interval
from melos_live.training.corpora import helsinki, rhapsodie
from melos_live.training.corpora.pairing import pair
from melos_live.training.corpora.timed_words import timed_words
from melos_live.training.corpora.utterance import ACCENT, DURATION, FALL, PAUSE, PITCH, HeardWord, unobserved
from melos_live.training.evaluation.metrics import correlation, f1, kappa


def row(number, form, tag, head, **fields):
    return "\t".join(
        [number, form, "_", tag, "_", "_", head, "_", "_", "|".join(f"{k}={v}" for k, v in fields.items())]
    )


def syllable(number, head, start, end, **fields):
    return row(number, "_", "_", head, AlignBegin=start, AlignEnd=end, **fields)


def test_rhapsodie_keeps_pauses_from_the_text_and_turns_semiton_the_right_way(tmp_path):
    lines = [
        "# speaker = L1",
        "# text = l'ami dort.",
        row("1", "l'", "DET", "2"),
        syllable("1.1", "1|2", 0, 100, MeanF0=220, Semiton=-3),
        row("2", "ami", "NOUN", "4", ProminenceInitial=0, ProminenceFinal="Strong"),
        syllable("2.1", "2", 100, 350, MeanF0=0),
        row("3", "#", "PUNCT", "2", AlignBegin=350, AlignEnd=750),
        row("4", "dort", "VERB", "0", ProminenceInitial=0, ProminenceFinal=0),
        syllable("4.1", "4", 750, 1000, MeanF0=110, Semiton=3),
    ]
    path = tmp_path / "Rhap_M2003.conllu"
    path.write_text("\n".join(lines), encoding="utf-8")
    (utterance,) = rhapsodie.read_recording(path).training
    assert utterance.style == "sermon"
    assert "#" not in [token.form for token in utterance.sentence.tokens]
    assert utterance.observed[:, [DURATION, PAUSE, ACCENT]].tolist() == [
        [0.1, 0, 0],
        [0.25, 0.4, 1],
        [0.25, 0, 0],
    ]
    assert utterance.observed[:, PITCH] == pytest.approx([57, np.nan, 45], nan_ok=True)
    assert utterance.observed[0, FALL] < 0 < utterance.observed[2, FALL]
    assert utterance.major == pytest.approx([np.nan, 1, np.nan], nan_ok=True)


def test_a_helsinki_prominence_goes_to_the_stressed_syllable():
    (utterance,) = helsinki.read_passage([["The", "0", "0"], ["banana", "2", "2"], [".", "NA", "NA"]])
    assert utterance.observed[:, ACCENT].tolist() == [0, 0, 1, 0]


def test_phones_are_cut_into_syllables_with_the_longest_onset():
    labels = ["EH1", "K", "S", "T", "R", "AH0"]
    phones = [Interval(at, at + 1, label) for at, label in enumerate(labels)]
    (word,) = timed_words({"words": [Interval(0, 6, "extra"), Interval(6, 7, "")], "phones": phones})
    assert word.syllables == [(0, 2), (2, 6)]


def test_a_word_said_with_other_syllables_keeps_its_pause_but_not_its_durations():
    def heard(text, count):
        rows = unobserved(count)
        rows[:, [DURATION, PAUSE]] = 0.2, 0.3
        return HeardWord(text, rows)

    (utterance,) = pair("Water, please!", "en", [heard("water", 3), heard("please", 1)], "", "")
    assert utterance.observed[:, DURATION] == pytest.approx([np.nan, np.nan, 0.2], nan_ok=True)
    assert utterance.major[1] == 1


def test_scores_leave_out_what_is_unknown():
    assert f1(np.array([1, 1, 0, np.nan]), [1, 0, 1, 1]) == 0.5
    assert kappa(np.array([0, 0, 1, 1]), np.array([0, 1, 0, 1])) == 0
    speakers = np.array(list("aabbb"))
    assert correlation(
        np.array([1, 2, 11, 12, np.nan]), np.array([6.0, 7, 0, 1, 9]), speakers
    ) == pytest.approx(1)

"""Fitting recovers what made the speech. The speech here is the shipped models' own, and nothing is kept."""

import random

import numpy as np
import pytest

from melos_live.formats.models.model_file import read_model, write_model
from melos_live.formats.models.shipped import load_planner, shipped_styles
from melos_live.prosody.manner import Manner
from melos_live.prosody.planner import Planner
from melos_live.text.reading import read_sentence
from melos_live.training.corpora.utterance import ACCENT, DURATION, MINOR, PAUSE, PITCH, Utterance, unobserved
from melos_live.training.evaluation.experiments import decoding_experiments
from melos_live.training.evaluation.scoring import attempt, baselines, score
from melos_live.training.prosody.fitting import fit_language
from melos_live.training.prosody.sound_adaptation import habits_of
from melos_live.training.trees.mdl_tree import grow_tree
from melos_live.training.trees.method import Method
from melos_live.training.user_style.learning import learn_style
from melos_live.training.user_style.recordings import MeasuredRecording
from melos_live.training.workers import quietly

PARTS = (
    ["Ce matin,", "Après la pluie,", "Comme chaque année,", "Depuis longtemps", "Sans un mot"],
    ["le vieux marin", "ma petite voisine", "un enfant du village", "la directrice de cette école"],
    ["regarde la mer", "raconte une histoire", "prépare le repas du soir", "attend les musiciens"],
    ["et il sourit.", "avant de partir.", "parce que la nuit tombe.", "dans le jardin de la mairie."],
)


def speech(planner, style, count, seed):
    choose, utterances = random.Random(seed).choice, []
    for index in range(count):
        # A paragraph of its own, since one that only opens a paragraph is raised.
        sentence = read_sentence(" ".join(map(choose, PARTS)), language="fr", index=index, ahead="\n\n")
        said = [
            s for phrase in planner.phrases(sentence, Manner(style=((style, 1.0),)), seed) for s in phrase
        ]
        rows = unobserved(len(said))
        rows[:, [DURATION, PITCH, PAUSE, MINOR, ACCENT]] = [
            (s.duration, s.pitch, s.pause, s.boundary == "minor", s.accent) for s in said
        ]
        utterances.append(Utterance(style, style, sentence, rows, rows, labelled=True))
    return utterances


@pytest.mark.slow
def test_a_fitted_language_beats_the_rules_and_survives_its_file(tmp_path):
    shipped = load_planner()
    training = speech(shipped, "sermon", 40, 0) + speech(shipped, "sport", 40, 1)
    test = speech(shipped, "sermon", 10, 2)
    model, styles = fit_language(training, Method(learner=grow_tree), quietly)
    write_model(model, tmp_path / "fr.npz")
    planner = Planner(lambda language: read_model(tmp_path / f"{language}.npz"), styles)
    figures, rules = score(attempt(planner, test)), baselines(test)
    assert figures["pitch r"] > rules["falling line"]["pitch r"]
    assert figures["log duration r"] > rules["counting phones"]["log duration r"]
    assert styles["sermon"].phrase_length < styles["sport"].phrase_length
    best_of = decoding_experiments(planner, model, test)["Alternatives"]
    assert best_of["best of 15"]["major F1"] >= best_of["best of 1"]["major F1"] == figures["major F1"]


@pytest.mark.parametrize("transcribed", [True, False])
@pytest.mark.parametrize("teacher", ["political", "journal"])
def test_a_minute_of_speech_gives_its_key_rate_and_spread(teacher, transcribed):
    heard = speech(load_planner(), teacher, 16, 0)
    takes = [MeasuredRecording((), each.heard, (each,) if transcribed else ()) for each in heard]
    style = learn_style("pupil", "fr", takes)
    real, made = habits_of(heard), habits_of(speech(load_planner([style]), "pupil", 16, 1))
    assert style.key == pytest.approx(real.key)
    # Without the text, the melody is the average one, whose median on these sentences lies above its key.
    assert made.key == pytest.approx(real.key, abs=1 if transcribed else real.spread / 2)
    assert made.rate == pytest.approx(real.rate, rel=0.1)
    assert made.spread == pytest.approx(real.spread, rel=0.15)
    assert np.sign(style.phrase_length - 11) == np.sign(shipped_styles()[teacher].phrase_length - 11)

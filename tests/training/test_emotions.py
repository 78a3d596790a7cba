"""Learning an emotion from made-up actors, whose difference from their neutral speech is known."""

import numpy as np
import pytest
import soundfile

from melos_live.formats.models.shipped import shipped_model, shipped_styles
from melos_live.formats.praat.textgrid import Interval, write_textgrid
from melos_live.prosody.planner import Planner
from melos_live.text.reading import read_sentence
from melos_live.training.corpora.cache import Cache
from melos_live.training.corpora.emodb import read_emodb
from melos_live.training.corpora.utterance import (
    DURATION,
    LOUDNESS,
    PAUSE,
    PITCH,
    Utterance,
    unobserved,
)
from melos_live.training.evaluation.emotion_figures import cross_validated, played_pitches
from melos_live.training.prosody.emotions import EmotionLearner
from melos_live.training.prosody.shifts import played_shift
from melos_live.training.workers import quietly

TEXTS = [
    "Der Mond ist über dem Wald aufgegangen.",
    "Wir fahren morgen mit dem Zug nach Hause.",
    "Im Garten blühen schon die ersten Rosen.",
    "Sie hat den Brief noch immer nicht gelesen.",
]


@pytest.fixture(scope="module")
def takes():
    """Whatever an actor's key, pace and melody, "anger" is 5 semitones higher, a fifth slower, and climbs."""
    random, made = np.random.default_rng(0), []
    sentences = [read_sentence(text, language="de") for text in TEXTS]
    for actor, key, seconds in [("a", 45, 0.15), ("b", 57, 0.2), ("c", 50, 0.25)]:
        for sentence in sentences:
            rows = unobserved(sum(len(word.syllables) for word in sentence.words))
            slope = np.linspace(-1, 1, len(rows))
            rows[:, : PAUSE + 1] = 0.0
            rows[:, DURATION] = seconds * np.exp(random.normal(0, 0.2, len(rows)))
            rows[:, PITCH] = key - 3 * slope + random.normal(0, 1, len(rows))
            angry = rows.copy()
            angry[:, PITCH] += 5 + 6 * slope
            angry[:, DURATION] *= 1.25
            angry[:, LOUDNESS] += 6
            made += [
                Utterance(name, actor, sentence, own, own)
                for name, own in [("neutral", rows), ("anger", angry)]
            ]
    return made


def test_the_difference_is_learned_and_carries_to_another_language(takes):
    style = EmotionLearner(shipped_model("de"), shipped_styles()).learn("anger", takes)
    planner = Planner(shipped_model, shipped_styles() | {"anger": style})
    sentence = read_sentence("The moon has risen over the silent forest.", language="en")
    shift = played_shift(planner, "anger", [sentence])
    assert shift.key == pytest.approx(5, abs=1.2) and np.exp(shift.rate) == pytest.approx(0.8, rel=0.06)
    word = played_shift(planner, "anger", [read_sentence("Never.", language="en")])
    assert word.key == pytest.approx(5, abs=2)
    calm, angry = (played_pitches(planner, sentence, name) for name in ("neutral", "anger"))
    assert np.polyfit(np.arange(len(calm)), calm, 1)[0] < 0 < np.polyfit(np.arange(len(calm)), angry, 1)[0]


def test_cross_validation_does_not_learn_from_the_actor_that_it_scores(takes, monkeypatch):
    learn, seen = EmotionLearner.learn, []
    monkeypatch.setattr(EmotionLearner, "learn", lambda *given: seen.append(given[2]) or learn(*given))
    own, neutral = cross_validated(shipped_model("de"), shipped_styles(), takes, 2)["anger"]
    assert own > 0.3 > 0 > neutral
    assert [(len({t.speaker for t in s}), len({t.sentence for t in s})) for s in seen] == [(2, 2)] * 6


def test_a_take_is_laid_over_the_written_syllables(tmp_path):
    times = np.arange(16_000) / 16_000
    soundfile.write(
        tmp_path / "take.wav", 0.3 * np.sin(2 * np.pi * 440 * times) * (abs(times - 0.5) > 0.1), 16_000
    )
    labels = [
        Interval(0.0, 0.4, "ganz"),
        Interval(0.4, 0.6, "("),
        Interval(0.6, 0.8, "gera"),
        Interval(0.8, 1.0, "de"),
    ]
    write_textgrid(tmp_path / "take.TextGrid", 1.0, {"syllables": labels}, {})
    (tmp_path / "index.tsv").write_text("file\tspeaker\ttext\temotion\ntake.wav\t03\tGanz gerade.\tanger\n")
    (take,) = read_emodb(tmp_path, Cache(), quietly)
    assert (take.style, take.speaker) == ("anger", "03")
    assert np.isnan(take.observed[:, DURATION]).sum() == 1
    assert take.observed[0, [DURATION, PITCH, PAUSE]] == pytest.approx([0.4, 69, 0.2], abs=0.1)

"""How near the generated styles are to their speech, how distinct, and how varied."""

from collections.abc import Sequence

import numpy as np

from melos_live.contour.units import Floats
from melos_live.prosody.manner import Manner
from melos_live.prosody.planner import Planner
from melos_live.score import Syllable
from melos_live.text.sentence import Sentence
from melos_live.training.corpora.utterance import DURATION, PAUSE, PAUSE_THRESHOLD, PITCH, Corpus, unobserved
from melos_live.training.evaluation.metrics import kappa
from melos_live.training.evaluation.scoring import Figures
from melos_live.training.prosody.examples import known
from melos_live.training.prosody.sound_adaptation import habits, habits_of
from melos_live.training.prosody.sound_table import LONGEST_PAUSE

BROADCAST_STYLES = ("sermon", "political", "journal", "sport")
_EXCERPT = 60
_SEEDS, _VARIATION, _WORDS = 5, 0.6, range(15, 31)


def _say(planner: Planner, sentence: Sentence, manner: Manner, seed: int) -> list[Syllable]:
    return [syllable for phrase in planner.phrases(sentence, manner, seed) for syllable in phrase]


def _generated(planner: Planner, sentences: Sequence[Sentence], style: str) -> Floats:
    """Rows of observations, at the default controls."""
    manner = Manner(style=((style, 1.0),))
    syllables = [s for seed, sentence in enumerate(sentences) for s in _say(planner, sentence, manner, seed)]
    rows = unobserved(len(syllables))
    rows[:, [DURATION, PITCH, PAUSE]] = [(s.duration, s.pitch, s.pause) for s in syllables]
    return rows


def likeness(planner: Planner, corpus: Corpus) -> dict[str, Figures]:
    """Every style reads the same unseen sentences: the test of the four broadcast styles."""
    sentences = [each.sentence for each in corpus.test if each.style in BROADCAST_STYLES]
    table, real, made = {}, [], []
    for style in BROADCAST_STYLES:
        own = [each for each in corpus.training if each.style == style]
        rows = _generated(planner, sentences, style)
        wanted, got = habits_of(own), habits([rows])
        table[style] = {
            "rate": got.rate,
            "corpus rate": wanted.rate,
            "spread": got.spread,
            "corpus spread": wanted.spread,
            "syllables a phrase": len(rows) / np.count_nonzero(rows[:, PAUSE]),
        }
        real.append(_excerpts(np.vstack([each.heard for each in own])))
        made.append(_excerpts(rows))
    named = _classified(real, np.vstack(made))
    meant = np.repeat(np.arange(len(made)), [len(own) for own in made])
    return table | {"all four": {"classifier kappa": kappa(meant, named)}}


def _excerpts(rows: Floats) -> Floats:
    """The prosody of each stretch of speech.

    The key is left out: it would name the speaker, not the style.
    """
    described = []
    for start in range(0, len(rows) - _EXCERPT + 1, _EXCERPT // 3):
        own = rows[start : start + _EXCERPT]
        durations, pitches, pauses = (known(own[:, column]) for column in (DURATION, PITCH, PAUSE))
        pauses = np.minimum(pauses[pauses >= PAUSE_THRESHOLD], LONGEST_PAUSE)
        if len(pitches) > _EXCERPT // 2:
            rhythm = np.log(durations.mean()), np.log(durations).std()
            melody = pitches.std(), np.abs(np.diff(pitches)).mean()
            described.append((*rhythm, *melody, len(pauses), pauses.sum() / max(len(pauses), 1)))
    return np.array(described)


def _classified(classes: Sequence[Floats], unknown: Floats) -> np.typing.NDArray[np.int64]:
    """Linear discriminant analysis with equal priors."""
    precision = np.linalg.inv(np.mean([np.cov(own.T) for own in classes], axis=0))
    offsets = np.array([unknown - own.mean(axis=0) for own in classes])
    return np.einsum("cni,ij,cnj->cn", offsets, precision, offsets).argmin(axis=0)


def variety(planner: Planner, corpus: Corpus) -> Figures:
    """Five seeds at variation 0.6, on sentences of 15 to 30 words."""
    distinct, correlations = [], []
    for sentence in [each.sentence for each in corpus.test if len(each.sentence.words) in _WORDS][:150]:
        best = [syllable.pitch for syllable in _say(planner, sentence, Manner(variation=0.0), 0)]
        drawn = [_say(planner, sentence, Manner(variation=_VARIATION), seed) for seed in range(_SEEDS)]
        distinct.append(len({tuple((s.boundary, s.accent) for s in own) for own in drawn}))
        correlations += [np.corrcoef(best, [s.pitch for s in own])[0, 1] for own in drawn]
    return {
        "distinct event sequences of 5": float(np.mean(distinct)),
        "pitch r with the best reading": float(np.mean(correlations)),
    }

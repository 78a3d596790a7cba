"""Adapting the decoder to a style: how often it breaks, where, and into what lengths."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from melos_live.contour.units import Floats
from melos_live.prosody.chance import Chance
from melos_live.prosody.phrasing.reading import Reading
from melos_live.prosody.phrasing.segments import draw_path
from melos_live.prosody.styles.style import Style, transform_of
from melos_live.prosody.styles.transform import EVENT_FIELDS, PHRASINGS, Transform
from melos_live.text.contexts.rows import COLUMN
from melos_live.training.corpora.utterance import ACCENT, MINOR, Utterance
from melos_live.training.prosody.examples import Example

# Shrinkage: the prior counts for this many segments, and for this many words.
_PRIOR_SEGMENTS, _PRIOR_WORDS = 8, 40
# One-word replies would pass for a taste for short phrases.
_SHORTEST_SENTENCE = 8
_MOST_EXAMPLES = 900


def best_reading(example: Example, transform: Transform, phrasing: float | None = None) -> Reading:
    return example.decoder(transform, phrasing).draw(0.0, Chance(0, 0))


def thinned(examples: Sequence[Example], most: int = _MOST_EXAMPLES) -> Sequence[Example]:
    return examples[:: 1 + len(examples) // most]


def segment_lengths(utterances: Sequence[Utterance], *, minor: bool = False) -> Floats:
    """Syllables in each phrase, or each minor group, of the sentences where those are known."""
    lengths = [np.zeros(0)]
    for utterance in utterances:
        labels = np.fmax(utterance.major, utterance.observed[:, MINOR]) if minor else utterance.major
        usable = utterance.labelled or not minor
        if usable and len(labels) >= _SHORTEST_SENTENCE and np.isfinite(labels).any():
            lengths.append(np.diff([-1, *np.flatnonzero(labels[:-1] == 1), len(labels) - 1]))
    return np.concatenate(lengths)


def adapt_events(examples: Sequence[Example], prior: Transform) -> Transform:
    """What is not observed stays as in `prior`, and what is seldom observed stays near it."""
    utterances = [example.utterance for example in examples]
    size, deviation = _metre(segment_lengths(utterances), prior.phrase_size, prior.phrase_size_deviation)
    transform = replace(prior, phrase_size=size, phrase_size_deviation=deviation)
    groups = segment_lengths(utterances, minor=True)
    size, deviation = _metre(groups, prior.group_size, prior.group_size_deviation)
    transform = replace(transform, group_size=size, group_size_deviation=deviation)
    if paused := [example for example in examples if np.isfinite(example.utterance.major).any()]:
        at_mark, elsewhere = _major_offsets(paused, prior)
        transform = replace(transform, major_at_mark=at_mark, major_elsewhere=elsewhere)
        bonuses = [_bonus(thinned(paused), transform, prior, phrasing) for phrasing in PHRASINGS]
        transform = replace(transform, bonuses=np.array(bonuses))
    if labelled := thinned([example for example in examples if example.utterance.labelled]):
        minor, accent = _minor_offset(labelled, transform), _accent_offset(labelled)
        transform = replace(transform, minor=minor, accent=accent)
    return transform


def longer_phrases(styles: Iterable[Style]) -> Transform:
    """How the decoder's numbers change with log phrase length, by a line through the French styles."""
    own = [style for style in styles if style.language == "fr"]
    logs = np.log([style.phrase_length for style in own])
    weights = (logs - logs.mean()) / ((logs - logs.mean()) ** 2).sum()
    slope = sum(
        (transform_of(style) * weight for style, weight in zip(own, weights, strict=True)), Transform()
    )
    return replace(slope.only(EVENT_FIELDS), phrasing=0.0)


def _metre(lengths: Floats, usual: float, usual_deviation: float) -> tuple[float, float]:
    logs, total = np.log(lengths), len(lengths) + _PRIOR_SEGMENTS
    centre = (logs.sum() + _PRIOR_SEGMENTS * usual) / total
    variance = (((logs - centre) ** 2).sum() + _PRIOR_SEGMENTS * np.exp(2 * usual_deviation)) / total
    return centre, np.log(variance) / 2


def _root(rising: Callable[[float], float], low: float = -8.0, high: float = 8.0) -> float:
    for _ in range(9):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return (low + high) / 2


def _major_offsets(examples: Sequence[Example], prior: Transform) -> list[float]:
    """The most probable offsets at punctuation and elsewhere, with a normal prior of deviation 1."""
    labels = np.concatenate([example.utterance.major for example in examples])
    log_odds = np.concatenate([example.log_odds[:, 0] for example in examples])
    punctuated = np.concatenate([example.contexts[:, COLUMN["mark"]] > 0 for example in examples])

    def offset(place: np.ndarray, usual: float) -> float:
        own = place & np.isfinite(labels)
        return _root(
            lambda shift: (1 / (1 + np.exp(-log_odds[own] - shift)) - labels[own]).sum() + shift - usual
        )

    return [offset(punctuated, prior.major_at_mark), offset(~punctuated, prior.major_elsewhere)]


def _bonus(examples: Sequence[Example], transform: Transform, prior: Transform, phrasing: float) -> float:
    """The best path breaks less often than people do. This bonus makes it break as often as these did."""
    labels = [example.utterance.major[example.utterance.word_ends] for example in examples]

    def breaks(tables: list[Floats], bonus: float) -> int:
        paths = (draw_path(table + bonus, np.zeros(len(table) - 1)) for table in tables)
        return sum(
            np.isfinite(own[np.array(path) - 1]).sum() for own, path in zip(labels, paths, strict=True)
        )

    every = np.concatenate(labels)
    trust = np.isfinite(every).sum() / (np.isfinite(every).sum() + _PRIOR_WORDS)
    usual = breaks([example.decoder(prior, phrasing).phrase_scores() for example in examples], 0.0)
    wanted = trust * np.nansum(every) + (1 - trust) * usual
    unaided = replace(transform, bonuses=np.zeros(len(PHRASINGS)))
    scores = [example.decoder(unaided, phrasing).phrase_scores() for example in examples]
    return _root(lambda bonus: breaks(scores, bonus) - max(wanted, 0.5))


def _minor_offset(examples: Sequence[Example], transform: Transform) -> float:
    """The offset at which boundaries of either kind are as many as were observed."""
    examples = thinned(examples, 300)
    labels = np.concatenate(
        [np.fmax(e.utterance.major, e.utterance.observed[:, MINOR])[:-1] for e in examples]
    )

    def surplus(offset: float) -> float:
        trial = replace(transform, minor=offset, accent=0.0)
        decoded = np.array([b != "none" for e in examples for b in best_reading(e, trial).boundaries[:-1]])
        return float(np.nansum(decoded - labels))

    return _root(surplus, -4.0, 4.0)


def _accent_offset(examples: Sequence[Example]) -> float:
    labels = np.concatenate([example.utterance.observed[:, ACCENT] for example in examples])
    log_odds = np.concatenate([example.log_odds[:, 2] for example in examples])[np.isfinite(labels)]
    return -float(np.quantile(log_odds, 1 - np.nanmean(labels)))

"""From a language's utterances to its average model and its styles."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace

import numpy as np

from melos_live.contour.units import Floats
from melos_live.prosody.forest import Forest
from melos_live.prosody.model import SOUND, Model
from melos_live.prosody.phrasing.marks import heard_marks
from melos_live.prosody.phrasing.segments import draw_path
from melos_live.prosody.styles.style import Style
from melos_live.prosody.styles.transform import EVENT_FIELDS, PHRASINGS, Transform
from melos_live.text.contexts.lexicon import Lexicon
from melos_live.text.contexts.rows import contexts
from melos_live.text.language import Melodics
from melos_live.text.languages import language_named
from melos_live.training.corpora.utterance import DURATION, MINOR, PITCH, Utterance
from melos_live.training.evaluation.metrics import f1
from melos_live.training.prosody.event_adaptation import adapt_events, segment_lengths, thinned
from melos_live.training.prosody.event_model import event_table, fit_events, fold_of, forests_by_fold
from melos_live.training.prosody.examples import Example, grouped, known, normalized
from melos_live.training.prosody.lexicon import fit_lexicon, with_traits
from melos_live.training.prosody.sound_adaptation import adapt_sounds, habits_of
from melos_live.training.prosody.sound_model import SoundFitting
from melos_live.training.prosody.sound_table import sound_table
from melos_live.training.trees.method import Method
from melos_live.training.workers import Progress

# A style's own F1 counts as much as the whole language's once it has this many boundaries.
_PRIOR_BOUNDARIES = 300
# What may be added to the bonus for a phrase, in a style with enough boundaries to tell which is best.
_EAGERNESS, _ENOUGH_BOUNDARIES = (0.0, 0.15, 0.3), 3000
# The search for a style's rate starts at five syllables a second.
_START = Transform(duration=np.log(0.2), phrasing=0.5)
# Durations gain nothing from more sentences that have times alone.
_MOST_UNVOICED = 3500


def fit_language(
    utterances: Sequence[Utterance],
    method: Method,
    progress: Progress,
    average: Model | None = None,
    apart: Container[str] = (),
) -> tuple[Model, dict[str, Style]]:
    """`average` is the model of all languages.

    The model's own transform is the mean of the styles' that are not set `apart`, so that the blank style is
    their average.
    """
    base = average if method.from_average else None
    lexicon, events, examples = _fit_text(utterances, method, base, progress)
    pooled = adapt_events(examples, base.average if base else _START)
    styles = {
        name: own
        for name, own in grouped(examples, lambda example: example.utterance.style).items()
        if any(np.isfinite(example.targets[:, DURATION]).any() for example in own)
    }
    transforms = {
        name: adapt_events(own if method.shared else list(map(_with_marks_heard, own)), pooled)
        for name, own in styles.items()
    }
    transforms = _with_best_phrasing(styles, transforms)
    transforms = {name: _with_best_eagerness(styles[name], own) for name, own in transforms.items()}
    tables = [sound_table(_with_openings(own), transforms[name]) for name, own in styles.items()]
    lent = average.sounds.tunes if average else None
    melody = Melodics() if method.shared else language_named(utterances[0].sentence.language).melody
    sounds = SoundFitting(tables, method, base.sounds.forest if base else None, lent, melody).fit(progress)
    model = Model(lexicon, events, sounds, pooled)
    if len(pauses := known(np.concatenate([table.targets[:, SOUND["pause"]] for table in tables]))):
        pooled = replace(pooled, inner_pause=pauses.mean(), final_pause=pauses.mean())
    for done, (name, own) in enumerate(styles.items(), 1):
        prior = transforms[name].only(EVENT_FIELDS) + pooled.only(("duration", "inner_pause", "final_pause"))
        transforms[name] = adapt_sounds(model, own, prior)
        progress("Adapting styles", done, len(styles))
    prompted = {name for name, own in styles.items() if all(example.utterance.prompt for example in own)}
    mean = _mean({name: own for name, own in transforms.items() if name not in apart}, prompted)
    return replace(model, average=mean), {
        name: style_of(name, [example.utterance for example in own], transforms[name] - mean)
        for name, own in styles.items()
    }


def fit_style(name: str, model: Model, utterances: Sequence[Utterance], prior: Transform) -> Style:
    """One more style of a fitted model, drawn to `prior`, which is a style's transform."""
    described = [contexts(utterance.sentence, model.lexicon) for utterance in utterances]
    log_odds = map(model.events.predict, described)
    examples = list(map(Example, utterances, described, log_odds, normalized(utterances)))
    transform = adapt_sounds(model, examples, adapt_events(examples, model.average + prior))
    return style_of(name, utterances, transform - model.average)


def _fit_text(
    utterances: Sequence[Utterance], method: Method, base: Model | None, progress: Progress
) -> tuple[Lexicon, Forest, list[Example]]:
    """The lexicon, the trees of events, and the examples as both would find them if they were new."""
    progress("Fitting events", 0, 2)
    targets = normalized(utterances)
    lexicon = fit_lexicon(utterances, targets, base.lexicon if base else None)
    if method.shared:
        lexicon = Lexicon({}, {}, lexicon.lengths)
        unseen = [lexicon] * len(utterances)
    else:
        lexicon, unseen = with_traits(lexicon, utterances, targets)
    whole = [contexts(each.sentence, own) for each, own in zip(utterances, unseen, strict=True)]
    openings = [
        contexts(each.opening, own) if each.opening else None
        for each, own in zip(utterances, unseen, strict=True)
    ]
    table, start = event_table(utterances, whole, openings), base.events if base else None
    events = fit_events(table, method, start)
    progress("Fitting events", 1, 2)
    forests, examples = forests_by_fold(table, method, start), []
    for at, (utterance, described, opening) in enumerate(zip(utterances, whole, openings, strict=True)):
        predict, cut = forests[fold_of(at)].predict, None
        if opening is not None:
            cut = Example(utterance.cut_short(), opening, predict(opening), targets[at][: len(opening)])
        examples.append(Example(utterance, described, predict(described), targets[at], cut))
    progress("Fitting events", 2, 2)
    return lexicon, events, examples


def _with_marks_heard(example: Example) -> Example:
    """As if the speaker broke wherever the decoder must, so that those breaks are not taken from the rest.

    Transcribers put a comma at every hesitation.
    """
    utterance = example.utterance
    if not utterance.labelled:
        return example
    observed = utterance.observed.copy()
    observed[utterance.word_ends[heard_marks(utterance.sentence)], MINOR] = 1.0
    return replace(example, utterance=replace(utterance, observed=observed))


def _with_openings(examples: Sequence[Example]) -> list[Example]:
    kinds = grouped(examples, lambda each: "voiced" if np.isfinite(each.targets[:, PITCH]).any() else "timed")
    whole = [*kinds.get("voiced", []), *thinned(kinds.get("timed", []), _MOST_UNVOICED)]
    return whole + [example.opening for example in whole if example.opening]


def _mean(transforms: Mapping[str, Transform], prompted: Container[str]) -> Transform:
    """Short prompts, read one by one, say little of how a text is phrased, so they have no part in that."""
    every, running = list(transforms.values()), [t for n, t in transforms.items() if n not in prompted]
    mean, phrased = (sum(own, Transform()) * (1 / len(own)) for own in (every, running or every))
    return replace(mean, **{name: getattr(phrased, name) for name in EVENT_FIELDS})


def style_of(name: str, utterances: Sequence[Utterance], transform: Transform) -> Style:
    real, lengths = habits_of(utterances), segment_lengths(utterances)
    length = lengths.mean() if len(lengths) else np.mean([len(each.observed) for each in utterances])
    return Style(
        name, "", utterances[0].sentence.language, real.key, real.rate, real.spread, float(length), transform
    )


def _with_best_phrasing(
    styles: Mapping[str, Sequence[Example]], transforms: Mapping[str, Transform]
) -> dict[str, Transform]:
    """Chooses each style's fusion weight by the cross-validated F1 of major boundaries."""
    candidates = np.linspace(PHRASINGS[0], PHRASINGS[-1], 9)
    scores, counts = {}, {}
    for name, own in styles.items():
        sample = thinned(own, 1000)
        labels = np.concatenate([example.utterance.major for example in sample])
        decoded = (
            np.concatenate([_pauses(each, transforms[name], phrasing) for each in sample])
            for phrasing in candidates
        )
        scores[name], counts[name] = (
            np.array([f1(labels, each) for each in decoded]),
            np.nansum(labels),
        )
    shared = np.average(list(scores.values()), axis=0, weights=[count + 1e-9 for count in counts.values()])
    return {
        name: replace(
            transform,
            phrasing=candidates[np.argmax(counts[name] * scores[name] + _PRIOR_BOUNDARIES * shared)],
        )
        for name, transform in transforms.items()
    }


def _with_best_eagerness(examples: Sequence[Example], transform: Transform) -> Transform:
    """A decoder that breaks a little more often than the speaker did finds more of the speaker's breaks."""
    labels = np.concatenate([example.utterance.major for example in examples])
    if np.nansum(labels) < _ENOUGH_BOUNDARIES:
        return transform
    return max(
        (replace(transform, bonuses=transform.bonuses + added) for added in _EAGERNESS),
        key=lambda trial: f1(
            labels, np.concatenate([_pauses(each, trial, trial.phrasing) for each in examples])
        ),
    )


def _pauses(example: Example, transform: Transform, phrasing: float) -> Floats:
    """By syllable: 1 where the best reading ends a phrase."""
    ends, pauses = example.utterance.word_ends, np.zeros(len(example.contexts))
    path = draw_path(example.decoder(transform, phrasing).phrase_scores(), np.zeros(len(ends)))
    pauses[ends[np.array(path) - 1]] = 1
    return pauses

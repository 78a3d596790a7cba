"""From a language's utterances to its average model and its styles."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from melos_live.prosody.model import SOUND, Model
from melos_live.prosody.styles.style import Style
from melos_live.prosody.styles.transform import EVENT_FIELDS, PHRASINGS, Transform
from melos_live.text.contexts.rows import contexts
from melos_live.training.corpora.utterance import DURATION, Utterance
from melos_live.training.evaluation.metrics import f1
from melos_live.training.prosody.boosting import boost
from melos_live.training.prosody.event_adaptation import adapt_events, best_reading, segment_lengths, thinned
from melos_live.training.prosody.event_model import ALL_FAMILIES, Learner, fit_events, unseen_log_odds
from melos_live.training.prosody.examples import Example, grouped, normalized
from melos_live.training.prosody.lexicon import fit_lexicon
from melos_live.training.prosody.sound_adaptation import adapt_sounds, habits_of
from melos_live.training.prosody.sound_model import fit_sounds
from melos_live.training.prosody.sound_table import sound_table
from melos_live.training.workers import Progress

# A style's own F1 counts as much as the whole language's once it has this many boundaries.
_PRIOR_BOUNDARIES = 300
# The search for a style's rate starts at five syllables a second.
_START = Transform(duration=np.log(0.2), phrasing=0.5)


@dataclass(frozen=True, slots=True)
class Method:
    """The defaults are what ships; the experiments vary them."""

    learner: Learner = boost
    families: str = ALL_FAMILIES
    adaptive: bool = True


def fit_language(
    utterances: Sequence[Utterance], method: Method, progress: Progress
) -> tuple[Model, dict[str, Style]]:
    """The model's own transform is the mean of the styles', so that the blank style is their average."""
    progress("Fitting events", 0, 2)
    lexicon = fit_lexicon(utterances)
    described = [contexts(utterance.sentence, lexicon) for utterance in utterances]
    events = fit_events(utterances, described, method.learner, method.families)
    progress("Fitting events", 1, 2)
    log_odds = unseen_log_odds(utterances, described, method.learner, method.families)
    progress("Fitting events", 2, 2)
    examples = list(map(Example, utterances, described, log_odds, normalized(utterances)))
    pooled = adapt_events(examples, _START)
    styles = {
        name: own
        for name, own in grouped(examples, lambda example: example.utterance.style).items()
        if any(np.isfinite(example.targets[:, DURATION]).any() for example in own)
    }
    transforms = _with_best_phrasing(
        styles, {name: adapt_events(own, pooled) for name, own in styles.items()}
    )
    tables = [sound_table(own, transforms[name]) for name, own in styles.items()]
    model = Model(
        lexicon,
        events,
        fit_sounds(tables, method.learner, method.families, method.adaptive, progress),
        pooled,
    )
    pauses = np.nanmean(np.concatenate([table.targets[:, SOUND["pause"]] for table in tables]))
    for done, (name, own) in enumerate(styles.items(), 1):
        transforms[name] = adapt_sounds(
            model, own, replace(transforms[name], inner_pause=pauses, final_pause=pauses)
        )
        progress("Adapting styles", done, len(styles))
    average = _average(transforms, {each.style for each in utterances if each.prompt})
    return replace(model, average=average), {
        name: style_of(name, [example.utterance for example in own], transforms[name] - average)
        for name, own in styles.items()
    }


def _average(transforms: Mapping[str, Transform], prompted: set[str]) -> Transform:
    """Short prompts, read one by one, say little of how a text is phrased, so they have no part in that."""
    every, running = list(transforms.values()), [t for n, t in transforms.items() if n not in prompted]
    mean, phrased = (sum(own, Transform()) * (1 / len(own)) for own in (every, running))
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
        sample = thinned(own, 2000)
        labels = np.concatenate([example.utterance.major for example in sample])
        decoded = (
            [b == "major" for e in sample for b in best_reading(e, transforms[name], phrasing).boundaries]
            for phrasing in candidates
        )
        scores[name], counts[name] = (
            np.array([f1(labels, np.array(each)) for each in decoded]),
            np.nansum(labels),
        )
    shared = np.average(list(scores.values()), axis=0, weights=list(counts.values()))
    return {
        name: replace(
            transform,
            phrasing=candidates[np.argmax(counts[name] * scores[name] + _PRIOR_BOUNDARIES * shared)],
        )
        for name, transform in transforms.items()
    }

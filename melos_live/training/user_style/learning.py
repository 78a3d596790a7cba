"""Learning one more style, from a user's recordings."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import InputError
from melos_live.formats.models.shipped import shipped_model, shipped_styles
from melos_live.prosody.styles.style import Style
from melos_live.text.contexts.rows import contexts
from melos_live.training.corpora.utterance import PAUSE, PAUSE_THRESHOLD, PITCH, Utterance
from melos_live.training.prosody.event_adaptation import adapt_events, longer_phrases
from melos_live.training.prosody.examples import Example, known, normalized
from melos_live.training.prosody.fitting import style_of
from melos_live.training.prosody.sound_adaptation import adapt_sounds, habits
from melos_live.training.prosody.sound_table import LONGEST_PAUSE
from melos_live.training.user_style.recordings import MeasuredRecording

_FEWEST_SYLLABLES = 12
# Shrinkage: the language's average counts for this many pauses.
_PRIOR_PAUSES = 5
# Long syllables make the mean duration this much more than the typical one, in French and English alike.
_MEAN_OVER_TYPICAL = 1.14


def learn_style(name: str, language: str, takes: Sequence[MeasuredRecording]) -> Style:
    """From the takes that have a text, or from all of them as bare sound if those are too few."""
    utterances = [utterance for each in takes for utterance in each.utterances]
    if has_enough_text(takes):
        return _adapted(name, language, utterances)
    if _voiced([each.heard for each in takes]) < _FEWEST_SYLLABLES:
        raise InputError("Too little speech could be used to learn a style. Record about a minute of it.")
    return _from_sound_alone(name, language, [each.heard for each in takes if len(each.heard)])


def has_enough_text(takes: Sequence[MeasuredRecording]) -> bool:
    return _voiced([u.observed for each in takes for u in each.utterances]) >= _FEWEST_SYLLABLES


def _voiced(tables: Sequence[Floats]) -> int:
    return sum(len(known(rows[:, PITCH])) for rows in tables)


def _adapted(name: str, language: str, utterances: Sequence[Utterance]) -> Style:
    model = shipped_model(language)
    described = [contexts(utterance.sentence, model.lexicon) for utterance in utterances]
    log_odds = map(model.events.predict, described)
    examples = list(map(Example, utterances, described, log_odds, normalized(utterances)))
    transform = adapt_sounds(model, examples, adapt_events(examples, model.average))
    return style_of(name, utterances, transform - model.average)


def _from_sound_alone(name: str, language: str, heard: Sequence[Floats]) -> Style:
    """Sets rate, pauses and phrase length against those of the language's average."""
    rows = np.vstack(heard)
    real, pauses = habits([rows]), known(np.concatenate([own[:-1, PAUSE] for own in heard]))
    pauses = pauses[pauses >= PAUSE_THRESHOLD]
    length = len(rows) / (len(pauses) + len(heard))
    average = shipped_model(language).average
    usual_rate = math.exp(-average.duration) / _MEAN_OVER_TYPICAL
    usual_length = math.exp(average.phrase_size + math.exp(2 * average.phrase_size_deviation) / 2)
    misses = np.log(pauses[pauses <= LONGEST_PAUSE]) - (average.inner_pause + average.final_pause) / 2
    pause = misses.sum() / (len(misses) + _PRIOR_PAUSES)
    trust = (len(pauses) + len(heard)) / (len(pauses) + len(heard) + _PRIOR_PAUSES)
    transform = replace(
        longer_phrases(shipped_styles().values())
        * (trust * float(np.clip(math.log(length / usual_length), -1.0, 1.0))),
        inner_pause=pause,
        final_pause=pause,
        duration=math.log(usual_rate / real.rate),
    )
    return Style(name, "", language, real.key, real.rate, real.spread, length, transform)

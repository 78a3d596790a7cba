"""Rebuilding the shipped prosody models and styles from the corpora."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from melos_live.formats.models.model_file import read_model, write_model
from melos_live.formats.models.shipped import AVERAGE_FILE
from melos_live.formats.models.style_file import STYLE_SUFFIX, write_style
from melos_live.prosody.model import Model
from melos_live.prosody.styles.style import Style, transform_of
from melos_live.text.languages import LANGUAGES
from melos_live.training.corpora.catalogue import Catalogue
from melos_live.training.corpora.utterance import Utterance
from melos_live.training.prosody.average import fit_average
from melos_live.training.prosody.fitting import fit_language, fit_style
from melos_live.training.trees.method import Method
from melos_live.training.workers import Progress

# A blank transform plays each language's average. One key and spread serve all, for mixed texts. They are the
# mean of the first twelve styles', and stay fixed, since users' shows are tuned to them.
NEUTRAL = Style("neutral", "The average of each language's styles", "", 51.433, 4.883, 2.985, 11.312)
# The corpora that ship as styles. The others count only toward their language's average.
DESCRIPTIONS = {
    "sermon": "A homily: slow, in short phrases with a wide melody",
    "political": "Speeches and debate: slow and emphatic, with long silences",
    "journal": "Radio news: quick and even, in long phrases",
    "sport": "Football commentary: quick and high, with short pauses",
    "lecture": "Talks to an audience: unhurried, with a narrow melody",
    "advert": "Teleshopping: quick and bright",
    "radio": "Broadcast interviews: quick and fluent",
    "conversation": "Everyday talk: level, with hesitations",
    "slt": "A woman reading calmly, on a narrow melody",
    "bdl": "A man reading aloud, in a low key",
    "kathleen": "A woman reading at an unhurried pace",
    "ljspeech": "A lively audiobook reader, with a wide melody",
}
DIALOGUE, ACTOR = "queen", "actor"
_ACTOR_DESCRIPTION = "Acted dialogue: lively, with a wide melody"
# The most unlike of the dialogue's roles: each one's style, speaker and description.
ROLES = (
    ("solemn", "death", "An acted role: deep and very slow, sinking and then held at the end"),
    ("eager", "lou", "An acted role: bright and quick, climbing to the last accent"),
    ("swooping", "witch", "An acted role: high and drawn out, in long swoops down"),
    ("gruff", "klunk", "An acted role: deep and slow, on a narrow melody"),
)
# These have speech enough for trees of their own, and borrow only tunes from the average.
_SELF_SUFFICIENT = ("fr", "en")


def rebuild_prosody(catalogue: Catalogue, models: Path, language: str | None = None) -> None:
    """Every language and their average; or one `language`, from the average that is in `models`.

    The test split is left out, so that `melos evaluate` scores the very models that ship.
    """
    corpora = {each: catalogue.read(each).training for each in ([language] if language else LANGUAGES)}
    (models / "styles").mkdir(parents=True, exist_ok=True)
    if not language:
        write_model(fit_average(corpora, catalogue.progress), models / AVERAGE_FILE)
    average = read_model(models / AVERAGE_FILE)
    for code, utterances in corpora.items():
        write_language(code, *fit_shipped(utterances, average, Method(), catalogue.progress), models)


def fit_shipped(
    utterances: Sequence[Utterance], average: Model, method: Method, progress: Progress
) -> tuple[Model, dict[str, Style]]:
    """One language's model, and those of its styles that ship, after `neutral`."""
    method = replace(method, from_average=utterances[0].sentence.language not in _SELF_SUFFICIENT)
    # Acting is no part of `neutral`, against which users' styles are stored.
    model, fitted = fit_language(utterances, method, progress, average, apart=[DIALOGUE])
    styles = [
        replace(own, description=DESCRIPTIONS[name]) for name, own in fitted.items() if name in DESCRIPTIONS
    ]
    if DIALOGUE in fitted:
        styles.append(replace(fitted[DIALOGUE], name=ACTOR, description=_ACTOR_DESCRIPTION))
        for name, speaker, description in ROLES:
            own = [each for each in utterances if each.speaker == f"{DIALOGUE} {speaker}"]
            role = fit_style(name, model, own, transform_of(fitted[DIALOGUE]))
            styles.append(replace(role, description=description))
    return model, {style.name: style for style in [NEUTRAL, *styles]}


def write_language(language: str, model: Model, styles: Mapping[str, Style], models: Path) -> None:
    write_model(model, models / f"{language}.npz")
    for name, style in styles.items():
        write_style(style, models / "styles" / f"{name}{STYLE_SUFFIX}")

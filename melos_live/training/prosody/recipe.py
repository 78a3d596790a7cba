"""Rebuilding the shipped prosody models and styles from the corpora."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from melos_live.formats.models.model_file import write_model
from melos_live.formats.models.style_file import STYLE_SUFFIX, load_style, write_style
from melos_live.prosody.model import Model
from melos_live.prosody.styles.style import Style, blend
from melos_live.training.corpora.catalogue import read_corpus
from melos_live.training.prosody.fitting import Method, fit_language
from melos_live.training.workers import Progress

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


def rebuild_prosody(language: str, data: Path, models: Path, progress: Progress) -> None:
    """The test split is left out, so that `melos evaluate` scores the very models that ship."""
    corpus = read_corpus(data, language, progress)
    write_language(language, *fit_language(corpus.training, Method(), progress), models)


def write_language(language: str, model: Model, styles: Mapping[str, Style], models: Path) -> None:
    folder = models / "styles"
    folder.mkdir(parents=True, exist_ok=True)
    write_model(model, models / f"{language}.npz")
    for name, style in styles.items():
        write_style(replace(style, description=DESCRIPTIONS[name]), folder / f"{name}{STYLE_SUFFIX}")
    learned = [load_style(path) for path in sorted(folder.glob(f"*{STYLE_SUFFIX}")) if path.stem != "neutral"]
    write_style(neutral_of(learned), folder / f"neutral{STYLE_SUFFIX}")


def neutral_of(styles: list[Style]) -> Style:
    """A blank transform plays each language's average. One key and range serve all, for mixed texts."""
    mean = blend((style, 1.0) for style in styles)
    description = "The average of each language's styles"
    return Style("neutral", description, "", mean.key, mean.rate, mean.spread, mean.phrase_length)

"""The models and styles that come with the package."""

from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING

from melos_live.errors import InputError, MelosError
from melos_live.formats.models.style_file import STYLE_SUFFIX, load_style
from melos_live.prosody.styles.style import Style
from melos_live.resources import MODELS
from melos_live.text.languages import LANGUAGES, model_path
from melos_live.text.respelling.own_words import NO_WORDS, OwnWords

if TYPE_CHECKING:
    from melos_live.prosody.model import Model
    from melos_live.prosody.planner import Planner

AVERAGE_FILE = "average.npz"


def shipped_styles() -> dict[str, Style]:
    """`neutral` first, then each language's. Loads no model."""
    return {style.name: style for style in _styles()}


@cache
def _styles() -> list[Style]:
    try:
        styles = [load_style(path) for path in (MODELS / "styles").glob(f"*{STYLE_SUFFIX}")]
    except InputError as error:
        raise MelosError(f"A shipped style is damaged; install Melos Live again. {error}") from error
    if not any(style.name == "neutral" for style in styles):
        raise MelosError(f"The styles in {MODELS} are missing. Install Melos Live again.")
    return sorted(styles, key=lambda style: (style.language, style.name))


@cache
def shipped_model(language: str) -> "Model":
    """The language's own, or else the average over all languages."""
    # The process that keeps time needs the styles' names, and none of this.
    from melos_live.formats.models.model_file import read_model

    # A shipped language whose file is lost must say so, and not pass for a borrowed one.
    path = model_path(language) or (MODELS / f"{language}.npz" if language in LANGUAGES else None)
    return read_model(path) if path else average_model()


@cache
def average_model() -> "Model":
    """The average over all the trained languages."""
    from melos_live.formats.models.model_file import read_model

    return read_model(MODELS / AVERAGE_FILE)


def load_planner(styles: Iterable[Style] = (), own_words: OwnWords = NO_WORDS) -> "Planner":
    """A planner for the shipped styles and these."""
    from melos_live.prosody.planner import Planner

    return Planner(shipped_model, shipped_styles() | {style.name: style for style in styles}, own_words)

"""What the planning process does while no voice needs it."""

from collections.abc import Iterator

from melos_live.formats.models.shipped import shipped_model
from melos_live.text.languages import PRELOADED
from melos_live.text.reading import pronounce_ahead


def idle_steps() -> Iterator[None]:
    """Pronounces the commonest words once, a word a step, since new words delay a text's first phrase."""
    ranked = [
        (rank, word, language)
        for language in PRELOADED
        for word, rank in shipped_model(language).lexicon.words.items()
    ]
    for _, word, language in sorted(ranked):
        pronounce_ahead(word, language)
        yield

"""Which languages there are. Light enough for the process that keeps time."""

from functools import cache
from pathlib import Path

from melos_live.errors import InputError
from melos_live.text.description_file import read_description
from melos_live.text.language import Language

# Those that come with the package, which `auto` tells apart.
LANGUAGES = ("fr", "en")
# Of a text that nothing tells apart; and of a recording or a file that has no words to go by.
DEFAULT_LANGUAGE, UNNAMED_LANGUAGE = "fr", "en"

_DESCRIPTIONS = Path(__file__).parent / "descriptions"


def language_codes() -> tuple[str, ...]:
    """Every language that can be named."""
    return LANGUAGES


def checked_language(code: str) -> str:
    """`auto` or a language's code, as it is stored; anything else is refused.

    >>> checked_language("FR")
    'fr'
    """
    lowered = code.lower()
    if lowered != "auto" and lowered not in language_codes():
        raise _unknown(code)
    return lowered


@cache
def language_named(code: str) -> Language:
    if code not in language_codes():
        raise _unknown(code)
    return read_description(_DESCRIPTIONS / f"{code}.toml", {})


def _unknown(code: str) -> InputError:
    return InputError(f"Unknown language {code[:40]!r}. Choose {', '.join(LANGUAGES)} or auto.")

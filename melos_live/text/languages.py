"""Which languages there are. Light enough for the process that keeps time."""

import locale
import os
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

from melos_live.errors import InputError
from melos_live.resources import MODELS
from melos_live.text.description_file import read_description
from melos_live.text.language import Language

# Those that come with the package, which `auto` tells apart.
LANGUAGES = ("fr", "en", "de", "es", "it", "nl", "ru")
# Loaded before an engine is ready. The others load on first use.
PRELOADED = ("fr", "en")
# Of a text that nothing tells apart; and of a recording or a file that has no words to go by.
DEFAULT_LANGUAGE, UNNAMED_LANGUAGE = "fr", "en"

_DESCRIPTIONS = Path(__file__).parent / "descriptions"
_WIDELY_SPOKEN = ("ru", "uk", "bg", "sr", "ar", "hi", "bn")
_CODE = re.compile(r"[a-z]{2,3}(?:-[a-z0-9]{1,8})?")


def own_folder() -> Path:
    """Where the languages that the user adds are kept."""
    return Path(os.path.expanduser(os.environ.get("MELOS_LANGUAGES") or "~/.melos/languages"))  # noqa: PTH111


@cache
def language_codes() -> tuple[str, ...]:
    """Every language that can be named: those shipped, then the user's and the rest of eSpeak's."""
    added = {path.stem for path in own_folder().glob("*.toml") if _CODE.fullmatch(path.stem)}
    return (*LANGUAGES, *sorted((added | _espeak_languages().keys()) - set(LANGUAGES)))


def checked_language(code: str) -> str:
    """`auto` or a language's code, as it is stored; anything else is refused.

    >>> checked_language("FR")
    'fr'
    """
    lowered = code.lower().replace("_", "-")
    if lowered != "auto" and lowered not in language_codes():
        raise _unknown(code)
    return lowered


@cache
def language_named(code: str) -> Language:
    """From the user's description, or the package's, or else eSpeak's name and voice alone."""
    if code not in language_codes():
        raise _unknown(code)
    known = _espeak_languages().get(code, {})
    for path in (own_folder() / f"{code}.toml", _DESCRIPTIONS / f"{code}.toml"):
        if os.path.isfile(path):  # noqa: PTH113 (it is false, too, of a folder that may not be read)
            return read_description(path, known)
    return Language(code, known["name"], known["voice"], frozenset(known["scripts"].split()))


def described_languages() -> list[Language]:
    """Those shipped, and those that the user has described. A faulty one is reported when it is named."""
    languages = [language_named(code) for code in LANGUAGES]
    for path in sorted(own_folder().glob("*.toml")):
        with suppress(InputError):
            languages += [language_named(path.stem)] * (path.stem not in LANGUAGES)
    return languages


def home_language() -> str:
    """The computer's own language, if it is a shipped one."""
    with suppress(ValueError):
        if (code := (locale.getlocale()[0] or "")[:2].lower()) in LANGUAGES:
            return code
    return UNNAMED_LANGUAGE


def natural_timbres() -> tuple[str, ...]:
    """The names of the natural voices, in all the described languages."""
    return tuple(dict.fromkeys(name for each in described_languages() for name in each.natural.timbres))


def model_path(code: str, suffix: str = ".npz") -> Path | None:
    """A trained file of the language, the user's before the package's. With no .npz, a melody is borrowed."""
    paths = (folder / f"{language_named(code).code}{suffix}" for folder in (own_folder(), MODELS))
    return next(filter(os.path.isfile, paths), None)


def languages_in_script(script: str) -> list[str]:
    """The codes of eSpeak's languages that are written in it, the likeliest first.

    >>> languages_in_script("Greek")
    ['el', 'grc']
    """
    codes = [code for code, known in _espeak_languages().items() if script in known["scripts"].split()]
    return sorted(codes, key=lambda code: (code not in _WIDELY_SPOKEN, code not in LANGUAGES, len(code)))


@cache
def _espeak_languages() -> dict[str, dict[str, str]]:
    (_, *keys), *rows = (
        line.split("\t") for line in (_DESCRIPTIONS / "espeak.tsv").read_text(encoding="utf-8").splitlines()
    )
    return {code: dict(zip(keys, values, strict=True)) for code, *values in rows}


def _unknown(code: str) -> InputError:
    named = [each for each, known in _espeak_languages().items() if known["name"].lower() == code.lower()]
    cure = (
        f"Its code is {named[0]}."
        if named
        else f"Choose auto, {', '.join(LANGUAGES)}, or another code that `melos languages` lists."
    )
    return InputError(f"Unknown language {code[:40]!r}. {cure}")

"""The failures that a user is told about, each in one line with its cause and its cure."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

NOTHING_TO_SAY = "There is nothing to say: the text holds no words. Give it some."
# Windows's words, through `import` and through ctypes, for a library that lacks another.
_NO_RUNTIME = ("DLL load failed", "(or one of its dependencies)")


class MelosError(Exception):
    """Something that the program needs is missing or broken."""


class InputError(MelosError, ValueError):
    """A text, a value or a file from the user cannot be used."""


class InputWarning(UserWarning):
    """Something from the user is used, but may not be what was meant."""


def cure_for(error: BaseException, otherwise: str) -> str:
    """The cure for a library that did not load. A new Windows lacks the runtime that most of them need."""
    if isinstance(error, ImportError | OSError) and any(words in str(error) for words in _NO_RUNTIME):
        return "Install Microsoft's Visual C++ runtime: https://aka.ms/vs/17/release/vc_redist.x64.exe"
    return otherwise


def with_cure(error: BaseException, otherwise: str) -> str:
    """The error's own words, and then its cure."""
    return f"{str(error).rstrip('. ')}. {cure_for(error, otherwise)}".rstrip()


def unforeseen(error: BaseException, cure: str = "") -> str:
    """The line for a failure that has no words of its own.

    >>> unforeseen(KeyError("pitch"))
    "KeyError: 'pitch'."
    """
    return f"{type(error).__name__}: {with_cure(error, cure)}"


@contextmanager
def blaming(where: object) -> Iterator[None]:
    """Says where a mistake was made."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from error


def nearest(name: str, known: Iterable[str], *, only_close: bool = False) -> str | None:
    """The known name that a mistyped one most resembles; with `only_close`, None if none is much like it.

    >>> nearest("Sermno", ["sermon", "sport"])
    'sermon'
    >>> print(nearest("xyz", ["sermon", "sport"], only_close=True))
    None
    """
    from difflib import get_close_matches

    found = get_close_matches(name[:40].lower(), list(known), n=1, cutoff=0.6 if only_close else 0)
    return found[0] if found else None

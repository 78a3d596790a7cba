"""What text in a language has taught: the parts of speech of its words, and how they can begin."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

from melos_live.errors import MelosError
from melos_live.text.language import Language
from melos_live.text.languages import model_path

FORMAT = 1
SUFFIX = ".words.json"
LONGEST_ENDING = 5


@dataclass(frozen=True, slots=True)
class Vocabulary:
    """`tags` has the words whose tag their ending does not tell; `endings` has keys from `ending_keys`."""

    onsets: frozenset[str] = frozenset()
    tags: Mapping[str, str] = field(default_factory=dict)
    endings: Mapping[str, str] = field(default_factory=dict)

    def guess(self, form: str) -> str:
        """The tag of a word that is not listed."""
        return next((self.endings[key] for key in ending_keys(form) if key in self.endings), "NOUN")


def ending_keys(form: str) -> list[str]:
    """Longest first, and marked if the word has a capital.

    >>> ending_keys("Tag")
    ['^tag', '^ag', '^g', '^']
    """
    mark, ending = "^" * form[:1].isupper(), form.lower()[-LONGEST_ENDING:]
    return [mark + ending[start:] for start in range(len(ending) + 1)]


@cache
def vocabulary_of(language: Language) -> Vocabulary:
    """Empty for a language that has not been trained."""
    path = model_path(language.code, SUFFIX)
    if path is None:
        return Vocabulary()
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] != FORMAT:
            raise ValueError
        tags, endings = (
            {key: tag for tag, keys in stored[part].items() for key in keys} for part in ("tags", "endings")
        )
        return Vocabulary(frozenset(stored["onsets"]), tags, endings)
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise MelosError(f"The model {path} is damaged. Train it again, or reinstall melos-live.") from error

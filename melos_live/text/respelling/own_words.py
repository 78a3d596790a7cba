"""This module reads a user's own words, each with how it is pronounced."""

import os
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from melos_live.errors import InputError
from melos_live.text.decoding import read_text
from melos_live.text.languages import checked_language
from melos_live.text.respelling.notation import Sounds, parse_sounds

_ANY_LANGUAGE = "auto"
_WORD = re.compile(r"\w(?:[\w'.&/\u0300-\u036f\u0591-\u0dff-]*)")


@dataclass(frozen=True, slots=True, eq=False)
class OwnWords:
    """These are the sounds that a user has given, by language and by the word in small letters."""

    sounds: Mapping[tuple[str, str], Sounds] = field(default_factory=dict)

    def of(self, word: str, language: str) -> Sounds | None:
        key = _key(word)
        return self.sounds.get((language, key)) or self.sounds.get((_ANY_LANGUAGE, key))


NO_WORDS = OwnWords()
Pronunciations = OwnWords | str | os.PathLike[str] | Mapping[str, str] | None


def own_words(given: Pronunciations) -> OwnWords:
    """Takes the name of a file, or words with their sounds. Raises InputError."""
    if given is None or isinstance(given, OwnWords):
        return given or NO_WORDS
    if isinstance(given, str | os.PathLike):
        return _read(Path(given).expanduser())
    if not isinstance(given, Mapping) or not all(
        isinstance(it, str) for pair in given.items() for it in pair
    ):
        raise InputError('pronunciations takes a file, or words with their sounds, as in {"lead": "led"}.')
    sounds = {}
    for word, written in given.items():
        try:
            sounds[_ANY_LANGUAGE, _checked(word)] = parse_sounds(written)
        except InputError as error:
            raise InputError(f"The pronunciation of {word[:40]!r}: {error}.") from error
    return OwnWords(sounds)


def _read(path: Path) -> OwnWords:
    sounds, language = {}, _ANY_LANGUAGE
    for number, whole in enumerate(read_text(path).splitlines(), 1):
        line = whole.partition("#")[0].strip()
        try:
            if heading := re.fullmatch(r"\[ *([\w-]+) *\]", line):
                language = checked_language(heading[1])
            elif line:
                word, written = _entry(line)
                sounds[language, _checked(word)] = parse_sounds(written)
        except InputError as error:
            raise InputError(f"{path}, line {number} ({line[:40]!r}): {str(error).rstrip('.')}.") from error
    return OwnWords(sounds)


def _entry(line: str) -> tuple[str, str]:
    """A word alone, as in "re-CORD", gives only its stress."""
    word, *written = (it.strip(' \t"“”') for it in re.split(r"[=\t]", line, maxsplit=1))
    if written:
        return word, written[0].lstrip('= "')
    if " " in line or not _WORD.fullmatch(line) or not parse_sounds(line).words[0].stressed:
        raise InputError("write a word, = and its sounds, as in Siobhan = shi-VAWN")
    return line.replace("-", ""), line


def _checked(word: str) -> str:
    if not _WORD.fullmatch(key := _key(word)):
        raise InputError("give one word at a time, as in Siobhan = shi-VAWN")
    return key


def _key(word: str) -> str:
    return unicodedata.normalize("NFC", word).strip().lower().replace("’", "'").rstrip(".")

"""The syllables of a word in any language, as eSpeak reads it."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache, partial

from melos_live.text.general.number_spelling import Syllables, spelled_as
from melos_live.text.general.sounds import sounds_of
from melos_live.text.general.syllables import syllables_of
from melos_live.text.general.vocabulary import vocabulary_of
from melos_live.text.language import Language, Place, Rules, Spoken
from melos_live.text.phonetics.phones import VOWELS
from melos_live.text.wording import is_link, link_host, roman_value

_SPACE_IN_NUMBER = re.compile(r"(?<=\d) (?=\d)")
_SIGNS = "%€$£¥&+=@°§×"
# A number, with a vowelless word before it ("к 5") or an ordinal's ending ("2e"); a sign; a run of letters.
_PIECES = re.compile(
    rf"(?:^[^\W\d_]{{1,2}} )?-?\d(?:[.,:/]?\d)*(?:\.$|-?[^\W\d_]{{1,3}}(?!\w))?|[{_SIGNS}]|[^\d{_SIGNS}]+"
)


def general_rules(language: Language) -> Rules:
    return Rules(_tokens, partial(_pronounce, language))


def _tokens(word: str) -> list[str]:
    return _SPACE_IN_NUMBER.sub("", word).split()


def _pronounce(language: Language, places: Sequence[Place]) -> Spoken:
    spoken: Spoken = []
    for place in places:
        *pieces, last = _pieces(place, language)
        ends_clause = not (place.joined and place.following)
        within = (syllable for piece in pieces for syllable in _piece(piece, language, False))
        spoken.append((*within, *_piece(last, language, ends_clause, place.capitals)))
    return spoken


def _pieces(place: Place, language: Language) -> list[str]:
    """What eSpeak is given, one call each."""
    text, lowered, said = place.text, place.text.lower(), language.words.said
    if lowered in said:
        return said[lowered].split("_")
    if place.capitals and len(text) > 1 and (number := roman_value(lowered)):
        return [str(number)]
    text = link_host(text) if is_link(text) else _SPACE_IN_NUMBER.sub("", text)
    pieces = [piece for piece in _PIECES.findall(text) if piece.strip(" .,:/'-")] or [text]
    return [word for piece in pieces for word in (said[piece].split("_") if piece in said else [piece])]


@lru_cache(maxsize=4096)
def _piece(written: str, language: Language, last: bool, may_be_initials: bool = False) -> Syllables:
    read = written.lower() if written.isupper() and not may_be_initials else written
    sounds = sounds_of(read, language, last)
    if not any(sound.phone in VOWELS for sound in sounds):  # an initial, which is said by its name
        sounds = sounds_of(read, language, True)
    syllables = syllables_of(written, sounds, vocabulary_of(language).onsets, language.words.digraphs)
    if language.words.numbers and (any(map(str.isdecimal, written)) or not any(map(str.isalpha, written))):
        return spelled_as(syllables, _number_words(language))
    return syllables


@cache
def _number_words(language: Language) -> tuple[Syllables, ...]:
    return tuple(_piece(word, language, True) for word in sorted(language.words.numbers) if word.isalpha())

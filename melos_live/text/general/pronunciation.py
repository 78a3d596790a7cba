"""The syllables of a word in any language, as eSpeak reads it."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache, partial

from melos_live.text.general.corrections import STRESS_MARK, corrected_sounds, respelled
from melos_live.text.general.number_spelling import Syllables, spelled_as
from melos_live.text.general.numbers import in_words
from melos_live.text.general.rewriting import rewritten
from melos_live.text.general.syllables import syllables_of
from melos_live.text.general.verse import pronounce_verse
from melos_live.text.general.vocabulary import vocabulary_of
from melos_live.text.language import Language, Place, Rules, Spoken
from melos_live.text.phonetics.phones import VOWELS
from melos_live.text.sentence import SpokenSyllable
from melos_live.text.wording import is_link, link_host, roman_value

_SPACE_IN_NUMBER = re.compile(r"(?<=\d) (?=\d)")
_FIGURE = re.compile(r"\d+(?:[.,]\d+)*")
_SIGNS = "%€$£¥&+=@°§×"
# A number, with a vowelless word before it ("к 5") or an ordinal's ending ("2e"); a sign; a run of letters.
_PIECES = re.compile(
    rf"(?:^[^\W\d_]{{1,2}} )?-?\d(?:[.,:/]?\d)*(?:\.$|-?[^\W\d_]{{1,3}}(?!\w))?|[{_SIGNS}]|[^\d{_SIGNS}]+"
)


def general_rules(language: Language) -> Rules:
    pronounce = partial(_pronounce, language)
    in_verse = partial(pronounce_verse, pronounce, language) if language.verse.lengths else None
    return Rules(_tokens, pronounce, in_verse)


def _tokens(word: str) -> list[str]:
    return _SPACE_IN_NUMBER.sub("", word).split()


def _pronounce(language: Language, places: Sequence[Place]) -> Spoken:
    spoken: Spoken = []
    joined = False
    for place in places:
        pieces = _pieces(place, language)
        ends_clause = not (place.joined and place.following)
        syllables: list[SpokenSyllable] = []
        for at, piece in enumerate(pieces):
            is_last = at == len(pieces) - 1
            read = piece.lower() if piece.isupper() and not (is_last and place.capitals) else piece
            previous = pieces[at - 1].lower() if at else place.previous * joined
            read = respelled(read, language, previous, place.following * place.joined)
            syllables += _piece(piece.replace(STRESS_MARK, ""), read, language, is_last and ends_clause)
        spoken.append(tuple(syllables))
        joined = place.joined
    return spoken


def _pieces(place: Place, language: Language) -> list[str]:
    """What eSpeak is given, one call each."""
    text, lowered, said = place.text, place.text.lower(), language.words.said
    if place.said:
        return place.said.split("_")
    if lowered in said:
        return said[lowered].split("_")
    if place.capitals and len(text) > 1 and (number := roman_value(lowered)):
        return _in_words(str(number), language)
    text = link_host(text) if is_link(text) else _SPACE_IN_NUMBER.sub("", text)
    pieces = [piece for piece in _PIECES.findall(text) if piece.strip(" .,:/'-")] or [text]
    return [word for piece in pieces for word in _in_words(piece, language)]


def _in_words(piece: str, language: Language) -> list[str]:
    """The reading of last resort, for a figure that no pattern fits: "R2-D2", "1.2.3"."""
    if piece in language.words.said:
        return language.words.said[piece].split("_")
    if not language.figures.speller or not any(map(str.isdecimal, piece)):
        return [piece]
    words = _FIGURE.sub(lambda figure: f" {in_words(figure[0], language)} ", piece)
    return re.findall(r"[^\W_]+", rewritten(words, "said", language))


@lru_cache(maxsize=4096)
def _piece(written: str, read: str, language: Language, last: bool) -> Syllables:
    sounds = corrected_sounds(read, language, last)
    if not any(sound.phone in VOWELS for sound in sounds):  # an initial, which is said by its name
        sounds = corrected_sounds(read, language, True)
    syllables = syllables_of(written, sounds, vocabulary_of(language).onsets, language.words.digraphs)
    if language.words.numbers and (any(map(str.isdecimal, written)) or not any(map(str.isalpha, written))):
        return spelled_as(syllables, _number_words(language))
    return syllables


@cache
def _number_words(language: Language) -> tuple[Syllables, ...]:
    return tuple(
        _piece(word, word, language, True) for word in sorted(language.words.numbers) if word.isalpha()
    )

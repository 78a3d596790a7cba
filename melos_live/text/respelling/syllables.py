"""This module gives a word the syllables that its user asked for, with the written word as their lyric."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from melos_live.text.general.sounds import SaidPhone
from melos_live.text.general.syllables import syllables_of
from melos_live.text.general.vocabulary import vocabulary_of
from melos_live.text.language import Language, Place, Rules, Spoken
from melos_live.text.linking import parted
from melos_live.text.phonetics.phones import REDUCED_VOWELS
from melos_live.text.phonetics.spelling import share_spelling
from melos_live.text.respelling.notation import Sounds, Spelled, sound_marks
from melos_live.text.respelling.own_words import OwnWords
from melos_live.text.sentence import SpokenSyllable
from melos_live.text.written.scanning import WrittenWord

Syllables = tuple[SpokenSyllable, ...]

# As in "Siobhan's" and "d'Aix", and a Russian "в" that has joined its word.
_AFFIXED = re.compile(r"((?:\w{1,2} |\w{1,4}')?)(.+?)((?:'s)?)")
_VOWEL_LETTER = re.compile("[aeiouyà-æè-ïò-öø-ýœаеёиоуыэюя]")


def given_sounds(words: Sequence[WrittenWord], text: str, own: OwnWords, language: str) -> dict[int, Sounds]:
    """Gives the sounds that the user has asked for, by the word's place. A mark wins over their file."""
    given = {}
    for at, word in enumerate(words) if own.sounds else ():
        if sounds := own.of(word.text, language) or _with_affixes(word.text, own, language):
            given[at] = sounds
    starts = [word.span[0] for word in words]
    for place, sounds in sound_marks(text) if "{=" in text else ():
        if (at := bisect_right(starts, place) - 1) >= 0:
            given[at] = sounds
    return given


def respell(spoken: Spoken, at: int, word: str, sounds: Sounds, language: Language, rules: Rules) -> None:
    """Replaces the syllables of the word at this place. It is then linked to neither of its neighbours."""
    for left in (at - 1, at):
        if 0 <= left < len(spoken) - 1 and spoken[left] and spoken[left + 1]:
            last, first = parted(spoken[left][-1], spoken[left + 1][0])
            spoken[left], spoken[left + 1] = (*spoken[left][:-1], last), (first, *spoken[left + 1][1:])
    if sounds.phones:
        phones = [SaidPhone(*it) for it in sounds.phones]
        spoken[at] = syllables_of(word, phones, vocabulary_of(language).onsets, language.words.digraphs)
        return
    said = tuple(it for each in sounds.words for it in _said(each, language, rules))
    # A figure, or an abbreviation with too few letters, shows the words that are said.
    if sum(map(str.isalpha, word)) >= len(said) and not any(map(str.isdecimal, word)):
        starts = [0, *accumulate(len(it.phones) for it in said[:-1])]
        digraphs = None if language.rules else language.words.digraphs
        texts = share_spelling(word, [phone for it in said for phone in it.phones], starts, digraphs)
        said = tuple(replace(it, text=text) for it, text in zip(said, texts, strict=True))
    spoken[at] = said


def _with_affixes(word: str, own: OwnWords, language: str) -> Sounds | None:
    found = _AFFIXED.fullmatch(word.lower())
    sounds = own.of(found[2], language) if found else None
    if not (found and sounds and len(sounds.words) == 1):
        return None
    parts, stressed, shift = list(sounds.words[0].parts), sounds.words[0].stressed, len(found[1])
    parts[0] = found[1] + parts[0]
    parts[-1] += found[3]
    return Sounds((Spelled(tuple(parts), stressed and range(stressed.start + shift, stressed.stop + shift)),))


def _said(word: Spelled, language: Language, rules: Rules) -> Syllables:
    """The word is read whole, unless that gives another count of syllables than its hyphens do."""
    letters = "".join(word.parts)
    readings = [_read(letters, rules)]
    if len(word.parts) > 1 and len(readings[0]) != len(word.parts):
        apart = tuple(it for part in word.parts for it in _read(part, rules))
        readings = [apart] if len(apart) == len(word.parts) else readings
    if not word.stressed:
        return readings[0]
    at = _stressed_syllable(word, word.stressed, readings[0])
    # English has "REcord" and "reCORD", and the vowels change with the stress.
    if language.code == "en":
        readings.append(_read(letters, rules, as_english_verb=True))
    if language.code == "ru" and (vowel := _VOWEL_LETTER.search(letters, word.stressed.start)):
        readings.append(_read(f"{letters[: vowel.end()]}\u0301{letters[vowel.end() :]}", rules))
    fitting = (it for it in readings if len(it) == len(readings[0]) and it[at].stress == 2)
    said = list(next(fitting, readings[0]))
    chosen = said[at]
    if chosen.stress < 2 and chosen.phones[chosen.nucleus] in REDUCED_VOWELS:
        alone = _read(word.parts[at] if len(word.parts) == len(said) else chosen.text, rules)
        if len(alone) == 1:
            chosen = replace(chosen, phones=alone[0].phones, nucleus=alone[0].nucleus)
    said = [replace(it, stress=it.stress % 2) for it in said]
    said[at] = replace(chosen, stress=2)
    return tuple(said)


def _stressed_syllable(word: Spelled, capitals: range, syllables: Syllables) -> int:
    if len(word.parts) == len(syllables):
        return bisect_right(list(accumulate(map(len, word.parts))), capitals.start)
    vowel = _VOWEL_LETTER.search("".join(word.parts), capitals.start, capitals.stop)
    ends = list(accumulate(len(it.text) for it in syllables))
    return min(bisect_right(ends, vowel.start() if vowel else capitals.start), len(syllables) - 1)


def _read(letters: str, rules: Rules, as_english_verb: bool = False) -> Syllables:
    place = Place(letters, "NOUN", "", "", "", joined=False, capitals=False)
    verb = [Place("we", "PRON", "", letters, "VERB", True, False), replace(place, tag="VERB", previous="we")]
    return rules.pronounce(verb if as_english_verb else [place])[-1]

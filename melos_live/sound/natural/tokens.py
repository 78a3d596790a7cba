"""A phrase as Kokoro's tokens, and how many frames each gets.

Kokoro makes the sound of each token during the frames of the token before it. So a phone's time is given to
the token that precedes it, which also lets a vowel be held for as long as a note lasts.
"""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from melos_live.contour.units import Floats
from melos_live.score import Syllable
from melos_live.sound.natural.model import FRAME
from melos_live.sound.speech.phones import shared_out
from melos_live.sound.speech.words import spoken_words
from melos_live.text.languages import language_named
from melos_live.text.phonetics.phones import is_vowel, nearest_phone

# Frames before the first syllable, and of the tokens that close the phrase. Kokoro has learnt that speech
# starts and ends this far from the edges. With fewer, the last consonant fades into that silence.
LEAD, _TAIL = 18, (24, 8, 1)
_EDGE, _SPACE = "$", " "
_STRESS = ("", "ˌ", "ˈ")
_ONE_LETTER = {"eɪ": "A", "aɪ": "I", "aʊ": "W", "ɔɪ": "Y", "oʊ": "O", "tʃ": "ʧ", "dʒ": "ʤ"}
_FIRST_SOUND = 2.0  # Frames. It shares the first token with the silence before it.
_LAST_SOUND, _LAST_SHARE = 2.0, 0.15  # Frames by which it outlasts its token; the most of a syllable.
_HELD = 0.3  # Seconds from which an unstressed syllable is given a stress, to keep its vowel full.


@dataclass(frozen=True, slots=True)
class Spelled:
    """This gives, for each token that is said, its syllable's place, and whether it sounds a vowel."""

    tokens: str
    owners: NDArray[np.intp]
    vowels: NDArray[np.bool_]


def spell(syllables: Sequence[Syllable], language: str, known: Container[str]) -> Spelled:
    letters, owners, vowels = zip(*_sounds(syllables, language, known), strict=True)
    return Spelled(_EDGE + "".join(letters) + "," + _EDGE, np.array(owners), np.array(vowels))


def sound_edges(spelled: Spelled, own_frames: Floats, syllables: Sequence[Syllable]) -> NDArray[np.int64]:
    """The frame at which each sound starts, and the last ends. Sounds share a syllable as Kokoro would."""
    own = np.concatenate(([_FIRST_SOUND], own_frames[1 : len(spelled.owners)])) * FRAME
    lengths = np.zeros(len(own))
    for place, syllable in enumerate(syllables):
        its = spelled.owners == place
        spill = min(_LAST_SOUND * FRAME, _LAST_SHARE * syllable.duration) * (place == len(syllables) - 1)
        lengths[its] = shared_out(own[its], spelled.vowels[its], syllable.duration - spill, syllable.vowel)
    if spelled.vowels[0] and len(own) > 1 and spelled.vowels[1]:
        # The first token cannot hold a note.
        moved = max(lengths[0] - _FIRST_SOUND * FRAME, 0.0)
        lengths[:2] += -moved, moved
    # The running sum is rounded, so that errors do not add up.
    edges = LEAD + np.round(np.concatenate(([0.0], lengths.cumsum())) / FRAME).astype(np.int64)
    # A sound with no frame would be lost, so it may hold up the next by one.
    for at in range(1, len(edges)):
        edges[at] += edges[at] <= edges[at - 1]
    return edges


def token_frames(edges: NDArray[np.int64]) -> NDArray[np.int64]:
    return np.concatenate((np.diff([0, *edges[1:]]), _TAIL))


def _sounds(
    syllables: Sequence[Syllable], language: str, known: Container[str]
) -> Iterator[tuple[str, int, bool]]:
    spellings, place = _ONE_LETTER | dict(language_named(language).natural.phones), 0
    ends_on_a_vowel = False
    for word in spoken_words(syllables, language):
        if place:
            # A space sounds as the way into a following consonant, or else as the end of the word before.
            leads_in = not is_vowel(word[0][0][0])
            yield (_SPACE, place, False) if leads_in else (_SPACE, place - 1, ends_on_a_vowel)
        for phones, stress in word:
            stress = stress or int(syllables[place].duration > _HELD)
            for phone in phones:
                letters = _STRESS[stress * is_vowel(phone)] + (spellings.get(phone) or _plain(phone, known))
                ends_on_a_vowel = is_vowel(phone)
                yield from ((letter, place, ends_on_a_vowel) for letter in letters)
            place += 1


def _plain(phone: str, known: Container[str]) -> str:
    return phone if all(letter in known for letter in phone) else nearest_phone(phone, known) or "ə"

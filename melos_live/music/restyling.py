"""A phrase that a person said is given a mood here, or is moved toward the way in which a style says it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import MelosError
from melos_live.music.melisma import with_pitches
from melos_live.music.vowels import from_vowels
from melos_live.prosody.chance import Chance
from melos_live.prosody.manner import Manner
from melos_live.prosody.phrasing.reading import Reading
from melos_live.prosody.planner import Planner
from melos_live.score import Boundary, Syllable
from melos_live.text.languages import UNNAMED_LANGUAGE
from melos_live.text.reading import read_sentences
from melos_live.text.sentence import Sentence, SpokenSyllable, Token, Word

_SENTENCE_END = re.compile(r"[.!?…]\W*\s")
_NEUTRAL = Manner().style
_SHORTEST = 0.03  # Seconds.


@dataclass(frozen=True, slots=True)
class Words:
    """These are the written words around a phrase, if any. Its spans count from `offset` before `text`."""

    text: str = ""
    offset: int = 0
    language: str = ""


def restyled(
    planner: Planner, said: Sequence[Syllable], words: Words, manner: Manner, amount: float, seed: int
) -> list[Syllable]:
    """Gives the syllables in the manner's mood, and by `amount` in its style, around the manner's key.

    The speaker's own way is what sets them apart from the model's reading with no mood. That much is laid
    on the model's reading in the mood, and fades as `amount` rises.
    """
    manner = manner if amount else replace(manner, style=_NEUTRAL, variation=0.0, phrasing=None)
    parts = _sentences(said, words)

    def reading(manner: Manner) -> list[Syllable]:
        if parts:
            return _as_performed(_with_words(planner, said, parts, manner, seed, not amount), said)
        return _without_words(planner, said, manner, seed)

    plain = reading(replace(manner, mood=()))
    moody = reading(manner) if manner.mood else plain
    widening = planner.spread(manner) / planner.spread(replace(manner, mood=()))
    return [_moved(*each, amount, widening) for each in zip(said, plain, moody, strict=True)]


def _moved(own: Syllable, plain: Syllable, moody: Syllable, amount: float, widening: float) -> Syllable:
    kept, points = 1 - amount, max(len(own.contour), len(moody.contour))
    pitches = _pitches(moody, points) + kept * widening * (_pitches(own, points) - _pitches(plain, points))
    pitch, *contour = pitches.clip(0.0, 127.0).round(4).tolist()
    duration = max(moody.duration * (own.duration / plain.duration) ** kept, min(own.duration, _SHORTEST))
    own_pause = own.pause * (moody.pause / plain.pause if plain.pause else duration / own.duration)
    if own.measured:  # Such a syllable's pitch is a point of its contour.
        contour[int(np.abs(pitches[1:] - pitch).argmin())] = pitch
    shifted = with_pitches(own, lambda it: min(max(pitch + kept * widening * (it - own.pitch), 0.0), 127.0))
    return replace(
        own,
        notes=shifted.notes if amount <= 0.5 else (),
        lead=own.lead * min(duration / own.duration, 1.0),
        accent=moody.accent if amount > 0.5 else own.accent,
        duration=duration,
        pause=kept * own_pause + amount * moody.pause,
        pitch=pitch,
        contour=tuple(contour),
        velocity=min(max(moody.velocity + kept * (own.velocity - plain.velocity), 0.05), 1.0),
    )


def _as_performed(planned: Sequence[Syllable], said: Sequence[Syllable]) -> list[Syllable]:
    """Starts the model's syllables at their vowels, as the speaker's do."""
    shares = (own.lead / (own.lead + own.duration) for own in said)
    return from_vowels([replace(it, vowel=it.duration * by) for it, by in zip(planned, shares, strict=True)])


def _pitches(syllable: Syllable, points: int) -> Floats:
    """Gives its pitch, and then so many points of its contour."""
    places = np.linspace(0, len(syllable.contour) - 1, points)
    return np.append(syllable.pitch, np.interp(places, range(len(syllable.contour)), syllable.contour))


def _sentences(said: Sequence[Syllable], words: Words) -> list[tuple[Sentence, range]]:
    """Gives the phrase's sentences, each with its share of it; or none, if the words do not fit it."""
    first, last = said[0].span[0] - words.offset, said[-1].span[1] - words.offset
    if not 0 <= first < last <= len(words.text):
        return []
    start = max((found.end() for found in _SENTENCE_END.finditer(words.text, 0, first)), default=0)
    end = found.end() if (found := _SENTENCE_END.search(words.text, last)) else None
    parts = []
    for sentence in _read(words.text[start:end], words.language):
        starts = [start + word.span[0] for word in sentence.words for _ in word.syllables]
        if own := [at for at, place in enumerate(starts) if first <= place < last]:
            parts.append((sentence, range(own[0], own[-1] + 1)))
    return parts if sum(len(own) for _, own in parts) == len(said) else []


@lru_cache(32)
def _read(text: str, language: str) -> tuple[Sentence, ...]:
    try:
        return tuple(read_sentences(text, language=language or "auto"))
    except MelosError:  # A plan may come from a machine that has more languages.
        return ()


def _with_words(
    planner: Planner,
    said: Sequence[Syllable],
    parts: Sequence[tuple[Sentence, range]],
    manner: Manner,
    seed: int,
    own_accents: bool,
) -> list[Syllable]:
    """The model breathes only where the speaker did, so that the phrase stays one phrase."""
    planned: list[Syllable] = []
    for sentence, own in parts:
        drawn = planner.decoder(sentence, manner).draw(manner.variation, Chance(seed, sentence.index))
        boundaries, accents = list(drawn.boundaries), list(drawn.accents)
        heard = said[len(planned) : len(planned) + len(own)]
        boundaries[own.start : own.stop] = _one_phrase(
            [it.boundary for it in heard] if own_accents else boundaries[own.start : own.stop]
        )
        if own.start:
            boundaries[own.start - 1] = "major"
        if own_accents:
            accents[own.start : own.stop] = [it.accent for it in heard]
        phrases = planner.phrases(sentence, manner, seed, reading=Reading(tuple(boundaries), tuple(accents)))
        planned += list(chain(*phrases))[own.start : own.stop]
    return planned


def _without_words(planner: Planner, said: Sequence[Syllable], manner: Manner, seed: int) -> list[Syllable]:
    """The model says stand-in syllables with the accents and boundaries that were heard.

    A syllable's length depends most on its sounds, which are unknown. So each keeps its share of the time,
    but for what the manner changes in a neutral reading.
    """
    reading = Reading(tuple(_one_phrase([it.boundary for it in said])), tuple(it.accent for it in said))
    sentence = _stand_in(reading)
    styled, neutral = (
        _as_performed(list(chain(*planner.phrases(sentence, each, seed, reading=reading))), said)
        for each in (manner, Manner(variation=0.0))
    )
    shares = np.array([own.duration / it.duration for own, it in zip(said, neutral, strict=True)])
    shares /= sum(it.duration for it in said) / sum(it.duration for it in neutral)
    return [replace(it, duration=it.duration * by) for it, by in zip(styled, shares.tolist(), strict=True)]


def _one_phrase(boundaries: Sequence[Boundary]) -> list[Boundary]:
    return [*("none" if it == "none" else "minor" for it in boundaries[:-1]), "major"]


def _stand_in(reading: Reading) -> Sentence:
    """Gives a statement with a noun for each accent, and an article for each other syllable."""
    words, tokens = [], []
    for at, accent in enumerate(reading.accents):
        spoken = SpokenSyllable("", ("d", "ɛ", "n") if accent else ("d", "ɪ"), 1, 2 * accent)
        words.append(Word("", (at, at + 1), (spoken,), range(at, at + 1)))
        tokens.append(Token("", "NOUN" if accent else "DET", -1, "root"))
    return Sentence(0, UNNAMED_LANGUAGE, tuple(words), tuple(tokens), "statement")

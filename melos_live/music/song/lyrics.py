"""This module finds where a spoken phrase is stressed and how it ends, from its text or from its sound."""

from collections.abc import Sequence
from itertools import takewhile
from statistics import median

from melos_live.music.song.composer import Lyric
from melos_live.music.song.lines import line_start
from melos_live.music.song.scansion import FIXED, scanned
from melos_live.score import SungLine, Syllable
from melos_live.text.sentence import Sentence, Word

_RISING = ("polar question", "tag question")
_FALL = 2.0  # Semitones below its middle, at which a phrase with no text is heard to close.


def written_lyric(
    sentence: Sentence, played: Sequence[Syllable], coming: Sequence[Syllable], before: Sequence[SungLine]
) -> Lyric:
    """Gives the lyric of the phrase that goes on with `coming`, after all that is `played` of a sentence."""
    start = line_start(played)
    written = [(word, it) for word in sentence.words for it in word.syllables]
    phrase, stresses = [*played[start:], *coming], []
    for syllable, (word, own) in zip(phrase, written[start:], strict=False):
        if len(word.syllables) > 1:
            unaccented = (-1.0, 0.1, 0.5)[own.stress]
        else:
            unaccented = (
                0.1
                if own.stress
                and (syllable.sung.spoken if syllable.sung else syllable).duration > _usual(phrase)
                else -0.4
            )
        stresses.append(1.0 if syllable.accent else unaccented)
    # Of three accents in a row the middle one gives way, as it does in verse.
    for at in range(1, len(stresses) - 1):
        if min(stresses[at - 1 : at + 2]) == 1.0:
            stresses[at] = 0.1
    places = [(word, at) for word in sentence.words for at in range(len(word.syllables))][start:]
    claims = [_claim(*place, stress) for place, stress in zip(places, stresses, strict=False)]
    if stresses[-1] == 1.0:
        claims[-1] = FIXED
    stresses = scanned(stresses, claims, [line.stresses for line in before[-2:]])
    is_last = start + len(phrase) >= len(written)
    if not is_last or sentence.ending == "open":
        cadence = "open" if coming[-1].boundary == "major" else "none"
    else:
        cadence = "question" if sentence.ending in _RISING else "closed"
    return Lyric(coming, stresses, cadence, is_last and sentence.closes_paragraph, played[start:])


def _claim(word: Word, at: int, stress: float) -> float:
    """Tells how firmly a word's syllable asks for a beat, or shuns one. A word of one syllable is pliable."""
    if word.forced_accent and stress == 1.0:
        return 2 * FIXED
    if len(word.syllables) == 1:
        return 0.7 if stress == 1.0 else stress if word.syllables[0].stress else -0.8
    if stress >= 0.5:
        return FIXED
    # Away from the word's stress, a weak syllable can bear a beat, as the last of "melody" does.
    is_beside = any(it.stress == 2 for it in word.syllables[max(at - 1, 0) : at + 2])
    return 0.3 if stress > 0 else -FIXED if is_beside else -0.2


def _usual(phrase: Sequence[Syllable]) -> float:
    durations = sorted((it.sung.spoken if it.sung else it).duration for it in phrase)
    return durations[len(durations) // 2]


def heard_lyric(phrase: Sequence[Syllable], following: str, final: bool) -> Lyric:
    """Gives the lyric of a ready-made phrase. `following` is what is written after it, if anything is."""
    usual, last = _usual(phrase), phrase[-1]
    stresses = [1.0 if it.accent else 0.1 if it.duration > 1.2 * usual else -0.5 for it in phrase]
    marks = "".join(takewhile(lambda it: not it.isalnum(), following))
    lift = last.contour[-1] - median(it.pitch for it in phrase)
    if "?" in marks and lift > 0:
        cadence = "question"
    elif final or set(marks) & set(".!?") or (not following and lift < -_FALL):
        cadence = "closed"
    else:
        cadence = "open"
    return Lyric(phrase, stresses, cadence, final or marks.count("\n") > 1)

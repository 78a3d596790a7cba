"""Vowels that meet are made one syllable here, within a word or between words."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from melos_live.text.phonetics.phones import VOWELS
from melos_live.text.sentence import SpokenSyllable, Word

_MOST_OPEN_FIRST = "aɔɛoeui"
_GLIDE_OF = dict.fromkeys("ieɛ", "j") | dict.fromkeys("uoɔ", "w")


def shared(syllables: Sequence[SpokenSyllable], gap: str) -> SpokenSyllable:
    """The stressed or most open vowel stays, and the others become glides. `gap` goes between the texts."""
    main = min(
        reversed(range(len(syllables))),
        key=lambda at: (syllables[at].stress < 2, _MOST_OPEN_FIRST.find(_vowel(syllables[at])[0])),
    )
    vowel, own = _vowel(syllables[main]), syllables[main]
    before = [*(phone for each in syllables[:main] for phone in each.phones), *own.phones[: own.nucleus]]
    after = [
        *own.phones[own.nucleus + 1 :],
        *(phone for each in syllables[main + 1 :] for phone in each.phones),
    ]
    onset, coda = _as_consonants(before, vowel), _as_consonants(after, vowel)
    text = gap.join(each.text for each in syllables)
    return replace(own, text=text, phones=(*onset, vowel, *coda), nucleus=len(onset), elided=False)


def with_shared_syllables(words: Sequence[Word]) -> list[Word]:
    """Each `elided` syllable joins the next. A word that is left with none joins the word that has it."""
    joined: list[Word] = []
    for word in words:
        if not joined or not joined[-1].syllables[-1].elided:
            joined.append(word)
            continue
        before = joined.pop()
        (*head, last), (first, *tail) = before.syllables, word.syllables
        both = replace(shared((last, first), " "), elided=first.elided)
        goes_forward = first.stress == 2 and last.stress < 2
        if head and goes_forward:
            joined += [
                replace(before, syllables=tuple(head), tied=True),
                replace(word, syllables=(both, *tail)),
            ]
        elif tail and not goes_forward:
            joined += [
                replace(before, syllables=(*head, both), tied=True),
                replace(word, syllables=tuple(tail)),
            ]
        else:
            joined.append(
                replace(
                    word,
                    text=f"{before.text} {word.text}",
                    span=(before.span[0], word.span[1]),
                    syllables=(*head, both, *tail),
                    tokens=range(before.tokens.start, word.tokens.stop),
                    forced_accent=before.forced_accent or word.forced_accent,
                    focus=before.focus or word.focus,
                )
            )
    return joined


def _vowel(syllable: SpokenSyllable) -> str:
    return syllable.phones[syllable.nucleus]


def _as_consonants(phones: Sequence[str], vowel: str) -> list[str]:
    """A vowel like the one that stays is lost in it, and so is an a."""
    alike = {"ɛ": "eɛ", "e": "eɛ", "ɔ": "oɔ", "o": "oɔ"}.get(vowel[0], vowel[0])
    kept = (
        phone if phone not in VOWELS else "" if phone in alike else _GLIDE_OF.get(phone, "")
        for phone in phones
    )
    return [phone for phone, _ in groupby(filter(None, kept))]

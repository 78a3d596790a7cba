"""What each speaker of a TextGrid says: tiers found by name, without the marks for pauses and noises."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from melos_live.formats.praat.phone_labels import as_ipa, is_arpabet, syllable_starts
from melos_live.formats.praat.textgrid import Interval, Tiers, Unit, named_tiers
from melos_live.text.tables import word_set

# These are also words or syllables ("sil-ver"), and are pauses only where no other tier says otherwise.
_PAUSE_WORDS = word_set("sil sp spn pau epi h# dummy gb fp")
_IN_BRACKETS = re.compile(r"<(?!unk>)[^<>]*>|\{[^{}]*\}|\[[^\[\]]*\]|\([^()]*\)", re.IGNORECASE)
_SAMPA_VOWELS = ("@", "{", "}", "&")
_SHORTEST = 0.001
_MOST_SHARED = 0.7  # Of a tier's time. One that shares more with another is a comment on it, and no speaker.


@dataclass(frozen=True, slots=True)
class SpeakerTiers:
    """The labelled intervals of one speaker. `phones` are in IPA, and `english` if they were in ARPAbet."""

    words: list[Interval] = field(default_factory=list)
    syllables: list[Interval] = field(default_factory=list)
    phones: list[Interval] = field(default_factory=list)
    english: bool = False

    def syllables_from_phones(self, word: Interval) -> list[list[Interval]]:
        """The phones of each of its syllables. Empty if it has no vowel."""
        phones = inside(self.phones, word)
        starts = syllable_starts([phone.text for phone in phones], self.english)
        return [phones[first:stop] for first, stop in pairwise([*starts, len(phones)])]


def speakers_of(tiers: Tiers) -> list[SpeakerTiers]:
    """In the order of their tiers."""
    by_speaker: dict[str, dict[Unit, list[Interval]]] = {}
    for speaker, unit, tier in named_tiers(tiers):
        by_speaker.setdefault(speaker, {}).setdefault(unit, tier)
    found: list[SpeakerTiers] = []
    for own in by_speaker.values():
        speaker_tiers = _spoken(own.get("words", []), own.get("syllables", []), own.get("phones", []))
        if _speech(speaker_tiers) and not any(overlays(_speech(speaker_tiers), _speech(it)) for it in found):
            found.append(speaker_tiers)
    return found


def sentence_tiers(tiers: Tiers) -> list[list[Interval]]:
    """The tiers, by whatever name, whose labels are running text: one a speaker, the wordiest first."""
    labelled = ([it for it in _trimmed(tier) if not is_mark(it.text)] for tier in tiers.values())
    # A tier of phones in SAMPA has spaces too, but few words of any length.
    wordy = [(sum(len(re.findall(r"[^\W\d_]{2,}", it.text)) for it in tier), tier) for tier in labelled]
    found: list[list[Interval]] = []
    for count, tier in sorted(wordy, key=lambda pair: -pair[0]):
        spaced = sum(len(it.text.split()) for it in tier)
        if tier and min(count, spaced) >= 1.5 * len(tier) and not any(overlays(tier, it) for it in found):
            found.append(tier)
    return found


def is_mark(label: str) -> bool:
    """Whether a label stands for a pause or a noise, as aligners write them.

    >>> [is_mark(label) for label in ("+", "@@", "<eps>", "{SL}", "dummy", "oui")]
    [True, True, True, True, True, False]
    """
    return (
        label.lower() in _PAUSE_WORDS
        or bool(_IN_BRACKETS.fullmatch(label))
        or not re.search(r"[^\W_]", label)
    )


def inside(tier: Sequence[Interval], outer: Interval) -> list[Interval]:
    """The intervals whose middles lie in `outer`."""
    first, stop = (bisect_left(tier, edge, key=lambda it: (it.start + it.end) / 2) for edge in outer[:2])
    return list(tier[first:stop])


def around(tier: Sequence[Interval], inner: Interval) -> Interval | None:
    middle = (inner.start + inner.end) / 2
    index = bisect_right(tier, middle, key=lambda interval: interval.start) - 1
    return tier[index] if index >= 0 and middle < tier[index].end else None


def overlays(tier: list[Interval], other: list[Interval]) -> bool:
    shared = sum(it.end - it.start for it in tier if around(other, it))
    return shared > _MOST_SHARED * sum(it.end - it.start for it in tier)


def _speech(speaker: SpeakerTiers) -> list[Interval]:
    return speaker.words or speaker.syllables or speaker.phones


def _spoken(words: list[Interval], syllables: list[Interval], phones: list[Interval]) -> SpeakerTiers:
    words, syllables, phones = map(_trimmed, (words, syllables, phones))
    sounds = [it for it in phones if it.text in _SAMPA_VOWELS or not is_mark(it.text)]
    labels = [it.text for it in sounds]
    sounds = [it._replace(text=ipa) for it, ipa in zip(sounds, as_ipa(labels), strict=True)]

    def is_said(word: Interval) -> bool:
        """A real "dummy" has phones or syllables, and a laugh's "@" has at most another."""
        parts = len(inside(sounds, word)) + len(
            [it for it in inside(syllables, word) if not is_mark(it.text)]
        )
        return not is_mark(word.text) or (word.text.lower() in _PAUSE_WORDS and parts > 1)

    said = list(filter(is_said, words))
    sung = [
        it
        for it in syllables
        if not is_mark(it.text) or (it.text.lower() in (*_PAUSE_WORDS, *_SAMPA_VOWELS) and around(said, it))
    ]
    if words:
        sounds = [it for it in sounds if (word := around(words, it)) is None or around(said, word)]
    return SpeakerTiers(said, sung, sounds, is_arpabet(labels))


def _trimmed(tier: Iterable[Interval]) -> list[Interval]:
    labelled = (it._replace(text=it.text.strip()) for it in tier)
    return [it for it in labelled if it.text and it.end - it.start >= _SHORTEST]

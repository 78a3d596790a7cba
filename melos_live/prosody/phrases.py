"""From a reading to timed, pitched syllables, one phrase at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from melos_live.contour.units import Floats
from melos_live.prosody import intent, rhythm
from melos_live.prosody.chance import Chance
from melos_live.prosody.delivery import Delivery, StyledModel
from melos_live.prosody.event_contexts import sound_contexts, spans
from melos_live.prosody.manner import Manner
from melos_live.prosody.melody import joined
from melos_live.prosody.model import SOUNDS
from melos_live.prosody.phrasing.reading import Reading
from melos_live.prosody.styles.moods import Arousal
from melos_live.score import Syllable
from melos_live.text.contexts.rows import Contexts
from melos_live.text.linking import parted
from melos_live.text.sentence import Sentence, SpokenSyllable

_LOWEST, _HIGHEST = 0.0, 127.0


@dataclass(frozen=True, slots=True)
class PhraseMaker:
    """All that settles how a sentence sounds. `speakers` has one for each word, in that word's mood."""

    sentence: Sentence
    contexts: Contexts
    reading: Reading
    speakers: Sequence[StyledModel]
    manner: Manner
    chance: Chance
    arousal: Arousal = field(default_factory=Arousal)

    def phrases(
        self, played: Sequence[Syllable] = (), clock: float = 0.0, first_number: int = 0
    ) -> Iterator[tuple[Syllable, ...]]:
        """What is left after `played`. The sentence starts at `clock`, with the phrase `first_number`."""
        sentence, reading, manner = self.sentence, self.reading, self.manner
        written = [(word, place) for word in sentence.words for place in range(len(word.syllables))]
        speakers = [
            own for own, word in zip(self.speakers, sentence.words, strict=True) for _ in word.syllables
        ]
        spoken = _as_spoken(sentence, reading)
        noise = self.chance.for_sound(len(written), len(SOUNDS))
        clock = played[-1].end + played[-1].pause if played else clock
        for number, phrase in enumerate(spans(reading.boundaries, "major"), first_number):
            if phrase.stop <= len(played):
                continue
            own, first = slice(phrase.start, phrase.stop), max(len(played) - phrase.start, 0)
            delivery, changes = self._delivery(phrase, speakers[own], noise[own])
            accents = list(reading.accents[own])
            intent.shape(delivery, accents, written[own], sentence, manner, self.arousal)
            contours = (delivery.keys[:, None] + manner.range * delivery.heights).clip(_LOWEST, _HIGHEST)
            if manner.compass:
                contours = _fitted(contours, *manner.compass)
            # A syllable's pitch is where it is heading, so that a scale or a MIDI note never lands half-way.
            pitches = np.round(contours, 4).mean(axis=1).tolist()
            for at in changes:
                contours[at] = joined(contours[at], delivery.durations[at], contours[at - 1, -1])
            if first:
                # In semitones, the join works whatever key and range were, and are now.
                contours[first] = joined(contours[first], delivery.durations[first], played[-1].contour[-1])
            curves = np.round(contours.clip(_LOWEST, _HIGHEST), 4).tolist()
            durations, pause = (delivery.durations / manner.tempo).tolist(), delivery.pause / manner.tempo
            velocities, syllables = rhythm.velocities(delivery.loudness).tolist(), []
            for at, (word, _) in enumerate(written[own][first:], first):
                syllables.append(
                    Syllable(
                        text=spoken[phrase[at]].text,
                        phonemes="".join(spoken[phrase[at]].phones),
                        span=word.span,
                        phrase=number,
                        accent=accents[at],
                        boundary=reading.boundaries[phrase[at]],
                        start=clock,
                        duration=durations[at],
                        pause=pause if at == len(phrase) - 1 else 0.0,
                        pitch=pitches[at],
                        contour=tuple(curves[at]),
                        velocity=velocities[at],
                        flattened=() if manner.range else _rises(delivery.heights[at]),
                    )
                )
                clock += durations[at]
            clock += pause
            yield tuple(syllables)

    def _delivery(
        self, phrase: range, speakers: Sequence[StyledModel], noise: Floats
    ) -> tuple[Delivery, list[int]]:
        """Each mood says the whole phrase, and gives its own words. Also where the mood changes."""
        finished = self.sentence.ending != "open"
        contexts = sound_contexts(self.contexts, self.reading, phrase, finished)
        boundaries = self.reading.boundaries[phrase.start : phrase.stop]
        final = finished and phrase.stop == len(self.contexts)
        delivery = speakers[0].deliver(contexts, boundaries, self.manner, noise, final)
        changes = [at for at in range(1, len(phrase)) if speakers[at] is not speakers[at - 1]]
        for at in changes:
            delivery.go_on_as(speakers[at].deliver(contexts, boundaries, self.manner, noise, final), at)
        return delivery, changes


def _fitted(contours: Floats, low: float, high: float) -> Floats:
    """Moves a phrase inside the limits, and narrows it if it must, so that its peaks are not cut flat."""
    pitches = contours.mean(axis=1)
    bottom, top = pitches.min(), pitches.max()
    if low <= bottom and top <= high:
        return contours
    narrowing = min((high - low) / max(top - bottom, 1e-6), 1.0)
    floor = min(max(bottom, low), high - narrowing * (top - bottom))
    fitted: Floats = floor + narrowing * (contours - bottom)
    return fitted


def _rises(heights: Floats) -> tuple[float, ...]:
    return tuple(np.round([heights.mean(), *heights], 4).tolist())


def _as_spoken(sentence: Sentence, reading: Reading) -> list[SpokenSyllable]:
    """No consonant is linked across a pause."""
    spoken = [syllable for word in sentence.words for syllable in word.syllables]
    for at, boundary in enumerate(reading.boundaries[:-1]):
        if boundary == "major":
            spoken[at : at + 2] = parted(spoken[at], spoken[at + 1])
    return spoken

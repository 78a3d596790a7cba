"""From a reading to timed, pitched syllables, one phrase at a time."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from melos_live.prosody import rhythm
from melos_live.prosody.chance import Chance
from melos_live.prosody.distributions import distributions
from melos_live.prosody.event_contexts import sound_contexts, spans
from melos_live.prosody.manner import Manner
from melos_live.prosody.melody import Melody, joined
from melos_live.prosody.model import SOUNDS, Model
from melos_live.prosody.phrasing.reading import Reading
from melos_live.prosody.styles.transform import Transform
from melos_live.score import Syllable
from melos_live.text.contexts.rows import Contexts
from melos_live.text.sentence import Sentence

_LOWEST, _HIGHEST = 0.0, 127.0


@dataclass(frozen=True, slots=True)
class StyledModel:
    """A language's model in one style: `transform` is the sum of the language's and the style's.

    `key` and `spread` belong to the voice, and are the same in every language.
    """

    model: Model
    transform: Transform
    key: float
    spread: float

    def phrases(
        self,
        sentence: Sentence,
        contexts: Contexts,
        reading: Reading,
        manner: Manner,
        chance: Chance,
        played: Sequence[Syllable] = (),
    ) -> Iterator[tuple[Syllable, ...]]:
        """What is left after `played`. Times and phrase numbers count from the start of the sentence."""
        transform, variation, finished = self.transform, manner.variation, sentence.ending != "open"
        key = self.key if manner.key is None else manner.key
        spread = self.spread * math.exp(transform.spread_gain) * manner.range
        written = [(word, syllable) for word in sentence.words for syllable in word.syllables]
        all_noise = chance.for_sound(len(written), len(SOUNDS))
        clock = played[-1].end + played[-1].pause if played else 0.0
        for number, phrase in enumerate(spans(reading.boundaries, "major")):
            if phrase.stop <= len(played):
                continue
            own, final = slice(phrase.start, phrase.stop), finished and phrase.stop == len(written)
            noise, first = all_noise[own], max(len(played) - phrase.start, 0)
            expected = distributions(
                self.model, transform, sound_contexts(contexts, reading, phrase, finished)
            )
            durations = rhythm.durations(expected, transform, variation, noise)
            melody = Melody(expected, durations, reading.boundaries[own], transform, variation, noise)
            if final:
                melody.end_as(sentence.ending, sentence.language)
            contours = key + spread * melody.contours()[first:]
            if first:
                # In semitones, the join works whatever key and range were, and are now.
                contours = joined(contours, durations[first:], played[-1].contour[-1])
            contours = np.round(contours.clip(_LOWEST, _HIGHEST), 4)
            pause = rhythm.pause(expected, transform, variation, noise, final) / manner.tempo
            syllables = []
            for at, duration, pitch, contour, velocity in zip(
                phrase[first:],
                (durations[first:] / manner.tempo).tolist(),
                contours.mean(axis=1).tolist(),
                contours.tolist(),
                rhythm.velocities(expected, variation, noise)[first:].tolist(),
                strict=True,
            ):
                word, spoken = written[at]
                syllables.append(
                    Syllable(
                        text=spoken.text,
                        phonemes="".join(spoken.phones),
                        span=word.span,
                        phrase=number,
                        accent=reading.accents[at],
                        boundary=reading.boundaries[at],
                        start=clock,
                        duration=duration,
                        pause=pause if at == phrase[-1] else 0.0,
                        pitch=pitch,
                        contour=tuple(contour),
                        velocity=velocity,
                    )
                )
                clock += duration
            clock += pause
            yield tuple(syllables)

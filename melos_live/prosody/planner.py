"""From text and a manner to a plan."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from melos_live.contour.units import Floats
from melos_live.errors import NOTHING_TO_SAY, InputError, nearest
from melos_live.prosody.chance import Chance
from melos_live.prosody.delivery import StyledModel
from melos_live.prosody.manner import Manner, Weights
from melos_live.prosody.model import Model
from melos_live.prosody.phrases import PhraseMaker
from melos_live.prosody.phrasing.decoder import Decoder
from melos_live.prosody.phrasing.reading import Reading
from melos_live.prosody.styles.moods import exclamation_arousal, with_moods
from melos_live.prosody.styles.style import Style, blend, transform_of
from melos_live.score import Plan, Syllable
from melos_live.text import reading as front_end
from melos_live.text.contexts.rows import Contexts, contexts
from melos_live.text.languages import PRELOADED, UNNAMED_LANGUAGE
from melos_live.text.respelling.own_words import NO_WORDS, OwnWords
from melos_live.text.sentence import Sentence


class Phrased(NamedTuple):
    """This is a sentence with its contexts, and the boundaries and accents that it is to be said with."""

    sentence: Sentence
    contexts: Contexts
    reading: Reading


class Planner:
    """The same call gives the same result.

    `models` loads a language's model.
    """

    def __init__(
        self, models: Callable[[str], Model], styles: Mapping[str, Style], own_words: OwnWords = NO_WORDS
    ) -> None:
        self.styles, self.own_words = styles, own_words
        self._arousal = exclamation_arousal(styles)
        self._model = cache(models)
        self._speaker = lru_cache(64)(self._blended)
        # A moving fader plans the same few sentences again and again.
        self._described = lru_cache(32)(self._describe)

    def warm_up(self, languages: Iterable[str] = PRELOADED) -> None:
        """Loads and runs everything once, so that the first text is planned as fast as any."""
        for language in languages:
            front_end.warm_up([language])
            self.plan("la la la", Manner(), language=language)

    def plan(
        self, text: str, manner: Manner, *, language: str = "auto", seed: int = 0, verse: bool = False
    ) -> Plan:
        sentences = self.phrase_text(text, manner, language=language, seed=seed, verse=verse)
        made = list(self.plan_phrases(sentences, manner, seed))
        syllables = tuple(syllable for _, phrase in made for syllable in phrase)
        return Plan(text, made[0][0], dict(manner.style), seed, syllables)

    def phrase_text(
        self, text: str, manner: Manner, *, language: str = "auto", seed: int = 0, verse: bool = False
    ) -> Iterator[Phrased]:
        """Does the first half of `plan`, a sentence at a time. Raises InputError if there are none."""
        sentence = None
        for sentence in front_end.read_sentences(
            text, language=language, verse=verse, own_words=self.own_words
        ):
            yield self._phrased(sentence, manner, seed)
        if sentence is None:
            from melos_live.text.notices import unreadable

            raise InputError(unreadable(text, language) or NOTHING_TO_SAY)

    def plan_phrases(
        self, sentences: Iterable[Phrased], manner: Manner, seed: int = 0
    ) -> Iterator[tuple[str, tuple[Syllable, ...]]]:
        """Does the second half: gives each phrase with its language, as it is asked for, and forgets it."""
        clock, number = 0.0, 0
        for phrased in sentences:
            for phrase in self._maker(phrased, manner, seed).phrases((), clock, number):
                yield phrased.sentence.language, phrase
                last = phrase[-1]
                clock, number = last.end + last.pause, last.phrase + 1

    def phrases(
        self,
        sentence: Sentence,
        manner: Manner,
        seed: int,
        played: Sequence[Syllable] = (),
        reading: Reading | None = None,
    ) -> Iterator[tuple[Syllable, ...]]:
        """The phrases left after `played`, whose events are kept and whose pitch they join.

        Times and phrase numbers count from the start of the sentence. `reading` is followed if it is given.
        The last phrase of an open sentence may be unfinished: it then has no major boundary and no pause.
        """
        played = played[: sum(len(word.syllables) for word in sentence.words)]
        return self._maker(self._phrased(sentence, manner, seed, played, reading), manner, seed).phrases(
            played
        )

    def alternatives(self, sentence: Sentence, manner: Manner, count: int) -> list[Reading]:
        """The `count` best readings, best first; fewer if the sentence has no more."""
        return self.decoder(sentence, manner).best(count)

    def decoder(self, sentence: Sentence, manner: Manner, played: Sequence[Syllable] = ()) -> Decoder:
        """A sentence is phrased in the mood of most of its words."""
        speaker = Counter(self._speakers(sentence, manner)).most_common(1)[0][0]
        return Decoder(sentence, self._described(sentence)[1], speaker.transform, manner.phrasing, played)

    def spread(self, manner: Manner) -> float:
        """The semitones by which a melody in this style and mood deviates from its key."""
        return self._speaker(UNNAMED_LANGUAGE, manner.style, manner.mood).spread

    def _phrased(
        self,
        sentence: Sentence,
        manner: Manner,
        seed: int,
        played: Sequence[Syllable] = (),
        reading: Reading | None = None,
    ) -> Phrased:
        described = self._described(sentence)[0]
        if reading is None or len(reading.boundaries) != len(described):
            reading = self.decoder(sentence, manner, played).draw(
                manner.variation, Chance(seed, sentence.index)
            )
        elif played:
            reading = Reading(
                (*(syllable.boundary for syllable in played), *reading.boundaries[len(played) :]),
                (*(syllable.accent for syllable in played), *reading.accents[len(played) :]),
            )
        return Phrased(sentence, described, reading)

    def _maker(self, phrased: Phrased, manner: Manner, seed: int) -> PhraseMaker:
        speakers, chance = self._speakers(phrased.sentence, manner), Chance(seed, phrased.sentence.index)
        return PhraseMaker(*phrased, speakers, manner, chance, self._arousal)

    def _speakers(self, sentence: Sentence, manner: Manner) -> list[StyledModel]:
        """One for each word. A mark in the text takes the place of the control."""
        moods = [manner.mood if word.mood is None else word.mood for word in sentence.words]
        speakers = {mood: self._speaker(sentence.language, manner.style, mood) for mood in set(moods)}
        return [speakers[mood] for mood in moods]

    def _describe(self, sentence: Sentence) -> tuple[Contexts, Floats]:
        """The contexts and the log-odds of events, which no control changes."""
        model = self._model(sentence.language)
        described = contexts(sentence, model.lexicon)
        return described, model.events.predict(described)

    def _blended(self, language: str, weights: Weights, moods: Weights) -> StyledModel:
        style = moved = blend((self._style(name), weight) for name, weight in weights)
        if moods:
            added = ((self._style(name), amount) for name, amount in moods)
            moved = with_moods(style, added, self._style("neutral"))
        model = self._model(language)
        transform = model.average + transform_of(moved)
        return StyledModel(model, transform, style.key, moved.spread, moved.key - style.key)

    def _style(self, name: str) -> Style:
        if name not in self.styles:
            near = nearest(name, self.styles, only_close=True)
            cure = f"Did you mean {near}?" if near else f"Choose from {', '.join(self.styles)}."
            raise InputError(f"There is no style {name!r}. {cure}")
        return self.styles[name]

"""From text and a manner to a plan."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache

from melos_live.contour.units import Floats
from melos_live.errors import NOTHING_TO_SAY, InputError, nearest
from melos_live.prosody.chance import Chance
from melos_live.prosody.manner import Manner, Weights
from melos_live.prosody.model import Model
from melos_live.prosody.phrases import StyledModel
from melos_live.prosody.phrasing.decoder import Decoder
from melos_live.prosody.phrasing.reading import Reading
from melos_live.prosody.styles.style import Style, blend, transform_of
from melos_live.score import Plan, Syllable
from melos_live.text import reading as front_end
from melos_live.text.contexts.rows import Contexts, contexts
from melos_live.text.sentence import Sentence


class Planner:
    """The same call gives the same result.

    `models` loads a language's model.
    """

    def __init__(self, models: Callable[[str], Model], styles: Mapping[str, Style]) -> None:
        self.styles = styles
        self._model = cache(models)
        self._speaker = lru_cache(64)(self._blended)
        # A moving fader plans the same few sentences again and again.
        self._described = lru_cache(32)(self._describe)

    def warm_up(self, languages: Iterable[str] = front_end.LANGUAGES) -> None:
        """Loads and runs everything once, so that the first text is planned as fast as any."""
        for language in languages:
            front_end.warm_up([language])
            self.plan("la la la", Manner(), language=language)

    def plan(
        self, text: str, manner: Manner, *, language: str = "auto", seed: int = 0, verse: bool = False
    ) -> Plan:
        syllables: list[Syllable] = []
        languages = []
        for sentence in front_end.read_sentences(text, language=language, verse=verse):
            languages.append(sentence.language)
            before = syllables[-1] if syllables else None
            clock, number = (before.end + before.pause, before.phrase + 1) if before else (0.0, 0)
            for phrase in self.phrases(sentence, manner, seed):
                syllables += [replace(s, start=clock + s.start, phrase=number + s.phrase) for s in phrase]
        if not syllables:
            raise InputError(front_end.unreadable(text) or NOTHING_TO_SAY)
        return Plan(text, languages[0], dict(manner.style), seed, tuple(syllables))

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
        """
        speaker, chance = self._speaker(sentence.language, manner.style), Chance(seed, sentence.index)
        described, log_odds = self._described(sentence)
        played = played[: len(described)]
        if reading is None or len(reading.boundaries) != len(described):
            decoder = Decoder(sentence, log_odds, speaker.transform, manner.phrasing, played)
            reading = decoder.draw(manner.variation, chance)
        elif played:
            reading = Reading(
                (*(syllable.boundary for syllable in played), *reading.boundaries[len(played) :]),
                (*(syllable.accent for syllable in played), *reading.accents[len(played) :]),
            )
        return speaker.phrases(sentence, described, reading, manner, chance, played)

    def alternatives(self, sentence: Sentence, manner: Manner, count: int) -> list[Reading]:
        """The `count` best readings, best first; fewer if the sentence has no more."""
        return self.decoder(sentence, manner).best(count)

    def decoder(self, sentence: Sentence, manner: Manner) -> Decoder:
        speaker = self._speaker(sentence.language, manner.style)
        return Decoder(sentence, self._described(sentence)[1], speaker.transform, manner.phrasing)

    def _describe(self, sentence: Sentence) -> tuple[Contexts, Floats]:
        """The contexts and the log-odds of events, which no control changes."""
        model = self._model(sentence.language)
        described = contexts(sentence, model.lexicon)
        return described, model.events.predict(described)

    def _blended(self, language: str, weights: Weights) -> StyledModel:
        for name, _ in weights:
            if name not in self.styles:
                near = nearest(name, self.styles, only_close=True)
                cure = f"Did you mean {near}?" if near else f"Choose from {', '.join(self.styles)}."
                raise InputError(f"There is no style {name!r}. {cure}")
        style, model = blend((self.styles[name], weight) for name, weight in weights), self._model(language)
        return StyledModel(model, model.average + transform_of(style), style.key, style.spread)

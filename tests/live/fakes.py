"""A planner whose output can be written out by hand, and a port that keeps what it is given."""

import os
from dataclasses import dataclass, replace
from types import SimpleNamespace

from melos_live.live import events
from melos_live.prosody.phrasing.reading import Reading
from melos_live.prosody.styles.style import Style
from melos_live.score import Plan, Syllable
from melos_live.text import reading as front_end
from melos_live.text.languages import PRELOADED
from melos_live.text.respelling.own_words import NO_WORDS

STYLES = {
    name: Style(name, f"A {name} style", "", key, 4.0, 2.0, 8.0)
    for name, key in [("neutral", 60.0), ("sermon", 50.0), ("sport", 70.0)]
}


@dataclass(frozen=True)
class FakeReading:
    rank: int

    def marked(self, sentence):
        return f"{self.rank + 1}: {' '.join(word.text for word in sentence.words)}"


class FakePlanner:
    """A syllable lasts 0.25 s. A phrase ends at punctuation or after six words, and rests 0.5 s.

    The pitch is the key (neutral 60, sermon 50, sport 70), raised by the seed's last two digits as cents
    and by the rank of a picked reading; a contour rises two semitones through it. The word "crash" kills the
    process, and "oops" raises.
    """

    own_words = NO_WORDS

    styles = STYLES

    def warm_up(self, languages=PRELOADED):
        front_end.warm_up(["en"])

    def alternatives(self, sentence, manner, count):
        return [FakeReading(rank) for rank in range(count)]

    def spread(self, manner):
        return 2.0

    def decoder(self, sentence, manner):
        count = sum(len(word.syllables) for word in sentence.words)
        return SimpleNamespace(draw=lambda *_: Reading(("none",) * count, (False,) * count))

    def phrases(self, sentence, manner, seed, played=(), reading=None):
        _misbehave([word.text for word in sentence.words])
        key = sum(STYLES[name].key * weight for name, weight in manner.style)
        pitch = (key if manner.key is None else manner.key) + seed % 100 / 100 + getattr(reading, "rank", 0)
        contour = tuple(pitch + manner.range * step for step in (-1, -0.5, 0, 0.5, 1))
        phrase, number, words, position, start = [], 0, 0, 0, 0.0
        for word in sentence.words:
            words += 1
            last = word is sentence.words[-1] and sentence.ending != "open"
            closes = word.punctuation or words == 6 or last or word.forced_boundary != "none"
            for spoken in word.syllables:
                major = bool(closes) and spoken is word.syllables[-1]
                syllable = Syllable(
                    spoken.text, "".join(spoken.phones), word.span, number, word.forced_accent,
                    "major" if major else "none", start, 0.25 / manner.tempo, major * 0.5 / manner.tempo,
                    pitch, contour, 0.5, flattened=() if manner.range else (0, -1, -0.5, 0, 0.5, 1),
                )  # fmt: skip
                phrase += [syllable] if position >= len(played) else []
                position, start = position + 1, syllable.end + syllable.pause
            if closes:
                if phrase:
                    yield tuple(phrase)
                phrase, number, words = [], number + 1, 0
        if phrase:
            yield tuple(phrase)

    def plan(self, text, manner, *, language="auto", seed=0, verse=False):
        syllables, start, number = [], 0.0, 0
        for sentence in front_end.read_sentences(text, language=language, verse=verse):
            for phrase in self.phrases(sentence, manner, seed):
                for syllable in phrase:
                    syllables.append(replace(syllable, start=start, phrase=number))
                    start += syllable.duration + syllable.pause
                number += 1
        return Plan(text, "en", dict(manner.style), seed, tuple(syllables))


def _misbehave(words):
    if "crash" in words:
        os._exit(1)
    if "oops" in words:
        raise RuntimeError("oops")


class Recorder:
    """`arrivals` pairs each event with the time at which it came."""

    def __init__(self, engine, ahead=0.0):
        self.ahead, self.arrivals, self._clock = ahead, [], engine.clock
        engine.attach(self)

    def handle(self, event):
        self.arrivals.append((self._clock.now(), event))

    def of(self, *kinds):
        return [event for _, event in self.arrivals if isinstance(event, kinds)]

    @property
    def syllables(self):
        return [event.syllable for event in self.of(events.SyllableEvent)]

    @property
    def said(self):
        return [(round(syllable.start, 3), syllable.text) for syllable in self.syllables]

    @property
    def pitches(self):
        return [round(syllable.pitch, 2) for syllable in self.syllables]

    @property
    def errors(self):
        return [event.message for event in self.of(events.ErrorEvent)]

    @property
    def done(self):
        return [round(event.time, 3) for event in self.of(events.DoneEvent)]

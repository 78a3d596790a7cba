"""A whole plan as sound, for files."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby, islice

from melos_live.contour.units import Floats
from melos_live.score import Plan, Syllable
from melos_live.sound.catalogue import SOUNDS
from melos_live.sound.mixer import Mixer

_BLOCK = 512
_LONGEST_PHRASE = 200  # Syllables that are held at once.

Sung = Iterator[tuple[Syllable, Floats]]


def sung(
    plan: Plan,
    rate: int,
    sound: str,
    *,
    languages: Iterable[str] = (),
    timbre: str | None = None,
    warn: Callable[[str], object] = lambda line: None,
) -> Sung:
    """Each syllable with its samples, made as they are asked for.

    `languages` has one for each syllable; without it they are told from the phones.
    """
    from melos_live.sound.speech.phones import languages_of

    voice = SOUNDS[sound].load()(rate)
    pairs = zip(plan.syllables, languages or languages_of(plan), strict=True)
    for (_, language), group in groupby(pairs, lambda pair: (pair[0].phrase, pair[1])):
        while phrase := [syllable for syllable, _ in islice(group, _LONGEST_PHRASE)]:
            voice.expect(phrase, [language] * len(phrase))
            if notice := voice.prepare(phrase, language, timbre):
                warn(notice)
            for syllable in phrase:
                yield syllable, voice.sing(syllable, language)


def mono_blocks(syllables: Sung, rate: int, seconds: float) -> Iterator[Floats]:
    """Blocks within -1 and 1, for so many seconds or to the end of the last sound, in constant memory."""
    mixer, end = Mixer(rate), math.ceil(seconds * rate)

    def until(position: int) -> Iterator[Floats]:
        while mixer.position < position:
            yield mixer.read(min(_BLOCK, position - mixer.position))[:, 0]

    for syllable, sound in syllables:
        yield from until(start := round(syllable.start * rate))
        mixer.add("", start, sound)
        end = max(end, start + len(sound))
    yield from until(end)


def sound_blocks(plan: Plan, rate: int, sound: str, timbre: str | None = None) -> Iterator[Floats]:
    """The plan in the sound of that name."""
    return mono_blocks(sung(plan, rate, sound, timbre=timbre), rate, plan.duration)

"""A whole plan as sound, for files."""

import math
from collections.abc import Callable, Iterator

from melos_live.contour.units import Floats
from melos_live.score import Plan, Syllable
from melos_live.sound.catalogue import SOUNDS
from melos_live.sound.mixer import Mixer

_BLOCK = 512


def plan_blocks(plan: Plan, rate: int, sing: Callable[[Syllable], Floats]) -> Iterator[Floats]:
    """Mono blocks within -1 and 1, to the end of the plan or of its last sound, in constant memory."""
    mixer, end = Mixer(rate), math.ceil(plan.duration * rate)

    def until(position: int) -> Iterator[Floats]:
        while mixer.position < position:
            yield mixer.read(min(_BLOCK, position - mixer.position))[:, 0]

    for syllable in plan.syllables:
        yield from until(start := round(syllable.start * rate))
        sound = sing(syllable)
        mixer.add("", start, sound)
        end = max(end, start + len(sound))
    yield from until(end)


def sound_blocks(plan: Plan, rate: int, sound: str) -> Iterator[Floats]:
    """The plan in the sound of that name."""
    voice = SOUNDS[sound].load()(rate)
    if SOUNDS[sound].speaks:
        from melos_live.sound.speech.phones import languages_of

        voice.expect(plan.syllables, languages_of(plan))
    return plan_blocks(plan, rate, voice.sing)

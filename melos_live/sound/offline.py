"""This module sings whole plans and runs them through the mixer, as files need."""

import heapq
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import groupby, islice
from typing import TYPE_CHECKING

from melos_live.contour.units import Floats
from melos_live.score import Plan, Syllable
from melos_live.sound.catalogue import OFF, SOUNDS, Timing
from melos_live.sound.mixer import BLOCK, Mixer
from melos_live.sound.timing import load_voices

if TYPE_CHECKING:
    from melos_live.sound.source.library import TapeLibrary

_LONGEST_READ = 32 * BLOCK
_LONGEST_PHRASE = 200  # Syllables that are held at once.

Notes = Iterable[tuple[Syllable, Floats]]
FaderMove = tuple[float, float, float, float, float]  # Its time, gain, pan, place and room.


def sing_plan(
    plan: Plan,
    rate: int,
    sound: str,
    *,
    languages: Iterable[str] = (),
    timbre: str | None = None,
    warn: Callable[[str], object] = lambda line: None,
    timing: Timing = "free",
    tapes: "Callable[[], TapeLibrary] | None" = None,
) -> Notes:
    """Each syllable with its samples, made as they are asked for. The sound `off` gives none.

    `languages` has one for each syllable; without it they are told from the phones. A syllable whose sound
    comes before its note is given with that earlier start.
    """
    from melos_live.sound.speech.phones import forget_what_was_said, languages_of

    if sound == OFF:
        return
    voice = load_voices(sound, tapes)(rate)
    if SOUNDS[sound].speaks:
        forget_what_was_said()
    pairs = zip(plan.syllables, languages or languages_of(plan), strict=True)
    for (_, language), group in groupby(pairs, lambda pair: (pair[0].phrase, pair[1])):
        while phrase := [syllable for syllable, _ in islice(group, _LONGEST_PHRASE)]:
            voice.expect(phrase, [language] * len(phrase))
            if notice := voice.prepare(phrase, language, timbre, timing):
                warn(notice)
            for syllable in phrase:
                early, samples = voice.sing(syllable, language, timing, syllable.start)
                start = (round(syllable.start * rate) - early) / rate
                yield replace(syllable, start=start) if early else syllable, samples
                while voice.notices:
                    warn(voice.notices.pop(0))


def mix_voices(
    mixer: Mixer, voices: Mapping[str, tuple[Notes, Iterable[FaderMove]]], seconds: float
) -> Iterator[Floats]:
    """The mix in blocks, for so many seconds or to the end of the last sound, in constant memory."""

    def play_notes(voice: str, notes: Notes) -> Iterator[float]:
        for syllable, samples in notes:
            mixer.add(voice, syllable.start, syllable.duration, samples)
            yield syllable.start

    def move_fader(voice: str, moves: Iterable[FaderMove]) -> Iterator[float]:
        for when, *values in moves:
            mixer.move_fader(voice, when, *values)
            yield when

    # Merging keeps each stream one step ahead, so all that comes before the time it gives is in the mixer.
    streams = [play_notes(voice, notes) for voice, (notes, _) in voices.items()]
    streams += [move_fader(voice, moves) for voice, (_, moves) in voices.items()]
    for when in heapq.merge(*streams):
        while (ready := (mixer.sample_at(when) - mixer.position) // BLOCK * BLOCK) > 0:
            yield mixer.read(min(ready, _LONGEST_READ))
    end = max(math.ceil(seconds * mixer.rate), mixer.end)
    while (left := end - mixer.position) > 0:
        block = mixer.read(min(math.ceil(left / BLOCK) * BLOCK, _LONGEST_READ))
        if mixer.end > mixer.position:  # The room rings on.
            end = max(end, mixer.end)
        yield block[: len(block) - max(mixer.position - end, 0)]


def sound_blocks(plan: Plan, rate: int, sound: str, timbre: str | None = None) -> Iterator[Floats]:
    """One plan in the sound of that name, as blocks of a single channel."""
    voices = {"": (sing_plan(plan, rate, sound, timbre=timbre), ())}
    return (block[:, 0] for block in mix_voices(Mixer(rate, 1), voices, plan.duration))

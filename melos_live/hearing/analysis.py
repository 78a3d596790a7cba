"""A recording's prosody, as a plan."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import InputError
from melos_live.hearing.pitch_track import PitchTrack, resampled, track_pitch
from melos_live.hearing.speaker import Sounded, SpeakerProfile, stylize
from melos_live.hearing.spectra import HOP, RATE, STEP
from melos_live.hearing.survey import survey
from melos_live.hearing.syllable_times import syllable_times
from melos_live.hearing.tracker import Frames
from melos_live.hearing.world import has_world
from melos_live.score import Plan, Syllable
from melos_live.text.languages import UNNAMED_LANGUAGE, language_named

_WORLD_BLOCK = 20 * RATE
_ACQUAINTANCE = 30  # syllables heard before the first is judged


@dataclass(frozen=True, slots=True)
class Analysis:
    """`plan` has no syllables if no voice was heard."""

    plan: Plan
    track: PitchTrack


def analyze(samples: Floats, rate: int, text: str = "", language: str = "auto") -> Analysis:
    sound = resampled(samples, rate)
    return analyze_blocks(lambda: [sound], text, language)


def analyze_blocks(
    blocks: Callable[[], Iterable[Floats]], text: str = "", language: str = "auto", live_tracker: bool = False
) -> Analysis:
    """`blocks` gives the sound at RATE, anew on each call. With no text, it is never held whole."""
    frames = survey(blocks())
    hertz = frames.hertz if live_tracker or not has_world() else _world_hertz(blocks(), frames.hertz)
    track = PitchTrack(STEP, hertz)
    if text.strip():
        return Analysis(_spelled(np.concatenate(list(blocks())), frames, track, text, language), track)
    speaker, sounds = _measure(syllable_times(frames), frames, track)
    syllables = _closed([speaker.judge(sounded) for sounded in sounds])
    return Analysis(Plan("", UNNAMED_LANGUAGE if language == "auto" else language, {}, 0, syllables), track)


def _world_hertz(blocks: Iterable[Floats], heard: Floats) -> Floats:
    """WORLD's pitch where the live tracker bears it out: alone, it strays at consonants and follows hum."""
    world = np.zeros(len(heard))
    for index, block in enumerate(_regrouped(blocks)):
        first, count = index * _WORLD_BLOCK // HOP, len(block) // HOP
        world[first : first + count] = track_pitch(block, RATE).hertz[:count]
    hertz = np.where(np.abs(world - heard) < 0.03 * heard, world, heard)
    return _without_scraps(hertz)


def _without_scraps(hertz: Floats) -> Floats:
    """Unvoices any run under 30 ms that is cut off from its neighbours, by silence or by a leap."""
    leaps = np.abs(np.diff(hertz)) > 0.15 * np.minimum(hertz[1:], hertz[:-1])
    runs = np.concatenate(([0], np.cumsum(leaps)))
    return np.where(np.bincount(runs)[runs] < 3, 0.0, hertz)


def _regrouped(blocks: Iterable[Floats]) -> Iterator[Floats]:
    pending = np.zeros(0)
    for block in blocks:
        pending = np.concatenate((pending, block))
        while len(pending) >= _WORLD_BLOCK:
            yield pending[:_WORLD_BLOCK]
            pending = pending[_WORLD_BLOCK:]
    if len(pending) >= HOP:
        yield pending


def _measure(
    times: Sequence[tuple[float, float]], frames: Frames, track: PitchTrack
) -> tuple[SpeakerProfile, list[Sounded]]:
    """The syllables between these times, and a judge who knows how the recording begins."""
    speaker = SpeakerProfile()
    if not times or not track.hertz.any():
        return speaker, []
    around = track.pitch_at([(start + end) / 2 for start, end in times]).tolist()
    resumptions = [start for start, _ in times[1:]] + [max((len(track.hertz) - 1) * STEP, times[-1][1])]
    sounds = []
    for (start, end), resumes, otherwise in zip(times, resumptions, around, strict=True):
        first = min(round(start / STEP), len(track.hertz) - 1)
        inside = slice(first, max(round(end / STEP), first + 1))
        pitch, contour = stylize(track.hertz[inside], otherwise)
        loudness = float(frames.loudness[inside].max())
        sounds.append(Sounded(start, end - start, max(resumes - end, 0.0), pitch, contour, loudness))
    for sounded in sounds[:_ACQUAINTANCE]:
        speaker.remember(sounded)
    return speaker, sounds


def _spelled(samples: Floats, frames: Frames, track: PitchTrack, text: str, language: str) -> Plan:
    from melos_live.hearing.alignment.aligner import align
    from melos_live.text.reading import read_sentences, unreadable

    sentences = list(read_sentences(text, language=language))
    if not sentences:
        raise InputError(
            unreadable(text) or "The transcript has no word in it. Give the words that are spoken."
        )
    if not track.hertz.any():
        raise InputError(
            "There is no voice in the recording to fit the text to. Check that it is the right file."
        )
    speaker, sounds = _measure(align(samples, RATE, sentences), frames, track)
    written = [
        (sentence.language, word, spoken)
        for sentence in sentences
        for word in sentence.words
        for spoken in word.syllables
    ]
    syllables: list[Syllable] = []
    for (tongue, word, spoken), sounded in zip(written, sounds, strict=True):
        may_accent = spoken.stress > 0 or not language_named(tongue).melody.accent_needs_stress
        judged = speaker.judge(sounded, may_accent=may_accent, ends_word=spoken is word.syllables[-1])
        syllables.append(replace(judged, text=spoken.text, phonemes="".join(spoken.phones), span=word.span))
    return Plan(text, sentences[0].language, {}, 0, _closed(syllables))


def _closed(syllables: list[Syllable]) -> tuple[Syllable, ...]:
    """The recording's end is a major boundary, however soon it comes."""
    return (*syllables[:-1], *(replace(last, boundary="major") for last in syllables[-1:]))

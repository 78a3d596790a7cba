"""A recording's prosody, as a plan."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import InputError, InputWarning
from melos_live.hearing.long_phrases import divided
from melos_live.hearing.network import PAST_VOWEL
from melos_live.hearing.notes import as_heard, vowel_frame
from melos_live.hearing.pitch_track import PitchTrack, resampled, track_pitch
from melos_live.hearing.places import Place, written_places
from melos_live.hearing.speaker import Sounded, SpeakerProfile, stylize
from melos_live.hearing.spectra import HOP, RATE, STEP
from melos_live.hearing.stretches import Recognise, Span, sounds_of, stretches
from melos_live.hearing.survey import survey
from melos_live.hearing.syllable_times import syllable_times
from melos_live.hearing.tracker import Frames
from melos_live.hearing.world import has_world
from melos_live.music.vowels import joined
from melos_live.score import Plan, Syllable
from melos_live.text.languages import UNNAMED_LANGUAGE, language_named

_WORLD_BLOCK = 20 * RATE
_ACQUAINTANCE = 30  # syllables heard before the first is judged
_SAME_VOWEL = 0.12  # seconds
_DOUBT = (
    "The transcript does not match the recording well, so its syllables may be misplaced. "
    "Check its words and its language."
)


@dataclass(frozen=True, slots=True)
class Analysis:
    """`plan` has no syllables if no voice was heard."""

    plan: Plan
    track: PitchTrack


def analyze(samples: Floats, rate: int, text: str = "", language: str = "auto") -> Analysis:
    sound = resampled(samples, rate)
    return analyze_blocks(lambda: [sound], text, language)


def analyze_blocks(
    blocks: Callable[[], Iterable[Floats]],
    text: str = "",
    language: str = "auto",
    live_tracker: bool = False,
    recognise: Recognise | None = None,
) -> Analysis:
    """`blocks` gives the sound at RATE, anew on each call. With no text, it is never held whole.

    `recognise` finds the words where no text is given.
    """
    frames = survey(blocks())
    hertz = frames.hertz if live_tracker or not has_world() else _world_hertz(blocks(), frames.hertz)
    track = PitchTrack(STEP, hertz)
    if text.strip():
        return Analysis(_spelled(np.concatenate(list(blocks())), frames, track, text, language), track)
    heard = syllable_times(frames)
    if recognise and heard and track.hertz.any():
        text, places = _recognised(blocks, heard, recognise)
    else:
        text, places = "", [Place(span) for span in heard]
    tongues = Counter(it.language for it in places if it.language).most_common(1)
    language = tongues[0][0] if tongues else UNNAMED_LANGUAGE if language == "auto" else language
    return Analysis(Plan(text, language, {}, 0, _judged(places, frames, track)), track)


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
        inside = _frames_of(start, end, track)
        pitch, contour = stylize(track.hertz[inside], otherwise)
        loudness = float(frames.loudness[inside].max())
        sounds.append(Sounded(start, end - start, max(resumes - end, 0.0), pitch, contour, loudness))
    for sounded in sounds[:_ACQUAINTANCE]:
        speaker.remember(sounded)
    return speaker, sounds


def _frames_of(start: float, end: float, track: PitchTrack) -> slice:
    first = min(round(start / STEP), len(track.hertz) - 1)
    return slice(first, max(round(end / STEP), first + 1))


def _with_notes(
    syllable: Syllable, frames: Frames, track: PitchTrack, aligned: float | None = None
) -> Syllable:
    """Gives the syllable its vowel and notes. The time of an `aligned` vowel is a second opinion."""
    inside = _frames_of(syllable.start, syllable.end, track)
    loudness = frames.loudness[inside]
    vowel = vowel_frame(frames.chances[inside, PAST_VOWEL], loudness) * STEP
    if aligned is not None:
        # Where the two are far apart, it is the aligner that has slipped on an acted line.
        other = aligned - syllable.start
        vowel = (vowel + other) / 2 if abs(other - vowel) < _SAME_VOWEL else vowel
    return as_heard(syllable, track.hertz[inside], loudness, vowel)


def _spelled(samples: Floats, frames: Frames, track: PitchTrack, text: str, language: str) -> Plan:
    from melos_live.hearing.alignment.aligner import scored_alignment
    from melos_live.text.notices import unreadable
    from melos_live.text.reading import read_sentences

    sentences = list(read_sentences(text, language=language))
    if not sentences:
        raise InputError(
            unreadable(text) or "The transcript has no word in it. Give the words that are spoken."
        )
    if not track.hertz.any():
        raise InputError(
            "There is no voice in the recording to fit the text to. Check that it is the right file."
        )
    alignment = scored_alignment(samples, RATE, sentences)
    if alignment.is_doubtful:
        # Acted or shouted lines score as low as wrong ones, so the user is the judge.
        warnings.warn(_DOUBT, InputWarning, stacklevel=2)
    return Plan(
        text, sentences[0].language, {}, 0, _judged(written_places(sentences, alignment), frames, track)
    )


def _recognised(
    blocks: Callable[[], Iterable[Floats]], heard: Sequence[Span], recognise: Recognise
) -> tuple[str, list[Place]]:
    from melos_live.hearing.alignment.recognised import aligned_stretches

    spans = stretches(heard)
    said = list(recognise(sounds_of(blocks(), spans), len(spans)))
    return aligned_stretches(zip(spans, sounds_of(blocks(), spans), said, strict=True), heard)


def _judged(places: Sequence[Place], frames: Frames, track: PitchTrack) -> tuple[Syllable, ...]:
    speaker, sounds = _measure([it.time for it in places], frames, track)
    syllables = []
    for place, sounded in zip(places, sounds, strict=False):  # With no voice, nothing is measured.
        if not (word := place.word) or not (spoken := place.spoken):
            syllables.append(_with_notes(speaker.judge(sounded), frames, track))
            continue
        may_accent = spoken.stress > 0 or not language_named(place.language).melody.accent_needs_stress
        judged = speaker.judge(sounded, may_accent=may_accent, ends_word=spoken is word.syllables[-1])
        judged = _with_notes(judged, frames, track, place.vowel)
        syllables.append(replace(judged, text=spoken.text, phonemes="".join(spoken.phones), span=word.span))
    return _closed(syllables)


def _closed(syllables: list[Syllable]) -> tuple[Syllable, ...]:
    """The recording's end is a major boundary, however soon it comes."""
    syllables = joined(list(divided(syllables)))
    return (*syllables[:-1], *(replace(last, boundary="major") for last in syllables[-1:]))

"""The pitch and the power of a corpus's recordings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from melos_live.contour.units import Floats
from melos_live.formats.audio import read_audio
from melos_live.hearing.pitch_track import PitchTrack, track_pitch
from melos_live.hearing.spectra import RATE
from melos_live.training.corpora.cache import Arrays, Cache
from melos_live.training.corpora.measurement import POWER_STEP

Limits = tuple[float, float]
_ANY_VOICE = (60.0, 700.0)
_STEP = 0.01
_CLIPS_FOR_LIMITS = 25


@dataclass(frozen=True, slots=True)
class Tracks:
    """`powers` is the mean square of every POWER_STEP."""

    pitch: PitchTrack
    powers: Floats


def world_tracks(audio: Path, cache: Cache) -> Tracks:
    """By the tracker that `melos analyze` uses, which suits calm reading."""
    return _tracks("world", audio, "", lambda sound: track_pitch(sound, RATE), cache)


def praat_tracks(audio: Path, limits: Limits | None, cache: Cache) -> Tracks:
    """By Praat, between a speaker's `limits`; with none, between those that a first pass finds here.

    Without parselmouth, by the tracker that `melos analyze` uses.
    """
    if not _has_praat():
        return world_tracks(audio, cache)

    def track(sound: Floats) -> PitchTrack:
        return _praat(sound, limits or _limits_of(_praat(sound, _ANY_VOICE).hertz))

    return _tracks("praat", audio, str(limits), track, cache)


def speaker_limits(recordings: Sequence[Path], cache: Cache) -> Limits:
    """The floor and ceiling of one speaker's pitch, from a first pass over some of the recordings."""
    some = recordings[:: 1 + len(recordings) // _CLIPS_FOR_LIMITS]
    return _limits_of(np.concatenate([praat_tracks(each, _ANY_VOICE, cache).pitch.hertz for each in some]))


def _limits_of(hertz: Floats) -> Limits:
    if not hertz.any():
        return _ANY_VOICE
    low, high = np.percentile(hertz[hertz > 0], [25, 75])
    return float(round(max(0.62 * low, 50.0))), float(round(min(2.0 * high, 800.0)))


def _has_praat() -> bool:
    from importlib.util import find_spec

    return find_spec("parselmouth") is not None


def _praat(sound: Floats, limits: Limits) -> PitchTrack:
    import parselmouth

    hertz = np.zeros(1 + int(len(sound) / RATE / _STEP))
    # Praat needs three periods of the lowest pitch.
    if len(sound) > 4 * RATE / limits[0]:
        pitch = parselmouth.Sound(sound, RATE).to_pitch_ac(_STEP, limits[0], pitch_ceiling=limits[1])
        first, found = round(pitch.x1 / _STEP), pitch.selected_array["frequency"]
        hertz[first : first + len(found)] = found[: len(hertz) - first]
    return PitchTrack(_STEP, hertz)


def _tracks(
    kind: str, audio: Path, depends_on: str, track: Callable[[Floats], PitchTrack], cache: Cache
) -> Tracks:
    def measure() -> Arrays:
        sound, size = read_audio(audio, RATE)[0], round(POWER_STEP * RATE)
        pitch, powers = track(sound), (sound[: len(sound) // size * size].reshape(-1, size) ** 2).mean(axis=1)
        return {"step": np.array(pitch.step), "hertz": pitch.hertz, "powers": powers}

    stored = cache.arrays(kind, audio, depends_on, measure)
    return Tracks(PitchTrack(float(stored["step"]), stored["hertz"]), stored["powers"])

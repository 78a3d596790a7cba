"""Recordings that come with a TextGrid, and the reference pitch of any recording."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import MelosError
from melos_live.formats.audio import read_audio
from melos_live.formats.praat.textgrid import Interval, find_tier, read_tiers
from melos_live.hearing.spectra import HOP, RATE, STEP

# The networks are fitted on the ARCTIC prompts before the first tuning clip. Thresholds were chosen on the
# prompts from there to the first test clip, and on LJ Speech up to its own. The benchmark scores the rest.
SPEAKERS = ("slt", "bdl", "kathleen")
UNSEEN_SPEAKER = "ljspeech"
FIRST_TUNING_CLIP, FIRST_TEST_CLIP = "arctic_b0280", "arctic_b0340"
_FIRST_UNSEEN_TEST_CLIP = "LJ001-0051"

_CLUSTERS = {
    *(f"{first} R" for first in ("P", "B", "T", "D", "K", "G", "F", "TH", "SH", "S P", "S T", "S K")),
    *(f"{first} L" for first in ("P", "B", "K", "G", "F", "S", "S P")),
    *(f"{first} W" for first in ("T", "D", "K", "G", "S", "TH", "S K")),
    *(f"{first} Y" for first in ("P", "B", "K", "G", "F", "V", "M", "HH", "S P", "S K")),
    *(f"S {second}" for second in ("P", "T", "K", "M", "N", "F")),
}


@dataclass(frozen=True, slots=True)
class LabelledClip:
    """`onsets` are the syllables' starts. `speech` is (count, 2): the starts and ends of what is said."""

    samples: Floats
    onsets: Floats
    speech: Floats


def held_out(corpora: Path, speaker: str) -> list[Path]:
    first = _FIRST_UNSEEN_TEST_CLIP if speaker == UNSEEN_SPEAKER else FIRST_TEST_CLIP
    return [path for path in sorted((corpora / "english" / speaker).glob("*.opus")) if path.stem >= first]


def read_clip(path: Path) -> LabelledClip:
    tiers = read_tiers(path.with_suffix(".TextGrid"))
    if syllables := find_tier(tiers, "syllables"):
        # EmoDB marks pauses with a bracket.
        spans = np.array([(each.start, each.end) for each in syllables if any(map(str.isalpha, each.text))])
        return LabelledClip(read_audio(path, RATE)[0], spans[:, 0], spans)
    words = [word for word in find_tier(tiers, "words") or [] if word.text.strip()]
    phones = [
        phone for phone in find_tier(tiers, "phones") or [] if phone.text not in ("", "sil", "sp", "SIL")
    ]
    onsets = [
        onset
        for word in words
        for onset in syllable_starts(
            [phone for phone in phones if word.start < (phone.start + phone.end) / 2 < word.end]
        )
    ]
    return LabelledClip(
        read_audio(path, RATE)[0],
        np.array(onsets),
        np.array([(word.start, word.end) for word in words]).reshape(-1, 2),
    )


def _is_vowel(phone: Interval) -> bool:
    return phone.text[0] in "AEIOU"


def syllable_starts(phones: list[Interval]) -> list[float]:
    """A word's syllables each take the longest run of consonants that can begin an English word."""
    onsets = [phone.start for phone in phones[:1]]
    for vowel in [index for index, phone in enumerate(phones) if _is_vowel(phone)][1:]:
        first = vowel
        if not _is_vowel(phones[vowel - 1]) and phones[vowel - 1].text != "NG":
            first -= 1
            while " ".join(phone.text for phone in phones[first - 1 : vowel]) in _CLUSTERS:
                first -= 1
        onsets.append(phones[first].start)
    return onsets


def praat_pitch(samples: Floats, floor: float = 60.0, ceiling: float = 600.0) -> Floats:
    """Praat's autocorrelation pitch at the ear's frames."""
    try:
        import parselmouth
    except ImportError as error:
        raise MelosError(
            "The ear's labels need praat-parselmouth, which has no wheel for Linux on ARM. "
            'Build it with pip there; elsewhere: pip install ".[recipe]"'
        ) from error

    pitch = parselmouth.Sound(samples, RATE).to_pitch_ac(STEP, floor, pitch_ceiling=ceiling)
    hertz, times = pitch.selected_array["frequency"], pitch.xs()
    frames = np.arange(len(samples) // HOP + 1) * STEP
    voiced = np.interp(frames, times, hertz > 0, left=0, right=0) > 0.5
    if not voiced.any():
        return np.zeros(len(frames))
    return np.where(voiced, np.interp(frames, times[hertz > 0], hertz[hertz > 0]), 0.0)


def adapted_praat_pitch(samples: Floats) -> Floats:
    """A second pass within the speaker's own range, which removes most octave errors (De Looze and Hirst)."""
    rough = praat_pitch(samples)
    if not rough.any():
        return rough
    low, high = np.percentile(rough[rough > 0], [25, 75])
    return praat_pitch(samples, min(0.65 * low, 100.0), 2.0 * high)

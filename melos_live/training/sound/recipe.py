"""This recipe measures each phone's spectrum, noise and length, and how effort brightens a voice."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from melos_live.contour.units import Floats
from melos_live.formats.atomic import replacing
from melos_live.formats.audio import read_audio
from melos_live.formats.praat.phone_labels import as_ipa
from melos_live.formats.praat.textgrid import read_tiers
from melos_live.hearing.world import load_world
from melos_live.sound.synth.phones import EFFORT_BAND, FILE_NAME, HERTZ, STATES
from melos_live.text.phonetics.phones import CLASSES, is_vowel

SPEAKERS = ("bdl", "slt")  # The lower voice first.
_PROMPTS, _RATE, _STEP = 400, 16_000, 0.01
# A vowel's edges belong to its neighbours.
_VOWEL_PLACES, _CONSONANT_PLACES = np.linspace(0.25, 0.75, STATES), (np.arange(STATES) + 0.5) / STATES

Token = tuple[float, Floats, Floats]  # Its seconds, and in each state its decibels and its share of noise.


def build_phones(data: Path, models: Path) -> None:
    speakers = [_tokens(data / "english" / name) for name in SPEAKERS]
    phones = sorted(speakers[0].keys() & speakers[1].keys())
    measures = [_measures(tokens, phones) for tokens in speakers]
    arrays = {name: np.array([it[name] for it in measures], np.float16) for name in measures[0]}
    effort = _effort(data / "speech" / "de" / "emodb")
    with replacing(models / FILE_NAME) as draft, draft.open("wb") as file:
        np.savez_compressed(file, allow_pickle=False, phones=np.array(phones), effort=effort, **arrays)


def _tokens(folder: Path) -> dict[str, list[Token]]:
    world, tokens = load_world(), defaultdict[str, list[Token]](list)
    for audio in sorted(folder.glob("*.opus"))[:_PROMPTS]:
        tier = [it for it in read_tiers(audio.with_suffix(".TextGrid"))["phones"] if it.text]
        spoken = [
            pair for pair in zip(as_ipa([it.text for it in tier]), tier, strict=True) if pair[0] in CLASSES
        ]
        if not spoken:
            continue
        sound = np.ascontiguousarray(read_audio(audio, _RATE)[0])
        times = np.concatenate(
            [
                it.start + (it.end - it.start) * (_VOWEL_PLACES if is_vowel(phone) else _CONSONANT_PLACES)
                for phone, it in spoken
            ]
        )
        track = world.dio(sound, _RATE, frame_period=1000 * _STEP)[0]
        hertz = world.stonemask(
            sound, track[np.minimum(np.round(times / _STEP), len(track) - 1).astype(int)], times, _RATE
        )
        power, noise = (
            world.cheaptrick(sound, hertz, times, _RATE),
            world.d4c(sound, hertz, times, _RATE) ** 2,
        )
        stride = (power.shape[1] - 1) // (len(HERTZ) - 1)
        levels, noise = (
            it[:, ::stride].reshape(len(spoken), STATES, -1) for it in (10 * np.log10(power), noise)
        )
        for (phone, it), *states in zip(spoken, levels, noise, strict=True):
            tokens[phone].append((it.end - it.start, states[0], states[1]))
    return tokens


def _measures(tokens: dict[str, list[Token]], phones: list[str]) -> dict[str, Floats]:
    """Medians over the longer half of each phone's tokens, which are said clearly, as they would be sung."""
    seconds, levels, noises = [], [], []
    for phone in phones:
        lengths, level, noise = map(np.array, zip(*tokens[phone], strict=True))
        seconds.append(np.median(lengths))
        clear = lengths >= seconds[-1]
        levels.append(np.median(level[clear], axis=0))
        noises.append(np.median(noise[clear], axis=0))
    vowel_level = np.mean([_total(it) for phone, it in zip(phones, levels, strict=True) if is_vowel(phone)])
    return {
        "seconds": np.array(seconds),
        "levels": np.array(levels) - vowel_level,
        "noises": np.array(noises),
    }


def _effort(folder: Path) -> float:
    """The decibels an octave by which actors' voiced sounds are brighter in anger than in neutral speech."""
    world, tilts = load_world(), defaultdict[tuple[str, str], list[float]](list)
    octaves = np.arange(np.log2(EFFORT_BAND[0]), np.log2(EFFORT_BAND[1]), 0.05)
    for line in (folder / "index.tsv").read_text("utf-8").splitlines():
        name, speaker, _, emotion = line.split("\t")
        if emotion in ("anger", "neutral"):
            sound = np.ascontiguousarray(read_audio(folder / name, _RATE)[0])
            hertz, times = world.dio(sound, _RATE, frame_period=2000 * _STEP)
            power = world.cheaptrick(sound, hertz[hertz > 0], times[hertz > 0], _RATE).mean(axis=0)
            levels = np.interp(2**octaves, np.linspace(0, _RATE / 2, len(power)), 10 * np.log10(power))
            tilts[speaker, emotion].append(np.polyfit(octaves, levels, 1)[0])
    speakers = {speaker for speaker, _ in tilts}
    return float(np.median([np.mean(tilts[it, "anger"]) - np.mean(tilts[it, "neutral"]) for it in speakers]))


def _total(decibels: Floats) -> Floats:
    return 10 * np.log10((10 ** (decibels / 10)).sum(axis=-1))

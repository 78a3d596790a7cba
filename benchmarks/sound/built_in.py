"""The built-in sounds are rendered, and measured against their plans, each other and real voices.

    python benchmarks/sound/built_in.py DATA [--sounds synth pluck ...] [--plot voices.png]

Pitch is Praat's. Loudness is that of ITU-R BS.1770, gated. The recordings are ARCTIC's from b0340 on, none of
which the synthesizer's spectra were measured in.
"""

import argparse
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import parselmouth
import soundfile
import soxr
from scipy import ndimage, signal
from speech import MANNERS, RATE, TEXTS, pitch_misses

import melos_live
from melos_live.sound.catalogue import SOUNDS

SPEAKERS = ("bdl", "slt")


def rendered(plan, **controls):
    with tempfile.TemporaryDirectory() as folder:
        plan.save(path := Path(folder, "sound.wav"), **controls)
        return soundfile.read(path, always_2d=True)[0][:, 0]


def by_the_command(sound):
    with tempfile.TemporaryDirectory() as folder:
        options = ["--seed", "1", "--room", "0.5", "--sound", sound, "-o", path := Path(folder, "sound.wav")]
        command = [sys.executable, "-m", "melos_live", "render", "She sells shells.", *options]
        subprocess.run(command, check=True, capture_output=True)
        return path.read_bytes()


def loudness(samples):
    """In LUFS. The two filters are the standard's, for 48 kHz."""
    shelf = [1.53512486, -2.69169619, 1.19839281, 1, -1.69065929, 0.73248077]
    high_pass = [1, -2, 1, 1, -1.99004745, 0.99007225]
    weighted = signal.sosfilt([shelf, high_pass], soxr.resample(samples, RATE, 48_000)) ** 2
    blocks = np.lib.stride_tricks.sliding_window_view(weighted, 19_200)[::4800].mean(axis=1)
    blocks = blocks[blocks > 1e-7]
    return 10 * np.log10(blocks[blocks > blocks.mean() / 10].mean()) - 0.691


def share_above(hertz, samples, rate):
    """In decibels, of all the power under 8 kHz, where the recordings end."""
    lines, power = signal.welch(samples, rate, nperseg=1024)
    return 10 * np.log10(power[(lines > hertz) & (lines < 8000)].sum() / power[lines < 8000].sum())


def report_sound(sound, plans, recordings):
    if sound == "source":
        heard = [melos_live.load(path) for path in recordings]
        levels = [loudness(rendered(it, sound=sound)) for it in heard]
        print(f"source: {np.mean(levels):.1f} LUFS ({min(levels):.1f} to {max(levels):.1f})")
        return
    made = [rendered(plan, sound=sound) for plan in plans]
    misses = [np.median(pitch_misses(plan, samples)[0]) for plan, samples in zip(plans, made, strict=True)]
    levels = [loudness(samples) for samples in made]
    same = by_the_command(sound) == by_the_command(sound)
    print(
        f"{sound}: median pitch miss {min(misses):.2f} to {max(misses):.2f} semitone; "
        f"{np.mean(levels):.1f} LUFS ({min(levels):.1f} to {max(levels):.1f}); "
        f"peak {max(np.abs(it).max() for it in made):.2f}; same file again: {same}",
        flush=True,
    )


def report_held_notes():
    plan, spreads, ranges = melos_live.plan("Ah", seed=1), [], []
    for note in range(45, 82, 6):
        held = replace(plan.syllables[0], duration=3.0, pitch=note, contour=(note,) * 5)
        pitch = parselmouth.Sound(rendered(replace(plan, syllables=(held,))), RATE).to_pitch_ac(
            0.005, 75, pitch_ceiling=1200
        )
        cents = 1200 * np.log2(pitch.selected_array["frequency"][(pitch.xs() > 0.1) & (pitch.xs() < 2.9)])
        spreads.append(cents.std())
        ranges.append(np.ptp(cents))
    print(
        f"A held synth note: standard deviation {min(spreads):.0f} to {max(spreads):.0f} cents, "
        f"lowest to highest {min(ranges):.0f} to {max(ranges):.0f}"
    )


def levels_of(samples, rate):
    """Each 10 ms, in decibels under the loudest."""
    power = (samples[: len(samples) // (rate // 100) * (rate // 100)].reshape(-1, rate // 100) ** 2).mean(
        axis=1
    )
    return 10 * np.log10(power / power.max() + 1e-12)


def report_likeness(recordings, plot):
    highs, silent, panels = [], {1: [], 10: []}, {}
    for path in recordings:
        (real, rate), text = soundfile.read(path), path.with_suffix(".txt").read_text()
        sung = rendered(melos_live.load(path, text))
        highs.append([share_above(5000, real, rate), share_above(5000, sung, RATE)])
        theirs, ours = levels_of(real, rate), levels_of(sung, RATE)
        ours = np.pad(ours, (0, len(theirs)), constant_values=-120)[: len(theirs)]
        first, last = np.flatnonzero(theirs > -20)[[0, -1]]
        for frames, hushed in silent.items():
            quiet = ndimage.binary_opening(theirs[first:last] < -35, np.ones(frames))
            hushed += list(ours[first:last][quiet] < -20)
        panels |= {path.parent.name: (real, rate), f"synth, from {path.parent.name}": (sung, RATE)}
    print("Power above 5 kHz: people {:.1f} dB, synth {:.1f} dB".format(*np.median(highs, axis=0)))
    for frames, hushed in silent.items():
        where = f"Where the speaker is 35 dB down for {10 * frames} ms or more, within a sentence"
        print(f"{where}, synth is 20 dB down in {np.mean(hushed):.0%} of {len(hushed)} frames")
    if plot:
        draw(panels, plot)


def draw(panels, path):
    from matplotlib.figure import Figure

    figure = Figure((14, 2.4 * len(panels)), layout="constrained")
    for axes, (name, (samples, rate)) in zip(
        figure.subplots(len(panels), sharex=True), panels.items(), strict=True
    ):
        hertz, times, power = signal.spectrogram(
            samples / samples.std(), rate, "hann", rate // 80, rate // 100
        )
        axes.pcolormesh(times, hertz, 10 * np.log10(power + 1e-12), vmin=-95, vmax=-20, cmap="gray_r")
        axes.set(title=name, ylim=(0, 11_000))
    figure.savefig(path, dpi=90)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument(
        "--sounds", nargs="*", choices=SOUNDS, default=[it for it in SOUNDS if it != "natural"]
    )
    parser.add_argument("--plot", type=Path)
    options = parser.parse_args()
    recordings = [
        path
        for name in SPEAKERS
        for path in sorted((options.data / "english" / name).glob("arctic_b034?.opus"))
    ]
    plans = [
        melos_live.plan(text, seed=1, **manner) for text in TEXTS.values() for manner in MANNERS.values()
    ]
    for sound in options.sounds:
        # The natural voice is too slow for all the manners.
        report_sound(sound, plans[:: len(MANNERS)] if SOUNDS[sound].by_phrase else plans, recordings)
    if "synth" in options.sounds:
        report_held_notes()
        report_likeness(recordings, options.plot)


if __name__ == "__main__":
    main()

"""The ear beside Praat and aubio, on the same recordings.

    python benchmarks/hearing/listening.py DATA [--clips 30] [--noise 10] [--voice FOLDER] [--plot a.png]

The clips were never trained or tuned on, and LJ Speech's reader is a voice that the ear was not trained on.
There is no laryngograph here. The reference is Praat on the clean sound, fitted to the speaker's range.
Harvest is a second one for gross errors only, because it voices most consonants and pauses.
"""

import argparse
import shutil
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
import parselmouth
import soundfile
from scipy.signal import find_peaks

from melos_live.contour.momel import find_targets, spline
from melos_live.contour.units import to_pitch
from melos_live.formats.audio import read_audio
from melos_live.hearing.analysis import analyze
from melos_live.hearing.heard import Onset
from melos_live.hearing.listener import Listener
from melos_live.hearing.spectra import HOP, RATE, STEP
from melos_live.hearing.survey import survey
from melos_live.hearing.world import load_world
from melos_live.training.hearing import clips

TOLERANCE = 0.05


def listen(sound):
    """An onset's time is when it leaves, counted in sound taken in: no delay is forgiven."""
    listener, taken, onsets = Listener(RATE), 0, []
    while taken < len(sound):
        block = sound[taken : taken + HOP * (1 + listener.idle)]  # as the microphone hands them over
        taken += len(block)
        onsets += [taken / RATE for item in listener.push(block) if isinstance(item, Onset)]
    return survey([sound]), onsets


def praat(sound):
    """Its default pitch, and the dip in intensity before each voiced peak, after de Jong and Wempe."""
    hertz = clips.praat_pitch(sound, floor=75)
    intensity = parselmouth.Sound(sound, RATE).to_intensity(100, STEP)
    times, decibels = intensity.xs(), np.maximum(intensity.values[0], intensity.values.max() - 30)
    peaks = [peak for peak in find_peaks(decibels, prominence=2)[0] if hertz[round(times[peak] / STEP)]]
    spans = zip([0, *peaks], peaks, strict=False)
    return hertz, [times[end - np.argmin(decibels[start:end][::-1]) - 1] for start, end in spans]


def aubio(sound):
    """YIN on the same 50 ms window as ours, with its delay taken out, and onsets by spectral flux."""
    with tempfile.TemporaryDirectory() as folder:
        soundfile.write(path := Path(folder, "a.wav"), 0.9 * sound / np.abs(sound).max(), RATE)

        def numbers(command):
            call = [*command.split(), "-H", str(HOP), "-i", path]
            return np.array(subprocess.run(call, capture_output=True, check=True).stdout.split(), float)

        hertz = numbers("aubiopitch -p yin -B 800 -l 0.3 -s -40")[1::2]
        onsets = numbers("aubioonset -O specflux -B 512 -M 0.1 -s -50")
    return np.where((hertz > 60) & (hertz < 600), hertz, 0)[2:], onsets


def hits(found, true):
    """How many pair off one to one within the tolerance, then how many there are of each."""
    count, left = 0, list(found)
    for onset in true:
        if near := [moment for moment in left if abs(moment - onset) <= TOLERANCE + 1e-6]:
            left.remove(near[0])
            count += 1
    return np.array([count, len(found), len(true)])


def errors(hertz, reference):
    """Frames off by over 20%, frames voiced in both, frames voiced in only one, and all frames."""
    hertz = np.pad(hertz, (0, len(reference)))[: len(reference)]
    both = (hertz > 0) & (reference > 0)
    gross = np.abs(hertz - reference)[both] > 0.2 * reference[both]
    return np.array([gross.sum(), both.sum(), ((hertz > 0) != (reference > 0)).sum(), len(reference)])


def momel_error(track):
    voiced = track.times[track.hertz > 0]
    times, pitches = find_targets(track.step, track.hertz)
    rms = np.sqrt(np.mean((spline(times, pitches, voiced) - track.pitch_at(voiced)) ** 2))
    return rms, len(times) / (voiced[-1] - voiced[0])


def score(path, decibels, totals):
    """Adds one recording to the totals. Returns what each method found, the true onsets and the track."""
    sound = read_audio(path, RATE)[0]
    true = clips.read_clip(path).onsets if path.with_suffix(".TextGrid").exists() else []
    reference = clips.adapted_praat_pitch(sound)
    harvest = load_world().harvest(sound, RATE, 60, 600, STEP * 1000)[0]
    if decibels is not None:
        sound = sound + np.random.default_rng(0).normal(0, sound.std() * 10 ** (-decibels / 20), len(sound))
    analysis, (frames, live) = analyze(sound, RATE), listen(sound)
    found = {
        "melos listen": (frames.hertz, live),
        "melos analyze": (analysis.track.hertz, [syllable.start for syllable in analysis.plan.syllables]),
        "Praat": praat(sound),
    }
    if shutil.which("aubiopitch"):
        found["aubio"] = aubio(sound)
    for name, (hertz, onsets) in found.items():
        totals[name] += np.array(
            [*errors(hertz, reference), *errors(hertz, harvest)[:2], *hits(onsets, true)]
        )
    return found, true, analysis.track


def plot(examples, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(16, 3 * len(examples)), layout="constrained")
    for axes, (title, (found, true, track)) in zip(figure.subplots(len(examples)), examples, strict=True):
        for row, (name, (hertz, onsets)) in enumerate(found.items()):
            voiced, colour = np.flatnonzero(hertz), f"C{row}"
            axes.plot(voiced * STEP, to_pitch(hertz[voiced]), ".", color=colour, ms=11 - 3 * row, label=name)
            axes.plot(onsets, np.full(len(onsets), 32 + row), "^", color=colour)
        axes.plot(track.times, spline(*find_targets(STEP, track.hertz), track.times), "k", label="Momel")
        axes.vlines(true, 31, 72, "grey", linewidth=0.5)
        axes.set(title=title, xlim=(0, 4), ylim=(31, 72))
    figure.axes[0].legend(ncols=5)
    figure.savefig(path)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpora", type=Path)
    parser.add_argument("--clips", type=int, default=30, help="for each speaker")
    parser.add_argument("--noise", type=float, help="add white noise this many dB below the speech")
    parser.add_argument("--voice", type=Path, action="append", default=[], help="a folder of other WAV files")
    parser.add_argument("--plot", type=Path, help="draw each speaker's first clip")
    options = parser.parse_args()
    voices = {name: clips.held_out(options.corpora, name) for name in (*clips.SPEAKERS, clips.UNSEEN_SPEAKER)}
    voices |= {folder.name: sorted(folder.glob("*.wav")) for folder in options.voice}

    print("| Voice | Seconds | Method | Gross errors | Against Harvest | Voicing errors | Onset F1 |")
    print("|---|---|---|---|---|---|---|")
    examples, fits = [], []
    for voice, paths in voices.items():
        totals = defaultdict(int)
        results = [score(path, options.noise, totals) for path in paths[: options.clips]]
        for name, (gross, both, wrong, frames, far, shared, paired, found, true) in totals.items():
            rates = f"{gross / both:.1%} | {far / shared:.1%} | {wrong / frames:.1%}"
            f1 = f"{2 * paired / (found + true):.2f}" if true else ""
            print(f"| {voice} | {frames * STEP:.0f} | {name} | {rates} | {f1} |", flush=True)
        examples.append((voice, results[0]))
        fits += [momel_error(track) for _, true, track in results if len(true)]
    rms, density = np.median(fits, axis=0)
    print(f"\nMomel, median English clip: {rms:.2f} semitones RMS with {density:.1f} targets a second")
    if options.plot:
        plot(examples, options.plot)


if __name__ == "__main__":
    main()

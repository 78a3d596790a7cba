"""The speaking voice, analysed again and compared with its plan.

    python benchmarks/sound/speech.py [--sound natural] [--languages fr en] [--plot voice.png]

Pitch is Praat's, over all the voiced frames. Onsets are measured twice: for every word by
the aligner, which knows the words but not the plan's times; and, since the aligner compares with the same
eSpeak that the voice is made from, for each phrase by where its sound first rises out of the silence.
"""

import argparse
import time

import numpy as np
import parselmouth

import melos_live
from melos_live.contour.units import to_pitch
from melos_live.hearing.alignment.aligner import align
from melos_live.sound.catalogue import SOUNDS
from melos_live.sound.offline import sound_blocks
from melos_live.text.reading import read_sentences

RATE = 44_100
TEXTS = {
    "fr": "Le vent se lève sur la colline, et les oiseaux quittent le vieux chêne. Qui donc a laissé la "
    "porte ouverte ? Nous partirons demain, avant le jour, par le chemin des vignes. Tu viens avec nous ? "
    "Chaque spectateur reçoit un programme, une bougie et quatre cailloux.",
    "en": "The wind rises over the hill, and the birds leave the old oak. Who left the door open? We shall "
    "start tomorrow, before daylight, by the path through the vineyards. Are you coming with us? "
    "Each spectator gets a programme, a candle and six pebbles.",
}
MANNERS = {
    "neutral": {},
    "sermon": {"style": "sermon"},
    "sport": {"style": "sport"},
    "low": {"key": 43},
    "high": {"key": 67},
    "fast": {"tempo": 1.5},
    "sung": {"scale": "D dorian", "tempo": 0.6, "key": 60},
    "sung-high": {"scale": "D dorian", "tempo": 0.6, "key": 67},
}


def pitch_misses(plan, samples):
    """Each voiced frame's distance from the contour, and the share of syllables that have one."""
    pitch = parselmouth.Sound(samples, RATE).to_pitch_ac(0.005, 60, pitch_ceiling=800)
    times, hertz, misses = pitch.xs(), pitch.selected_array["frequency"], []
    for syllable in plan.syllables:
        voiced = (times >= syllable.start) & (times < syllable.end) & (hertz > 0)
        planned = [syllable.pitch_at(when - syllable.start) for when in times[voiced]]
        misses.append(np.abs(to_pitch(hertz[voiced]) - planned))
    return np.concatenate(misses), np.mean([len(each) > 0 for each in misses])


def aligned_misses(plan, samples):
    times = align(samples, RATE, list(read_sentences(plan.text, language=plan.language)))
    words = {
        it.span: abs(start - it.start)
        for (start, _), it in zip(times[::-1], plan.syllables[::-1], strict=True)
    }
    return list(words.values())


def entry_misses(plan, samples):
    """To the first sample within 40 dB of the peak, from the middle of the pause before."""
    sounding = np.flatnonzero(np.abs(samples) > np.abs(samples).max() / 100) / RATE
    for before, syllable in zip(plan.syllables, plan.syllables[1:], strict=False):
        if before.pause > 0.1:
            yield abs(sounding[np.searchsorted(sounding, before.end + before.pause / 2)] - syllable.start)


def plot(plan, samples, path):
    from matplotlib.figure import Figure

    figure = Figure((18, 7), layout="constrained")
    wave, spectrum = figure.subplots(2, sharex=True, height_ratios=(1, 3))
    wave.plot(np.arange(len(samples)) / RATE, samples, linewidth=0.4)
    floor = np.random.default_rng(0).normal(0, 1e-6, len(samples))  # silence has no logarithm
    spectrum.specgram(samples + floor, NFFT=256, Fs=RATE, noverlap=224, cmap="gray_r", vmin=-115, vmax=-50)
    spectrum.set(xlim=(0, 4), ylim=(0, 8000))
    for syllable in (syllable for syllable in plan.syllables if syllable.start < 4):
        spectrum.axvline(syllable.start, color="red", linewidth=0.5)
        spectrum.text(syllable.start, 7600, syllable.phonemes, color="red")
    figure.savefig(path)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--languages", nargs="+", default=list(TEXTS), choices=TEXTS)
    parser.add_argument("--plot", metavar="FILE", help="draw the start of the last language's neutral voice")
    parser.add_argument("--sound", choices=["speech", "natural"], default="speech")
    parser.add_argument("--manners", nargs="+", default=list(MANNERS), choices=MANNERS)
    options = parser.parse_args()
    SOUNDS[options.sound].check()
    print("         pitch, st: median   p90  voiced  word onset, ms  entry, ms  speed  CPU s a second")
    for language in options.languages:
        list(sound_blocks(melos_live.plan("la", lang=language), RATE, options.sound))
        for name in options.manners:
            plan = melos_live.plan(TEXTS[language], lang=language, seed=1, **(controls := MANNERS[name]))
            started, used = time.perf_counter(), time.process_time()
            samples = np.concatenate(list(sound_blocks(plan, RATE, options.sound)))
            speed, cost = (
                plan.duration / (time.perf_counter() - started),
                (time.process_time() - used) / plan.duration,
            )
            pitches, voiced = pitch_misses(plan, samples)
            onsets, entries = aligned_misses(plan, samples), list(entry_misses(plan, samples))
            print(
                f"{language} {name:9}{np.median(pitches):14.2f}{np.percentile(pitches, 90):6.2f}{voiced:8.0%}"
                f"{1000 * np.median(onsets):16.0f}{1000 * np.median(entries):11.0f}{speed:6.1f}x{cost:16.2f}",
                flush=True,
            )
            if options.plot and not controls:
                plot(plan, samples, options.plot)


if __name__ == "__main__":
    main()

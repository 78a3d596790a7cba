"""The speaking voice, analysed again and compared with its plan.

    python benchmarks/speech.py [--languages fr en] [--plot voice.png]

Pitch is Praat's, over the voiced frames of each syllable. Onsets are measured twice: for every syllable by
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
from melos_live.sound.blocks import sound_blocks
from melos_live.sound.speech.phones import languages_of
from melos_live.sound.speech.voice import SpeakingVoice, warm_up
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
}


def pitch_misses(plan, samples):
    """Each syllable's median distance from its contour; infinite where Praat hears no pitch."""
    pitch = parselmouth.Sound(samples, RATE).to_pitch_ac(0.005, 50, pitch_ceiling=1000)
    times, hertz = pitch.xs(), pitch.selected_array["frequency"]
    for syllable in plan.syllables:
        voiced = (times >= syllable.start) & (times < syllable.end) & (hertz > 0)
        planned = [syllable.pitch_at(when - syllable.start) for when in times[voiced]]
        yield np.median(np.abs(to_pitch(hertz[voiced]) - planned)) if planned else np.inf


def aligned_misses(plan, samples):
    times = align(samples, RATE, list(read_sentences(plan.text, language=plan.language)))
    return [abs(start - syllable.start) for (start, _), syllable in zip(times, plan.syllables, strict=True)]


def entry_misses(plan, samples):
    """To the first sample within 40 dB of the peak, from the middle of the pause before."""
    sounding = np.flatnonzero(np.abs(samples) > np.abs(samples).max() / 100) / RATE
    for before, syllable in zip(plan.syllables, plan.syllables[1:], strict=False):
        if before.pause > 0.1:
            yield abs(sounding[np.searchsorted(sounding, before.end + before.pause / 2)] - syllable.start)


def syllable_costs(plan):
    """The CPU time that each syllable takes live."""
    speaker = SpeakingVoice(48_000)
    speaker.expect(plan.syllables, languages_of(plan))
    for syllable in plan.syllables:
        started = time.process_time()
        speaker.sing(syllable)
        yield time.process_time() - started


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
    options = parser.parse_args()
    warm_up()
    print("            syllables  pitch, st  within 0.5  onset, ms  entry, ms  speed  slowest syllable, ms")
    for language in options.languages:
        for name, controls in MANNERS.items():
            plan = melos_live.plan(TEXTS[language], lang=language, seed=1, **controls)
            started = time.process_time()
            samples = np.concatenate(list(sound_blocks(plan, RATE, "speech")))
            speed = plan.duration / (time.process_time() - started)
            pitches = np.array(list(pitch_misses(plan, samples)))
            onsets, entries = aligned_misses(plan, samples), list(entry_misses(plan, samples))
            print(
                f"{language} {name:9}{len(pitches):9}{np.median(pitches):11.2f}"
                f"{np.mean(pitches <= 0.5):12.0%}{1000 * np.median(onsets):11.0f}"
                f"{1000 * np.median(entries):11.0f}{speed:6.0f}x{1000 * max(syllable_costs(plan)):22.0f}",
                flush=True,
            )
            if options.plot and not controls:
                plot(plan, samples, options.plot)


if __name__ == "__main__":
    main()

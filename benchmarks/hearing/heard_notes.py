"""The notes that Melos makes of a recording, against Praat's pitch and the times of the vowels.

    python benchmarks/hearing/heard_notes.py DATA [--clips 60] [--development]

The rules were chosen on the speakers that --development scores: three actors of EmoDB, half the roles of
the two games, and two ARCTIC voices. The test is the other actors and roles, kathleen and LJ Speech.
A syllable's true pitch is Praat's median over its voiced frames within 6 dB of its loudest.
A note's distance is to the nearest vowel in the corpus's machine-made phone times.
"""

import argparse
import csv
import tempfile
import warnings
import zlib
from pathlib import Path

import mido
import numpy as np
import parselmouth

from melos_live.contour.units import to_pitch
from melos_live.errors import InputError, InputWarning
from melos_live.formats.audio import read_audio
from melos_live.formats.praat.textgrid import read_tiers
from melos_live.hearing.analysis import analyze
from melos_live.hearing.heard import Vowel
from melos_live.hearing.listener import Listener
from melos_live.hearing.spectra import HOP, RATE, STEP
from melos_live.score import Syllable
from melos_live.training.hearing.clips import adapted_praat_pitch, held_out

ACTED = ("en/queen", "de/emodb", "es/drascula")


def is_development(corpus, speaker):
    return speaker in ("03", "08", "10") if corpus == "de/emodb" else zlib.crc32(speaker.encode()) % 2 == 0


def acted(data, corpus, development, count):
    """Lines taken from each speaker in turn, so that a leading role does not stand for all."""
    folder, speakers = data / "speech" / corpus, {}
    with (folder / "index.tsv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    for row in np.random.default_rng(0).permutation(rows):
        if row["speaker"] != "unknown" and is_development(corpus, row["speaker"]) == development:
            own = speakers.setdefault(row["speaker"], [])
            own.append((len(own), folder / row["file"], row["text"], row["speaker"]))
    return [line[1:] for line in sorted(line for own in speakers.values() for line in own)[:count]]


def read(data, speaker, count):
    return [(path, path.with_suffix(".txt").read_text()) for path in held_out(data, speaker)[:count]]


def praat(sound):
    """Pitch and intensity at the ear's frames."""
    hertz, intensity = adapted_praat_pitch(sound), parselmouth.Sound(sound, RATE).to_intensity(100, STEP)
    return hertz, np.interp(np.arange(len(hertz)) * STEP, intensity.xs(), intensity.values[0])


def true_pitch(syllable, hertz, decibels):
    inside = slice(round(syllable.start / STEP), round(syllable.end / STEP))
    hertz, decibels = hertz[inside], decibels[inside]
    loud = hertz[(hertz > 0) & (decibels > decibels.max(initial=0) - 6)]
    return float(np.median(to_pitch(loud))) if len(loud) else np.nan


def true_vowels(path):
    phones = read_tiers(path.with_suffix(".TextGrid"))["phones"]
    return np.array([phone.start for phone in phones if phone.text[:1] in tuple("AEIOU")])


def listened(sound):
    """The live ear's syllables, and when each one's note for a piano leaves, with its pitch."""
    listener, syllables, notes = Listener(RATE), [], []
    for start in range(0, len(sound), HOP):
        for heard in listener.push(sound[start : start + HOP]):
            if isinstance(heard, Syllable):
                syllables.append(heard)
            elif isinstance(heard, Vowel):
                notes.append(((start + HOP) / RATE, heard.pitch, len(syllables)))
    return syllables + [it for it in listener.finish() if isinstance(it, Syllable)], notes


def analyses(sound, text, language):
    yield "no transcript", analyze(sound, RATE).plan
    try:
        yield "transcript", analyze(sound, RATE, text, language).plan
    except InputError:
        return


def midi_onsets(plan):
    """Every note of the file, also the later ones of a glide."""
    with tempfile.TemporaryDirectory() as folder:
        plan.save(path := Path(folder) / "notes.mid", bends=False)
        messages = list(mido.MidiFile(path))
    times = np.cumsum([message.time for message in messages])
    return [time for time, message in zip(times, messages, strict=True) if message.type == "note_on"]


def report_pitch(name, lines):
    misses, split, speakers = {}, {}, {}
    for path, text, speaker in lines:
        sound = read_audio(path, RATE)[0]
        reference, (live, notes) = praat(sound), listened(sound)
        found = {how: plan.syllables for how, plan in analyses(sound, text, name[:2])} | {"live": live}
        for how, syllables in found.items():
            misses.setdefault(how, []).extend(it.pitch - true_pitch(it, *reference) for it in syllables)
            split.setdefault(how, []).extend(bool(it.notes) for it in syllables)
        own = [it.pitch - true_pitch(it, *reference) for it in found["no transcript"]]
        speakers.setdefault(speaker, []).extend(abs(miss) > 1 for miss in own if not np.isnan(miss))
        first = {index: pitch for _, pitch, index in reversed(notes)}
        misses.setdefault("live, a piano's first note", []).extend(
            pitch - true_pitch(live[index], *reference) for index, pitch in first.items()
        )
    for how, own in misses.items():
        off = np.abs(own)[~np.isnan(own)]
        several = f"{np.mean(split[how]):.0%}" if how in split else ""
        print(f"| {name} | {how} | {len(off)} | {np.mean(off > 1):.1%} | {several} |", flush=True)
    shares = ", ".join(f"{speaker} {np.mean(own):.0%}" for speaker, own in speakers.items())
    print(f"| {name} | no transcript, by speaker | | {shares} | |", flush=True)


def report_onsets(name, lines):
    misses = {}
    for path, text in lines:
        sound, vowels = read_audio(path, RATE)[0], true_vowels(path)
        live, notes = listened(sound)
        found = {"live, as reported": [it.onset for it in live], "live, a piano": [it[0] for it in notes]}
        for how, plan in analyses(sound, text, "en"):
            found |= {f"{how}, JSON": [it.onset for it in plan.syllables], f"{how}, MIDI": midi_onsets(plan)}
        for how, times in found.items():
            misses.setdefault(how, []).extend(min(time - vowels, key=abs) for time in times)
    for how, own in misses.items():
        distance, late = 1000 * np.median(np.abs(own)), 1000 * np.median(own)
        print(f"| {name} | {how} | {len(own)} | {distance:.0f} ms | {late:+.0f} ms |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--clips", type=int, default=60, help="of each corpus; fewer of each reader")
    parser.add_argument("--development", action="store_true")
    options = parser.parse_args()
    warnings.simplefilter("ignore", InputWarning)  # Doubtful transcripts are scored too.
    print("| Corpus | Heard with | Syllables | Over a semitone off | Split |\n|---|---|---|---|---|")
    for corpus in ACTED:
        report_pitch(corpus, acted(options.data, corpus, options.development, options.clips))
    print("\n| Reader | Heard with | Notes | Median distance | Median lateness |\n|---|---|---|---|---|")
    for speaker in ("slt", "bdl") if options.development else ("kathleen", "ljspeech"):
        count = options.clips // (6 if speaker == "ljspeech" else 2)  # Its clips are three times as long.
        report_onsets(speaker, read(options.data, speaker, count))


if __name__ == "__main__":
    main()

"""This measures how many words the recogniser gets wrong, and whether it finds any in noise or music.

    python benchmarks/hearing/words.py DATA [--french FOLDER] [--split dev] [--model small]

Each clip is analysed as by `melos analyze --recognise`, so the language is detected and the words have to fit
the sound. FOLDER holds Debian's asterisk-core-sounds-fr and -fr-wav: it is / if they are installed. The
thresholds were chosen on ARCTIC's `a` prompts, the first 40 lines of the other corpora, and seed 0.
"""

import argparse
import csv
import gzip
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import mido
import numpy as np
import soundfile

from melos_live.formats.recording import analyze_file
from melos_live.recognition import files
from melos_live.recognition.whisper import RATE, Whisper

sys.path.insert(0, str(Path(__file__).parents[1]))
from word_errors import mistakes, words_of

CORPORA = ("de/kerstin", "es/reader", "it/commonvoice", "nl/flemishguy", "ru/nsh")
SOUND_FONT = "/usr/share/sounds/sf2/FluidR3_GM.sf2"


def corpora(data, french, split):
    """Gives each one's name, language, and clips with their texts."""
    part, english = slice(40) if split == "dev" else slice(40, None), data / "english"
    pattern = "arctic_a*.opus" if split == "dev" else "arctic_b*.opus"
    arctic = [path for name in ("bdl", "kathleen", "slt") for path in sorted((english / name).glob(pattern))]
    for name, paths in (("ARCTIC", arctic), ("LJ Speech", sorted(english.glob("ljspeech/*.opus"))[part])):
        yield name, "en", [(path, path.with_suffix(".txt").read_text("utf-8")) for path in paths]
    if french:
        with gzip.open(french / "usr/share/doc/asterisk-core-sounds-fr/core-sounds-fr.txt.gz", "rt") as file:
            rows = [line.strip().split(": ", 1) for line in file if ": " in line]
        folder = next((french / "usr/share/asterisk/sounds").glob("fr_*"))
        yield "Asterisk", "fr", [(folder / f"{name}.wav", text) for name, text in rows[part]]
    for name in CORPORA:
        with (data / "speech" / name / "index.tsv").open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
        yield name[3:], name[:2], [(data / "speech" / name / row["file"], row["text"]) for row in rows[part]]


def is_plain(path, text):
    """Figures and years are left out, since there are many right ways to write them."""
    return path.exists() and 5 <= len(text.split()) <= 20 and not re.search(r"[\d\[(]|teen(th)?\b", text)


def not_speech(folder, seed):
    """Writes silence, two noises, and twelve random tunes on General MIDI instruments."""
    chance = np.random.default_rng(seed)
    white = chance.normal(0, 0.1, 4 * RATE)
    for sound in (0 * white, white, np.convolve(white, np.ones(60) / 20, "same")):
        soundfile.write(folder / "sound.wav", sound, RATE)
        yield folder / "sound.wav"
    for program in chance.choice(112, 12, replace=False).tolist():
        track = (song := mido.MidiFile()).add_track()
        track.append(mido.Message("program_change", program=program))
        for note in chance.choice([52, 55, 57, 59, 60, 62, 64, 67], 12).tolist():
            length = int(chance.choice([120, 240, 480]))
            track += [mido.Message("note_on", note=note), mido.Message("note_off", note=note, time=length)]
        song.save(folder / "tune.mid")
        quick = ["-o", "synth.dynamic-sample-loading=1", "-g", "1", "-r", str(RATE)]
        command = ["fluidsynth", "-ni", *quick, "-F", folder / "sound.wav", SOUND_FONT, folder / "tune.mid"]
        subprocess.run(command, check=True, capture_output=True)
        yield folder / "sound.wav"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--french", type=Path, metavar="FOLDER")
    parser.add_argument("--split", choices=["dev", "test"], default="test")
    parser.add_argument("--clips", type=int, default=15)
    parser.add_argument("--model", default="base")
    parser.add_argument("--show", action="store_true", help="print what was heard")
    options = parser.parse_args()
    whisper, costs = Whisper(files.fetch(options.model)), []

    def recognise(sounds, _):
        whisper.usual, started = "", time.process_time()
        said = [whisper.words(sound) for sound in sounds]
        costs.append(time.process_time() - started)
        return said

    for name, language, clips in corpora(options.data, options.french, options.split):
        clips = [it for it in clips if is_plain(*it)]
        clips = clips[:: max(len(clips) // options.clips, 1)][: options.clips]
        wrong = total = right_language = empty = 0
        costs.clear()
        for path, text in clips:
            plan = analyze_file(path, live_tracker=True, recognise=recognise).plan
            wrong, total = wrong + mistakes(words_of(text), words_of(plan.text)), total + len(words_of(text))
            right_language += bool(plan.text) and plan.language == language
            empty += not plan.text
            if options.show:
                print(f"    {text.strip()}\n  > {plan.text}")
        seconds = statistics.median(soundfile.info(path).duration for path, _ in clips)
        print(
            f"{language} {name:12} {wrong / total:5.1%} of {total} words wrong; of {len(clips)} clips, "
            f"{right_language} in the right language and {empty} with no words; "
            f"median {statistics.median(costs):.2f} CPU s for {seconds:.1f} s",
            flush=True,
        )
    with tempfile.TemporaryDirectory() as folder:
        sounds = not_speech(Path(folder), int(options.split == "test"))
        texts = [analyze_file(path, live_tracker=True, recognise=recognise).plan.text for path in sounds]
    print(f"silence, noise and music: words in {sum(map(bool, texts))} of {len(texts)}", *filter(None, texts))


if __name__ == "__main__":
    main()

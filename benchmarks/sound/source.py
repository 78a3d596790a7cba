"""This benchmark measures how true `sound source` is to the tape, to its notes and to the words.

    python benchmarks/sound/source.py DATA [--split dev] [--clips 10] [--manners sung ...] [--show]

Each recording is rendered in each manner, with its transcript and without, and Whisper (base) hears each
rendering alone. Pitch is Praat's, in every voiced frame of every sung note. Words are counted as they are
spelled, and again with those forgiven that sound the same ("hear" and "here", "to day" and "today").
"""

import argparse
import csv
import subprocess
import sys
import tempfile
import warnings
from collections import defaultdict
from pathlib import Path

import numpy as np

import melos_live
from melos_live.api.plans import arrange
from melos_live.formats.audio import read_audio
from melos_live.recognition.files import fetch
from melos_live.recognition.whisper import RATE, Whisper

sys.path.insert(0, str(Path(__file__).parents[1]))
from word_errors import mistakes, respelled, words_of

SPEAKERS = {"dev": ("bdl", "joe"), "test": ("slt", "kathleen", "ljspeech")}
ARCTIC = ("bdl", "slt", "kathleen")
MANNERS = {
    "scale": {"scale": "D dorian"},
    "sung": {"scale": "D dorian", "grid": 4, "bpm": 100},
    "mood-anger": {"mood": "anger"},
    "mood-sadness": {"mood": "sadness"},
    "restyle-anger": {"restyle": 1, "style": "anger"},
    "restyle-boredom": {"restyle": 1, "style": "boredom"},
}
PRAAT = """Read from file: "{}"
To Pitch: 0.01, 60, 800
frames = Get number of frames
for frame to frames
    time = Get time from frame number: frame
    hertz = Get value in frame: frame, "Hertz"
    if hertz <> undefined
        appendInfoLine: time, " ", hertz
    endif
endfor
"""


def recordings(data, speaker, count):
    """Gives sentences of 7 to 14 words, each with its file."""
    if (folder := data / "english" / speaker).is_dir():
        found = [
            (it.with_suffix(".opus"), it.read_text("utf-8").strip()) for it in sorted(folder.glob("*.txt"))
        ]
    else:
        with (data / "speech/en/queen/index.tsv").open(encoding="utf-8") as file:
            rows = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
            own = [row for row in rows if (row["speaker"] == "joe") == (speaker == "joe")]
        found = [(data / "speech/en/queen" / row["file"], row["text"]) for row in own]
    found = [it for it in found if 7 <= len(it[1].split()) <= 14 and not any(map(str.isdigit, it[1]))]
    return found[:: max(len(found) // max(count, 12), 1)][:count]


def pitch_errors(path, plan):
    script = path.with_suffix(".praat")
    script.write_text(PRAAT.format(path))
    said = subprocess.run(["praat", "--run", script], capture_output=True, text=True, check=True).stdout
    for time, hertz in np.array(said.split(), float).reshape(-1, 2):
        if note := next((it for it in plan.syllables if it.start <= time < it.end), None):
            yield abs(69 + 12 * np.log2(hertz / 440) - note.pitch_at(time - note.start))


def likeness(file, path):
    made, rate = read_audio(path)
    tape = read_audio(file, rate)[0][: len(made)]
    return np.corrcoef(tape, made[: len(tape)])[0, 1]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--split", choices=list(SPEAKERS), default="test")
    parser.add_argument("--speakers", nargs="+", help="in place of the split's; `actors` are all but Joe")
    parser.add_argument("--clips", type=int, default=10, help="of each speaker")
    parser.add_argument("--manners", nargs="+", choices=list(MANNERS), default=list(MANNERS))
    parser.add_argument("--show", action="store_true", help="print what was misheard")
    options, whisper = parser.parse_args(), Whisper(fetch("base"))
    warnings.simplefilter("ignore")
    alike, errors, counts = [], [], defaultdict(lambda: np.zeros(3, int))

    def listen(name, path, text, speaker):
        heard = whisper.words(read_audio(path, RATE)[0], "en").text
        said, written = words_of(text), words_of(heard)
        count = mistakes(said, written)
        for corpus in ("all", "ARCTIC" if speaker in ARCTIC else "the others"):
            counts[corpus, name] += len(said), count, mistakes(said, respelled(said, written))
        if count and options.show:
            print(f"  {count} {name}: {text} > {heard}", flush=True)

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "out.wav"
        speakers = options.speakers or SPEAKERS[options.split]
        for clips in zip(*(recordings(options.data, it, options.clips) for it in speakers), strict=True):
            for speaker, (file, text) in zip(speakers, clips, strict=True):
                listen("the tape", file, text, speaker)
                plans = {"transcript": melos_live.load(file, text), "no transcript": melos_live.load(file)}
                for given, plan in plans.items():
                    plan.save(path, sound="source")
                    alike.append(likeness(file, path))
                    for name in options.manners:
                        plan.save(path, sound="source", seed=1, **MANNERS[name])
                        listen(f"{name}, {given}", path, text, speaker)
                        if name == "sung":
                            errors += pitch_errors(path, arrange(plan, **MANNERS[name]))
    print(f"Unchanged, the correlation with the tape is at least {min(alike):.4f}")
    if errors:
        print("Sung pitch is off by a median {:.2f}, p90 {:.2f}".format(*np.percentile(errors, [50, 90])))
    for (corpus, name), (total, *wrong) in sorted(counts.items(), key=lambda it: it[0][0]):
        spelled, sounded = (f"{count:3} ({count / total:.1%})" for count in wrong)
        print(f"{corpus:10} {name:32} of {total} words, {spelled} are wrong, and {sounded} by their sound")


if __name__ == "__main__":
    main()

"""How true `sound source` is to the tape, to its notes and to the words.

    python benchmarks/sound/source.py ../shared/data [--split dev] [--clips 8] [--words]

Pitch is Praat's, in every voiced frame of every note. `--words` needs what understanding.py does, and joins
one clip of each speaker, so that the recogniser has fewer windows to fill.
The totals so far are printed after each round.
"""

import argparse
import csv
import subprocess
import tempfile
import warnings
from pathlib import Path

import numpy as np

import melos_live
from melos_live.api.plans import arrange
from melos_live.formats.audio import read_audio

SPEAKERS = {"dev": ("bdl", "joe"), "test": ("slt", "kathleen", "ljspeech", "actors")}
SUNG = {"scale": "D dorian", "grid": 4, "bpm": 100}
MANNERS = {
    "unchanged": {},
    "sung": SUNG,
    "anger": {"mood": "anger"},
    "restyled": {"restyle": 1, "style": "anger"},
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
    """Up to a dozen sentences of 7 to 14 words, each with its file."""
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
    return found[:: max(len(found) // 12, 1)][:count]


def pitch_errors(path, plan):
    script = path.with_suffix(".praat")
    script.write_text(PRAAT.format(path))
    said = subprocess.run(["praat", "--run", script], capture_output=True, text=True, check=True).stdout
    for time, hertz in np.array(said.split(), float).reshape(-1, 2):
        if note := next((it for it in plan.syllables if it.start <= time < it.end), None):
            yield abs(69 + 12 * np.log2(hertz / 440) - note.pitch_at(time - note.start))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--split", choices=list(SPEAKERS), default="test")
    parser.add_argument("--clips", type=int, default=8, help="of each speaker")
    parser.add_argument("--words", action="store_true")
    options, path = parser.parse_args(), Path(tempfile.mkdtemp()) / "out.wav"
    warnings.simplefilter("ignore")
    if options.words:
        from understanding import Recogniser, mistakes, words_of

        recognise = Recogniser()
    chosen = [recordings(options.data, speaker, options.clips) for speaker in SPEAKERS[options.split]]
    likeness, errors, wrong, total = [], [], dict.fromkeys(MANNERS, 0), 0
    for clips in zip(*chosen, strict=False):
        sounds = {name: [] for name in MANNERS}
        for file, text in clips:
            plan = melos_live.load(file, text)
            for name, controls in MANNERS.items():
                plan.save(path, sound="source", seed=1, **controls)
                made, rate = read_audio(path)
                if name == "unchanged":
                    tape = read_audio(file, rate)[0][: len(made)]
                    likeness.append(np.corrcoef(tape, made[: len(tape)])[0, 1])
                elif name == "sung":
                    errors += pitch_errors(path, arrange(plan, **controls))
                sounds[name] += [read_audio(path, 16_000)[0], np.zeros(8000)]
        median, high = np.percentile(errors, [50, 90])
        print(f"{len(likeness)} clips: r at least {min(likeness):.4f}; pitch {median:.2f}, p90 {high:.2f}")
        said = words_of(" ".join(text for _, text in clips)) if options.words else []
        total += len(said)
        for name in MANNERS if options.words else ():
            wrong[name] += mistakes(said, words_of(recognise(np.concatenate(sounds[name]), "en")))
            print(f"  {name}: {wrong[name]} of {total} words wrong", flush=True)


if __name__ == "__main__":
    main()

"""This benchmark measures the fitted beat, and how far `restyle` moves a recording.

python benchmarks/hearing/music.py DATA [--development] [--clips N]
"""

import argparse
import csv
import tempfile
from pathlib import Path

import numpy as np

import melos_live
from melos_live.api.plans import arrange
from melos_live.errors import InputError
from melos_live.formats.audio import read_audio, write_audio
from melos_live.music.fitting.beat import fit_clip

DEVELOPMENT = {"english/slt": "en", "english/bdl": "en"}
TEST = {"english/kathleen": "en", "english/ljspeech": "en", "speech/en/queen": "en", "speech/de/emodb": "de"}
RATE = 16_000


def recordings(folder, count):
    """Gives evenly spaced recordings of six words or more, with their transcripts."""
    if (index := folder / "index.tsv").exists():
        rows = csv.reader(
            index.read_text(encoding="utf-8").splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE
        )
        found = [(folder / row[0], row[2]) for row in rows]
    else:
        found = [
            (it, it.with_suffix(".txt").read_text(encoding="utf-8")) for it in sorted(folder.glob("*.opus"))
        ]
    found = [it for it in found if len(it[1].split()) >= 6]
    return found[:: max(len(found) // count, 1)][:count]


def from_tape(plan):
    """Gives the seconds from each note to its vowel on the tape, with no offset taken out."""
    fitted = arrange(plan, bpm="auto", grid=4)
    return [abs(it.start - own.onset) for it, own in zip(fitted.syllables, plan.syllables, strict=True)]


def likeness(plan):
    pitches = [
        [it.pitch for it in arrange(plan, restyle=1, style=style).syllables] for style in ("anger", "boredom")
    ]
    return np.corrcoef(pitches)[0, 1]


def measure(folder, language, count):
    clips, bare, worded = recordings(folder, count), [], []
    for path, text in clips:
        bare.append(melos_live.load(path))
        try:
            worded.append(melos_live.load(path, text, lang=language))
        except InputError:
            print(f"{path.name} could not be aligned")
    with tempfile.TemporaryDirectory() as temporary:
        joined = Path(temporary) / "joined.wav"
        write_audio(joined, np.concatenate([read_audio(path, RATE)[0] for path, _ in clips]), RATE)
        long = melos_live.load(joined)
    errors, far = [from_tape(plan) for plan in bare + worded], from_tape(long)
    tempos = [fit_clip(plan.syllables).bpm for plan in bare]
    return (
        f"{1000 * np.median(np.concatenate(errors)):.0f} ms",
        f"{1000 * max(map(np.median, errors)):.0f} ms",
        f"{1000 * np.median(far):.0f} ms in {long.duration:.0f} s, at most {1000 * max(far):.0f}",
        f"{min(tempos):.0f} to {max(tempos):.0f}",
        *(
            f"{np.mean(it):.2f} ({np.mean(np.array(it) <= 0.5):.0%})"
            for it in ([*map(likeness, plans)] for plans in (worded, bare))
        ),
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--development", action="store_true")
    parser.add_argument("--clips", type=int, default=20)
    given = parser.parse_args()
    print("| Speech | From the tape | Worst clip | Joined | bpm | r, with words | r, without |")
    for name, language in (DEVELOPMENT if given.development else TEST).items():
        print("|", " | ".join((name, *measure(given.data / name, language, given.clips))), "|", flush=True)


if __name__ == "__main__":
    main()

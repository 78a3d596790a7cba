"""`melos train` on twenty clips, with text only, of speakers outside the French and English corpora.

The speakers are those of Debian's asterisk-core-sounds-{en,fr} and -wav packages. Praat gives the reference:
their median pitch, and the time that they spend speaking.
"""

import gzip
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import parselmouth
from parselmouth.praat import call

import melos_live
from melos_live.contour.units import to_pitch

CLIPS, WORDS = 20, range(8, 30)


def prompts(language: str) -> dict[Path, str]:
    listing = Path(f"/usr/share/doc/asterisk-core-sounds-{language}/core-sounds-{language}.txt.gz")
    found = {}
    for line in gzip.decompress(listing.read_bytes()).decode(errors="replace").splitlines():
        name, _, text = line.partition(": ")
        audio = Path(f"/usr/share/asterisk/sounds/{language}/{name}.wav")
        if len(text.split()) in WORDS and not set(text) & set("[(<*#") and audio.is_file():
            found[audio] = text
    return dict(list(found.items())[:CLIPS])


def by_praat(audio: Path) -> tuple[np.ndarray, float]:
    """Voiced pitches, and the seconds outside silences of 150 ms or more."""
    sound = parselmouth.Sound(str(audio))
    hertz = sound.to_pitch().selected_array["frequency"]
    grid = call(sound, "To TextGrid (silences)", 100, 0, -35, 0.15, 0.05, "", "speech")
    seconds = call(grid, "Get total duration of intervals where", 1, "is equal to", "speech")
    return to_pitch(hertz[hertz > 0]), seconds


def measure(language: str, folder: Path) -> None:
    texts = prompts(language)
    for audio, text in texts.items():
        shutil.copy(audio, folder)
        (folder / audio.name).with_suffix(".txt").write_text(text, encoding="utf-8")
    start = time.perf_counter()
    train = [sys.executable, "-m", "melos_live", "train", folder, "-o", folder / "speaker.melos"]
    subprocess.run(train, check=True, stdout=subprocess.DEVNULL)
    elapsed = time.perf_counter() - start
    style = melos_live.load_style(folder / "speaker.melos")
    plans = (melos_live.plan(t, style=style, lang=language, seed=n) for n, t in enumerate(texts.values()))
    said = [syllable for plan in plans for syllable in plan.syllables]
    pitches, seconds = zip(*map(by_praat, texts), strict=True)
    key = np.median([syllable.pitch for syllable in said]) - np.median(np.concatenate(pitches))
    rate = sum(seconds) / sum(syllable.duration for syllable in said) - 1
    print(
        f"{language}: {len(texts)} clips, {sum(seconds):.0f} s of speech, trained in {elapsed:.1f} s; "
        f"the style plays {key:+.2f} semitones from their key and {rate:+.1%} from their rate"
    )


if __name__ == "__main__":
    for language in ("en", "fr"):
        with tempfile.TemporaryDirectory() as folder:
            measure(language, Path(folder))

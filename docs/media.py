"""Renders the README's picture and the sounds with the product itself: python docs/media.py"""

import subprocess
import sys
import tempfile
from pathlib import Path

import soundfile

from melos_live.text.written.moods import MOODS

DOCS = Path(__file__).parent
LINE = "Nobody told me the train had left."
CALM = ("--variation", "0")
SOUNDS = {
    "morph": (" ".join([LINE] * 5), "--morph", "boredom anger 1 11", *CALM),
    "emotions": ("\n\n".join(f"{{{mood}}} {LINE}" for mood in MOODS), *CALM),
    "focus": (
        "I did not take the money.\n\n*I* did not take the money.\n\nI did not *take* the money.\n\n"
        "I did not take the money!\n\nDid you take the money?",
        *CALM,
    ),
    "scale": (
        "{sadness=0.5} Der Mond ist aufgegangen, die goldnen Sternlein prangen "
        "{joy} am Himmel hell und klar.",
        *(
            "--scale",
            "D dorian",
            "--grid",
            "4",
            "--bpm",
            "70",
            "--range",
            "1.5",
            "--seed",
            "1",
            "--room",
            "0.4",
        ),
    ),
}


def render(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "melos_live", "render", *arguments], check=True)


if __name__ == "__main__":
    render(LINE, "--sweep", "boredom:anger", *CALM, "-o", DOCS / "images" / "morph.png")
    (DOCS / "sounds").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        for name, arguments in SOUNDS.items():
            render(*arguments, "-o", wave := Path(folder, f"{name}.wav"))
            samples, rate = soundfile.read(wave, always_2d=True)
            soundfile.write(
                DOCS / "sounds" / f"{name}.mp3", samples.mean(axis=1), rate, compression_level=0.8
            )

"""This script renders the manual's pictures and sounds with the product itself: python docs/media.py

The score needs the `dev` extra, and Chromium.
"""

import base64
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib
import soundfile
import verovio
from playwright.sync_api import sync_playwright

from melos_live.text.written.moods import MOODS

DOCS = Path(__file__).parent
LINE = "Nobody told me the train had left."
CALM = ("--variation", "0")
CHOIR = (DOCS.parent / "examples" / "moon.txt", "--song=1", "--part=choir", "--scale=G major", "--seed=4")
SOUNDS = {
    "choir": CHOIR,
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


def engrave(score: Path, picture: Path) -> None:
    engraver = verovio.toolkit()
    page = {"pageWidth": 3200, "adjustPageHeight": True, "pageMarginTop": 30, "pageMarginBottom": 30}
    engraver.setOptions(page | {"scale": 50, "header": "none", "footer": "none", "minLastJustification": 0})
    engraver.loadFile(str(score))
    # Verovio spaces the lyrics for Times. Matplotlib's STIX has the same widths, on any machine.
    font = Path(matplotlib.get_data_path(), "fonts", "ttf", "STIXGeneral.ttf").read_bytes()
    address = f"data:font/ttf;base64,{base64.b64encode(font).decode()}"
    face = f"@font-face {{ font-family: Times; src: url({address}) }}"
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        tab.set_content(f"<style>{face}</style>{engraver.renderToSVG(1)}")
        tab.evaluate("document.fonts.ready")
        tab.locator("body > svg").screenshot(path=picture)


if __name__ == "__main__":
    render(LINE, "--sweep", "boredom:anger", *CALM, "-o", DOCS / "images" / "morph.png")
    (DOCS / "sounds").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        render(*CHOIR, "-o", score := Path(folder, "choir.musicxml"))
        engrave(score, DOCS / "images" / "choir.png")
        for name, arguments in SOUNDS.items():
            render(*arguments, "-o", wave := Path(folder, f"{name}.wav"))
            samples, rate = soundfile.read(wave, always_2d=True)
            soundfile.write(
                DOCS / "sounds" / f"{name}.mp3", samples.mean(axis=1), rate, compression_level=0.8
            )

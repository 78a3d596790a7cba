"""Takes the manual's pictures of the stage page, in Chromium: python docs/screenshots.py

A real `melos serve` sings in three parts, with a clip and a visitor. Melos's own speaking voice stands in for
both, and the recogniser finds the visitor's words.
"""

import re
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from playwright.sync_api import sync_playwright

import melos_live
from melos_live.sound.offline import sound_blocks

IMAGES = Path(__file__).with_name("images")
RATE = 16_000
SHOW = """
[controls]
chords = "Dm Bb F C"
bpm = 84
lang = "en"

[clips]
train = { file = "train.wav", text = "Nobody told me the train had left." }

[voices.main]
text = "The river is wide, and the night is long. Carry me over, and carry me home."
song = 1
key = "A4"
loop = true
seed = 2

[voices.alto]
part = "alto main"
sound = "pad"

[voices.bass]
part = "bass main"
sound = "pluck"

[voices.mic]
sound = "off"

[[mappings]]
from = "sine 20"
to = "main/variation"
"""
SIZES = {
    "stage": {"viewport": {"width": 1280, "height": 800}},
    "stage-phone": {"viewport": {"width": 375, "height": 700}, "has_touch": True, "is_mobile": True},
}


def spoken(text: str) -> np.ndarray:
    plan = melos_live.plan(text, lang="en", seed=1, variation=0, tempo=0.9, key=48)
    return np.concatenate(list(sound_blocks(plan, RATE, "speech")))


def serve(folder: Path, osc: int) -> tuple[subprocess.Popen[str], str]:
    """Gives the running show, and the link to its page."""
    visit = [np.zeros(RATE), spoken("Thank you very much for the music."), np.zeros(600 * RATE)]
    soundfile.write(folder / "visitor.wav", np.concatenate(visit), RATE)
    soundfile.write(folder / "train.wav", spoken("Nobody told me the train had left."), RATE)
    (folder / "show.toml").write_text(SHOW)
    options = f"--config show.toml --web 0 --listen 127.0.0.1:0 --osc 127.0.0.1:{osc} --recognise"
    options += " --microphone mic --microphone-file visitor.wav"
    command = [sys.executable, "-m", "melos_live", "serve", *options.split()]
    show = subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True)
    return show, next(link[0] for line in show.stdout or () if (link := re.search(r"http://\S+", line)))


def photograph(link: str) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for name, device in SIZES.items():
            page = browser.new_page(**device)
            page.goto(link)
            page.locator("#clips", has_text="music").wait_for(timeout=120_000)
            for scene in ("opening", "river") if name == "stage" else ():
                page.locator("#store").click()
                page.keyboard.type(f"{scene}\n")
            page.locator("#caption mark:visible", has_text="night").wait_for(timeout=120_000)
            page.screenshot(path=IMAGES / f"{name}.png")
            page.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary, socket.socket(type=socket.SOCK_DGRAM) as sink:
        sink.bind(("127.0.0.1", 0))
        running, address = serve(Path(temporary), sink.getsockname()[1])
        with running:
            try:
                photograph(address)
            finally:
                running.terminate()

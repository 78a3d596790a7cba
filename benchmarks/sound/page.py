"""How far the stage page's sound is from its score and from OSC, in Chromium.

    python -m benchmarks.sound.page [--card] [--notes 20]

What the page gives its sound card is captured, with the times at which the browser says that it is heard.
It needs an idle machine. The exit status is 1 if a median is over 20 ms.
"""

import argparse
from contextlib import ExitStack, closing

import numpy as np
from playwright.sync_api import sync_playwright

from tests.peers import require
from tests.support.jack import Jack
from tests.support.melos import Server
from tests.support.osc import OscReceiver
from tests.web.capture import CAPTURE, SMALL, offsets, wait_for_sound
from tests.web.conftest import OFFLINE
from tests.web.stages import button, link_of


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--card", action="store_true", help="play through JACK too")
    parser.add_argument("--notes", type=int, default=20)
    options = parser.parse_args()
    with ExitStack() as stack:
        env = stack.enter_context(closing(Jack())).env if options.card else {}
        arguments = ("--web", 0, *("--audio-device", "system") * options.card, "--loop", "la la la")
        receiver = stack.enter_context(closing(OscReceiver()))
        server = stack.enter_context(closing(Server(receiver, *arguments, env=env)))
        chromium = stack.enter_context(sync_playwright()).chromium
        page = chromium.launch(executable_path=require("chromium"), args=OFFLINE).new_page(**SMALL)
        page.add_init_script(CAPTURE)
        page.goto(link_of(server))
        button(page, "Sound").click()
        wait_for_sound(page)
        server.send("/melos/loop", 0)
        measured = 1000 * np.array(list(offsets(page, server, options.notes)))
    for name, late in zip(("the score", "OSC"), measured.T, strict=True):
        print(f"after {name}: median {np.median(late):+.1f} ms, from {late.min():+.1f} to {late.max():+.1f}")
    raise SystemExit(bool(np.abs(np.median(measured, axis=0)).max() > 20))


if __name__ == "__main__":
    main()

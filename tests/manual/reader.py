"""A reader follows a page of the manual in an empty folder, with a receiver in place of loudspeakers."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

from tests.support.melos import Melos, Server
from tests.support.osc import OscReceiver
from tests.support.waiting import PATIENCE, wait_for

CHECKOUT = Path(__file__).parents[2]
QUIETLY = CHECKOUT / "tests" / "examples" / "quietly.py"


def shell_lines(page):
    return "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL)).splitlines()


class Reader:
    """A reader saves each file that the page gives, and then takes its `commands` one by one, in order."""

    def __init__(self, page, folder, closing):
        self.page, self.folder, self._closing = (CHECKOUT / page).read_text("utf-8"), folder, closing
        self.commands = shell_lines(self.page)
        for name, content in re.findall(r"as `([\w.]+)`:\n\n```\w+\n(.*?)```", self.page, re.DOTALL):
            (folder / name).write_text(content, "utf-8")

    def next(self, *start):
        """Gives the words of the next command that follow `start`."""
        words = shlex.split(self.commands.pop(0))
        assert words[: len(start)] == list(start)
        return words[len(start) :]

    def run(self, command):
        """Runs a command to its end, and gives the lines that it prints."""
        melos = self._closing(Melos(command, *self.next("melos", command), cwd=self.folder))
        assert melos.finish() == 0, melos.errors
        return melos.output

    def play(self, *voices, syllables=4, env=None):
        """Plays until each of these voices has had so many syllables, and gives their pitches."""
        osc = self._closing(OscReceiver())
        arguments = *self.next("melos", "play"), "--no-audio", "--osc", osc.address
        melos = self._closing(Melos("play", *arguments, cwd=self.folder, env=env))
        addresses = [f"/melos/{voice}/syllable" for voice in voices or ["main"]]
        wait_for(lambda: melos.process.poll() or all(len(osc.at(it)) >= syllables for it in addresses))
        assert (melos.close(), melos.errors) == (0, [])
        return [[message.args[0] for message in osc.at(it)[:syllables]] for it in addresses]

    def serve(self, *more, env=None):
        arguments = *self.next("melos", "serve"), "--no-audio", *more
        return self._closing(Server(self._closing(OscReceiver()), *arguments, cwd=self.folder, env=env))

    def python(self):
        """Runs a script to its end, and gives the receiver and what was printed."""
        osc = self._closing(OscReceiver())
        command = [sys.executable, QUIETLY, json.dumps({"osc": osc.address}), *self.next("python")]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, timeout=PATIENCE)
        assert (done.returncode, done.stderr) == (0, "")
        return osc, done.stdout

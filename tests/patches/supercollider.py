"""Headless sclang, with a real scsynth on JACK's dummy driver."""

import itertools
import os
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

from tests.peers import require
from tests.support.osc import send_osc
from tests.support.waiting import PATIENCE, free_port, wait_for


class SuperCollider:
    """Its files are in `folder`."""

    def __init__(self, jack):
        language, server = require("sclang"), require("scsynth")
        self.folder = Path(tempfile.mkdtemp(prefix="melos-sc-"))
        self._log, self._questions = self.folder / "post.log", itertools.count()
        self._port = free_port(socket.SOCK_DGRAM)
        # sclang embeds a browser, which will not run as root.
        user = "nobody" if os.geteuid() == 0 else None
        if user:
            shutil.chown(self.folder, user)
        with self._log.open("a") as log:
            options = ["-u", self._port, "-B", "127.0.0.1", "-R", 0, "-D", 0, "-l", 1]
            self._server = jack.popen(server, *options, stdout=log, stderr=log)
            self._language = subprocess.Popen(
                [language, "-i", "test", "-u", str(free_port(socket.SOCK_DGRAM))],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                cwd=self.folder,
                env={"PATH": os.environ["PATH"], "HOME": str(self.folder), "QT_QPA_PLATFORM": "offscreen"},
                user=user,
            )

    def open(self, name):
        wait_for(lambda: "server ready" in self.posted, "scsynth")
        self.run(f'Server.default = s = Server.remote(\\test, NetAddr("127.0.0.1", {self._port}))')
        self.wait_until("s.serverRunning")
        self.load(name)

    def load(self, name):
        self.run(f'"{self.folder / name}".load')

    @property
    def posted(self):
        return self._log.read_text(errors="replace")

    @property
    def complaints(self):
        return [line for line in self.posted.splitlines() if "ERROR" in line or "FAILURE" in line]

    def run(self, code):
        """The value of the code, as text."""
        mark = f"<{next(self._questions)}>"
        self._language.stdin.write(f'("{mark}" ++ {{ {code} }}.value ++ "{mark}").postln\x1b'.encode())
        self._language.stdin.flush()
        wait_for(lambda: self.posted.count(mark) > 1 or self.complaints, code)
        assert not self.complaints, self.posted
        return self.posted.split(mark)[1]

    def wait_until(self, condition):
        wait_for(lambda: self.run(condition) == "true" or time.sleep(0.1), condition)

    def record(self):
        self.run(f's.record("{self.folder}/take.wav")')
        self.wait_until("s.isRecording and: { s.recorder.duration > 0 }")

    def recording(self):
        # The recorder counts whole seconds, on the server's clock.
        self.wait_until(f"s.recorder.duration >= {float(self.run('s.recorder.duration')) + 2}")
        self.run("s.stopRecording; ~closed = false; fork { s.sync; ~closed = true }")
        self.wait_until("~closed")
        return self.folder / "take.wav"

    def close(self):
        self._language.kill()
        # JACK waits long for a client that is killed.
        send_osc(self._port, "/quit")
        self._language.communicate(timeout=PATIENCE)
        try:
            self._server.wait(PATIENCE)
        finally:
            self._server.kill()
        shutil.rmtree(self.folder)

"""JACK's dummy driver: real MIDI ports and a real sound card with no hardware."""

import json
import os
import subprocess
import sys
import threading
import zlib
from pathlib import Path

import mido

from tests.peers import missing, require
from tests.support.waiting import PATIENCE

RATE = 48000


class Jack:
    """A process given `env` uses this server."""

    def __init__(self, period=1024, synchronous=True, outputs=2, log=None):
        """A client that is stopped stalls a `synchronous` server for 40 s.

        With a `log`, it asks for real-time scheduling as on a stage, and names late clients in that file.
        """
        self._mode = ["-S", "-t", "2000"] if synchronous else []
        self._period, self._outputs, self._log = period, outputs, log
        name = f"melos{zlib.crc32(f'{os.getpid()} {id(self)}'.encode()):x}"
        self.env = {
            "JACK_DEFAULT_SERVER": name,
            "JACK_NO_AUDIO_RESERVATION": "1",
            "JACK_NO_START_SERVER": "1",
            "MIDO_BACKEND": "mido.backends.rtmidi/UNIX_JACK",
        }
        self.start()

    def start(self):
        # Synchronous, with long periods: on a loaded machine it then waits for its clients and loses nothing.
        server = [
            require("jackd"),
            "-n",
            self.env["JACK_DEFAULT_SERVER"],
            "-R" if self._log else "-r",
            *self._mode,
        ]
        driver = ["-d", "dummy", "-r", str(RATE), "-p", self._period, "-P", self._outputs]
        log = self._log or subprocess.DEVNULL
        self._process = self.popen(*server, *driver, stdout=log, stderr=log)
        self.run(require("jack_wait"), "--wait", "--timeout", "30")

    def stop(self):
        # Not killed: JACK keeps a table of eight servers, and only a clean exit leaves it.
        self._process.terminate()
        self._process.wait(PATIENCE)

    close = stop

    def popen(self, *command, **options):
        return subprocess.Popen([str(part) for part in command], env={**os.environ, **self.env}, **options)

    def run(self, *command):
        environment = {**os.environ, **self.env}
        command = [str(part) for part in command]
        return subprocess.run(
            command, env=environment, capture_output=True, text=True, check=True, timeout=PATIENCE
        ).stdout

    def ports(self):
        return self.run(require("jack_lsp")).splitlines()


def held_and_bent(messages):
    """The notes that these messages leave sounding, and the channels that they leave out of tune."""
    held, bent = set(), set()
    for it in list(messages):
        if it.type in ("note_on", "note_off"):
            (held.add if it.type == "note_on" else held.discard)((it.channel, it.note))
        elif it.type == "pitchwheel":
            (bent.add if it.pitch else bent.discard)(it.channel)
    return held, bent


class MidiPeer:
    """A synthesizer `Peer:synth`, whose `messages` are kept, and a keyboard `Keys:keyboard`."""

    def __init__(self, jack):
        script = Path(__file__).with_name("midi_peer.py")
        self._process = jack.popen(
            sys.executable, "-P", script, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        if self._process.stdout.readline() != "ready\n":
            missing("the MIDI library cannot reach JACK")
        self.messages = []
        self._reader = threading.Thread(target=self._collect, daemon=True)
        self._reader.start()

    def of(self, *types):
        return [message for message in list(self.messages) if message.type in types]

    @property
    def sounding(self):
        return held_and_bent(self.messages)[0]

    def send(self, *data):
        print(list(data), file=self._process.stdin, flush=True)

    def close(self):
        self._process.stdin.close()
        self._process.wait(PATIENCE)
        self._reader.join()

    def _collect(self):
        with self._process.stdout:
            for line in self._process.stdout:
                self.messages.append(mido.Message.from_bytes(json.loads(line)))

"""The programs that timing.py measures, and the socket at which it listens to them."""

import os
import socket
import struct
import subprocess
import sys
import time
from contextlib import contextmanager
from typing import NamedTuple

from pythonosc.osc_message import OscMessage
from pythonosc.osc_message_builder import build_msg

_SO_TIMESTAMPNS = 35  # Linux; Python has no name for it.
_TIMESPEC = struct.Struct("@ll")
_PATIENCE = 60

_ISOBAR = """
import os, sys, isobar
if int(sys.argv[2]):
    os.sched_setscheduler(0, os.SCHED_RR, os.sched_param(int(sys.argv[2])))
timeline = isobar.Timeline(60, output_device=isobar.OSCOutputDevice("127.0.0.1", int(sys.argv[1])))
timeline.schedule(dict(osc_address="/isobar/main/syllable", osc_params=[60.0, 0.125], duration=0.125))
timeline.run()
"""
# Festival's own steps for a text, up to but not including the waveform.
_FESTIVAL = """
(define (targets text)
  (let ((utt (eval (list 'Utterance 'Text text))))
    (mapcar (lambda (step) (step utt))
            (list Initialize Text Token_POS Token POS Phrasify Word Pauses Intonation PostLex Duration
                  Int_Targets))
    (format t "%d\\n" (length (utt.relation.items utt 'Target)))
    (fflush nil)))
"""


class Message(NamedTuple):
    """`arrived` is the kernel's stamp (on Linux), and `read` when this process got to it.

    Both are times of day, which may be stepped or slewed. `steady` is `arrived` on the monotonic clock.
    """

    voice: str
    name: str
    arguments: list
    arrived: float
    read: float
    steady: float


class Receiver(socket.socket):
    def __init__(self):
        super().__init__(socket.AF_INET, socket.SOCK_DGRAM)
        self.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 21)
        if sys.platform == "linux":
            self.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMPNS, 1)
        self.bind(("127.0.0.1", 0))
        self.settimeout(_PATIENCE)
        self.port = self.getsockname()[1]

    def next(self):
        """The next message but for the pitch stream."""
        while True:
            packet, stamps, _, _ = self.recvmsg(65536, 64)
            read, monotonic = time.time(), time.perf_counter()
            if not packet[: packet.index(0)].endswith(b"/pitch"):
                break
        seconds, nanoseconds = _TIMESPEC.unpack(stamps[0][2]) if stamps else (read, 0)
        message = OscMessage(packet)
        voice, name = message.address.split("/")[-2:]
        if name == "error":
            raise SystemExit(f"melos reported: {message.params[0]}")
        arrived = seconds + nanoseconds / 1e9
        return Message(voice, name, message.params, arrived, read, monotonic - (read - arrived))

    def wait(self, name):
        while (message := self.next()).name != name:
            pass
        return message

    def during(self, seconds):
        end = time.time() + seconds
        while (message := self.next()).arrived < end:
            yield message


class Server(Receiver):
    """A `melos serve`, and the socket that it sends to."""

    def __init__(self, *options, python=sys.executable):
        super().__init__()
        command = [python, "-P", "-m", "melos_live", "serve", "--listen", "0", "--osc", str(self.port)]
        start = time.perf_counter()
        self.process = subprocess.Popen([*command, *options], stdout=subprocess.PIPE, text=True)
        line = self.process.stdout.readline()
        self.seconds_to_ready = time.perf_counter() - start
        if not line.startswith("ready"):
            raise SystemExit("melos serve did not start")
        self._place = ("127.0.0.1", int(line.split(",")[0].rpartition(":")[2]))

    def tell(self, path, *arguments):
        """Returns when it was sent."""
        packet = build_msg(f"/melos/{path}", list(arguments)).dgram
        sent = time.time()
        self.sendto(packet, self._place)
        return sent

    @property
    def priority(self):
        """The real-time level that it was granted, or 0."""
        return os.sched_getparam(self.process.pid).sched_priority if sys.platform == "linux" else 0

    def hush(self):
        self.tell("panic")
        self.tell("ping")
        self.wait("pong")

    def __exit__(self, *_):
        self.process.terminate()
        self.process.communicate()
        self.close()


def seconds_to_first_note(text, options, python):
    """From the start of `melos play` to the arrival of its first syllable."""
    with Receiver() as receiver:
        command = [python, "-P", "-m", "melos_live", "play", text, "--osc", str(receiver.port), *options]
        start = time.time()
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            try:
                return receiver.wait("syllable").arrived - start
            finally:
                process.terminate()


@contextmanager
def isobar(receiver, priority):
    """One voice with nothing else to do, whose notes look like syllables. Priority 0 is normal."""
    with subprocess.Popen([sys.executable, "-c", _ISOBAR, str(receiver.port), str(priority)]) as process:
        try:
            yield
        finally:
            process.kill()


@contextmanager
def festival():
    """Gives a function from a text to the seconds that a running Festival takes to find its pitch targets."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(["festival", "--pipe"], **pipes) as process:
        process.stdin.write(_FESTIVAL)

        def seconds_for(text):
            start = time.perf_counter()
            print(f'(targets "{text}")', file=process.stdin, flush=True)
            if not int(process.stdout.readline()):
                raise SystemExit("Festival found no targets")
            return time.perf_counter() - start

        yield seconds_for

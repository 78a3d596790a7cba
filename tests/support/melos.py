"""The real command in a process of its own."""

import os
import socket
import subprocess
import sys
import threading
from pathlib import Path

from tests.support.osc import send_osc
from tests.support.waiting import PATIENCE, free_port, wait_for

_CHECKOUT = Path(__file__).parents[2]


class Melos:
    """`output` and `errors` collect its lines. `env` is added to this process's own."""

    def __init__(self, *arguments, env=None, cwd=_CHECKOUT):
        self.process = subprocess.Popen(
            [sys.executable, "-m", "melos_live", *(a if isinstance(a, bytes) else str(a) for a in arguments)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env={**os.environ, "PYTHONIOENCODING": "utf-8", **(env or {})},
            cwd=cwd,
        )
        self.output, self.errors = [], []
        self._readers = [
            threading.Thread(target=_collect, args=pair, daemon=True)
            for pair in ((self.process.stdout, self.output), (self.process.stderr, self.errors))
        ]
        for reader in self._readers:
            reader.start()

    def write(self, data):
        self.process.stdin.write(data)
        self.process.stdin.flush()

    def finish(self):
        """Ends its input, waits for it and returns its exit status."""
        self.process.stdin.close()
        try:
            status = self.process.wait(PATIENCE)
        finally:
            self.process.kill()
        for reader in self._readers:
            reader.join(PATIENCE)
        return status

    def close(self):
        self.process.terminate()
        return self.finish()


class Server(Melos):
    """A `melos serve` that is ready, listens on UDP `port`, and sends to the receiver `osc`."""

    def __init__(self, osc, *arguments, port=None, **options):
        self.osc = osc
        self.port = port or free_port(socket.SOCK_DGRAM)
        super().__init__(
            "serve", "--listen", f"127.0.0.1:{self.port}", "--osc", osc.address, *arguments, **options
        )
        try:
            wait_for(lambda: self.ready or self.process.poll() is not None, "serve to be ready")
            assert self.ready, (self.finish(), self.errors)
        except BaseException:
            self.close()
            raise

    @property
    def ready(self):
        return next((line for line in self.output if line.startswith("ready")), None)

    def send(self, address, *args):
        send_osc(self.port, address, *args)


def _collect(stream, lines):
    with stream:
        for line in stream:
            lines.append(line.decode(errors="replace").rstrip("\r\n"))

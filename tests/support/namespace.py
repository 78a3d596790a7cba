"""A network of one loopback interface. Ableton Link multicasts on every interface, and runs only in here."""

import os
import shutil
import socket
import subprocess
from pathlib import Path

_CHECKOUT = Path(__file__).parents[2]


class NoNamespaceError(Exception):
    pass


class Namespace:
    def __init__(self):
        self._name = f"melos-{os.getpid()}-{id(self):x}"
        ip = shutil.which("ip", path=os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin"]))
        if not ip:
            raise NoNamespaceError("a network namespace needs Linux's ip command")
        # Only root may make one. In CI, .ci/run has used sudo already.
        self._netns = [*(["sudo", "-n"] if os.environ.get("CI") and os.geteuid() else []), ip, "netns"]
        made = subprocess.run([*self._netns, "add", self._name], capture_output=True, text=True)
        if made.returncode:
            raise NoNamespaceError(f"no network namespace can be made here: {made.stderr.strip()}")
        try:
            self.run(ip, "link", "set", "lo", "up", "multicast", "on")
            self.run(ip, "route", "add", "224.0.0.0/4", "dev", "lo")
        except RuntimeError as error:
            self.close()
            raise NoNamespaceError(f"the network namespace cannot be set up: {error}") from error

    def run(self, *command, timeout=300):
        command = [*self._netns, "exec", self._name, *map(str, command)]
        result = subprocess.run(command, capture_output=True, text=True, timeout=timeout, cwd=_CHECKOUT)
        if result.returncode:
            raise RuntimeError(result.stderr)
        return result.stdout

    def close(self):
        subprocess.run([*self._netns, "delete", self._name], check=True)


def check_isolated():
    """Exits unless loopback is the only interface that is up."""
    for _, name in socket.if_nameindex():
        if name != "lo" and int(Path(f"/sys/class/net/{name}/flags").read_text(), 16) & 1:
            raise SystemExit(f"{name} is up: run this only through Namespace")

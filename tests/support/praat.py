"""Praat itself."""

import subprocess

from tests.peers import require
from tests.support.waiting import PATIENCE


def praat(folder, script):
    """Runs the script among the folder's files, and returns the lines that it prints."""
    (folder / "script.praat").write_text(script + "\n", "utf-8")
    command = [require("praat"), "--no-pref-files", "--utf8", "--run", folder / "script.praat"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=PATIENCE)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()

"""This module plays another program that keeps a file open."""

import os
import sys
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest

from melos_live import held_files


@contextmanager
def held_open(path, on_waiting=lambda: None):
    """On Windows the file is simply opened. Elsewhere that stops nothing, so the refusal is imitated."""
    with path.open("rb"), pytest.MonkeyPatch.context() as patch:
        patch.setattr(held_files, "time", SimpleNamespace(sleep=lambda _: on_waiting()))
        if sys.platform != "win32":
            for name in ("replace", "rename", "unlink"):
                patch.setattr(os, name, _refusing(getattr(os, name), path))
        yield


def _refusing(function, held):
    def refuse(*paths, **options):
        if held in map(Path, paths):
            raise PermissionError(13, "Access is denied")
        return function(*paths, **options)

    return refuse

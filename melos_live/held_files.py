"""This module waits for files that another program holds.

Windows refuses to replace, rename or delete a file while any program has it open. Virus scanners, search and
cloud folders open every new file for a moment.
"""

import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")

_PAUSE = 0.05
MOMENT, SCAN = 0.4, 10.0  # Seconds: for a glance at a small file, and for a virus scan of a model.


def patiently(action: Callable[[], Result], seconds: float = MOMENT) -> Result:
    """Tries `action` until it is allowed, and raises its PermissionError if that takes longer."""
    for _ in range(round(seconds / _PAUSE)):
        try:
            return action()
        except PermissionError:
            time.sleep(_PAUSE)
    return action()


def put_in_place(draft: Path, path: Path, seconds: float = MOMENT) -> None:
    patiently(lambda: draft.replace(path), seconds)

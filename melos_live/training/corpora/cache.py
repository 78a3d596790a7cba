"""Keeping slow measurements of recordings on disk, from one run of the recipe to the next."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from melos_live.held_files import SCAN, put_in_place

Arrays = dict[str, NDArray[Any]]


@dataclass(frozen=True, slots=True)
class Cache:
    """With no `folder`, nothing is kept. Delete the folder after a change to the aligner or a tracker."""

    folder: Path | None = None

    def arrays(self, kind: str, audio: Path, depends_on: str, measure: Callable[[], Arrays]) -> Arrays:
        """What `measure` gives for this recording. It is run again when the file or `depends_on` changes."""
        if self.folder is None:
            return measure()
        name = hashlib.sha1(audio.read_bytes() + depends_on.encode(), usedforsecurity=False).hexdigest()
        path = self.folder / kind / f"{name}.npz"
        if path.exists():
            with np.load(path, allow_pickle=False) as stored:
                return dict(stored)
        measured = measure()
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(".draft.npz")
        np.savez(draft, allow_pickle=False, **measured)
        put_in_place(draft, path, SCAN)
        return measured

"""eSpeak NG's data, at a path that the library can open."""

import os
import shutil
import sys
import tempfile
import weakref
from pathlib import Path

from melos_live.errors import MelosError

# The library keeps the path in a buffer of 160 bytes, and cuts a longer one without a word.
_LONGEST_PATH = 150
_TABLES = ("phontab", "phonindex", "phondata", "intonations")


class DataFolder:
    """The installed folder, or a temporary stand-in where its path is too long or cannot be encoded."""

    def __init__(self, installed: str) -> None:
        self._installed = self._path = Path(installed)
        if not all((self._installed / name).is_file() for name in _TABLES):
            raise MelosError(f"The data of eSpeak NG is missing from {installed}. Reinstall espeakng-loader.")
        if not _encoded(self._path):
            parent = tempfile.mkdtemp(prefix="melos-")
            weakref.finalize(self, shutil.rmtree, parent, ignore_errors=True)
            self._path = Path(parent) / "espeak-ng-data"
        self.encoded = _encoded(self._path)
        if not self.encoded:
            raise MelosError(
                f"eSpeak NG cannot open {installed}. Install in a folder with a short, plain name."
            )
        self.restore()

    def restore(self) -> None:
        """Makes the stand-in; again if need be, as systems clear old temporary files during a long run."""
        if self._path == self._installed or (self._path / _TABLES[0]).exists():
            return
        self._path.parent.mkdir(mode=0o700, exist_ok=True)
        try:
            self._path.symlink_to(self._installed, target_is_directory=True)
        except OSError:  # Windows lets few users make links
            shutil.copytree(self._installed, self._path, dirs_exist_ok=True)


def _encoded(path: Path) -> bytes:
    """The path as C's `fopen` wants it; empty if eSpeak cannot use it."""
    try:
        encoded = str(path).encode("mbcs") if sys.platform == "win32" else os.fsencode(path)
    except UnicodeEncodeError:
        return b""
    return encoded if len(encoded) <= _LONGEST_PATH else b""

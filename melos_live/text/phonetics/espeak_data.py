"""This module offers eSpeak NG its data at a path that the library can open."""

import ctypes
import os
import shutil
import sys
import tempfile
import weakref
from contextlib import suppress
from pathlib import Path

from melos_live.errors import MelosError

# The library keeps the path in a buffer of 160 bytes, and cuts a longer one without a word.
_LONGEST_PATH = 150
_TABLES = ("phontab", "phonindex", "phondata", "intonations")
_NAME = "espeak-ng-data"


class DataFolder:
    """This is the installed folder, or a temporary stand-in if eSpeak NG cannot use that path."""

    def __init__(self, installed: str) -> None:
        self._installed = self._path = Path(installed)
        if not all((self._installed / name).is_file() for name in _TABLES):
            raise MelosError(f"The data of eSpeak NG is missing from {installed}. Reinstall espeakng-loader.")
        if not _encoded(self._path):
            self._path = self._place_for_stand_in() / _NAME
            self.restore()
        self.encoded = _encoded(self._path)

    def restore(self) -> None:
        """Makes the stand-in; again if need be, as systems clear old temporary files during a long run."""
        if self._path == self._installed or (self._path / _TABLES[0]).exists():
            return
        self._path.parent.mkdir(mode=0o700, exist_ok=True)
        try:
            _link(self._path, self._installed)
        except OSError:  # Not every disk has links.
            shutil.copytree(self._installed, self._path, dirs_exist_ok=True)

    def _place_for_stand_in(self) -> Path:
        """Windows's temporary folder lies in the user's profile, and so has the same accents."""
        for place in filter(None, (tempfile.gettempdir(), *map(os.environ.get, ("PROGRAMDATA", "PUBLIC")))):
            with suppress(OSError):
                parent = Path(tempfile.mkdtemp(prefix="melos-", dir=place))
                weakref.finalize(self, shutil.rmtree, parent, ignore_errors=True)
                if 0 < len(_encoded(parent)) < _LONGEST_PATH - len(_NAME):
                    return parent
                parent.rmdir()
        raise MelosError(
            f"eSpeak NG cannot open {self._installed}. Install in a folder with a short, plain name."
        )


def _link(link: Path, folder: Path) -> None:
    if sys.platform == "win32":
        import _winapi

        _winapi.CreateJunction(str(folder), str(link))  # Unlike a symbolic link, it needs no privilege.
        (link / _TABLES[0]).stat()
    else:
        link.symlink_to(folder)


def _encoded(path: Path) -> bytes:
    """The path as eSpeak NG wants it, or nothing if it cannot use it.

    On Windows it reads the path first in the system's code page and then as UTF-8, so only ASCII will do.
    """
    name = str(path)
    if sys.platform == "win32" and not name.isascii() and not (name := _short_name(name)).isascii():
        return b""
    encoded = os.fsencode(name)
    return encoded if len(encoded) <= _LONGEST_PATH else b""


def _short_name(name: str) -> str:
    """Gives Windows's other name for a folder, such as JOSDVO~1. Some disks keep none."""
    if sys.platform == "win32":
        short = ctypes.create_unicode_buffer(1024)
        if 0 < ctypes.windll.kernel32.GetShortPathNameW(name, short, len(short)) < len(short):
            return short.value
    return name

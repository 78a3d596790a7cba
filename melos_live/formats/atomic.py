"""This module writes a file whole or not at all, and tells when a file has changed."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from melos_live.errors import InputError
from melos_live.held_files import MOMENT, SCAN, put_in_place

Version = tuple[int, ...]


class FileHeld(InputError):
    """A file cannot be replaced now, though its folder can be written to. It is as it was."""


def version_of(path: Path) -> Version | None:
    """Gives a value that changes whenever the file is written or replaced, and None if there is no file."""
    try:
        status = path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (OSError, ValueError):
        return (-1,)  # Reading it will tell the cause.
    return status.st_mtime_ns, status.st_size, status.st_ino


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a draft path with the same extension, which becomes `path` once the block has succeeded."""
    draft = path.parent / f".{path.stem[:40]}.{os.getpid()}.draft{path.suffix}"
    try:
        draft.touch()
        try:
            yield draft
            # Otherwise a power cut could leave the new name on an empty file.
            with draft.open("r+b") as file:
                os.fsync(file.fileno())
            _replace(draft, path)
        finally:
            with suppress(OSError):
                draft.unlink()
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror or error}. Choose a file in a folder you can write to."
        ) from error


def _replace(draft: Path, path: Path) -> None:
    try:
        # With no file to replace, it is the draft that is held, by a scanner that will let go.
        put_in_place(draft, path, MOMENT if path.exists() else SCAN)
    except PermissionError as error:
        if path.is_dir() or (path.exists() and not os.access(path, os.W_OK)):
            raise
        raise FileHeld(f"Cannot write {path}: another program has it open. Close it there.") from error

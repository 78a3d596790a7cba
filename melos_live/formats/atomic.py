"""This module writes a file whole or not at all, and tells when a file has changed."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from melos_live.errors import InputError

Version = tuple[int, ...]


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
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror or error}. Choose a file in a folder you can write to."
        ) from error

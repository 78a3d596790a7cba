"""On this machine a `melody` may be a file or a plan, and need not be a clip's name."""

import os
import re
from functools import lru_cache
from pathlib import Path

from melos_live.errors import InputError, blaming
from melos_live.formats.catalogue import format_of
from melos_live.music.setting.melody import Melody
from melos_live.score import Plan


def names_a_melody_file(value: object) -> bool:
    is_path = isinstance(value, str) and (format_of(value) is not None or any(map(value.count, "/\\")))
    return is_path or isinstance(value, os.PathLike)


def local_melody(value: object) -> Melody | None:
    """Gives None for what can only be a clip's name. A file is read again once it has changed."""
    if isinstance(value, Melody):
        return value
    if isinstance(value, Plan):
        if not value.syllables:
            raise InputError("melody: the plan holds no syllables; give it another")
        return Melody.of("plan", value)
    if not (isinstance(value, str | os.PathLike) and names_a_melody_file(value)):
        return None
    path = Path(value).expanduser()
    try:
        state = path.stat()
    except (OSError, ValueError) as error:
        raise InputError(f"melody: there is no file {path}. Check the name.") from error
    with blaming("melody"):
        return _read(path, (state.st_ino, state.st_size, state.st_mtime_ns))


@lru_cache(maxsize=16)
def _read(path: Path, version: object) -> Melody:
    from melos_live.formats.clips import read_clip
    from melos_live.formats.show.values import ClipFile

    name = re.sub(r"[^\w-]+", "-", path.stem)[:32]
    is_a_word_for_nothing = name.lower() in ("off", "none", "auto", "false", "0")
    return Melody.of(name + "-" * is_a_word_for_nothing, read_clip(ClipFile(path)))

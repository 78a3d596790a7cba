"""This module reads, locks and writes the file in which scenes are kept.

The user and other engines may change the file too, so every change is made to what it holds at that moment.
"""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, Generic, TypeVar

from melos_live.errors import InputError, MelosError
from melos_live.formats.atomic import FileHeld, Version, replacing, version_of
from melos_live.formats.show.scenes import SceneBook, Table
from melos_live.held_files import patiently
from melos_live.processes.one_call import call_in_child

Scene = TypeVar("Scene")
_Changes = list[tuple[str, Table | None]]

LARGEST = 64 * 2**20
LOCK_SECONDS = 5.0
_WORK_SECONDS = 120.0
_FIRST_RETRY, _SLOWEST_RETRY = 0.25, 30.0


def with_changes(
    scenes: Mapping[str, Scene], changes: Iterable[tuple[str, Scene | None]]
) -> dict[str, Scene]:
    """None forgets a scene."""
    changed = dict(scenes)
    for name, scene in changes:
        if scene is None:
            changed.pop(name, None)
        else:
            changed[name] = scene
    return changed


@dataclass(slots=True)
class _Outcome:
    """An outcome tells what one visit to the file found and did.

    `digests` has every scene in order, unless the file could not be read. `parsed` has those that are new to
    the caller, and for a damaged one the reason. `refused` says, by name, why a change was not written.
    A fault of the disk or the lock `may_pass` by itself, unlike one in the file's text.
    """

    version: Version | None
    damage: str | None = None
    digests: dict[str, bytes] | None = None
    parsed: dict[str, Any] = field(default_factory=dict)
    refused: dict[str, str] = field(default_factory=dict)
    may_pass: bool = False


class SceneFile(Generic[Scene]):
    """A scene file takes changes, and holds those that it cannot write until it can.

    The file knows only plain tables. `to_table` makes one of the caller's scene, and `from_table` makes a
    scene of a name and a table, or raises InputError; it runs in a child process.
    """

    def __init__(
        self, path: Path, to_table: Callable[[Scene], Table], from_table: Callable[[str, Any], Scene]
    ) -> None:
        self.path, self._to_table, self._from_table = path, to_table, from_table
        self.damage: str | None = None
        self._saved: dict[str, Scene | str] = {}
        self._digests: dict[str, bytes] = {}  # Of the saved scenes that are sound.
        # A scene that is forgotten and stored again has both changes here, since it moves to the end.
        self._unsaved: dict[tuple[str, bool], Scene | None] = {}
        self._version: Version | None = None
        self._retry_at, self._retry_pause = math.inf, _FIRST_RETRY

    @property
    def scenes(self) -> dict[str, Scene | str]:
        """The unsaved changes are included. A damaged scene is the reason why."""
        return with_changes(self._saved, [(name, scene) for (name, _), scene in self._unsaved.items()])

    def open(self) -> list[str]:
        """Reads the file in this process, and gives what is to be reported. Raises if none can be made."""
        spare: _Changes | None = None if version_of(self.path) else []
        return self._take_in(_visit(self.path, self._from_table, {}, [], spare))

    def update(self, changes: list[tuple[str, Scene | None]], last: bool = False) -> list[str]:
        """Writes these changes, takes in those of others, and gives what is to be reported. It blocks."""
        for name, scene in changes:
            if scene is None:
                self._unsaved.pop((name, False), None)
            self._unsaved[name, scene is None] = scene
        version = version_of(self.path)
        is_due = version != self._version or time.monotonic() >= self._retry_at
        if version is None:
            # Any damage has gone with the file. The sound scenes go into the next one.
            self._saved = {name: it for name, it in self._saved.items() if not isinstance(it, str)}
            self._version = self.damage = None
        if not ((changes or last or is_due) if self._unsaved else (is_due and version and not last)):
            return []
        tables = [
            (name, self._to_table(scene) if scene else None) for (name, _), scene in self._unsaved.items()
        ]
        spare = None if version else self._tables_of_saved()
        visit = partial(_visit, self.path, self._from_table, self._digests, tables, spare)
        try:
            outcome = call_in_child(visit, _WORK_SECONDS)
        except MelosError as error:
            cause = str(error) if isinstance(error, InputError) else f"{self.path} was not reached: {error}"
            cause += " Saving is tried again" * isinstance(error, FileHeld)
            outcome = _Outcome(
                version, self.damage, refused={name: cause for name, _ in tables}, may_pass=True
            )
        problems = self._take_in(outcome)
        names = dict(outcome.refused if last else changes)
        fate = "is lost" if last else "lasts only until Melos Live ends"
        return problems + _refusals(
            {name: why for name, why in outcome.refused.items() if name in names}, fate
        )

    def _tables_of_saved(self) -> _Changes:
        return [(name, self._to_table(it)) for name, it in self._saved.items() if not isinstance(it, str)]

    def _take_in(self, outcome: _Outcome) -> list[str]:
        if outcome.digests is not None:
            written = {
                name: it for (name, _), it in self._unsaved.items() if it and name not in outcome.refused
            }
            known = self._saved | outcome.parsed | written
            self._saved = {name: known[name] for name in outcome.digests}
            self._digests = {
                name: it for name, it in outcome.digests.items() if not isinstance(known[name], str)
            }
            self._unsaved = {key: it for key, it in self._unsaved.items() if key[0] in outcome.refused}
        self._retry_at = time.monotonic() + self._retry_pause if outcome.may_pass else math.inf
        self._retry_pause = min(2 * self._retry_pause, _SLOWEST_RETRY) if outcome.may_pass else _FIRST_RETRY
        is_news = (outcome.version, outcome.damage) != (self._version, self.damage)
        self._version, self.damage = outcome.version, outcome.damage
        return (
            [f"{self.damage}. Mend it; until then no scene is saved to it"] if self.damage and is_news else []
        )


def _refusals(causes: dict[str, str], fate: str) -> list[str]:
    """Gives one line for each cause, since the engine passes on only so many a second."""
    lines = []
    for cause in dict.fromkeys(causes.values()):
        *others, last = (name for name, why in causes.items() if why == cause)
        more = f". The same holds for {', '.join(map(repr, others))}" if others else ""
        lines.append(f"scene {last!r} is not saved, and {fate}: {cause.removesuffix('.')}{more}")
    return lines


def _visit(
    path: Path,
    from_table: Callable[[str, Any], object],
    known: dict[str, bytes],
    changes: _Changes,
    spare: _Changes | None,
) -> _Outcome:
    """Reads the file and makes the changes. If there is no file, a new one starts with the `spare` scenes."""
    with ExitStack() as stack:
        if changes or spare is not None:
            stack.enter_context(_locked(path))
        outcome = _Outcome(version_of(path))
        is_new = outcome.version is None and spare is not None
        try:
            book = SceneBook() if is_new else _read(path, known)
        except InputError as error:
            book, outcome.damage = None, str(error)
            outcome.may_pass = isinstance(error.__cause__, OSError)
        for name, table in book.tables.items() if book else ():
            try:
                outcome.parsed[name] = from_table(name, table)
            except InputError as error:
                outcome.parsed[name] = f"{path} is damaged: scene {name[:64]!r}: {error}"
                outcome.damage = outcome.damage or outcome.parsed[name]
        if outcome.damage:
            outcome.refused = {name: f"{outcome.damage}. It is left as it is" for name, _ in changes}
        elif book and (changes or is_new):
            # Forgetting comes first, since it may make room.
            changes = [*(spare or [] if is_new else []), *sorted(changes, key=lambda it: it[1] is not None)]
            for name, table in changes:
                try:
                    book = _changed(book, name, table, from_table)
                except InputError as error:
                    outcome.refused[name] = f"{path} {error}"
            if is_new or any(name not in outcome.refused for name, _ in changes):
                outcome.version = _write(path, book.text.encode(), outcome.version)
        if book:
            outcome.digests = {name: book.digest(name) for name in book.passages}
        return outcome


def _read(path: Path, known: dict[str, bytes]) -> SceneBook:
    try:
        if path.stat().st_size > LARGEST or not path.is_file():
            raise OSError(0, "it is not a file of scenes")
        return SceneBook.read(patiently(path.read_bytes).decode("utf-8-sig"), known)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from error
    except (InputError, UnicodeError) as error:
        cause = error if isinstance(error, InputError) else "not UTF-8 text"
        raise InputError(f"{path} is damaged: {cause}") from error


def _changed(
    book: SceneBook, name: str, table: Table | None, check: Callable[[str, Any], object]
) -> SceneBook:
    """Raises InputError if the file could not be read again after this change."""
    book = book.copy()
    try:
        book.put(name, table)
        if table is not None:
            check(name, book.tables[name])
    except InputError as error:
        raise InputError(f"could not be read with it ({error}). Change that, and store it again") from error
    if table is not None and book.size > LARGEST:
        raise InputError(f"would grow past {LARGEST // 2**20} MB. Forget a scene, or use shorter texts")
    return book


def _write(path: Path, data: bytes, as_read: Version | None) -> Version | None:
    # The file is written through a link, not over it.
    with replacing(path.resolve()) as draft:
        draft.write_bytes(data)
        with suppress(OSError):
            draft.chmod(path.stat().st_mode)
        if version_of(path) != as_read:  # An editor takes no lock.
            raise InputError(f"{path} was being edited. Saving is tried again")
        return version_of(draft)


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """The system lets go of the lock when its process ends, however it ends."""
    from filelock import FileLock, Timeout

    real = path.resolve()
    lock = FileLock(real.with_name(f".{real.name[:60]}.lock"), timeout=LOCK_SECONDS)
    try:
        real.parent.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise InputError(f"{path} is locked by another Melos Live. Saving is tried again") from None
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. Choose a file in a folder you can write to."
        ) from error
    try:
        yield
    finally:
        lock.release()

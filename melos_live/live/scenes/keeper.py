"""Keeps the scenes and their file in step, on a thread of its own so that a slow disk delays no note."""

import asyncio
import threading
from collections.abc import Callable, Collection
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue

from melos_live.errors import InputError
from melos_live.formats.atomic import replacing
from melos_live.formats.show.scenes import SceneBook
from melos_live.live.scenes.scene import Scene, scene_name
from melos_live.live.scenes.scenes import Scenes
from melos_live.live.scenes.tables import scene_of, table_of

WATCH_SECONDS = 1.0
_LARGEST = 64 * 2**20
_CLOSING_SECONDS = 10.0

_Change = tuple[str, Scene | None]


class SceneFile:
    """The file itself. A damaged one is never written: `unsaved` changes wait until it has been mended."""

    def __init__(self, path: Path, styles: Collection[str]) -> None:
        self.path, self._styles = path, styles
        self.scenes: dict[str, Scene | str] = {}
        self.unsaved: dict[str, Scene | None] = {}
        self.damage: str | None = None
        self._book = SceneBook()
        self._stamp: object = None  # Of the file as last read or written.
        self._data: bytes | None = None

    def refresh(self, *, thorough: bool = False) -> bool:
        """Read it if it has changed, and say whether it had. One that has gone will be made again."""
        try:
            status = self.path.stat()
            stamp = status.st_mtime_ns, status.st_size, status.st_ino
            if stamp == self._stamp and not thorough:
                return False
            if not self.path.is_file() or status.st_size > _LARGEST:
                raise OSError(0, "it is not a file of scenes")
            self._stamp, data = stamp, self.path.read_bytes()
        except (FileNotFoundError, NotADirectoryError):
            # What was in a damaged file is not in the book, but has gone with the file.
            self._stamp = self._data = self.damage = None
            return False
        except OSError as error:
            known, self.damage = self.damage, f"{self.path} cannot be read: {error.strerror}"
            self._stamp = self._data = None
            return self.damage != known
        if data == self._data:
            return False
        self._data = data
        self._take_in(data)
        return True

    def save(self) -> None:
        """Raises InputError, and then the changes still wait."""
        if self.damage:
            raise InputError(f"{self.damage}. It is left as it is")
        for name, scene in self.unsaved.items():
            self._book.put(name, table_of(scene) if scene else None)
        data = self._book.text.encode()
        with suppress(OSError):
            self.path.parent.mkdir(parents=True, exist_ok=True)
        # Through a link, not over it.
        with replacing(self.path.resolve()) as draft:
            draft.write_bytes(data)
            with suppress(OSError):
                draft.chmod(self.path.stat().st_mode)
        self.scenes, self.unsaved, self._data = with_changes(self.scenes, self.unsaved), {}, data

    def _take_in(self, data: bytes) -> None:
        try:
            book = SceneBook.read(data.decode("utf-8-sig"))
        except (InputError, UnicodeError) as error:
            cause = error if isinstance(error, InputError) else "not UTF-8 text"
            self.damage = f"{self.path} is damaged: {cause}"
            return
        scenes: dict[str, Scene | str] = {}
        for name, table in book.tables.items():
            try:
                scenes[scene_name(name)] = scene_of(table, self._styles)
            except InputError as error:
                scenes[name] = f"{self.path} is damaged: scene {name[:64]!r}: {error}"
        self.scenes = scenes
        self.damage = next((scene for scene in scenes.values() if isinstance(scene, str)), None)
        self._book = book


def with_changes(scenes: dict[str, Scene | str], changes: dict[str, Scene | None]) -> dict[str, Scene | str]:
    return {name: scene for name, scene in {**scenes, **changes}.items() if scene}


class SceneKeeper:
    """Once it is open, only its thread touches the file."""

    def __init__(
        self, path: Path, scenes: Scenes, styles: Collection[str], report: Callable[[str], None]
    ) -> None:
        self._file, self._scenes, self._report = SceneFile(path, styles), scenes, report
        self._changes: SimpleQueue[_Change | None] = SimpleQueue()
        self._sent: list[_Change] = []  # That the thread has not yet answered.
        self._thread = threading.Thread(target=self._work, name="scenes", daemon=True)
        self._closed = asyncio.Event()

    def open(self) -> None:
        """Raises InputError if the file is not there and cannot be made. Damage is only reported."""
        self._loop = asyncio.get_running_loop()
        if not self._file.refresh():
            self._file.save()
        self._hear(0, dict(self._file.scenes), self._complaint())
        self._scenes.on_change = self._send
        self._thread.start()

    async def close(self) -> None:
        """Waits until what was stored is written."""
        if self._thread.is_alive():
            self._changes.put(None)
            with suppress(TimeoutError):
                await asyncio.wait_for(self._closed.wait(), _CLOSING_SECONDS)

    def _send(self, name: str, scene: Scene | None) -> None:
        self._sent.append((name, scene))
        self._changes.put((name, scene))

    def _hear(self, answered: int, scenes: dict[str, Scene | str] | None, problem: str | None) -> None:
        del self._sent[:answered]
        self._scenes.damage = self._file.damage
        if scenes is not None:
            self._scenes.replace(with_changes(scenes, dict(self._sent)))
        if problem:
            self._report(problem)

    def _complaint(self) -> str | None:
        return self._file.damage and f"{self._file.damage}. Mend it; until then no scene is saved to it"

    def _work(self) -> None:
        closing = False
        while not closing:
            batch = self._next_batch()
            changes, closing = [change for change in batch if change], None in batch
            self._tell(self._hear, len(changes), *self._update(changes, closing))
        self._tell(self._closed.set)

    def _next_batch(self) -> list[_Change | None]:
        batch: list[_Change | None] = []
        with suppress(Empty):
            while True:
                batch.append(self._changes.get(block=not batch, timeout=WATCH_SECONDS))
        return batch

    def _update(
        self, changes: list[_Change], closing: bool
    ) -> tuple[dict[str, Scene | str] | None, str | None]:
        """The scenes if someone else has changed them, and what has to be reported."""
        file = self._file
        for name, scene in changes:
            file.unsaved[name] = scene
        edited = file.refresh(thorough=bool(file.unsaved))
        problem = self._complaint() if edited else None
        if file.unsaved:
            try:
                file.save()
            except InputError as error:
                if changes or closing:
                    fate = "is lost" if closing else "lasts only until Melos Live ends"
                    problem = f"scene {[*file.unsaved][-1]!r} is not saved, and {fate}: {error}"
        return with_changes(file.scenes, file.unsaved) if edited else None, problem

    def _tell(self, callback: Callable[..., None], *arguments: object) -> None:
        with suppress(RuntimeError):  # The loop has ended.
            self._loop.call_soon_threadsafe(callback, *arguments)

"""This module keeps the engine's scenes and their file in step."""

import asyncio
import threading
from collections.abc import Collection
from contextlib import suppress
from functools import partial
from pathlib import Path
from queue import Empty, SimpleQueue

from melos_live.formats.show.scene_file import SceneFile, with_changes
from melos_live.live.engine import Engine
from melos_live.live.scenes import Scene, scene_name
from melos_live.ports.scene_file.tables import scene_of, table_of

WATCH_SECONDS = 0.5
_CLOSING_SECONDS = 60.0


class SceneKeeper:
    """The keeper waits for the file on a thread of its own, so that a slow disk delays no note."""

    def __init__(self, engine: Engine, path: Path) -> None:
        self._file = SceneFile(path, table_of, partial(_named_scene, tuple(engine.styles)))
        self._scenes, self._report = engine.stored_scenes, engine.report
        self._changes: SimpleQueue[tuple[str, Scene | None] | None] = SimpleQueue()  # None ends the thread.
        self._unanswered: list[tuple[str, Scene | None]] = []
        self._thread = threading.Thread(target=self._work, name="scenes", daemon=True)

    async def __aenter__(self) -> None:
        """Raises InputError if the file is not there and cannot be made. Damage is only reported."""
        self._loop = asyncio.get_running_loop()
        problems = self._file.open()
        self._take_answer(0, self._file.scenes, problems)
        self._scenes.on_change = self._send
        self._thread.start()

    async def __aexit__(self, *_: object) -> None:
        """Waits until what was stored is written."""
        if self._thread.is_alive():
            self._changes.put(None)
            await asyncio.to_thread(self._thread.join, _CLOSING_SECONDS)
        if self._thread.is_alive():
            self._report(f"{self._file.path} does not answer, so the last scenes stored may be lost")

    def _send(self, name: str, scene: Scene | None) -> None:
        self._unanswered.append((name, scene))
        self._changes.put((name, scene))

    def _take_answer(self, answered: int, scenes: dict[str, Scene | str], problems: list[str]) -> None:
        del self._unanswered[:answered]
        self._scenes.damage = self._file.damage
        scenes = with_changes(scenes, self._unanswered)
        if [*scenes.items()] != [*self._scenes.by_name.items()]:
            self._scenes.replace(scenes)
        for problem in problems:
            self._report(problem)

    def _work(self) -> None:
        batch: list[tuple[str, Scene | None] | None] = []
        while None not in batch:
            batch = []
            with suppress(Empty):
                while True:
                    batch.append(self._changes.get(block=not batch, timeout=WATCH_SECONDS))
            changes = [change for change in batch if change]
            problems = self._file.update(changes, last=None in batch)
            with suppress(RuntimeError):  # The loop has ended.
                self._loop.call_soon_threadsafe(self._take_answer, len(changes), self._file.scenes, problems)


def read_scenes(path: Path, styles: Collection[str]) -> dict[str, Scene | str]:
    """Reads the file once, for a render. One that is not there holds no scenes, and is not made."""
    file = SceneFile(path, table_of, partial(_named_scene, tuple(styles)))
    if path.exists():
        file.open()
    return file.scenes


def _named_scene(styles: Collection[str], name: str, table: object) -> Scene:
    scene_name(name)
    return scene_of(table, styles)

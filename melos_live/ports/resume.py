"""This port keeps a playing show's state in a file, so that it goes on from there after a power cut."""

import asyncio
import hashlib
import json
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from melos_live.errors import InputError
from melos_live.formats.atomic import replacing
from melos_live.held_files import SCAN, patiently
from melos_live.live.controls.arguments import number
from melos_live.live.engine import Engine
from melos_live.live.scenes import Place, Scene, VoiceScene
from melos_live.live.text_input.text_buffer import WholeText
from melos_live.ports.scene_file.tables import scene_of, table_of

FORMAT = 1
SAVE_SECONDS = 3.0
_AT_REST = 600.0  # Seconds between two savings while nothing changes but the show's age.
_LARGEST = 64 * 2**20
_KIND = "Melos Live state"


@dataclass(frozen=True, slots=True)
class Resumed:
    """A resumed show had run for `elapsed` seconds, until the local time `saved`."""

    elapsed: float
    saved: datetime


class ResumeFile:
    """The file holds a scene with each text's place, and is seldom written while that stays the same.

    `show` stands for the show file and the options. A state that was saved under others is not taken up.
    """

    def __init__(self, engine: Engine, path: Path, show: str) -> None:
        self._engine, self._path, self._show = engine, path, show
        self._own: dict[str, object] = {}  # What the show itself gives each voice, which the file only names.
        self._saved: Scene | None = None
        self._saved_at, self._failing = 0.0, False

    def take_up(self) -> Resumed | None:
        """Goes on from the file, if there is one. Call it once the show has given its voices their texts."""
        scenes = self._engine.stored_scenes
        self._own = {name: part.text for name, part in scenes.present().voices.items() if part.text}
        texts = "".join(text.text for text in self._own.values() if isinstance(text, WholeText))
        self._show = hashlib.sha256((self._show + texts).encode(errors="replace")).hexdigest()
        try:
            state = self._read()
            if state and state["show"] != self._show:
                self._engine.report(f"the show has changed since {self._path} was saved, so it starts afresh")
            elif state:
                resumed = Resumed(number(state["elapsed"], 0), datetime.fromisoformat(state["saved"]))
                scenes.resume(self._scene_of(state), state["current"])
                return resumed
        except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
            self._set_aside()
        return None

    async def keep(self, elapsed: Callable[[], float]) -> None:
        """Saves until it is cancelled."""
        while True:
            await self.save(elapsed())
            await asyncio.sleep(SAVE_SECONDS)

    async def save(self, elapsed: float) -> None:
        scene = self._engine.stored_scenes.present(with_places=True)
        if scene == self._saved and elapsed < self._saved_at + _AT_REST:
            return
        try:
            await asyncio.to_thread(self._write, scene, elapsed, self._engine.scene)
            self._saved, self._saved_at, self._failing = scene, elapsed, False
        except InputError as error:
            if not self._failing:
                self._engine.report(f"{error} The show goes on, but could not be resumed from here.")
            self._failing = True

    def _write(self, scene: Scene, elapsed: float, current: str | None) -> None:
        voices, places = {}, {}
        for name, part in scene.voices.items():
            is_own = part.text is not None and part.text is self._own.get(name)
            voices[name] = replace(part, text=None, clip="") if is_own else part
            places[name] = {"own": is_own, "seed": part.seed, **asdict(part.place or Place())}
        state = {
            "kind": _KIND,
            "format": FORMAT,
            "show": self._show,
            "saved": datetime.now().isoformat(),
            "elapsed": elapsed,
            "current": current,
            "scene": table_of(replace(scene, voices=voices)),
            "places": places,
        }
        with replacing(self._path) as draft:
            draft.write_text(json.dumps(state), encoding="utf-8")

    def _read(self) -> dict[str, Any] | None:
        if not self._path.exists():
            return None
        if self._path.stat().st_size > _LARGEST:
            raise ValueError
        state = json.loads(patiently(self._path.read_bytes, SCAN))
        if (state["kind"], state["format"]) != (_KIND, FORMAT):
            raise ValueError
        return state

    def _scene_of(self, state: dict[str, Any]) -> Scene:
        scene = scene_of(state["scene"], self._engine.styles)
        voices: dict[str, VoiceScene] = {}
        for name, part in scene.voices.items():
            row = state["places"][name]
            at, seed = (None if row[key] is None else int(number(row[key], 0)) for key in ("at", "seed"))
            place = Place(at, int(number(row["reading"], 0)), bool(row["paused"]))
            text: Any = self._own.get(name) if row["own"] else part.text
            voices[name] = replace(part, text=text, seed=seed, place=place)
        return replace(scene, voices=voices)

    def _set_aside(self) -> None:
        """No earlier file is written over: the path may have been some other file of the user's."""
        names = (f"{self._path.name}.damaged{f'-{count}' * (count > 1)}" for count in range(1, 10_000))
        aside = next(path for path in map(self._path.with_name, names) if not path.exists())
        try:
            patiently(lambda: self._path.rename(aside))
            fate = f"it is now {aside.name}"
        except OSError as error:
            fate = f"it cannot be set aside ({error.strerror})"
        self._engine.report(f"{self._path} is damaged, so the show starts from its beginning; {fate}")

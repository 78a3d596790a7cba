"""This module starts what lets a live show run by itself: its scene or saved state, its cues and mappings."""

import asyncio
from collections.abc import Sequence
from typing import Self

from melos_live.automation.cue_table import Cue
from melos_live.automation.cues import Cues
from melos_live.automation.mappings import Mappings
from melos_live.errors import InputError
from melos_live.formats.show.values import Show
from melos_live.live.engine import Engine


class Automation:
    """Automation runs from `start` until it is left. Making it raises InputError for a wrong mapping."""

    def __init__(self, engine: Engine, show: Show, cues: Sequence[Cue]) -> None:
        self._engine, self._show = engine, show
        self.cues = Cues(engine, cues)
        try:
            self.mappings = Mappings(engine, show.mappings, [show.microphone.voice or ""])
        except InputError as error:
            raise InputError(f"{show.source}: {error}.") from error
        self._keeping: asyncio.Task[None] | None = None

    async def __aenter__(self) -> Self:
        """Raises InputError if the show starts in a scene that cannot be recalled."""
        if self._show.scene is not None:
            self._engine.stored_scenes.check(self._show.scene)
        return self

    async def __aexit__(self, *_: object) -> None:
        self.cues.stop()
        self.mappings.stop()
        if self._keeping:
            self._keeping.cancel()

    async def start(self) -> None:
        show, resumed = self._show, None
        if show.resume:
            from melos_live.ports.resume import ResumeFile

            file = ResumeFile(self._engine, show.resume, _opening(show))
            resumed = file.take_up()
            self._keeping = asyncio.create_task(file.keep(lambda: self.cues.elapsed))
        if show.scene is not None and not resumed:
            self._engine.stored_scenes.recall([show.scene])
        self.mappings.start()
        self.cues.start(*((resumed.elapsed, resumed.saved) if resumed else ()))


def _opening(show: Show) -> str:
    """Describes what the show starts by playing, and leaves out its ports."""
    voices = {name: (part.file and part.file.name, part.controls) for name, part in show.voices.items()}
    return repr((show.controls, show.overrides, voices, show.scene))

"""This module gives Python programs the engine together with its ports."""

import warnings
from collections.abc import AsyncIterator, Sequence
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, Self

from melos_live.api.checking import with_words
from melos_live.errors import InputError, blaming
from melos_live.formats.show.tables import build
from melos_live.formats.show.values import Audio, Destination, Midi, Osc, Show
from melos_live.live import engine as live
from melos_live.live.controls.table import MAIN
from melos_live.live.materials.material import Material
from melos_live.score import Plan

OscAddress = str | int | tuple[str, int]


class Engine(live.Engine):
    """The engine performs texts and plans in real time. Use it with `async with`, which opens its ports.

    `audio` is True for the default sound card, or names one. `osc` is a port, "HOST:PORT" as `--osc` takes
    it, or a list of them. `midi` is part of a port's name, or "virtual". With none of these it opens nothing,
    and `async for event in engine` is the only way out. `speakers` is the number of the sound's channels.

    The other keywords are `styles` to add to the shipped ones, `scenes` for the file that keeps scenes, and
    the controls with which every voice starts.
    """

    def __init__(
        self,
        *,
        audio: bool | int | str | None = False,
        osc: bool | OscAddress | Sequence[OscAddress] | None = None,
        midi: bool | str | None = None,
        mpe: bool = False,
        legato: bool = False,
        bends: bool = True,
        bend_range: int | None = None,
        speakers: int | None = None,
        scenes: str | PathLike[str] | None = None,
        **controls: Any,
    ) -> None:
        super().__init__(**controls)
        if not isinstance(midi, bool | int | str | None):
            raise InputError('midi has to be part of a port\'s name, or "virtual".')
        output = "virtual" if midi is True else midi or None
        self._ports = Show(
            controls={"sound": self.settings().sound},
            audio=replace(_audio(audio), speakers=checked_speakers(speakers)),
            osc=Osc(send=_destinations(osc)),
            midi=midi_settings(output=output, mpe=mpe, legato=legato, bends=bends, bend_range=bend_range),
        )
        self._scene_file = None if scenes is None else Path(scenes).expanduser()
        self._open = AsyncExitStack()

    async def __aenter__(self) -> Self:
        show = self._ports
        if not (show.audio.enabled or show.osc.send or show.midi.output):
            await self._open.enter_async_context(self._running())
            return self
        from melos_live.ports.opening import open_ports

        async with AsyncExitStack() as stack:
            ports = await stack.enter_async_context(open_ports(self, self._running(), show, {}))
            if ports.silence:
                warnings.warn(f"{ports.silence} Playing on without sound.", stacklevel=2)
            ports.begin()
            self._open = stack.pop_all()
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self._open.aclose()

    def perform(self, plan: Plan | Material, voice: str = MAIN) -> None:
        """Queues a ready-made plan, whose syllables may have been edited or taken from other plans."""
        super().perform(with_words(plan) if isinstance(plan, Plan) else plan, voice)

    @asynccontextmanager
    async def _running(self) -> AsyncIterator[None]:
        """Runs the engine with its scene file, and no other port."""
        async with AsyncExitStack() as stack:
            stack.push_async_callback(super().__aexit__)
            if self._scene_file:
                from melos_live.ports.scene_file.keeper import SceneKeeper

                await stack.enter_async_context(SceneKeeper(self, self._scene_file))
            await super().__aenter__()
            yield


def midi_settings(**keywords: object) -> Midi:
    """Checks the keywords as the [midi] table of a show file is checked. None means "not given"."""
    return build(Midi, {name: value for name, value in keywords.items() if value is not None}, "", Path())


def checked_speakers(speakers: object) -> int | None:
    return build(Audio, {} if speakers is None else {"speakers": speakers}, "", Path()).speakers


def _audio(audio: object) -> Audio:
    if audio is None or isinstance(audio, bool):
        return Audio(enabled=bool(audio))
    if not isinstance(audio, str | int):
        raise InputError("audio has to be True, or a sound card's number or part of its name.")
    return Audio(enabled=True, device=str(audio))


def _destinations(osc: object) -> tuple[Destination, ...]:
    match osc:
        case None | False:
            return ()
        case True:
            return Osc().send
        case str() | int():
            with blaming(f"osc={osc!r}"):
                return (build(Destination, str(osc), "", Path()),)
        case (str() as host, int() as port) if isinstance(osc, tuple):
            return _destinations(f"[{host}]:{port}" if ":" in host else f"{host}:{port}")
        case [*several]:
            return tuple(destination for one in several for destination in _destinations(one))
    raise InputError('osc has to be a port or an address, such as 9001 or "127.0.0.1:9001", or a list.')

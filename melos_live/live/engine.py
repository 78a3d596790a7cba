"""The engine takes texts and controls, and gives timed events."""

import asyncio
from collections.abc import AsyncIterable, AsyncIterator, Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Self

from melos_live.errors import NOTHING_TO_SAY, InputError
from melos_live.formats.models.shipped import load_planner, shipped_styles
from melos_live.live.clips import Clips
from melos_live.live.clock import Clock, RealClock, VirtualClock
from melos_live.live.commands import Commands
from melos_live.live.controls.parts import Role, added_voices
from melos_live.live.controls.settings import Settings, parse_local
from melos_live.live.controls.table import CONTROLS, EVERY_VOICE, MAIN
from melos_live.live.dispatch import Dispatch, Port, Renderer
from melos_live.live.events import Atom, Event
from melos_live.live.materials.material import Material
from melos_live.live.materials.plan import ReadyPlan
from melos_live.live.planning.process import PlanningProcess
from melos_live.live.planning.scheduling import Planning
from melos_live.live.scenes import Scenes
from melos_live.live.subscription import Subscription
from melos_live.live.text_input.text_buffer import Source, WholeText
from melos_live.live.voice.draft import Draft
from melos_live.live.voice.heard import HeardSpeech
from melos_live.live.voice.status import Status
from melos_live.live.voice.voice import Voice
from melos_live.live.voices import Voices
from melos_live.prosody.styles.style import Style
from melos_live.score import Excerpt, Plan
from melos_live.text.respelling.own_words import OwnWords, Pronunciations, own_words

if TYPE_CHECKING:
    from melos_live.prosody.planner import Planner

_STREAM_BUFFER = 8192


class Engine:
    """The engine plays voices. Use it with `async with`, from the thread of its event loop.

    `styles` are added to the shipped ones, `clips` are plans by name, and `controls` are the defaults of
    every voice. On a real clock planning is done in another process; on a `VirtualClock` it is done here, and
    takes no time. `pronunciations` is a file of the user's own words, or a mapping from word to sounds.
    """

    def __init__(
        self,
        *,
        styles: Iterable[Style] = (),
        clock: Clock | None = None,
        planner: "Planner | None" = None,
        clips: Mapping[str, Plan] | None = None,
        pronunciations: Pronunciations = None,
        **controls: object,
    ) -> None:
        own, controls = own_styles(styles, controls)
        self.styles: Mapping[str, Style] = planner.styles if planner else shipped_styles() | own
        self.clock = clock or RealClock()
        self._parts = added_voices(controls.get("part"), controls)
        opening = parse_local(controls | {"part": None}, self.styles)
        self._dispatch = Dispatch(self.clock)
        self._planning = self._choose_planning(planner, tuple(own.values()), own_words(pronunciations))
        self._done = asyncio.Event()
        self.clips = Clips()
        for name, plan in (clips or {}).items():
            self.clips.add(name, plan)
        self._voices = Voices(
            opening, self.styles, self.clips, self.clock, self._dispatch, self._planning, self._done.set
        )
        self.stored_scenes = Scenes(self._voices, self.clock, self._dispatch)
        self._commands = Commands(self._voices, self.stored_scenes, self.styles, self.clock, self._dispatch)
        self.keyboard = self._commands.keyboard
        self._subscriptions: set[Subscription] = set()
        self.beat = self.pulse = self._voices.beat  # `pulse` is a released name.

    async def __aenter__(self) -> Self:
        await self._planning.start()
        self._voices.voice(MAIN)
        for voice, controls in self._parts.items():
            self.set(voice, **controls)
        return self

    async def __aexit__(self, *exception: object) -> None:
        for voice in self._voices.by_name.values():
            voice.stop()
        self._voices.close()
        self._dispatch.silence()
        for subscription in self._subscriptions:
            subscription.close()
        await self._planning.close()

    def events(self) -> AsyncIterator[Event]:
        """Gives every event from now until the engine closes. A slow reader loses the oldest."""
        subscription = Subscription()
        self._subscriptions.add(subscription)
        self.attach(subscription)

        def leave() -> None:
            self._subscriptions.discard(subscription)
            self.detach(subscription)

        return subscription.read(leave)

    __aiter__ = events

    def send(self, voice: str, name: str, *arguments: object, origin: object = None) -> bool:
        """Obeys any input, as from the network. A refusal is an `ErrorEvent`, and changes nothing."""
        try:
            self._commands.obey(voice, name, arguments, origin)
        except InputError as error:
            self._dispatch.report(str(error), voice if voice in self._voices.by_name else "")
            return False
        return True

    def set(self, voice: str = MAIN, **controls: object) -> None:
        """Moves controls. Raises InputError; `scale` and `melody` may name a file."""
        values = parse_local(controls, self.styles)
        # Only a morph can still be refused, so it goes first, and then replaces any style.
        if values.get("morph"):
            if values["morph"].position is not None:
                values.pop("style", None)
            self._voices.set(voice, "morph", values.pop("morph"))
        for name, value in values.items():
            self._voices.set(voice, name, value)

    def set_layer(self, voice: str, layer: str, values: Mapping[str, object]) -> None:
        """Lays parsed values over the controls, which keep their own. Raises InputError."""
        self._voices.lay_over(voice, layer, dict(values))

    def say(self, text: str, voice: str = MAIN) -> None:
        """Queues a text of any length."""
        if not text.strip():
            raise InputError(NOTHING_TO_SAY)
        self.read(WholeText(text), voice)

    def read(self, source: Source, voice: str = MAIN) -> None:
        """Queues a text that `source()` gives in chunks, as they are needed. A new reading calls it again."""
        self._queue(source, voice)

    def perform(self, plan: Plan | Material, voice: str = MAIN) -> None:
        """Queues a ready-made plan."""
        if isinstance(plan, Plan) and not plan.syllables:
            raise InputError("there is nothing to play: the plan holds no syllables")
        self._queue(ReadyPlan(plan) if isinstance(plan, Plan) else plan, voice)

    async def stream(self, fragments: AsyncIterable[str], voice: str = MAIN) -> None:
        """Says a text as it arrives, taking it no faster than it can be said. Returns at its end."""
        async for fragment in fragments:
            for start in range(0, len(fragment), _STREAM_BUFFER):
                while self._voice(voice).backlog > _STREAM_BUFFER or self._voice(voice).full:
                    await asyncio.sleep(0.05)
                self._voice(voice).feed(fragment[start : start + _STREAM_BUFFER])
        self._voice(voice).flush()

    def write(self, draft: Draft, text: str, voice: str = MAIN) -> None:
        """Says a text box's words as they come. `text` is all that it holds now. Raises InputError."""
        draft.edit(text, self._voice(voice))

    async def load_languages(self, codes: Iterable[str]) -> None:
        """Loads these now. Otherwise each is loaded for its first text, which then starts a moment later."""
        await self._planning.preload(codes, self._dispatch.report)

    async def finished(self) -> None:
        """Waits until every voice is done, and every port has heard so."""
        while self.busy:
            self._done.clear()
            await self._done.wait()
        if self._dispatch.lag:
            delivered = asyncio.Event()
            self.clock.call_at(self.clock.now() + self._dispatch.lag + 0.002, delivered.set)
            await delivered.wait()

    @property
    def busy(self) -> bool:
        return any(voice.busy for voice in self._voices.by_name.values())

    @property
    def voices(self) -> tuple[str, ...]:
        return tuple(self._voices.by_name)

    def settings(self, voice: str = MAIN) -> Settings:
        """Gives the controls as they are heard, with any layers above their base values."""
        return self._voices.settings(voice)

    def state(self) -> dict[str, dict[str, tuple[Atom, ...]]]:
        """Gives every control of every voice, as the atoms that would set it."""
        return {voice: self.controls(voice) for voice in self.voices}

    def controls(self, voice: str) -> dict[str, tuple[Atom, ...]]:
        """Gives one voice's part of `state`. For `*`, it is what a new voice starts with."""
        return {name: self._voices.base(voice).atoms(name) for name in CONTROLS}

    def status(self, voice: str) -> Status:
        return self._voices.status(voice)

    def mix(self, voice: str) -> tuple[float, float]:
        """Gives the voice's gain, after `level`, `mute` and `solo`, and its pan."""
        return self._voices.mix.of(voice)[:2]

    def strip(self, voice: str) -> tuple[float, float, float, float]:
        """Gives all that a `MixEvent` says of the voice: its gain, pan, place and room."""
        return self._voices.mix.of(voice)

    def final_role(self, voice: str) -> Role | None:
        """Gives the part that the voice plays and the voice whose words it follows, if it has a leader."""
        return self._voices.ensembles.role_of(voice)

    @property
    def chord_sounds(self) -> bool:
        """Tells whether the last `HarmonyEvent` still holds. None is sent when the voices fall silent."""
        return self._voices.ensembles.chord_sounds

    def paused(self, voice: str) -> bool:
        return voice in self._voices.by_name and self._voices.by_name[voice].performer.paused

    @property
    def scenes(self) -> tuple[str, ...]:
        """Gives their names, in the order of their numbers."""
        return tuple(self.stored_scenes.by_name)

    @property
    def scene(self) -> str | None:
        """Gives the one last stored or recalled."""
        return self.stored_scenes.current

    @property
    def recorder(self) -> Callable[[bool], object] | None:
        """`record` calls this. It may raise InputError, and tells of its takes by `announce_take`."""
        return self._commands.recorder

    @recorder.setter
    def recorder(self, recorder: Callable[[bool], object] | None) -> None:
        self._commands.recorder = recorder
        self._commands.announce_take()

    @property
    def can_record(self) -> bool:
        return self.recorder is not None

    @property
    def take(self) -> str | None:
        """Gives the name of the take that is being recorded."""
        return self._commands.take

    def announce_take(self, take: str | None) -> None:
        self._commands.take = take
        self._commands.announce_take()

    def channel(self, voice: str) -> int:
        """Gives the voice's MIDI channel, from 1 to 16."""
        return self._voices.channel(voice)

    def listener(self, voice: str) -> HeardSpeech:
        """Gives the way in for a living voice."""
        return self._voices.listener(voice)

    @property
    def hears_itself(self) -> bool:
        """Tells whether the latest syllable from a microphone is taken for the engine's own sound."""
        return any(it.turns.hears_engine for it in self._voices.listeners.values())

    def excerpts(self) -> Iterator[Excerpt]:
        """Gives where the audio is of the phrases that `freeze` or a scene could still repeat."""
        phrases = [it for voice in self._voices.by_name.values() for it in voice.queue.loop.kept]
        scenes = (it for it in self.stored_scenes.by_name.values() if not isinstance(it, str))
        phrases += [it for scene in scenes for part in scene.voices.values() for it in part.frozen]
        return (it.source for phrase in phrases for it in phrase.syllables if it.source)

    def attach(self, port: Port) -> None:
        self._dispatch.attach(port)

    def render_with(self, renderer: Renderer | None) -> None:
        """From now on, no phrase starts before this has made its sound."""
        self._dispatch.renderer = renderer

    def detach(self, port: Port) -> None:
        """The port's notes are ended first."""
        self._dispatch.detach(port)

    def report(self, message: str) -> None:
        """Tells every port about a problem, unless too many have been told in the last second."""
        self._dispatch.report(message)

    def send_ticks(self) -> None:
        """Sends `TickEvent`s from now on."""
        self.beat.send_ticks()

    def _queue(self, text: Source | Material, name: str) -> None:
        for voice in self._voices.named(name):
            if name != EVERY_VOICE or not voice.settings.part:
                self._commands.say(voice, text)

    def _voice(self, name: str) -> Voice:
        return self._commands.prepare(self._voices.voice(name))

    def _choose_planning(
        self, planner: "Planner | None", styles: tuple[Style, ...], words: OwnWords
    ) -> Planning:
        load = partial(_same, planner) if planner else partial(load_planner, styles, words)
        if not isinstance(self.clock, VirtualClock):
            return PlanningProcess(load, self._dispatch.report)
        from melos_live.live.planning.in_process import PlanningInProcess

        return PlanningInProcess(load(), self.clock)


def _same(planner: "Planner") -> "Planner":
    return planner


def own_styles(
    styles: Iterable[Style], controls: Mapping[str, object]
) -> tuple[dict[str, Style], dict[str, object]]:
    """Gives the user's styles by name, and the controls with a name in place of any `Style`."""
    own = {style.name: style for style in styles}
    if isinstance(style := controls.get("style"), Style):
        return own | {style.name: style}, {**controls, "style": style.name}
    return own, dict(controls)

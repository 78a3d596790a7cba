"""A whole show, played by the real engine on a virtual clock."""

import asyncio
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from melos_live.cli.rendering.reading import spooled, voice_line
from melos_live.cli.voice_setup import VoiceSetup
from melos_live.errors import NOTHING_TO_SAY, InputError
from melos_live.formats.rendition.spool import Spool
from melos_live.formats.rendition.values import MixPoint, Rendition, TempoPoint, VoiceLine
from melos_live.live import events
from melos_live.live.clock import VirtualClock
from melos_live.live.engine import Engine
from melos_live.score import Plan, Syllable

Watch = Callable[[Syllable, int], object]

_SHORTEST_NOTE = 0.01


@dataclass(slots=True)
class _Kept:
    """What one voice has played."""

    syllables: Spool[Syllable] = field(default_factory=Spool)
    languages: Spool[str] = field(default_factory=Spool)
    mix: list[MixPoint] = field(default_factory=list)


class _Keeper:
    """A port that keeps all that begins before `end`."""

    ahead = 0.0

    def __init__(self, voices: list[str], bpm: float, end: float) -> None:
        self.voices = {name: _Kept() for name in voices}
        self.playing = set(voices)
        self.tempos = [TempoPoint(0.0, bpm)]
        self.problems: dict[str, None] = {}
        self.last: Syllable | None = None
        self.count = 0
        self._end = end

    def handle(self, event: events.Event) -> None:
        if type(event) is events.PitchEvent or event.time > self._end - _SHORTEST_NOTE:
            return
        match event, self.voices.get(event.voice):
            case events.SyllableEvent() as sung, _Kept() as kept:
                self.last, self.count = self._kept(sung.syllable, kept), self.count + 1
                kept.syllables.append(self.last)
                kept.languages.append(sung.language)
            case events.MixEvent(gain=gain, pan=pan), _Kept() as kept:
                kept.mix.append(MixPoint(event.time, gain, pan))
            case events.ControlEvent(name="bpm", atoms=[bpm]), _ if bpm != self.tempos[-1].bpm:
                self.tempos.append(TempoPoint(event.time, float(bpm)))
            case events.DoneEvent(), _:
                self.playing.discard(event.voice)
            case events.ErrorEvent(message=message), _:
                self.problems[message] = None

    def _kept(self, syllable: Syllable, kept: _Kept) -> Syllable:
        """Phrases count on through the rounds of a loop, and nothing lasts past the end."""
        before = kept.syllables[-1] if kept.syllables else None
        phrase = before.phrase + (before.boundary == "major") if before else 0
        left = self._end - syllable.start
        if left < syllable.duration:
            steps = len(syllable.contour) - 1
            contour = tuple(syllable.pitch_at(left * step / steps) for step in range(steps + 1))
            return replace(syllable, phrase=phrase, duration=left, pause=0.0, contour=contour)
        return replace(syllable, phrase=phrase, pause=min(syllable.pause, left - syllable.duration))


def play_offline(
    setup: VoiceSetup,
    parts: Mapping[str, str | Plan],
    seconds: float | None,
    watch: Watch,
    warn: Callable[[str], object],
) -> Rendition:
    """Gives each voice its text or plan, and plays until all are done or `seconds` have passed.

    `watch` is given the latest syllable now and then, and how many there have been.
    """
    return asyncio.run(_play(setup, parts, seconds or float("inf"), watch, warn))


async def _play(
    setup: VoiceSetup,
    parts: Mapping[str, str | Plan],
    end: float,
    watch: Watch,
    warn: Callable[[str], object],
) -> Rendition:
    clock = VirtualClock()
    async with Engine(clock=clock, planner=setup.planner, **setup.controls) as engine:
        for name, controls in setup.voices.items():
            engine.set(name, **controls)
        keeper = _Keeper(list(parts), engine.settings().bpm, end)
        engine.attach(keeper)
        _start(engine, parts)
        for name, kept in keeper.voices.items():
            kept.mix[:] = [MixPoint(0.0, *engine.mix(name))]
        while keeper.playing and clock.now() < end:
            clock.advance(1.0)
            await asyncio.sleep(0)  # Lets Ctrl-C in.
            if keeper.last:
                watch(keeper.last, keeper.count)
        heard = {name: kept for name, kept in keeper.voices.items() if kept.syllables}
        if not heard:
            raise InputError(next(iter(keeper.problems), NOTHING_TO_SAY))
        for problem in keeper.problems:
            warn(problem)
        lines = tuple(_line(name, parts[name], kept, engine) for name, kept in heard.items())
        cut_off = end if keeper.playing else None
        return _trimmed(Rendition(lines, keeper.tempos, engine.settings().meter, cut_off=cut_off))


def _start(engine: Engine, parts: Mapping[str, str | Plan]) -> None:
    """The voices of a take come in as far apart as they were recorded."""
    first = min((part.syllables[0].start for part in parts.values() if isinstance(part, Plan)), default=0.0)
    for name, part in parts.items():
        if isinstance(part, str):
            engine.say(part, name)
        elif wait := (part.syllables[0].start - first) / engine.settings(name).tempo:
            engine.clock.call_at(wait, partial(engine.perform, part, name))
        else:
            engine.perform(part, name)


def _line(name: str, part: str | Plan, kept: _Kept, engine: Engine) -> VoiceLine:
    settings, is_text = engine.settings(name), isinstance(part, str)
    if isinstance(part, str):
        part = Plan(part, kept.languages[0], dict(settings.manner.style), settings.seed or 0, ())
    line = voice_line(name, spooled(part, kept.syllables), settings)
    return replace(
        line, channel=engine.channel(name), mix=kept.mix, languages=kept.languages if is_text else ()
    )


def _trimmed(rendition: Rendition) -> Rendition:
    """Glides go on after the last voice is done."""
    end = rendition.duration
    lines = tuple(replace(line, mix=[it for it in line.mix if it.time < end]) for line in rendition.lines)
    return replace(rendition, lines=lines, tempos=[it for it in rendition.tempos if it.time < end])

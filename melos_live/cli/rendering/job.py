"""Chooses how to make the music that `render` was asked for, and refuses early what no file could hold."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from melos_live import api
from melos_live.cli.progress import ProgressLine
from melos_live.cli.rendering.offline import play_offline
from melos_live.cli.rendering.reading import TextReading, voice_line
from melos_live.cli.source import ready_made, text_of
from melos_live.cli.voice_setup import VoiceSetup
from melos_live.formats.catalogue import format_of
from melos_live.formats.export import check_size
from melos_live.formats.performance import read_voices
from melos_live.formats.rendition.values import Rendition, TempoPoint
from melos_live.formats.show.values import Part
from melos_live.live.controls.table import MAIN
from melos_live.score import Plan, Syllable

# Only what is well past a limit is refused on a guess from a few passages.
_MARGIN = 1.2
_NO_PERFORMER = {"mode": "auto", "keys": "tap", "freeze": 0}


@dataclass(frozen=True, slots=True)
class RenderJob:
    """`parts` holds each voice's text or ready-made plan. The music is to fit every one of `outputs`."""

    setup: VoiceSetup
    parts: Mapping[str, str | Plan]
    outputs: Sequence[Path]
    seconds: float | None
    progress: ProgressLine

    def rendition(self) -> Rendition:
        """The engine plays it if anything moves or is mixed. Otherwise planning alone is quicker."""
        setup, parts = self.setup, self.parts
        if any(kind and (kind.most_hours or kind.most_syllables) for kind in map(format_of, self.outputs)):
            self._check_likely_size()
        is_plain = not (self.seconds or any(map(setup.needs_engine, parts)))
        settings = setup.settings
        are_plans = all(isinstance(part, Plan) for part in parts.values())
        # Arranged alone, each voice of a take keeps its place in time, unless a grid draws it to the start.
        if is_plain and are_plans and not (len(parts) > 1 and settings.grid):
            lines = [
                voice_line(name, api.arrange(plan, **setup.controls_of(name)), setup.settings_of(name))
                for name, plan in parts.items()
                if isinstance(plan, Plan)
            ]
            lines = [replace(it, channel=_channel(it.name, place, setup)) for place, it in enumerate(lines)]
        elif is_plain and list(parts) == [MAIN]:
            lines = [TextReading(str(parts[MAIN]), settings, setup.planner).line(MAIN, self._watch)]
        else:
            return play_offline(self._unattended(), parts, self.seconds, self._watch, setup.warn)
        return Rendition(tuple(lines), [TempoPoint(0.0, settings.bpm)], settings.meter)

    def _unattended(self) -> VoiceSetup:
        """With nothing that would wait for a performer, or never end."""
        setup = self.setup
        settings = [setup.settings_of(name) for name in self.parts]
        if any(each.waits_for_taps or each.freeze for each in settings):
            setup.warn("A file has no performer, so it is rendered without taps and without freeze.")
        if not self.seconds and any(each.loop for each in settings):
            setup.warn("Each loop is rendered once. Give --seconds to let it go round.")
        return setup.overridden(_NO_PERFORMER | ({} if self.seconds else {"loop": 0}))

    def _check_likely_size(self) -> None:
        syllables = longest = 0.0
        for name, part in self.parts.items():
            settings = self.setup.settings_of(name)
            if isinstance(part, str):
                count, seconds = TextReading(part, settings, self.setup.planner).likely_size()
                share = min(self.seconds / seconds, 1.0) if self.seconds and seconds else 1.0
                syllables, longest = syllables + share * count, max(longest, share * seconds)
            if self.seconds and settings.loop:
                self._check(0, self.seconds)
        self._check(syllables, longest, _MARGIN)

    def _check(self, syllables: float, seconds: float, margin: float = 1.0) -> None:
        for output in self.outputs:
            check_size(output, syllables, seconds, margin)

    def _watch(self, syllable: Syllable, count: int) -> None:
        if count % 16 == 0 or len(self.parts) > 1:
            self._check(count, syllable.start)
        longest = max(len(part if isinstance(part, str) else part.text) for part in self.parts.values())
        done = syllable.start / self.seconds if self.seconds else syllable.span[1] / max(longest, 1)
        self.progress.show("Planning", done)


def load_parts(parts: Mapping[str, Part]) -> dict[str, str | Plan]:
    """Each voice's words or plan. A take brings voices of its own."""
    loaded: dict[str, str | Plan] = {}
    for name, part in parts.items():
        path = ready_made(part)
        loaded |= read_voices(path, name) if path else {name: text_of(part)}
    return loaded


def _channel(name: str, place: int, setup: VoiceSetup) -> int:
    """General MIDI keeps channel 10 for drums."""
    return setup.settings_of(name).channel or (place + 1 + (place >= 9) if place < 15 else 10)

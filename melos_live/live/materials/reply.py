"""These are the texts with which a voice answers a visitor."""

from collections.abc import Callable
from dataclasses import replace

from melos_live.live.controls.settings import Settings
from melos_live.live.materials.text import PlannedSentence, Text
from melos_live.live.planning.jobs import Job, Request
from melos_live.live.text_input.text_buffer import TextBuffer, WholeText
from melos_live.music.setting.melody import Melody


class Words(Text):
    """These are a visitor's own words. Their problems go unreported, since a report may end up in a log."""

    from_visitor = True

    def __init__(self, text: str, language: str, seed: int) -> None:
        super().__init__(TextBuffer(False, WholeText(text)), language, seed, lambda problem: None)


class Line(Text):
    """A line of the voice's own text is set to a turn's `melody`, which takes the place of the control's."""

    from_visitor = True

    def __init__(
        self, text: str, settings: Settings, seed: int, report: Callable[[str], None], melody: Melody
    ) -> None:
        super().__init__(TextBuffer(settings.verse, WholeText(text)), settings.lang, seed, report)
        self._melody = melody
        self.follow(settings)

    def follow(self, settings: Settings) -> None:
        self._tune = replace(settings, melody=self._melody).tune

    def _job(self, sentence: PlannedSentence, request: Request, keep: int) -> Job:
        return super()._job(sentence, replace(request, song=None, tune=self._tune), keep)

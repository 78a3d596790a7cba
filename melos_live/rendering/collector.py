"""The collector turns a voice's events back into syllables, for offline rendering and for takes."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from melos_live.live import events
from melos_live.music.melisma import is_pinned, notes_between, pinned
from melos_live.score import Syllable

SHORTEST_SYLLABLE = 0.001


@dataclass(frozen=True, slots=True)
class PlayedSyllable:
    """This is a syllable as it was played. Those of one saying of a word share a `word_number`."""

    syllable: Syllable
    language: str
    gain: float
    word_number: int


class SyllableCollector:
    """This follows one voice, and gives each syllable to `keep` once nothing can shorten it any more.

    Until then it is `latest`. Starts count from `origin` on the engine's clock, and phrases count on through
    every text and every round of a loop. Muted syllables are collected too.
    """

    def __init__(self, origin: float, keep: Callable[[PlayedSyllable], object] = lambda played: None) -> None:
        self._keep, self._origin = keep, origin
        self.latest: PlayedSyllable | None = None
        self._phrase, self._word_number = -1, 0
        self._opens_phrase, self._sounding = True, False

    def hear(self, event: events.Event) -> None:
        match event:
            case events.PhraseEvent():
                self._opens_phrase = True
            case events.WordEvent():
                self._word_number += 1
            case events.SyllableEvent():
                self._begin(event)
            case events.ReleaseEvent():
                if event.cut and self._sounding and self.latest:
                    self._end_latest_by(event.time)
                self._sounding = False

    def finish(self, time: float) -> None:
        """Keeps the latest syllable, of which nothing lasts past `time`, not even its pause."""
        if self.latest:
            self._end_latest_by(time)
            self._keep(self.latest)
            self.latest = None

    def _begin(self, event: events.SyllableEvent) -> None:
        # A living speaker's syllable is reported when it ends, and so may have begun before the origin.
        start = (event.syllable.start if event.heard else event.time) - self._origin
        if start < 0:
            return
        if self.latest and (before := self.latest.syllable).sung and start - before.end > before.pause + 1e-6:
            # A line of a song rests until the next one's place in the bar.
            self.latest = replace(self.latest, syllable=replace(before, pause=start - before.end))
        if self.latest:
            self._keep(self.latest)
        self._phrase += self._opens_phrase
        syllable = replace(event.syllable, start=start, phrase=self._phrase)
        self.latest = PlayedSyllable(_as_unedited(syllable), event.language, event.gain, self._word_number)
        # Nothing announces a living speaker's phrases.
        self._opens_phrase, self._sounding = event.heard and syllable.boundary == "major", not event.heard

    def _end_latest_by(self, time: float) -> None:
        assert self.latest
        self.latest = replace(self.latest, syllable=end_by(self.latest.syllable, time - self._origin))


def _as_unedited(syllable: Syllable) -> Syllable:
    """Whatever has reshaped a measured syllable or a melisma, that must not be taken for a user's edit."""
    if not (syllable.measured or syllable.notes) or is_pinned(syllable):
        return syllable
    if min(syllable.contour) - 0.5 < syllable.pitch < max(syllable.contour) + 0.5:
        return pinned(syllable)
    # It was cut before it reached its pitch.
    return pinned(replace(syllable, pitch=syllable.note_at(1.0) if syllable.notes else syllable.contour[-1]))


def end_by(syllable: Syllable, end: float) -> Syllable:
    """The syllable with only as much of its contour and its pause as comes before `end`."""
    left = max(end - syllable.start, SHORTEST_SYLLABLE)
    if left > syllable.duration - 1e-6:
        return replace(syllable, pause=min(syllable.pause, max(left - syllable.duration, 0.0)))
    steps = len(syllable.contour) - 1
    contour = tuple(syllable.pitch_at(left * step / steps) for step in range(steps + 1))
    notes = notes_between(syllable, 0.0, left)
    return _as_unedited(replace(syllable, duration=left, pause=0.0, contour=contour, notes=notes))

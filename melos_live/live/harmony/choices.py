"""The chords and the parts for one leader's coming notes are asked of the planner, and kept here."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from itertools import chain

from melos_live.live.harmony.tune import KEY_EVIDENCE, NoteName, TimedNote
from melos_live.live.planning.jobs import Answer
from melos_live.live.planning.scheduling import Planning
from melos_live.music.harmony.at_once import choose_at_once
from melos_live.music.harmony.values import Choice, HarmonyJob, Singer, TuneNote
from melos_live.music.scale import Scale

_KEPT = 32  # Phrases, so that a frozen or looped one has the same parts each time.
_HEARD = 24  # Notes that a band looks back on.

Phrase = Sequence[TimedNote]


class Choices:
    """This client of the planner chooses a phrase once, since its sound may be made well before it is due.

    `ahead` gives the rest of the tune, and `on_answer` is told of any problems.
    """

    def __init__(
        self,
        planning: Planning,
        ahead: Callable[[], list[TuneNote]],
        on_answer: Callable[[Sequence[str]], None],
    ) -> None:
        self._planning, self._ahead, self._on_answer = planning, ahead, on_answer
        self._setting: tuple[tuple[Singer, ...], Scale | None, bool] = (), None, False
        self._known: dict[NoteName, Choice] = {}
        self._kept: dict[tuple[NoteName, ...], tuple[Choice, ...]] = {}
        self._closed: deque[NoteName] = deque(maxlen=_KEPT)  # Notes that were chosen as final ones.
        self._sung: deque[TuneNote] = deque(maxlen=KEY_EVIDENCE // 2)
        self._coming: Sequence[Phrase] = ()
        self._open = 0  # The first of them that is still to be chosen.
        self._asked: tuple[object, Sequence[Phrase]] | None = None
        self._last: Choice | None = None
        self._is_warm = False

    @property
    def busy(self) -> bool:
        return self._open < len(self._coming)

    def set(self, singers: tuple[Singer, ...], scale: Scale | None, by_bars: bool) -> None:
        if (singers, scale, by_bars) != self._setting:
            self._setting, self._known, self._kept = (singers, scale, by_bars), {}, {}
        if not self._is_warm:
            self._planning.wake(self)

    def foresee(self, phrases: Sequence[Phrase]) -> None:
        known: dict[NoteName, Choice] = {}
        self._coming, self._open = phrases, len(phrases)
        for index, phrase in reversed(list(enumerate(phrases))):
            names = tuple(it.name for it in phrase)
            chosen = self._kept.get(names) or tuple(filter(None, map(self._known.get, names)))
            if len(chosen) == len(names):
                known |= zip(names, chosen, strict=True)
            else:
                known |= {name: self._known[name] for name in names if name in self._known}
            if len(chosen) < len(names) or (phrase[-1].note.final and names[-1] not in self._closed):
                self._open = index
        self._known = known
        if self.busy:
            self._planning.wake(self)

    def get(self, timed: TimedNote) -> Choice | None:
        return self._known.get(timed.name)

    def sing(self, timed: TimedNote) -> Choice:
        """Gives the choice for a note that is due, by rule if the planner has not seen it."""
        self._last = self.get(timed) or self._by_rule(timed.note, self._last)
        self._sung.append(timed.note)
        return self._last

    def start_afresh(self) -> None:
        self._last, self._coming, self._open = None, (), 0
        self._sung.clear()

    def deadline(self) -> float:
        return self._coming[self._open][0].start - 1.0 if self.busy else math.inf

    def job(self) -> HarmonyJob | None:
        """The first job, with no notes, only has the model loaded."""
        singers, scale, by_bars = self._setting
        if not self.busy and self._is_warm:
            return None
        # Chords alone make no sound ahead of time, so they may be chosen again in the light of what follows.
        first, self._is_warm = self._open if singers or not self.busy else 0, True
        self._asked = self._setting, self._coming[first:]
        notes = tuple(it.note for it in chain.from_iterable(self._coming[first:]))
        before = self.get(self._coming[first - 1][-1]) if first else self._last
        whole = (*self._sung, *self._ahead()) if notes and not (scale and len(scale.degrees) <= 8) else ()
        heard = [*self._sung, *(it.note for it in chain.from_iterable(self._coming[:first]))]
        return HarmonyJob(notes, singers, scale, whole, before, by_bars, tuple(heard[-_HEARD:] * by_bars))

    def receive(self, answer: Answer) -> None:
        assert self._asked
        (setting, phrases), choices = self._asked, iter(answer.choices)
        for phrase in phrases if setting == self._setting else ():
            names = tuple(it.name for it in phrase)
            chosen = tuple(next(choices, None) or self._by_rule(it.note, None) for it in phrase)
            # A phrase that comes twice in a row is sung alike both times.
            if phrase is phrases[0] or names != tuple(it.name for it in phrases[0]):
                self._kept.pop(names, None)
                self._kept[names] = chosen
                self._known |= zip(names, chosen, strict=True)
            if phrase[-1].note.final:
                self._closed.append(names[-1])
        while len(self._kept) > _KEPT:
            del self._kept[next(iter(self._kept))]
        self.foresee(self._coming)
        self._on_answer(answer.problems)

    def _by_rule(self, note: TuneNote, before: Choice | None) -> Choice:
        singers, scale, _ = self._setting
        return choose_at_once(note.pitch, singers, note.chord, scale, before)

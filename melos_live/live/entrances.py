"""Voices that are started together come in together, however long each takes to plan."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial

from melos_live.live.beat.beat import Beat
from melos_live.live.clock import Clock, Timer
from melos_live.live.controls.settings import Settings, fresh_seed
from melos_live.live.voice.voice import Voice
from melos_live.score import Plan

_LONGEST_WAIT = 2.0  # Seconds, after which those that are ready go without the others.


def opening_waits(
    plans: Mapping[str, Plan], settings: Callable[[str], Settings], with_texts: bool
) -> tuple[float, dict[str, float]]:
    """Gives the silence before a show's first note, and the seconds from that note until each plan comes in.

    Plans alone keep their opening silence, and a take's voices come in as far apart as they were recorded.
    Beside a text or a grid, which starts at once, only a recording still keeps in step with its tape.
    """
    firsts = {name: plan.syllables[0] for name, plan in plans.items()}
    onsets = {name: it.onset / settings(name).tempo for name, it in firsts.items()}
    at_once = with_texts or any(settings(name).grid for name in plans)
    silence = 0.0 if at_once else min(onsets.values(), default=0.0)
    earliest = min((it.onset for it in firsts.values()), default=0.0)

    def wait(name: str) -> float:
        if firsts[name].source:
            return 0.0 if settings(name).grid else onsets[name] - silence
        return (firsts[name].onset - earliest) / settings(name).tempo

    return silence, {name: wait(name) for name in plans}


@dataclass(eq=False, slots=True)
class _Group:
    """A group of voices comes in together. `check` is the `entrance` of each that is still waiting."""

    check: Callable[[], None] = field(init=False)
    voices: list[Voice] = field(default_factory=list)
    from_silence: bool = True  # None of them was playing.
    deadline: Timer = field(default_factory=Timer)

    @property
    def waiting(self) -> list[Voice]:
        """Those that were not stopped or paused meanwhile."""
        return [voice for voice in dict.fromkeys(self.voices) if voice.performer.entrance is self.check]


class Entrances:
    """This groups voices started in one turn of the event loop; or, on a grid, before the first sounds.

    `playing` gives the voices that keep the beat, or None if it may not be moved at all.
    """

    def __init__(self, clock: Clock, beat: Beat, playing: Callable[[], Iterable[Voice] | None]) -> None:
        self._clock, self._beat, self._playing = clock, beat, playing
        self._turn = Timer()
        self._group: _Group | None = None  # The latest, while it waits.
        self._joined_this_turn = False
        self._seeds: list[int] = []
        self._texts: Counter[str] = Counter()

    def seed(self, voice: Voice) -> int:
        """A fresh seed, shared by texts that start together, so that voices read one text alike."""
        self._open_turn()
        number = self._texts[voice.name]
        self._texts[voice.name] += 1
        if number == len(self._seeds):
            self._seeds.append(fresh_seed())
        return self._seeds[number]

    def join(self, voice: Voice) -> None:
        """The voice is about to be given something to play. If it is silent, it waits for the others."""
        performer = voice.performer
        if performer.entrance or performer.under_way:
            return
        self._open_turn()
        group = self._group
        if not (group and (self._joined_this_turn or all(it.settings.grid for it in (voice, *group.voices)))):
            group = self._group = _Group()
            group.check = partial(self._check, group)
            group.deadline = self._clock.call_at(self._clock.now() + _LONGEST_WAIT, partial(self._go, group))
        self._joined_this_turn = True
        group.voices.append(voice)
        group.from_silence &= not voice.busy
        performer.wait_for_others(group.check)
        performer.lead_beat(group.from_silence and self.may_set_beat(group.voices))
        self._clock.call_at(self._clock.now(), group.check)

    def may_set_beat(self, voices: list[Voice]) -> bool:
        """Voices that start while all else is silent start at once, and the beat starts with them."""
        playing = self._playing()
        return playing is not None and all(voice in voices for voice in playing)

    def _open_turn(self) -> None:
        if not self._turn.pending:
            self._joined_this_turn, self._seeds, self._texts = False, [], Counter()
            self._turn = self._clock.call_at(self._clock.now(), lambda: None)

    def _check(self, group: _Group) -> None:
        if self._turn.pending and group is self._group:
            self._clock.call_at(self._clock.now(), group.check)
        elif group.deadline.pending and all(it.performer.can_enter or not it.busy for it in group.waiting):
            self._go(group)

    def _go(self, group: _Group) -> None:
        group.deadline.cancel()
        if group is self._group:
            self._group = None
        voices = group.waiting
        leads = group.from_silence and self.may_set_beat(voices)
        ready = [
            voice.performer for voice in voices if voice.performer.keeps_time and voice.performer.can_enter
        ]
        start = None
        if len(ready) > 1:
            # Far enough ahead for every first note to be scheduled and made ready.
            now = self._clock.now() + 4 * (len(ready) + 1) * self._clock.notice
            latest = max(ready, key=lambda performer: performer.pickup)
            since = self._beat.enter(now, leads=leads, pickup=latest.pickup, upbeat=latest.has_upbeat)
            start = max(performer.entry(since, now) for performer in ready)
        for performer in (voice.performer for voice in voices):
            performer.enter(start if performer in ready else None, leads and ready == [performer])

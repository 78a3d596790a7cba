"""A listening voice's syllables are gathered into turns here, and the last turns are kept as clips."""

import math
import random
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from melos_live.errors import InputError
from melos_live.hearing.turn_taking import VOICED, is_speech, patience
from melos_live.live.clock import Clock, Timer
from melos_live.live.controls.arguments import quoted
from melos_live.live.dispatch import Dispatch
from melos_live.live.events import TextEvent, TurnEvent
from melos_live.live.materials.material import new_ids
from melos_live.live.visitors.loudspeakers import Loudspeakers
from melos_live.score import Plan, Syllable

MOST_TURNS = 200
MOST_SECONDS = 1800  # Of sound, in all the turns that are kept.
_LONGEST = 25.0  # Seconds, after which a speaker who never pauses has had a turn.
_LAST_PAUSE = 0.3
_BEFORE, _AFTER = 0.1, 0.5  # Seconds of tape that a turn's sound needs on either side.


@dataclass(eq=False, slots=True)
class Turn:
    """A turn is what a visitor said in one go. It was over at `time`, and its `plan` starts at 0.

    Its sound lies on `tape`, from `start` seconds on. The plan has no text until the words are known.
    """

    voice: str
    time: float
    plan: Plan
    tape: str
    start: float

    @property
    def seconds(self) -> float:
        return self.plan.syllables[-1].end

    @property
    def tape_seconds(self) -> range:
        return range(math.floor(self.start - _BEFORE), math.ceil(self.start + self.seconds + _AFTER))


class _Spoken(NamedTuple):
    """A spoken syllable began at `time` on the engine's clock, and had a pitch for `voiced` seconds."""

    syllable: Syllable
    time: float
    voiced: float


class Turns:
    """This waits for the end of each turn of one voice, and has the last ones in `kept`.

    Each of `on_turn` is called as a turn ends, and each of `on_words` once its words are known. Each of
    `on_pause` gets the syllables so far at a pause that may prove to be the end. Without
    `loudspeakers` the voice cannot hear the engine, as when a file stands in for the microphone.
    """

    def __init__(self, voice: str, clock: Clock, dispatch: Dispatch, loudspeakers: Loudspeakers) -> None:
        self._voice, self._clock, self._dispatch = voice, clock, dispatch
        self.loudspeakers: Loudspeakers | None = loudspeakers
        self.kept: deque[Turn] = deque(maxlen=MOST_TURNS)
        self.on_pause: list[Callable[[Sequence[Syllable]], None]] = []
        self.on_turn: list[Callable[[Turn], None]] = []
        self.on_words: list[Callable[[Turn], None]] = []
        self.hears_engine = False  # Whether the latest syllable is taken for the engine's own sound.
        self.chance = random.Random()
        self._spoken: list[_Spoken] = []
        self._began, self._due, self._ending = 0.0, 0.0, Timer()

    def onset(self) -> None:
        self._began = self._clock.now()
        self.hears_engine = bool(self.loudspeakers and self.loudspeakers.start_syllable(self._began))
        if not self.hears_engine:
            self._ending.cancel()

    def syllable(self, syllable: Syllable, voiced: float) -> None:
        """Takes a syllable that ended its `pause` ago, and had a pitch for so many seconds."""
        ended = self._clock.now() - syllable.pause
        if self.hears_engine and self.loudspeakers:
            self.loudspeakers.end_own_syllable(ended)
            return
        if voiced >= VOICED or (self._spoken and self._spoken[-1].syllable.boundary != "major"):
            self._spoken.append(_Spoken(syllable, self._began, voiced))
        if voiced >= VOICED:
            self._due = ended + patience([it.syllable for it in self._spoken if it.voiced >= VOICED])
        length = ended - self._spoken[0].time if self._spoken else 0.0
        if length > _LONGEST or (length > 0.8 * _LONGEST and syllable.pause):
            self.end()
        elif syllable.boundary == "major" and self._spoken:
            for tell in self.on_pause:
                tell([it.syllable for it in self._spoken])
        self.wait()

    def wait(self) -> None:
        """Learns that no syllable is under way."""
        self._ending.cancel()
        if self._spoken:
            # The next onset, if it follows at once, comes before this.
            self._ending = self._clock.call_at(max(self._due, self._clock.now() + 0.01), self.end)

    def drop(self) -> None:
        """Forgets the turn that is under way."""
        self._ending.cancel()
        self._spoken = []

    def clip(self, which: str) -> Plan:
        """Gives the plan for the "1" of `mic:1`, or for "any". Raises InputError."""
        if which != "any" and not (which.isdecimal() and len(which) < 9 and 0 < int(which) <= MOST_TURNS):
            name = quoted(f"{self._voice}:{which}")
            raise InputError(
                f"{name} is no turn; give {self._voice}:1 to :{MOST_TURNS}, or {self._voice}:any"
            )
        if len(self.kept) < (1 if which == "any" else int(which)):
            raise InputError(f"there is no {self._voice}:{which} yet; {len(self.kept)} turns have been heard")
        return (self.chance.choice(self.kept) if which == "any" else self.kept[-int(which)]).plan

    def give_syllables(self, turn: Turn, aligned: Sequence[Syllable]) -> None:
        """The syllables of a turn's words, at their times on the tape, take the place of the heard ones."""
        turn.plan = replace(turn.plan, syllables=_plan_of(aligned).syllables)
        turn.start = aligned[0].start

    def give_words(self, turn: Turn, text: str, language: str) -> None:
        turn.plan = replace(turn.plan, text=text, language=language)
        self._dispatch.announce(TextEvent(self._voice, self._clock.now(), text, language))
        for tell in self.on_words:
            tell(turn)

    def end(self) -> None:
        """Ends the turn that is under way, if it is one."""
        spoken, self._spoken = self._spoken, []
        if not is_speech([(it.syllable.duration, it.voiced) for it in spoken if it.voiced >= VOICED]):
            return
        tune = [(it.time, it.syllable.pitch) for it in spoken if it.voiced >= VOICED]
        if self.loudspeakers and self.loudspeakers.made_turn(tune):
            return
        first = spoken[0].syllable
        plan = _plan_of([it.syllable for it in spoken])
        turn = Turn(
            self._voice, self._clock.now(), plan, first.source.tape if first.source else "", first.start
        )
        self.kept.append(turn)
        while sum(len(it.tape_seconds) for it in self.kept) > MOST_SECONDS and len(self.kept) > 1:
            self.kept.popleft()
        self._dispatch.announce(TurnEvent(self._voice, turn.time, turn.seconds, len(plan.syllables)))
        for tell in self.on_turn:
            tell(turn)


def _plan_of(heard: Sequence[Syllable]) -> Plan:
    """The ear reports a pause before it is over, so each gets its whole length here."""
    pauses = [max(after.start - it.end, 0.0) if it.pause else 0.0 for it, after in pairwise(heard)]
    syllables, start, phrase, first_id = [], 0.0, 0, new_ids()
    for count, (it, pause) in enumerate(zip(heard, [*pauses, _LAST_PAUSE], strict=True), 1):
        source = it.source and replace(it.source, heard=replace(it.source.heard, pause=pause))
        it = replace(it, start=start, pause=pause, phrase=phrase, source=source, id=first_id + count)
        syllables.append(it if count < len(heard) else replace(it, boundary="major"))
        start, phrase = it.end + pause, phrase + (it.boundary == "major")
    return Plan("", "", {}, 0, tuple(syllables))

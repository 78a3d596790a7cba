"""This module draws syllables to a beat grid."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from melos_live.music.meter import Meter
from melos_live.music.step_counts import step_counts, steps_for
from melos_live.score import Syllable

# Keeps rounding errors from deciding a tie, so that a text is placed alike whenever it starts.
_SLACK = 1e-6
_RUN_UP = 6  # A person's syllables before an accent that help to bring it to a beat.


@dataclass(frozen=True, slots=True)
class Grid:
    """A grid says when syllables start, and how long they last, if they keep to a beat.

    Its quarter notes last `beat` seconds and are divided into `steps`, in bars of `meter` of which one starts
    at `origin`. At full strength every syllable starts on a step, and accents and phrases on one of the
    meter's beats. With steps longer than a beat, all start on a step. Full `swing` delays every second step
    by half a step. A person's own accent stays off the beat if reaching one would blur the words.
    """

    steps: float
    beat: float
    strength: float = 1.0
    origin: float = 0.0
    meter: Meter = Meter()
    swing: float = 0.0

    @property
    def step(self) -> float:
        return self.beat / self.steps

    def entry(self, time: float, *, strong: bool = True) -> float:
        """When to come in, for a voice that is ready at `time`."""
        target = self.next_beat(time) if strong else self._swung(self._from(self._straight(time), self.step))
        return time + self.strength * max(target - time, 0.0)

    def next_beat(self, time: float) -> float:
        if unit := self._strong:
            return self._from(time, unit)
        return min(self.next_bar(time, place) for place in self.meter.beats)

    def next_bar(self, time: float, beat_in_bar: float = 0) -> float:
        """The first time from `time` on that falls so many quarter notes after a bar line.

        >>> Grid(4, 0.5, meter=Meter(3)).next_bar(0.7), Grid(4, 0.5, meter=Meter(3)).next_bar(0.7, 2)
        (1.5, 1.0)
        """
        offset = beat_in_bar * self.beat
        return self._from(time - offset, self._bar * self.beat) + offset

    def beat_in_bar(self, time: float) -> float:
        """Gives the quarter notes from the bar line to the nearest beat on which a phrase can start."""
        return round(4 * (self._near_beat(time, -math.inf) - self.origin) / self.beat) / 4 % self._bar

    def fit(self, phrase: Sequence[Syllable], start: float) -> tuple[float, float]:
        """The duration and pause of `phrase[0]`, played at `start`. `phrase` runs to its end."""
        first, straight = phrase[0], self._straight(start)
        if first.sung and first.sung.line.in_bars:
            return self._as_sung(first, start, self.beat / first.sung.line.beat)
        if first.placed and first.placed.beat:
            return self._as_placed(first, start, self.beat / first.placed.beat, first.placed.is_exact)
        natural = first.duration + first.pause
        interval = natural + self.strength * (
            self._swung(self._next_onset(phrase, straight)) - start - natural
        )
        if not first.pause:
            return interval, 0.0
        end = self._swung(self._near(straight + self._length(first), self.step, straight + self.step / 2))
        duration = first.duration + self.strength * (end - start - first.duration)
        return (duration, interval - duration) if interval - duration > _SLACK else (interval, 0.0)

    def place_in_bar(self, time: float, place: float) -> float:
        """The first time from `time` on for a note that is written so many quarters after a bar line."""
        return self._swung(self.next_bar(self._straight(time), place))

    def _as_sung(self, syllable: Syllable, start: float, stretch: float) -> tuple[float, float]:
        """A line of a song keeps its own note values, at today's tempo."""
        straight = self._straight(start)
        end, following = (
            self._swung(self._near(straight + stretch * seconds, self.step, straight + self.step / 2))
            for seconds in (syllable.duration, syllable.duration + syllable.pause)
        )
        return end - start, following - end

    def _as_placed(
        self, syllable: Syllable, start: float, stretch: float, is_exact: bool
    ) -> tuple[float, float]:
        """A written melody keeps its note values, even those that are finer than a step."""
        if not is_exact and self.strength:
            return self._as_sung(syllable, start, stretch)
        end = self._straight(start) + stretch * syllable.duration
        return self._swung(end) - start, self._swung(end + stretch * syllable.pause) - self._swung(end)

    @property
    def _strong(self) -> float:
        """The seconds between the places for an accent, or 0 if the beats are uneven, as in 7/8."""
        lengths = self.meter.beat_lengths
        if self.step > max(lengths) * self.beat:
            return self.step
        return lengths[0] * self.beat if lengths[0] == lengths[-1] else 0.0

    @property
    def _bar(self) -> float:
        """In quarter notes: as many bars as it takes for a long step to fall on a bar line again."""
        if self.steps >= 1:
            return self.meter.quarters
        return math.lcm(round(4 * self.meter.quarters), round(4 / self.steps)) / 4

    def _swung(self, time: float) -> float:
        return self._bent(time, 1.0, 1 + self.swing / 2)

    def _straight(self, time: float) -> float:
        return self._bent(time, 1 + self.swing / 2, 1.0)

    def _bent(self, time: float, middle: float, moved: float) -> float:
        """`time`, with the `middle` of each pair of steps `moved`. Triplets and whole beats have no pairs."""
        if not self.swing or self.steps % 2 or self.steps * self.meter.beat_lengths[-1] % 2:
            return time
        place = (time - self.origin) / self.step % 2
        share = place / middle if place < middle else (2 - place) / (2 - middle)
        return time + (moved - middle) * share * self.step

    def _next_onset(self, phrase: Sequence[Syllable], start: float) -> float:
        first, step = phrase[0], self.step
        natural = first.duration + first.pause
        if first.fitted:
            due = start + natural
            if len(phrase) == 1:  # The pause makes up for whatever the phrase has gained or lost.
                due = self.next_bar(due - self._bar * self.beat / 2, first.fitted[1])
                due = max(due, start + first.duration - step, start + min(step, natural))
            return self._near(due, step, start + step / 2) if self.strength == 1 else due
        # The last syllable that is known of a stream need not end its phrase.
        if len(phrase) == 1 and (first.boundary == "major" or first.pause):
            least = self._length(first) - step / 2 if first.measured else max(step, first.duration) / 2
            return self._near_beat(start + natural, start + least)
        ahead = next((count for count in range(1, len(phrase)) if phrase[count].accent), 0)
        if first.measured:
            return self._after_spoken(phrase, ahead if ahead <= _RUN_UP else 0, start)
        if not ahead:
            return self._near(start + natural, step, start + step / 2)
        # The syllables before an accent share the stretch that brings it to a beat.
        span = sum(syllable.duration + syllable.pause for syllable in phrase[:ahead])
        goal = self._near_beat(start + span, start + (ahead - 0.5) * step)
        onset = self._near(start + natural * (goal - start) / span, step, start + step / 2)
        return min(onset, goal - (ahead - 1) * step)

    def _length(self, syllable: Syllable) -> float:
        """Gives the seconds that it should last. A fitted beat keeps to the tape instead."""
        is_spoken = syllable.measured and not syllable.fitted
        return steps_for(syllable.duration, self.step) * self.step if is_spoken else syllable.duration

    def _after_spoken(self, phrase: Sequence[Syllable], accent: int, start: float) -> float:
        """Gives the onset after a person's own syllable. The next `accent` is at that place, if not 0."""
        step, run_up = self.step, phrase[: accent or 1]
        base, due = self._near(start, step, -math.inf), start + sum(it.duration + it.pause for it in run_up)
        goals = (self._near_beat(due, start), self.next_beat(due)) if accent else ()
        beats = sorted({round((goal - base) / step) for goal in goals})
        return base + step * step_counts(run_up, step, base - start, beats)[0]

    def _near_beat(self, time: float, earliest: float) -> float:
        if unit := self._strong:
            return self._near(time, unit, earliest)
        bar = self._bar * self.beat
        nearest = (self.next_bar(max(time - bar / 2, earliest), place) for place in self.meter.beats)
        return min(nearest, key=lambda beat: (round(abs(beat - time), 6), beat))

    def _near(self, time: float, unit: float, earliest: float) -> float:
        return self._from(max(time - unit / 2, earliest), unit)

    def _from(self, time: float, unit: float) -> float:
        return self.origin + math.ceil((time - self.origin - _SLACK) / unit) * unit

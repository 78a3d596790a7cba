"""Times of day are followed on the wall clock, which may jump either way."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from melos_live.errors import InputError

_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_JUMP = timedelta(seconds=90)  # Times that were passed by more than this are not all made up for.
_SET_BACK = timedelta(hours=2)  # More than daylight saving ever takes back.


@dataclass(frozen=True, slots=True)
class TimeOfDay:
    """A time of day comes round on each of its `days`, of which Monday is 0."""

    time: time
    days: frozenset[int]

    def latest(self, now: datetime) -> datetime:
        """Gives the last moment at which it came, up to `now`."""
        moments = (datetime.combine(now.date() - timedelta(days=back), self.time) for back in range(8))
        return next(moment for moment in moments if moment <= now and moment.weekday() in self.days)


def parse_time_of_day(text: str) -> TimeOfDay:
    """Reads "10:00", with any days after it.

    >>> sorted(parse_time_of_day("9:30 fri-mon, Wed").days)
    [0, 2, 4, 5, 6]
    """
    match = re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?(?:\s+(.*))?", text.strip())
    if not match:
        raise InputError("give a time of the 24-hour clock, as in 'at 18:30' or 'at 10:00 tue-sun'")
    days: set[int] = set()
    for stretch in re.split(r"[\s,]+", re.sub(r"\s*[-–]\s*", "-", match[4] or "mon-sun").strip(", ")):
        first, _, last = stretch.partition("-")
        start, end = _day(first), _day(last or first)
        days |= {(start + step) % 7 for step in range((end - start) % 7 + 1)}
    return TimeOfDay(time(int(match[1]), int(match[2]), int(match[3] or 0)), frozenset(days))


def _day(word: str) -> int:
    for number, name in enumerate(_DAYS):
        if len(word) >= 3 and name.startswith(word.lower()):
            return number
    raise InputError(f"{word[:20]!r} is no day; write mon, tue, wed, thu, fri, sat or sun")


class DayWatch:
    """A day watch says which times have come. At its start, and after a jump, only the latest one counts.

    Nothing that came by `seen` comes again, so an hour that daylight saving repeats is passed once.
    """

    def __init__(self, times: Sequence[TimeOfDay], seen: datetime | None = None) -> None:
        self._times, self._seen = times, seen or datetime.min
        self._last: list[int] = []

    def due(self, now: datetime) -> list[int]:
        """Gives the positions of the times that have come since it was last asked."""
        is_set_back = self._seen - now > _SET_BACK
        came = [(it.latest(now), position) for position, it in enumerate(self._times)]
        came = sorted(pair for pair in came if is_set_back or pair[0] > self._seen)
        self._seen = now if is_set_back else max(self._seen, now)
        due = [position for moment, position in came if moment == came[-1][0] or now - moment <= _JUMP]
        if is_set_back and due == self._last:
            return []
        self._last = due or self._last
        return due

"""Chooses, among the ways to say a line of verse, the one whose length suits the lines around it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate

from melos_live.text.language import Place
from melos_live.text.sentence import Metre

_REMEMBERED_LINES = 4
# A title or a speaker's name says nothing of the metre.
_SHORTEST_LINE = 5
# Costs, set by rule: of a usual length that no neighbour has, and of giving up and speaking as in prose.
_UNLIKE_NEIGHBOURS = 1.5
_NO_METRE = 3.2


@dataclass(frozen=True, slots=True)
class Licence:
    """A way to say the word at `owner` with one syllable more (`change` 1) or fewer (-1).

    `cost` is below 0 for what verse usually does. `key` tells the language's rules which way it is.
    """

    owner: int
    change: int
    cost: float
    key: tuple[int, int] = (0, 0)


def worth_reading(places: Sequence[Place], later: Sequence[Place], metre: Metre) -> list[Place]:
    """A sentence's words, the rest of its last line, and a few more lines while the metre is not known."""
    wanted = (not places[-1].ends_line) + 3 * (len(metre.lines) < 2)
    ends = [0, *(index + 1 for index, place in enumerate(later) if place.ends_line)]
    return [*places, *later[: ends[min(wanted, len(ends) - 1)]]]


def fit(
    places: Sequence[Place],
    own: int,
    counts: Sequence[int],
    licences: Sequence[Licence],
    metre: Metre,
    usual: Mapping[int, float],
    free_as_usual: bool = False,
) -> tuple[list[Licence], Metre]:
    """The licences to take in the first `own` of `places`, and the metre after them.

    `counts` are the syllables of each word without any licence, and `usual` the cost of each usual length.
    A line that fits no metre takes no licence, or the usual ones if `free_as_usual`.
    """
    lines = [(line, [each for each in licences if each.owner in line]) for line in _lines(places)]
    lengths = [sum(counts[line.start : line.stop]) for line, _ in lines]
    lengths[0] += metre.said
    likely = [length + _change(_usual(offered)) for length, (_, offered) in zip(lengths, lines, strict=True)]
    taken: list[Licence] = []
    for number, (line, offered) in enumerate(lines):
        if line.start >= own:
            break
        ahead = [
            length
            for length, (other, _) in zip(likely[number + 1 :], lines[number + 1 :], strict=True)
            if length >= _SHORTEST_LINE and places[other[-1]].ends_line
        ]
        neighbours = [*metre.lines, *ahead[:3]]
        if places[line[-1]].ends_line:
            best = _best(lengths[number], offered, _costs(neighbours, usual))
            chosen = _usual(offered) * free_as_usual if best is None else best
        else:  # In a stream, the line may go on.
            whole = neighbours or [min(usual, key=usual.__getitem__)]
            best = _best(lengths[number], offered, dict.fromkeys(whole, _NO_METRE / 2))
            chosen = _usual(offered) if best is None else best
        chosen = [each for each in chosen if each.owner < own]
        taken += chosen
        metre = Metre(
            metre.lines, metre.said + sum(counts[line.start : min(line.stop, own)]) + _change(chosen)
        )
        if line.stop <= own and places[line[-1]].ends_line:
            metre = after_line(metre)
    return taken, metre


def after_line(metre: Metre) -> Metre:
    """
    >>> after_line(Metre((12,), 8))
    Metre(lines=(12, 8), said=0)
    """
    lines = (*metre.lines, metre.said) if metre.said >= _SHORTEST_LINE else metre.lines
    return Metre(lines[-_REMEMBERED_LINES:])


def _lines(places: Sequence[Place]) -> Iterator[range]:
    start = 0
    for index, place in enumerate(places, start=1):
        if place.ends_line or index == len(places):
            yield range(start, index)
            start = index


def _usual(licences: Sequence[Licence]) -> list[Licence]:
    return [each for each in licences if each.cost < 0]


def _change(licences: Sequence[Licence]) -> int:
    return sum(each.change for each in licences)


def _costs(neighbours: Sequence[int], usual: Mapping[int, float]) -> dict[int, float]:
    """An unusual length counts as a metre only if most neighbours have it."""
    costs = {length: cost + _UNLIKE_NEIGHBOURS * bool(neighbours) for length, cost in usual.items()}
    for length in neighbours:
        share = neighbours.count(length) / len(neighbours)
        if length in usual or share > 0.5:
            costs[length] = (1 - share) * usual.get(length, 1.0)
    return costs


def _best(length: int, offered: Sequence[Licence], costs: Mapping[int, float]) -> list[Licence] | None:
    """The cheapest way to one of the lengths in `costs`, or None if all are too dear."""
    longer, shorter = (
        sorted((each for each in offered if each.change == change), key=lambda each: each.cost)
        for change in (1, -1)
    )
    longer_costs, shorter_costs = ([0.0, *accumulate(each.cost for each in way)] for way in (longer, shorter))
    best, least = None, _NO_METRE + sum(each.cost for each in _usual(offered))
    for target, cost in costs.items():
        for fewer in range(len(shorter) + 1):
            more = target - length + fewer
            if (
                0 <= more <= len(longer)
                and (total := cost + longer_costs[more] + shorter_costs[fewer]) < least
            ):
                best, least = [*longer[:more], *shorter[:fewer]], total
    return best

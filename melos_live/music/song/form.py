"""This module decides which earlier line a new one answers, and how little of a song has to be remembered."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from melos_live.score import SungLine, Syllable

_FIRST_STANZA, _RECENT = 24, 8  # Lines that are remembered.
_FIGURE = 5  # Notes.
_ENOUGH = 0.42  # The share of figures that recur, from which a line may be new: between hymns and folk tunes.


@dataclass(frozen=True, slots=True)
class Echo:
    """An echo gives each syllable of a new line the earlier line and note that it takes up, if any.

    It is `strict` in a later stanza, which is sung to the tune of the first.
    """

    notes: Sequence[tuple[SungLine, int] | None]
    strict: bool = False


def remembered(before: Sequence[SungLine], syllables: Iterable[Syllable]) -> tuple[SungLine, ...]:
    """Adds the lines of these syllables to those `before`, and keeps the first stanza and the latest."""
    lines = {line.number: line for line in before} | {
        it.sung.line.number: it.sung.line for it in syllables if it.sung
    }
    kept = list(lines.values())
    first = [line for line in kept[:-_RECENT][:_FIRST_STANZA] if not line.stanza]
    return (*first, *kept[-_RECENT:])


def echo_for(
    stresses: Sequence[float], before: Sequence[SungLine], stanza: int, offset: int, final: bool
) -> Echo:
    """Finds what a line takes up, which starts `offset` syllables into its `stanza`."""
    if stanza and (echo := _of_first_stanza(stresses, [it for it in before if not it.stanza], offset)):
        return echo
    own = [line for line in before if line.stanza == stanza][-_RECENT:]
    # The second line goes on from the first, unless it is the last and has to answer it.
    if len(stresses) < 3 or (len(own) < 2 and not final) or _recurring(own, len(stresses)) >= _ENOUGH:
        return Echo([None] * len(stresses))

    def unlikeness(line: SungLine) -> float:
        back = own[-1].number - line.number
        return (
            abs(len(line.notes) - len(stresses)) / 2
            + (back % 2 == 0)
            + 0.1 * back
            + 9 * (len(line.notes) < 5)
        )

    model = min(own, key=unlikeness, default=None)
    notes = [(model, at) for at in range(len(model.notes))] if model else []
    return Echo(_aligned(stresses, notes))


def rhythm_for(stresses: Sequence[float], before: Sequence[SungLine]) -> Sequence[float]:
    """Gives the onsets of the latest line in the same metre, if there is one: they share a rhythm."""
    beats = [it > 0 for it in stresses]
    alike = (it for it in reversed(before) if not it.final and [own > 0 for own in it.stresses] == beats)
    return next((line.onsets for line in alike), ())


def _of_first_stanza(stresses: Sequence[float], first: Sequence[SungLine], offset: int) -> Echo | None:
    """The stretch of the first stanza in the same place, if the line starts or ends where one of its did."""
    notes = [(line, at) for line in first for at in range(len(line.notes))]
    breaks = list(accumulate((len(line.notes) for line in first), initial=0))
    start = min(breaks, key=lambda place: abs(place - offset))
    start = start if abs(start - offset) <= 2 else offset
    end = min(breaks, key=lambda place: abs(place - start - len(stresses)))
    end = end if abs(end - start - len(stresses)) <= 2 and end > start else start + len(stresses)
    if start >= len(notes) or not (start in breaks or end in breaks):
        return None
    return Echo(_aligned(stresses, notes[start:end]), strict=True)


def _aligned(
    stresses: Sequence[float], notes: Sequence[tuple[SungLine, int]]
) -> list[tuple[SungLine, int] | None]:
    """Pairs the heads and the tails of two lines, and parts them where the stresses then agree best."""
    shared = min(len(stresses), len(notes))

    def parted(head: int) -> list[tuple[SungLine, int] | None]:
        return [*notes[:head], *[None] * (len(stresses) - shared), *notes[len(notes) - shared + head :]]

    def clashes(head: int) -> float:
        pairs = zip(stresses, parted(head), strict=True)
        broken = 0 < head < shared and len(stresses) != len(notes)
        return sum(abs(own - it[0].stresses[it[1]]) for own, it in pairs if it) + 1.5 * broken

    return parted(min(range(shared, -1, -1), key=clashes))


def _recurring(lines: Sequence[SungLine], coming: int) -> float:
    """Gives the share of figures that would recur if the `coming` notes were all new."""
    moves = [round(after - note, 2) for note, after in pairwise(it for line in lines for it in line.notes)]
    figures = Counter(tuple(moves[at : at + _FIGURE - 1]) for at in range(len(moves) - _FIGURE + 2))
    return sum(count for count in figures.values() if count > 1) / (figures.total() + coming)

"""This module scans a line as verse, so that it is sung to its metre and not to one reading's accents."""

from collections.abc import Sequence

FIXED = 1.5  # A claim of this size is a word's own stress or the user's, which no metre overrules.
_FEET = ((2, 1), (2, 0), (3, 0), (3, 1), (3, 2))  # Syllables in a foot, and before the first stress.
_TRIPLE, _AS_BEFORE, _LOST_PICKUP = 0.3, 0.7, 1.5
_LOOSEST = 0.25  # The claims overruled, for each syllable, beyond which a line is prose.
_SHORTEST = 4


def scanned(
    stresses: Sequence[float], claims: Sequence[float], before: Sequence[Sequence[float]] = ()
) -> list[float]:
    """Gives the stresses of the regular metre that overrules least, or those given if none fits.

    A syllable `claims` a stress if above 0, and shuns one if below. `before` are the earlier lines' stresses.

    >>> scanned([1, 1, -0.4, 1, -1, 1], [0.7, 0.7, -0.5, 2, -2, 2])
    [-0.4, 1, -0.4, 1, -1, 1]
    """
    count = len(stresses)

    def overruled(beats: list[bool]) -> float:
        costs = [abs(claim) * (beat != (claim > 0)) for beat, claim in zip(beats, claims, strict=True)]
        # Verse often opens with a stress where the metre has none.
        if not beats[0]:
            return sum(costs) - 0.5 * sum(costs[:2])
        return sum(costs) + _LOST_PICKUP * (claims[0] < 0 < claims[1] and stresses[1] == 1)

    def cost(beats: list[bool]) -> float:
        is_known = any([it > 0 for it in line[:_SHORTEST]] == beats[:_SHORTEST] for line in before)
        return overruled(beats) + _TRIPLE * (beats[:2] != beats[2:4]) - _AS_BEFORE * is_known

    if count < _SHORTEST:
        return list(stresses)
    beats = min(([at % size == first for at in range(count)] for size, first in _FEET), key=cost)
    if overruled(beats) > _LOOSEST * count:
        return list(stresses)
    return [
        stress if abs(claim) >= FIXED else max(stress, 0.6) if beat else min(stress, -0.4)
        for stress, claim, beat in zip(stresses, claims, beats, strict=True)
    ]

"""The pitch of a phrase, from distributions over syllables and over longer domains at once.

After Obin, Lacheret and Rodet (2011), in closed form. With durations fixed, the DCT of any span is linear in
the syllables' DCT weights c: o = Wc. The most likely c then solves (W' S^-1 W) c = W' S^-1 m.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from melos_live.contour.dct import cosines, midpoints
from melos_live.contour.units import Floats
from melos_live.prosody.event_contexts import spans
from melos_live.prosody.model import DOMAINS, SOUND
from melos_live.score import Boundary

ORDER = 3
AT_START, AT_END = cosines([0.0, 1.0], ORDER)
SYLLABLE_SOUNDS = [SOUND["pitch"], SOUND["fall"], SOUND["dip"]]
_ORDERS_AND_SOUNDS = {
    domain: [(order, SOUND[f"{domain}{order}"]) for order in orders] for domain, orders in DOMAINS.items()
}
_NODES = midpoints(4)
_AT_NODES = cosines(_NODES, ORDER)
# The variance, in spreads squared, of the step from one syllable's end to the next one's start.
SEAM_VARIANCE = 0.25


@dataclass(frozen=True, slots=True)
class Windows:
    """Row r of `matrix` (rows, syllables x ORDER) gives sound `sounds[r]` of syllable `syllables[r]`."""

    matrix: Floats
    syllables: NDArray[np.int64]
    sounds: NDArray[np.int64]


def windows(durations: Floats, boundaries: Sequence[Boundary]) -> Windows:
    """W for one phrase: the syllables' own weights first. A group's sounds belong to its last syllable."""
    count = len(durations)
    domains = {
        "neighbours": [(at, at - 1, at + 2) for at in range(1, count - 1)],
        "minor": [(group[-1], group.start, group.stop) for group in spans(boundaries, "minor")],
        "major": [(count - 1, 0, count)],
    }
    owners, starts, stops, orders, sounds = (
        np.array(
            [
                number
                for domain, members in domains.items()
                for order_and_sound in _ORDERS_AND_SOUNDS[domain]
                for span in members
                for number in span + order_and_sound
            ]
        )
        .reshape(-1, 5)
        .T
    )
    edges = np.concatenate([[0.0], np.cumsum(durations)])
    index = np.arange(count)
    rows, inside = np.nonzero((index >= starts[:, None]) & (index < stops[:, None]))
    lengths = (edges[stops] - edges[starts])[rows]
    nodes = edges[inside, None] + durations[inside, None] * _NODES
    positions = (nodes - edges[starts][rows, None]) / lengths[:, None]
    weights = np.where(orders[rows] > 0, 2, 1) * durations[inside] / lengths / len(_NODES)
    longer = np.zeros((len(owners), count, ORDER))
    longer[rows, inside] = np.cos(np.pi * orders[rows, None] * positions) @ _AT_NODES * weights[:, None]
    return Windows(
        np.vstack([np.eye(count * ORDER), longer.reshape(len(owners), -1)]),
        np.concatenate([index.repeat(ORDER), owners]),
        np.concatenate([SYLLABLE_SOUNDS * count, sounds]),
    )


class Trajectory:
    """The Gaussian over a phrase's weights, given W and the variance of each of its observations."""

    def __init__(self, matrix: Floats, variances: Floats) -> None:
        count = matrix.shape[1] // ORDER
        seams = np.zeros((count - 1, count, ORDER))
        index = np.arange(count - 1)
        seams[index, index], seams[index, index + 1] = AT_END, -AT_START
        steps = seams.reshape(count - 1, count * ORDER)
        self._weighted = matrix.T / variances
        self._deviations = np.sqrt(variances)
        self._precision = self._weighted @ matrix + steps.T @ steps / SEAM_VARIANCE

    def solve(self, means: Floats, noise: Floats) -> tuple[Floats, Floats]:
        """The likeliest weights, and a departure drawn with normal `noise`: (syllables, ORDER) each."""
        observed = np.column_stack([means, self._deviations * noise])
        likeliest, departure = np.linalg.solve(self._precision, self._weighted @ observed).T
        return likeliest.reshape(-1, ORDER), departure.reshape(-1, ORDER)

"""Sums of context trees, run with numpy alone.

A tree is stored as what each context value rules out: for every feature and value, a bit for each leaf that
the value can reach. The bits that survive all features name the leaf, so a few array operations run a
thousand trees. A tree with more than 16 leaves takes several columns.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from melos_live.contour.units import Floats
from melos_live.text.contexts.rows import LEVELS, Contexts

LEAVES = 16
_BLOCK = 16
_LEAF_OF_BIT = np.full(1 << LEAVES, LEAVES, dtype=np.uint8)
_LEAF_OF_BIT[1 << np.arange(LEAVES)] = np.arange(LEAVES)

Bits = NDArray[np.uint16]


@dataclass(frozen=True, slots=True)
class Leaf:
    """`admits` holds, for each feature that the path asks about, which of the LEVELS values lead here."""

    admits: dict[int, NDArray[np.bool_]]
    value: float


Tree = Sequence[Leaf]


class Forest:
    """`index` (features, LEVELS) names a row of `masks` (rows, columns): most values share theirs.

    `values` is (columns, LEAVES). Output k is the sum of the columns from `starts[k]` to the next start.
    """

    def __init__(
        self, masks: Bits, index: NDArray[np.int32], values: NDArray[np.float32], starts: NDArray[np.int64]
    ) -> None:
        self.masks, self.index, self.values, self.starts = masks, index, values, starts
        asked = (index != index[:, :1]).any(axis=1)
        # Any one feature tells which leaves there are, even if no tree asks anything.
        asked[0] |= not asked.any()
        self._asked = np.flatnonzero(asked)
        self._first_levels = self._asked * LEVELS
        # One more slot a column, worth nothing, for contexts whose leaf is in another column of the tree.
        self._slots = np.pad(values, ((0, 0), (0, 1))).ravel()
        self._first_slots = np.arange(len(values), dtype=np.int32) * (LEAVES + 1)

    @classmethod
    def of(cls, outputs: Sequence[Sequence[Tree]], features: int) -> "Forest":
        """Each output is the sum of its trees."""
        columns: list[Tree] = []
        starts = []
        for trees in outputs:
            starts.append(len(columns))
            columns += [tree[at : at + LEAVES] for tree in trees for at in range(0, len(tree), LEAVES)]
        reach = np.zeros((len(columns), features, LEVELS), dtype=np.uint16)
        values = np.zeros((len(columns), LEAVES), dtype=np.float32)
        for column, leaves in enumerate(columns):
            reach[column] = (1 << len(leaves)) - 1
            for bit, leaf in enumerate(leaves):
                values[column, bit] = leaf.value
                for feature, admitted in leaf.admits.items():
                    reach[column, feature, ~admitted] &= np.uint16(0xFFFF ^ (1 << bit))
        return cls(*_distinct(reach.transpose(1, 2, 0)), values, np.array(starts, dtype=np.int64))

    def plus(self, other: "Forest", outputs: int) -> "Forest":
        """This forest, with the first `outputs` of `other` added to its own."""
        own, added = (np.searchsorted(f.starts, np.arange(len(f.values)), "right") - 1 for f in (self, other))
        owners = np.concatenate([own, added[added < outputs]])
        order = np.argsort(owners, kind="stable")
        reach = np.concatenate([self.masks[self.index], other.masks[other.index]], axis=2)[:, :, order]
        starts = np.searchsorted(owners[order], np.arange(len(self.starts))).astype(np.int64)
        return Forest(*_distinct(reach), np.vstack([self.values, other.values])[order], starts)

    def predict(self, contexts: Contexts) -> Floats:
        """(rows, features) to (rows, outputs)."""
        sums = np.empty((len(contexts), len(self.starts)))
        for at in range(0, len(contexts), _BLOCK):
            rows = self.index.take(contexts[at : at + _BLOCK, self._asked] + self._first_levels).T
            bits = np.bitwise_and.reduce(self.masks.take(rows, axis=0), axis=0)
            values = self._slots.take(_LEAF_OF_BIT.take(bits) + self._first_slots)
            sums[at : at + _BLOCK] = np.add.reduceat(values, self.starts, axis=1, dtype=np.float64)
        return sums


def _distinct(reach: Bits) -> tuple[Bits, NDArray[np.int32]]:
    """The distinct rows of (features, LEVELS, columns), and which of them each level has."""
    rows: dict[bytes, int] = {}
    index = [[rows.setdefault(row.tobytes(), len(rows)) for row in levels] for levels in reach]
    return np.array([np.frombuffer(row, np.uint16) for row in rows]), np.array(index, dtype=np.int32)

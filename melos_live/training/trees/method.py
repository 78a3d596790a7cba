"""How a model is fitted."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from melos_live.prosody.forest import Tree
from melos_live.text.contexts.rows import Feature
from melos_live.training.trees.boosting import boost
from melos_live.training.trees.mdl_tree import Problem

Learner = Callable[[Problem], list[Tree]]
ALL_FAMILIES = "MDCA"
# An adapted model runs the average's trees and its own, so each gets a share of the usual number.
_SHARED_EFFORT, _ADAPTING_EFFORT = 0.6, 0.5


@dataclass(frozen=True, slots=True)
class Method:
    """The defaults are what ships; the experiments vary them.

    A `shared` model asks only about contexts that mean the same in every language. One `from_average` starts
    from the trees of that model; any other borrows only its tunes.
    """

    learner: Learner = boost
    families: str = ALL_FAMILIES
    adaptive: bool = True
    shared: bool = False
    from_average: bool = True

    def allowed(self, features: Sequence[Feature]) -> list[int]:
        return [
            column
            for column, feature in enumerate(features)
            if feature.family in f"-{self.families}" and (feature.shared or not self.shared)
        ]

    def effort(self, *, adapting: bool) -> float:
        return _ADAPTING_EFFORT if adapting else _SHARED_EFFORT if self.shared else 1.0

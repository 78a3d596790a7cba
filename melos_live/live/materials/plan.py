"""A ready-made plan is played as it stands, under the controls that need no planner."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace

from melos_live.live.arrangement import Basis
from melos_live.live.materials.material import Material, Passage, new_ids, passage_at, phrase_ranges
from melos_live.music.edits import playable_syllables
from melos_live.score import Plan


class ReadyPlan(Material):
    """A ready plan gives the phrases of a `Plan`, whose own key is its median pitch."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._syllables = plan, list(playable_syllables(plan))
        self._basis, self._first_id, self._played = Basis.of(self._syllables), new_ids(), 0

    def phrases(self) -> Iterator[Passage]:
        plan, syllables = self._plan, self._syllables
        for positions in phrase_ranges(syllables, self._played):
            # Named phrase by phrase, since doing it for an hour's recording at once would delay notes.
            for at in positions if syllables[positions[0]].id != self._first_id + positions[0] else ():
                word = plan.text[slice(*syllables[at].span)]
                syllables[at] = replace(syllables[at], word=word, id=self._first_id + at)
            passage = passage_at(self, syllables, positions, plan.text, plan.language)
            passage.basis = self._basis
            yield passage

    def advance(self) -> None:
        self._played += 1

    def again(self) -> "ReadyPlan":
        fresh = copy(self)
        fresh._played = 0
        return fresh

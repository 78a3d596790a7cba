"""A voice's queue says which phrase comes next, and what the planner should do for it."""

from collections.abc import Iterator
from itertools import islice

from melos_live.live.arrangement import Basis
from melos_live.live.controls.settings import Settings
from melos_live.live.materials.loop import Loop
from melos_live.live.materials.material import Material, Passage
from melos_live.live.planning.jobs import Answer, AnyJob, Request
from melos_live.music.grid import Grid
from melos_live.score import Syllable

PHRASES_AHEAD = 2


class MaterialQueue:
    """The queue plays its materials in order, and its `loop` in their place while the voice is frozen."""

    def __init__(self) -> None:
        self.materials: list[Material] = []
        self.loop = Loop(self.materials)
        self.heard: Material | None = None  # The last one that sounded, the loop aside.
        self.language: str | None = None  # Of the last sentence that was planned.
        self.revising = False  # Whether what is planned has to be planned again.
        self._previous: Material | None = None  # The last one that sounded, which may be the loop.
        self._phrase, self._settings = -1, Settings()
        self._asked: tuple[Material, bool] | None = None

    @property
    def in_last_phrase(self) -> bool:
        return all(it.planned for it in self.materials) and len(self.planned_phrases()) == 1

    @property
    def current(self) -> Material | None:
        """Gives the material that is being played, or else the last one that was."""
        return self.materials[0] if self.materials else self.heard

    def follow(self, settings: Settings) -> None:
        self._settings = settings
        for material in (*self.materials, self.loop):
            material.follow(settings)

    def add(self, material: Material) -> None:
        material.follow(self._settings)
        if not (material.finished or material in self.materials):
            self.materials.append(material)

    def clear(self) -> None:
        for material in (*self.materials, self.loop):
            material.stop()
        self.materials.clear()
        self.revising = False

    def drop_looped(self) -> None:
        """Forgets the readings that `loop` queued, except one that has begun."""
        self.materials[:] = [it for it in self.materials if not it.looped or it is self.heard]

    def next_passage(self, *, waiting: bool = True, in_flow: bool = False) -> Passage | None:
        """Gives the passage whose syllable sounds next; if it is still waiting for words, only on request."""
        if self.loop.repeating:
            return next(self.loop.phrases())
        passage = next(self.materials[0].phrases(), None) if self.materials else None
        return passage if passage and (not waiting or passage.material.may_go_on(in_flow)) else None

    def planned_phrases(self, count: int = PHRASES_AHEAD) -> list[Passage]:
        return list(islice(self._planned(), count))

    def coming_phrases(self) -> list[Passage]:
        """Gives the next two phrases as they will be heard, frozen or not."""
        if self.loop.repeating:
            return [*self.loop.phrases(), *self.planned_phrases(1)][:PHRASES_AHEAD]
        return self.planned_phrases(1 if self.loop.frozen and self.next_passage() else PHRASES_AHEAD)

    def line(
        self, passage: Passage, time: float, grid: Grid, settings: Settings, before: Material | None = None
    ) -> float | None:
        """Gives the beat or bar line that the passage waits for, if any, when it follows `before`."""
        if not passage.opens_phrase:
            return None
        if passage.place is not None:
            return grid.place_in_bar(time, passage.place)
        follows_on = passage.material is (before or self._previous)
        return passage.material.line(passage, time, grid, settings.launch == "bar", follows_on)

    def phrase_number(self, passage: Passage) -> int:
        """Phrases count from 0 in each material, and on through its frozen repeats."""
        if not passage.opens_phrase:
            return self._phrase
        return self._phrase + 1 if passage.material in (self.loop, self.heard) else 0

    def advance(self, passage: Passage, syllable: Syllable, basis: Basis, beat: float | None) -> None:
        """Moves past the passage's first syllable, which sounds as `syllable` before scale and grid."""
        self._phrase, self._previous = self.phrase_number(passage), passage.material
        self.heard = self.heard if passage.material is self.loop else passage.material
        self.loop.keep(passage, syllable, basis, beat)
        passage.material.advance()
        if len(passage.syllables) == 1:
            self._drop_finished()

    def withdraw(self, passage: Passage) -> None:
        """Takes back a passage that was committed, so that it is planned again with all that follows."""
        passage.material.commit(passage, False)
        if passage.material in self.materials:
            for material in self.materials[self.materials.index(passage.material) :]:
                material.unplan()

    def job(self, request: Request, phrases_ahead: int) -> AnyJob | None:
        if for_loop := self.loop.job(request, enough=False):
            self._asked = self.loop, False
            return for_loop
        revising, self.revising = self.revising, False
        if revising and self.materials:
            if job := self.materials[0].revise(request):
                self._asked = self.materials[0], True
                return job
            self._unplan_all_but(self.materials[0])
        job = self._job_to_go_on(request, phrases_ahead)
        self._drop_finished()
        if not job and request.alternatives and self.materials:
            self._asked, job = (self.materials[0], False), self.materials[0].offer(request)
        return job

    def receive(self, answer: Answer) -> bool:
        """Keeps the answer. One that came too late gives False, and is asked for again."""
        assert self._asked
        material, revising = self._asked
        if not material.receive(answer):
            self.revising = True
            return False
        if material in self.materials:
            self.language = answer.language or self.language
            if revising:
                self._unplan_all_but(material)
            self._drop_finished()
        return True

    def _planned(self) -> Iterator[Passage]:
        for material in self.materials:
            yield from material.phrases()
            if not material.planned:
                return

    def _job_to_go_on(self, request: Request, phrases_ahead: int) -> AnyJob | None:
        ahead = self.planned_phrases(phrases_ahead)
        enough = len(ahead) == phrases_ahead
        if enough and all(passage.settled for passage in ahead):
            return None
        for material in self.materials:
            self._asked = material, False
            if (job := material.job(request, enough)) or not material.planned:
                return job
        return None

    def _unplan_all_but(self, first: Material) -> None:
        for material in self.materials:
            if material is not first:
                material.unplan()

    def _drop_finished(self) -> None:
        self.materials[:] = [material for material in self.materials if not material.finished]

"""A ready-made plan is played as it stands, or as the planner reworks it."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from itertools import islice

from melos_live.live.arrangement import Basis
from melos_live.live.controls.settings import Settings
from melos_live.live.materials.material import Material, Passage, new_ids, passage_at, phrase_ranges
from melos_live.live.materials.versions import Versions
from melos_live.live.planning.jobs import Answer, AnyJob, Fitting, Request
from melos_live.live.planning.rework import ReadyPhrase
from melos_live.music.edits import gapless_syllables
from melos_live.music.fitting.fit import SAMPLE, Fit
from melos_live.music.song.form import remembered
from melos_live.music.vowels import each_from_its_vowel, spliced
from melos_live.score import Placed, Plan, SungLine

_AROUND = 300  # Characters on either side of a phrase, in which the planner looks for its sentence.
_FOLLOWING = 64  # Syllables after a phrase that bear on how it is set to a melody.
_AHEAD = 2  # Phrases that are reworked before they are due.


class ReadyPlan(Material):
    """A ready plan gives the phrases of a `Plan`, whose own key is its median pitch."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._written = plan, gapless_syllables(plan)
        self._syllables = list(self._written)
        self._basis, self._first_id = Basis.of(self._syllables), new_ids()
        self._played = self._phrase_start = 0
        self._versions = Versions()
        self._sung: tuple[SungLine, ...] = ()  # What `song` remembers of the phrases that are over.
        self._placed: Placed | None = None  # How far those have taken the `melody`.
        self._fits: list[Fit | None] = []  # The planner's one answer, which all copies share.
        self._fitting: Request | None = None

    @property
    def fit(self) -> Fit | None:
        return self._fits[0] if self._fits else None

    def phrases(self) -> Iterator[Passage]:
        plan = self._plan
        for positions, original in self._originals():
            left = range(max(positions.start, self._played), positions.stop)
            passage = passage_at(self, self._syllables, left, plan.text, plan.language)
            version = self._versions.latest(original)
            passage.syllables = (version or original).syllables[-len(left) :]
            passage.basis, passage.original = (version or original).basis, original
            passage.settled, passage.final = not self._versions.is_outdated(original), version is not None
            if not left.start and (places := passage.syllables[0].fitted):
                passage.pickup = places[0]
            if self._lacks_fit:
                passage.settled = passage.final = False
            if positions.stop == len(self._syllables):
                self._close_loop(passage)
            yield passage

    def advance(self) -> None:
        self._played += 1
        last, *following = self._syllables[self._played - 1 : self._played + 1]
        if not following or following[0].phrase != last.phrase:
            over = next(self._coming())
            self._sung, self._placed = self._sung_after(over), self._placed_after(over)
            self._phrase_start = self._played
            self._versions.keep_only(self._coming())

    def again(self) -> "ReadyPlan":
        fresh = copy(self)
        fresh._played, fresh._phrase_start, fresh._versions, fresh._sung = 0, 0, Versions(), ()
        fresh._placed = None
        return fresh

    @property
    def place(self) -> int:
        return self._played

    def skip_to(self, place: int) -> None:
        self._played = min(place, len(self._syllables))
        phrases = phrase_ranges(self._syllables, 0)
        self._phrase_start = next((it.start for it in phrases if it.stop > place), self._played)

    def may_go_on(self, in_flow: bool) -> bool:
        """From silence it waits to be reworked. Once under way it keeps time, reworked or not."""
        return in_flow or bool(self._played) or all(passage.final for passage in islice(self.phrases(), 1))

    def follow(self, settings: Settings) -> None:
        self._versions.settings = settings

    def job(self, request: Request, enough: bool) -> AnyJob | None:
        self._fitting = request if self._lacks_fit else None
        if self._fitting:
            sample = islice(each_from_its_vowel(self._written), SAMPLE)
            return Fitting(tuple(sample), self._plan.written)
        return self._versions.job(request, self._coming()) if self._versions.are_wanted() else None

    def revise(self, request: Request) -> AnyJob | None:
        return self.job(request, enough=True)

    def receive(self, answer: Answer) -> bool:
        if self._fitting:
            self._fits.append(answer.fit)
            for problem in answer.problems:
                self._fitting.report(problem)
        else:
            self._versions.receive(answer)
        return True

    @property
    def _lacks_fit(self) -> bool:
        settings = self._versions.settings
        return (settings.fits_beat or settings.fits_scale) and not self._fits

    def _close_loop(self, passage: Passage) -> None:
        """A recording that goes round keeps its length, so its last pause takes in its opening silence."""
        settings, first = self._versions.settings, next(each_from_its_vowel(self._written))
        if settings.loop and not settings.grid and (first.measured or first.source) and passage.basis:
            *others, last = passage.syllables
            source = last.source and first.source and spliced(last.source, first.source)
            pause = last.pause + first.start / passage.basis.tempo
            passage.syllables = (*others, replace(last, pause=pause, source=source or last.source))

    def _coming(self) -> Iterator[ReadyPhrase]:
        return (original for _, original in islice(self._originals(), _AHEAD))

    def _originals(self) -> Iterator[tuple[range, ReadyPhrase]]:
        """Gives whole phrases with their positions, from the current one on."""
        plan, syllables, sung = self._plan, self._syllables, self._sung
        placed = self._placed
        for positions in phrase_ranges(syllables, self._phrase_start):
            # Made ready phrase by phrase, since doing it for an hour's recording at once would delay notes.
            if syllables[positions[0]].id != self._first_id + positions[0]:
                performed = each_from_its_vowel(self._written[positions.start : positions.stop + 1])
                for at, syllable in zip(positions, performed, strict=False):
                    word = plan.text[slice(*syllable.span)]
                    syllables[at] = replace(syllable, word=word, id=self._first_id + at)
            own = tuple(syllables[positions.start : positions.stop])
            offset = max(own[0].span[0] - _AROUND, 0)
            around = plan.text[offset : own[-1].span[1] + _AROUND]
            is_last = positions.stop == len(syllables)
            phrase = ReadyPhrase(own, self._basis, around, offset, plan.language, sung=sung, is_last=is_last)
            resumes = own[-1].end if is_last else syllables[positions.stop].onset
            phrase = replace(phrase, fit=self.fit, resumes=resumes)
            if self._versions.settings.melody:
                end = positions.stop + _FOLLOWING
                following = tuple(syllables[positions.stop : end]), end >= len(syllables)
                phrase = replace(phrase, placed=placed, following=following)
            yield positions, phrase
            sung, placed = self._sung_after(phrase), self._placed_after(phrase)

    def _placed_after(self, phrase: ReadyPhrase) -> Placed | None:
        version = self._versions.latest(phrase) if self._versions.settings.melody else None
        return version.syllables[-1].placed if version else None

    def _sung_after(self, phrase: ReadyPhrase) -> tuple[SungLine, ...]:
        version = self._versions.latest(phrase) if self._versions.settings.song else None
        return remembered(phrase.sung, version.syllables[-1:]) if version else phrase.sung

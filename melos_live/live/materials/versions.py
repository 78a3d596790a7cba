"""A material keeps here what the planner has made of its ready-made phrases."""

from collections.abc import Callable, Hashable, Iterable

from melos_live.live.controls.settings import Settings
from melos_live.live.planning.jobs import Answer, Request, Rework
from melos_live.live.planning.rework import ReadyPhrase, recipe


class Versions:
    """Versions hold the latest reworking of each phrase, which stands until a newer one has come."""

    def __init__(self) -> None:
        self.settings = Settings()
        self._made: dict[Hashable, tuple[Hashable, ReadyPhrase]] = {}
        self._asked: tuple[Rework, Callable[[str], None]] | None = None

    def are_wanted(self, planned: Settings | None = None) -> bool:
        return bool(recipe(self.settings, planned))

    def latest(self, phrase: ReadyPhrase) -> ReadyPhrase | None:
        """Gives the phrase as it is to be played, or None if the planner has yet to see it."""
        if not self.are_wanted(phrase.planned):
            return phrase
        return made[1] if (made := self._made.get(_name(phrase))) else None

    def is_outdated(self, phrase: ReadyPhrase) -> bool:
        wanted, made = recipe(self.settings, phrase.planned), self._made.get(_name(phrase))
        return bool(wanted) and not (made and made[0] == wanted)

    def job(self, request: Request, coming: Iterable[ReadyPhrase]) -> Rework | None:
        """Gives the job for the first of these phrases that needs one."""
        phrase = next(filter(self.is_outdated, coming), None)
        if phrase is None:
            return None
        self._asked = Rework(phrase, self.settings), request.report
        return self._asked[0]

    def receive(self, answer: Answer) -> None:
        """A phrase that could not be reworked is played as it is."""
        assert self._asked
        job, report = self._asked
        for problem in answer.problems:
            report(problem)
        self._made[_name(job.phrase)] = recipe(job.settings, job.phrase.planned), answer.phrase or job.phrase

    def keep_only(self, phrases: Iterable[ReadyPhrase]) -> None:
        if self._made:
            self._made = {name: self._made[name] for name in map(_name, phrases) if name in self._made}


def _name(phrase: ReadyPhrase) -> Hashable:
    return phrase.syllables[0].id, len(phrase.syllables)

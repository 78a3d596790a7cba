"""A text is cut into sentences as it is needed, and each is planned one phrase at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from melos_live.errors import NOTHING_TO_SAY, MelosError
from melos_live.live.materials.material import Material, Passage, new_ids, passage_at, phrase_ranges
from melos_live.live.planning.jobs import Answer, Job, Offer, Piece, Request
from melos_live.live.text_input.text_buffer import TextBuffer
from melos_live.music.song.form import remembered
from melos_live.prosody.manner import Manner
from melos_live.score import Placed, SungLine, Syllable
from melos_live.text.sentence import Carried

_MOST_TOLD = 64


@dataclass(eq=False, slots=True)
class PlannedSentence:
    """A planned sentence holds the syllables that the planner has given for one piece of text so far.

    The first `played` have sounded. No control can change the first `committed`, and no later word the first
    `settled`. `at_end` says that they reach the piece's last word, and `stale` that the piece has changed.
    """

    piece: Piece
    index: int
    carried: Carried
    first_id: int = field(default_factory=new_ids)
    language: str | None = None
    syllables: list[Syllable] = field(default_factory=list)
    played: int = 0
    committed: int = 0
    settled: int = 0
    at_end: bool = False
    stale: bool = False
    unsettled: int | None = None  # In a stream, where the planned words begin that the next may still join.
    offer: Offer | None = None
    offered: tuple[str, ...] = ()
    pick: tuple[Offer, int] | None = None

    @property
    def complete(self) -> bool:
        return self.at_end and not (self.piece.growing or self.stale)

    def accept(self, answer: Answer, keep: int) -> None:
        """Puts the answer in place of all but the first `keep` syllables."""
        follows_on = keep <= max(self.committed, self.settled)
        self.syllables[keep:] = answer.syllables
        self.settled = len(self.syllables) if answer.settled and follows_on else min(self.settled, keep)
        self.language, self.at_end, self.stale = answer.language or self.language, answer.last, False

    def unplan(self) -> None:
        if self.committed < len(self.syllables) or not self.syllables:
            self.accept(Answer(), self.committed)


class Text(Material):
    """A text asks the planner for its phrases, and keeps the answers until they are played."""

    def __init__(self, buffer: TextBuffer, language: str, seed: int, report: Callable[[str], None]) -> None:
        self._buffer, self.language, self.seed, self._report = buffer, language, seed, report
        self._sentences: list[PlannedSentence] = []
        self._has_more = True  # Its buffer has text that is in no sentence yet.
        self._index = 0  # Of the next sentence that has words.
        self._carried: Carried | None = None
        self._asked: tuple[PlannedSentence, Job, bool] | None = None
        self._heard: PlannedSentence | None = None
        self._told: set[str] = set()
        self._sung: tuple[SungLine, ...] = ()  # What its song remembers of the sentences that are over.
        self._placed: Placed | None = None  # How far those have taken its melody.

    @property
    def planned(self) -> bool:
        return not self._has_more and all(sentence.complete for sentence in self._sentences)

    @property
    def finished(self) -> bool:
        return not (self._has_more or self._sentences)

    @property
    def wordless(self) -> bool:
        return not self._index

    @property
    def place(self) -> int:
        """Gives where the word that sounded last begins."""
        heard = self._heard
        return heard.syllables[heard.played - 1].span[0] if heard and heard.played else self._buffer.skipped

    def skip_to(self, place: int) -> None:
        self._buffer.skipped = place

    def phrases(self) -> Iterator[Passage]:
        for sentence in self._sentences:
            for positions in phrase_ranges(sentence.syllables, sentence.played):
                yield self._passage(sentence, positions)
            if not sentence.complete:
                return

    def advance(self) -> None:
        self._heard = head = self._sentences[0]
        head.played += 1
        head.committed = max(head.committed, head.played)
        self._drop_finished()

    def commit(self, passage: Passage, committed: bool) -> None:
        for sentence in self._sentences:
            ids = [syllable.id for syllable in sentence.syllables]
            if (first := passage.syllables[0].id) in ids:
                end = min(ids.index(first) + committed * len(passage.syllables), len(ids))
                sentence.committed = max(end, sentence.played)

    def stop(self) -> None:
        self._sentences, self._has_more = [], False

    def job(self, request: Request, enough: bool) -> Job | None:
        while True:
            sentence = next((sentence for sentence in self._sentences if not sentence.complete), None)
            if sentence and (keep := self._to_keep(sentence, enough)) is not None:
                return self._ask(sentence, self._job(sentence, request, keep))
            if enough or not (self._put_aside(sentence) if sentence else self._open_next(request.language)):
                return None

    def revise(self, request: Request) -> Job | None:
        head = self._sentences[0] if self._sentences else None
        if head and head.committed < len(head.syllables):
            return self._ask(head, self._job(head, request, head.committed), revising=True)
        self.unplan(first=1)
        return None

    def unplan(self, first: int = 0) -> None:
        for sentence in self._sentences[first:]:
            sentence.unplan()

    def offer(self, request: Request) -> Job | None:
        head, manner = self._sentences[0] if self._sentences else None, request.manner
        offer = Offer(Manner(style=manner.style, phrasing=manner.phrasing), request.alternatives)
        if not (head and head.language) or head.piece.growing or offer == head.offer:
            return None
        return self._ask(head, replace(self._job(head, request, 0), offer=offer, pick=None))

    def receive(self, answer: Answer) -> bool:
        assert self._asked
        sentence, job, revising = self._asked
        self._tell(*answer.problems)
        if job.offer and job.pick is None:
            sentence.offer, sentence.offered = job.offer, answer.readings
        elif not sentence.committed <= len(job.played) <= len(sentence.syllables):
            return False
        elif job.piece is not sentence.piece:
            return not revising
        elif sentence in self._sentences:
            sentence.accept(answer, len(job.played))
            if revising:
                self.unplan(first=1)
            following = sentence.index + bool(sentence.language)
            if answer.carried and following >= self._index:
                self._index, self._carried = following, answer.carried
            if self._buffer.closed and self._buffer.exhausted and self.wordless and not self._told:
                self._tell(NOTHING_TO_SAY)
            self._drop_finished()
        return True

    def on_offer(self) -> tuple[tuple[str, ...], int | None]:
        sentence = self._current
        return (sentence.offered, sentence.pick[1] if sentence.pick else None) if sentence else ((), None)

    def pick(self, rank: int) -> bool:
        """A sentence that is over is said again in that reading."""
        sentence = self._current
        if not (sentence and sentence.offer and rank <= len(sentence.offered)):
            return False
        sentence.pick = sentence.offer, rank - 1
        if not self._sentences:
            fresh = replace(sentence, syllables=[], played=0, committed=0, settled=0, at_end=False)
            self._sentences.append(fresh)
        return True

    @property
    def _current(self) -> PlannedSentence | None:
        return self._sentences[0] if self._sentences else self._heard

    def _passage(self, sentence: PlannedSentence, positions: range) -> Passage:
        piece, language = sentence.piece, sentence.language or ""
        return passage_at(self, sentence.syllables, positions, piece.text, language, piece.offset)

    def _to_keep(self, sentence: PlannedSentence, enough: bool) -> int | None:
        """Gives how many syllables stay when the sentence is planned further, or None if it need not be."""
        return None if enough else len(sentence.syllables)

    def _put_aside(self, sentence: PlannedSentence) -> bool:
        """Lets the queue go past a sentence that cannot be completed now, and tells whether it did."""
        return False

    def _open_next(self, language: str | None) -> bool:
        """Takes the next sentence from the buffer. `language` is what it is likely to be in."""
        if not self._has_more:
            return False
        try:
            piece = self._buffer.peek()
        except Exception as error:  # The source is the caller's code, and may raise anything.
            self._tell(str(error) if isinstance(error, MelosError) else f"cannot read the text: {error!r}")
            self._has_more = False
            return False
        if self._buffer.sheet.notice and not self.looped:
            self._tell(self._buffer.sheet.notice)
        self._sentences.append(PlannedSentence(piece, self._index, self._carried or Carried(language)))
        if not piece.growing:
            self._consume(piece)
        return True

    def _consume(self, piece: Piece) -> None:
        self._buffer.consume(piece)
        self._has_more = not self._buffer.exhausted

    def _job(self, sentence: PlannedSentence, request: Request, keep: int) -> Job:
        offer, pick = sentence.pick or (None, None)
        job = Job(
            request.voice, sentence.piece, sentence.index, self.language, sentence.carried,
            self._buffer.verse, request.manner, self.seed, tuple(sentence.syllables[:keep]),
            offer=offer, pick=pick, first_id=sentence.first_id,
        )  # fmt: skip
        if not (request.song or request.tune):
            return job
        earlier = self._sentences[: self._sentences.index(sentence)]
        if not request.song:
            placed = next((it.syllables[-1].placed for it in earlier[::-1] if it.syllables), self._placed)
            return replace(job, tune=request.tune, placed=placed, following=self._following(sentence))
        sung = remembered(self._sung, (it for each in earlier for it in each.syllables))
        is_next = not earlier and keep <= sentence.played < len(sentence.syllables)
        start = request.position(is_next) if request.song.progression else None
        return replace(job, song=request.song, sung=sung, start=start)

    def _following(self, sentence: PlannedSentence) -> tuple[str, bool]:
        """Gives what is known of the text after a sentence, and whether that is all."""
        later = [it.piece for it in self._sentences[self._sentences.index(sentence) + 1 :]]
        rest, is_whole = self._buffer.text_from((later[-1] if later else sentence.piece).end)
        return "".join(piece.text for piece in later) + rest, is_whole

    def _ask(self, sentence: PlannedSentence, job: Job, *, revising: bool = False) -> Job:
        self._asked = sentence, job, revising
        return job

    def _tell(self, *problems: str) -> None:
        """Reports each problem once for a text, however often its sentences are planned."""
        for problem in problems:
            if problem not in self._told:
                self._told = {problem} if len(self._told) >= _MOST_TOLD else self._told | {problem}
                self._report(problem)

    def _drop_finished(self) -> None:
        for sentence in [it for it in self._sentences if it.played >= len(it.syllables) and it.complete]:
            self._sentences.remove(sentence)
            self._sung = remembered(self._sung, sentence.syllables)
            self._placed = sentence.syllables[-1].placed if sentence.syllables else self._placed

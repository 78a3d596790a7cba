"""A voice's queue of texts, kept planned one phrase beyond the one that is playing."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

from melos_live.errors import NOTHING_TO_SAY, MelosError
from melos_live.live.planning.jobs import Answer, Job, Offer
from melos_live.live.voice.queued_sentence import QueuedSentence
from melos_live.live.voice.text_buffer import TextBuffer
from melos_live.prosody.manner import Manner

_PHRASES_AHEAD = 2


class TextQueue:
    """Decides what to ask the planner, and keeps the answers. It knows nothing of time."""

    def __init__(self, voice: str, report: Callable[[str], None]) -> None:
        self._voice, self._report = voice, report
        self.texts: deque[TextBuffer | QueuedSentence] = deque()
        self.sentences: deque[QueuedSentence] = deque()
        self.revise = False  # Whether what is planned must be planned again.
        self._asked: tuple[QueuedSentence, Job, bool, int] | None = None

    @property
    def empty(self) -> bool:
        return not (self.sentences or self.texts)

    @property
    def ready(self) -> QueuedSentence | None:
        """The sentence whose next syllable is planned."""
        head = self.sentences[0] if self.sentences else None
        return head if head and head.played < len(head.syllables) else None

    @property
    def in_last_phrase(self) -> bool:
        planned = not self.texts and all(sentence.complete for sentence in self.sentences)
        return planned and sum(1 for _ in self.phrases()) == 1

    def phrases(self) -> Iterator[tuple[QueuedSentence, range]]:
        """The phrases that are planned, starting with what is left of the current one."""
        ahead = ((sentence, phrase) for sentence in self.sentences for phrase in sentence.phrases())
        return islice(ahead, _PHRASES_AHEAD)

    def advance(self) -> None:
        """The next syllable has been played."""
        self.sentences[0].played += 1
        self._drop_finished()

    def clear(self) -> None:
        self.texts.clear()
        self.sentences.clear()
        self.revise = False

    def drop_looped(self, begun: QueuedSentence | None) -> None:
        """Forget the readings that a loop queued, except the one to which `begun` belongs."""
        keep = begun.reading if begun else None
        self.texts = deque(text for text in self.texts if not text.looped or text is keep)
        self.sentences = deque(p for p in self.sentences if not p.reading.looped or p.reading is keep)

    def job(self, manner: Manner, alternatives: int) -> Job | None:
        revising, self.revise = self.revise, False
        head = self.sentences[0] if self.sentences else None
        if revising and head and head.buffer and self.ready:
            return self._ask(head, head.job(self._voice, manner, head.played), revising=True)
        if revising:
            self._unplan_after_head()
        if (sentence := self._to_extend()) is not None:
            return self._ask(sentence, sentence.job(self._voice, manner, len(sentence.syllables)))
        if alternatives and head and head.buffer and head.language and not head.piece.growing:
            offer = Offer(replace(Manner(), style=manner.style, phrasing=manner.phrasing), alternatives)
            if offer != head.offer:
                return self._ask(head, replace(head.job(self._voice, manner, 0), offer=offer, pick=None))
        return None

    def receive(self, answer: Answer) -> bool:
        """Keep the answer. False if it came too late: a syllable that it would replace has been played."""
        assert self._asked
        sentence, job, revising, revision = self._asked
        if answer.problem and not sentence.reported:
            sentence.reported = True
            self._report(answer.problem)
        if job.offer and job.pick is None:
            sentence.offer, sentence.offered = job.offer, len(answer.readings)
        elif revising and sentence.played != len(job.played):
            return False
        elif sentence in self.sentences:
            if job.piece.growing and not answer.syllables:
                sentence.revision = sentence.revision if revising else revision
                return True
            sentence.accept(answer, len(job.played))
            if revising:
                self._unplan_after_head()
            self._count(sentence, answer)
            self._drop_finished()
        return True

    def _ask(self, sentence: QueuedSentence, job: Job, *, revising: bool = False) -> Job:
        self._asked = sentence, job, revising, sentence.buffer.revision if sentence.buffer else 0
        return job

    def _count(self, sentence: QueuedSentence, answer: Answer) -> None:
        if not (buffer := sentence.buffer):
            return
        if sentence.language and sentence.index >= buffer.sentences:
            buffer.sentences, buffer.last_language = sentence.index + 1, sentence.language
        buffer.accounted_for |= bool(sentence.language or answer.problem)
        if buffer.closed and buffer.exhausted and not buffer.accounted_for:
            self._report(NOTHING_TO_SAY)

    def _unplan_after_head(self) -> None:
        for sentence in islice(self.sentences, 1, None):
            sentence.unplan()

    def _drop_finished(self) -> None:
        self.sentences = deque(p for p in self.sentences if not p.complete or p.played < len(p.syllables))

    def _to_extend(self) -> QueuedSentence | None:
        while (ahead := sum(1 for _ in self.phrases())) < _PHRASES_AHEAD:
            sentence = next((sentence for sentence in self.sentences if not sentence.complete), None)
            if sentence:
                return sentence if not sentence.piece.growing or self._grow(sentence, ahead) else None
            if not self.texts:
                break
            self._open_next()
        return None

    def _open_next(self) -> None:
        text = self.texts[0]
        if isinstance(text, QueuedSentence):
            self.sentences.append(text)
        else:
            try:
                piece = text.peek()
            except Exception as error:  # The source is the caller's code, and may raise anything.
                self._report(
                    str(error) if isinstance(error, MelosError) else f"cannot read the text: {error!r}"
                )
                self.texts.popleft()
                return
            self.sentences.append(QueuedSentence(text, piece, text.sentences, text.last_language))
            if piece.growing:
                return
            text.consume(piece)
        if isinstance(text, QueuedSentence) or text.exhausted:
            self.texts.popleft()

    def _grow(self, sentence: QueuedSentence, ahead: int) -> bool:
        """Take in the words that have come since. False if there is still no use in asking."""
        buffer = sentence.buffer
        assert buffer
        hurry = buffer.overdue and not ahead
        if sentence.revision == buffer.revision and not hurry:
            return False
        sentence.piece = buffer.peek(sentence.planned_characters, hurry=hurry)
        sentence.streamed |= bool(sentence.syllables)
        if not sentence.piece.growing:
            buffer.consume(sentence.piece)
            if buffer.exhausted:
                self.texts.remove(buffer)
        return True

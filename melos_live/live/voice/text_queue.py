"""A voice's queue of texts, kept planned one phrase beyond the one that is playing."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import dropwhile, islice

from melos_live.errors import NOTHING_TO_SAY, MelosError
from melos_live.live.planning.jobs import Answer, Job, Offer
from melos_live.live.voice.queued_sentence import QueuedSentence
from melos_live.live.voice.stream_buffer import StreamBuffer
from melos_live.live.voice.text_buffer import Piece, TextBuffer
from melos_live.prosody.manner import Manner
from melos_live.text.languages import home_language
from melos_live.text.sentence import Carried

_PHRASES_AHEAD = 2
_MOST_TOLD = 64


class TextQueue:
    """Decides what to ask the planner, and keeps the answers. It knows nothing of time."""

    def __init__(self, voice: str, report: Callable[[str], None]) -> None:
        self._voice, self._report = voice, report
        self.texts: deque[TextBuffer | QueuedSentence] = deque()
        self.sentences: deque[QueuedSentence] = deque()
        self.revise = False  # Whether what is planned must be planned again.
        self._language: str | None = None  # Of the last sentence that was planned.
        self._asked: tuple[QueuedSentence, Job, bool] | None = None
        self._set_aside: QueuedSentence | None = None  # An unfinished sentence whose writer has stopped.

    @property
    def empty(self) -> bool:
        return not (self.sentences or self.texts)

    @property
    def planned(self) -> QueuedSentence | None:
        """The sentence whose next syllable is planned."""
        head = self.sentences[0] if self.sentences else None
        return head if head and head.played < len(head.syllables) else None

    @property
    def ready(self) -> QueuedSentence | None:
        """The same, unless that syllable is still waiting for the words after it."""
        return self._unless_waiting(in_flow=False)

    @property
    def following(self) -> QueuedSentence | None:
        """As `ready`, for a voice that is speaking: it would rather not break off inside a group of words."""
        return self._unless_waiting(in_flow=True)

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
        head = self.sentences[0]
        if isinstance(head.buffer, StreamBuffer):
            head.buffer.sounded = head.syllables[head.played].span[1]
        head.played += 1
        head.hurry()
        self._drop_finished()

    def clear(self) -> None:
        self.texts.clear()
        self.sentences.clear()
        self.revise, self._set_aside = False, None

    def take_in(self, stream: StreamBuffer) -> bool:
        """A stream has grown, or been cut back. Whether it has anything to say."""
        cut, stream.cut = stream.cut, None
        touched = [] if cut is None else self._reaching(stream, cut)
        if touched and cut is not None:
            first, *later = touched
            self.sentences = deque(sentence for sentence in self.sentences if sentence not in later)
            first.reopen(cut)
            stream.rewind(first.piece.offset)
            stream.sentences, stream.carried = first.index, first.carried
            self.texts = deque([stream, *(text for text in self.texts if text is not stream)])
        elif stream.waiting and stream not in self.texts:
            self.texts.append(stream)
        return stream in self.texts

    def unplan_from(self, first: QueuedSentence) -> None:
        """Forget what is planned and not bound, of this sentence and those after it."""
        for sentence in dropwhile(lambda sentence: sentence is not first, self.sentences):
            sentence.unplan()

    def drop_looped(self, begun: QueuedSentence | None) -> None:
        """Forget the readings that a loop queued, except the one to which `begun` belongs."""
        keep = begun.reading if begun else None
        self.texts = deque(text for text in self.texts if not text.looped or text is keep)
        self.sentences = deque(p for p in self.sentences if not p.reading.looped or p.reading is keep)

    def job(self, manner: Manner, alternatives: int) -> Job | None:
        revising, self.revise = self.revise, False
        head = self.sentences[0] if self.sentences else None
        if revising and head and head.buffer and head.bound < len(head.syllables):
            return self._ask(head, head.job(self._voice, manner, head.bound), revising=True)
        if revising:
            self._unplan_after_head()
        if (sentence := self._to_plan()) is not None:
            keep = sentence.fixed if sentence.stale else len(sentence.syllables)
            return self._ask(sentence, sentence.job(self._voice, manner, keep))
        if alternatives and head and head.buffer and head.language and not head.piece.growing:
            offer = Offer(replace(Manner(), style=manner.style, phrasing=manner.phrasing), alternatives)
            if offer != head.offer:
                return self._ask(head, replace(head.job(self._voice, manner, 0), offer=offer, pick=None))
        return None

    def receive(self, answer: Answer) -> bool:
        """Keep the answer. False if it came too late: a syllable that it would replace has been played."""
        assert self._asked
        sentence, job, revising = self._asked
        self._tell(sentence, answer.problems)
        if job.offer and job.pick is None:
            sentence.offer, sentence.offered = job.offer, len(answer.readings)
        elif not sentence.bound <= len(job.played) <= len(sentence.syllables) or (
            revising and job.piece is not sentence.piece
        ):
            return False
        elif sentence in self.sentences and job.piece is sentence.piece:
            sentence.accept(answer, len(job.played))
            if revising:
                self._unplan_after_head()
            self._count(sentence, answer)
            self._drop_finished()
        return True

    def _unless_waiting(self, in_flow: bool) -> QueuedSentence | None:
        head = self.planned
        if (
            not head
            or head.played < max(head.settled, head.pinned)
            or not isinstance(head.buffer, StreamBuffer)
        ):
            return head
        # With no word known after it, a word is planned blind, and is worth its whole wait.
        end = head.syllables[head.played].span[1]
        early = (
            in_flow
            and head.played > 0
            and head.syllables[head.played - 1].boundary == "none"
            and head.syllables[-1].span[1] > end
        )
        return head if not head.opens_word or head.buffer.releases(end, early) else None

    def _reaching(self, stream: StreamBuffer, place: int) -> list[QueuedSentence]:
        own = (sentence for sentence in self.sentences if sentence.buffer is stream)
        return [sentence for sentence in own if sentence.piece.growing or sentence.piece.end >= place]

    def _ask(self, sentence: QueuedSentence, job: Job, *, revising: bool = False) -> Job:
        self._asked = sentence, job, revising
        return job

    def _tell(self, sentence: QueuedSentence, problems: tuple[str, ...]) -> None:
        """Each once for a text, however often its sentences are planned."""
        told = sentence.buffer.told if sentence.buffer else set()
        for problem in problems:
            if problem not in told:
                if len(told) >= _MOST_TOLD:
                    told.clear()
                told.add(problem)
                self._report(problem)

    def _count(self, sentence: QueuedSentence, answer: Answer) -> None:
        if not (buffer := sentence.buffer):
            return
        if answer.carried and sentence.index + bool(sentence.language) >= buffer.sentences:
            buffer.sentences, buffer.carried = sentence.index + bool(sentence.language), answer.carried
        self._language = sentence.language or self._language
        buffer.accounted_for |= bool(sentence.language or answer.problems)
        if buffer.closed and buffer.exhausted and not buffer.accounted_for:
            self._report(NOTHING_TO_SAY)

    def _unplan_after_head(self) -> None:
        for sentence in islice(self.sentences, 1, None):
            sentence.unplan()

    def _drop_finished(self) -> None:
        self.sentences = deque(p for p in self.sentences if not p.complete or p.played < len(p.syllables))

    def _to_plan(self) -> QueuedSentence | None:
        """The sentence that needs the planner: one with new words, or the next if too little is planned."""
        while True:
            ahead = list(self.phrases())
            enough = len(ahead) >= _PHRASES_AHEAD
            if enough and all(phrase.stop <= sentence.fixed for sentence, phrase in ahead):
                return None
            sentence = next((sentence for sentence in self.sentences if not sentence.complete), None)
            if sentence and sentence.piece.growing:
                self._grow(sentence)
            if sentence and (sentence.stale or not (enough or sentence.at_end)):
                return sentence
            if enough or not (self._put_aside(sentence) if sentence else self._open_next()):
                return None

    def _open_next(self) -> bool:
        if not self.texts:
            return False
        text = self.texts[0]
        if isinstance(text, QueuedSentence):
            self.sentences.append(text)
            self.texts.popleft()
            return True
        aside = self._set_aside
        if isinstance(text, StreamBuffer) and aside and aside.buffer is text and text.take_up():
            self.sentences.append(aside)
            self._set_aside = None
            return True
        try:
            piece = text.peek()
        except Exception as error:  # The source is the caller's code, and may raise anything.
            self._report(str(error) if isinstance(error, MelosError) else f"cannot read the text: {error!r}")
            self.texts.popleft()
            return True
        # A stream's first word often comes alone, and "On" or "Silence" could be either language.
        guess = home_language() if isinstance(text, StreamBuffer) else None
        carried = text.carried or Carried(self._language or guess)
        self.sentences.append(QueuedSentence(text, piece, text.sentences, carried))
        if not piece.growing:
            self._pass(text, piece)
        return True

    def _grow(self, sentence: QueuedSentence) -> None:
        """Take in the words that have come since."""
        stream = sentence.buffer
        assert isinstance(stream, StreamBuffer)
        if sentence.revision != stream.revision:
            sentence.revision, piece = stream.revision, stream.peek(sentence.fixed_characters)
            if piece != sentence.piece:
                sentence.piece, sentence.stale = piece, True
            if not piece.growing:
                self._pass(stream, piece)

    def _put_aside(self, sentence: QueuedSentence) -> bool:
        """Once all that a silent writer wrote has been said, the queue goes on. Whether it has."""
        stream = sentence.buffer
        if not (isinstance(stream, StreamBuffer) and stream.overdue) or self.planned:
            return False
        self.sentences.remove(sentence)
        self._set_aside = sentence
        stream.put_aside(sentence.piece)
        self._pass(stream, sentence.piece)
        return True

    def _pass(self, text: TextBuffer, piece: Piece) -> None:
        text.consume(piece)
        if text.exhausted and text in self.texts:
            self.texts.remove(text)

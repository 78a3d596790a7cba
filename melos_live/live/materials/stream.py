"""A stream is a text that is still being written, so its last sentence is planned again as words come."""

from collections.abc import Callable
from dataclasses import replace

from melos_live.live.materials.material import Passage, new_ids
from melos_live.live.materials.text import PlannedSentence, Text
from melos_live.live.planning.jobs import Answer, Job, Piece, Request
from melos_live.live.text_input.stream_buffer import StreamBuffer
from melos_live.text.joining import unsettled_from
from melos_live.text.languages import home_language

_SHORT_PAUSE = 0.15


class Stream(Text):
    """A stream plays each word once its buffer releases it, and steps aside when its writer stops."""

    _buffer: StreamBuffer

    def __init__(self, buffer: StreamBuffer, language: str, seed: int, report: Callable[[str], None]) -> None:
        super().__init__(buffer, language, seed, report)
        self._has_more = False
        self._revision = -1  # Of the buffer, when the growing sentence was last taken from it.
        self._aside: PlannedSentence | None = None  # Its writer stopped before its end.

    def take_in(self) -> bool:
        """Follows the buffer, which has grown or been cut back. Tells whether there is more to plan."""
        if (cut := self._buffer.take_cut()) is not None:
            reached = (it for it in self._sentences if it.piece.growing or it.piece.end >= cut)
            if first := next(reached, None):
                self._reopen(first, cut)
        self._has_more |= bool(self._buffer.waiting)
        return self._has_more

    def may_go_on(self, in_flow: bool) -> bool:
        head = self._sentences[0]
        at, syllables = head.played, head.syllables
        if at < _fixed(head) or (at and syllables[at - 1].span == syllables[at].span):
            return True
        if _may_join(head) and not (self._buffer.overdue and self._is_current(head)):
            return False
        # A voice would rather not break off inside a group of words. But with no word known after it, a
        # word is planned blind, and is worth its whole wait.
        end = syllables[at].span[1]
        early = in_flow and at > 0 and syllables[at - 1].boundary == "none" and syllables[-1].span[1] > end
        return self._buffer.releases(end, early)

    def advance(self) -> None:
        """Also shortens the pause after the next syllable, if that helps to keep up with the writer."""
        head = self._sentences[0]
        self._buffer.sounded = head.syllables[head.played].span[1]
        if _may_join(head) and head.piece.growing and head.played >= _fixed(head):
            # Its writer has stopped. What comes later must not join a word that has been said alone.
            self._buffer.end_at(head.piece.end)
        super().advance()
        if head.committed == head.played < len(head.syllables):
            coming = head.syllables[head.played]
            if coming.pause > _SHORT_PAUSE and self._buffer.is_a_little_ahead_of(coming.span[1]):
                head.syllables[head.played] = replace(coming, pause=max(coming.pause / 3, _SHORT_PAUSE))

    def receive(self, answer: Answer) -> bool:
        assert self._asked
        sentence, job, _ = self._asked
        if job.piece is sentence.piece and answer.syllables:
            piece, language = job.piece, answer.language or self.language
            first = unsettled_from(piece.text, language, self._buffer.verse)
            sentence.unsettled = piece.offset + first if piece.growing else None
        return super().receive(answer)

    def _is_current(self, sentence: PlannedSentence) -> bool:
        return not sentence.stale and self._revision == self._buffer.revision

    def _passage(self, sentence: PlannedSentence, positions: range) -> Passage:
        passage = super()._passage(sentence, positions)
        if positions.stop > _fixed(sentence):
            is_current = self._is_current(sentence)
            passage.settled, passage.unfinished = False, sentence.piece.growing
            passage.final = is_current and (self._buffer.overdue or bool(passage.syllables[-1].pause))
        return passage

    def _to_keep(self, sentence: PlannedSentence, enough: bool) -> int | None:
        if sentence.piece.growing and self._revision != self._buffer.revision:
            self._grow(sentence)
        if sentence.stale:
            return _fixed(sentence)
        return None if enough or sentence.at_end else len(sentence.syllables)

    def _grow(self, sentence: PlannedSentence) -> None:
        fixed = sentence.syllables[: _fixed(sentence)]
        piece = self._buffer.peek(fixed[-1].span[1] - sentence.piece.offset if fixed else 0)
        self._revision = self._buffer.revision
        if piece != sentence.piece:
            sentence.piece, sentence.stale = piece, True
        if not piece.growing:
            self._consume(piece)

    def _reopen(self, sentence: PlannedSentence, end: int) -> None:
        """Takes the sentence back as far as `end`, and drops those after it."""
        del self._sentences[self._sentences.index(sentence) + 1 :]
        offset = min(sentence.piece.offset, end)
        sentence.piece = Piece(sentence.piece.text[: end - offset], offset, True, True)
        # What is left stays planned, so that a voice in mid-word does not stumble.
        kept = sentence.played + sum(it.span[1] <= end for it in sentence.syllables[sentence.played :])
        sentence.accept(Answer(), kept)
        sentence.settled, sentence.stale = min(sentence.settled, sentence.played), True
        sentence.committed, sentence.first_id = min(sentence.committed, kept), new_ids()
        self._buffer.rewind(offset)
        self._index, self._carried, self._has_more = sentence.index, sentence.carried, True

    def _put_aside(self, sentence: PlannedSentence) -> bool:
        if not self._buffer.overdue or any(self.phrases()):
            return False
        self._sentences.remove(sentence)
        self._aside = sentence
        self._buffer.put_aside(sentence.piece)
        self._consume(sentence.piece)
        return True

    def _open_next(self, language: str | None) -> bool:
        if self._has_more and self._aside and self._buffer.take_up():
            self._sentences.append(self._aside)
            self._aside = None
            return True
        self._revision = -1 if self._has_more else self._revision
        # A stream's first word often comes alone, and "On" or "Silence" could be either language.
        return super()._open_next(language or home_language())

    def _job(self, sentence: PlannedSentence, request: Request, keep: int) -> Job:
        job = super()._job(sentence, request, keep)
        if sentence.played:  # From then on, only clear evidence changes its language.
            job = replace(job, carried=replace(job.carried, language=sentence.language))
        # A phrase that was settled once need not be settled again when a control moves.
        return replace(job, look_ahead=1) if keep < sentence.settled else job


def _may_join(sentence: PlannedSentence) -> bool:
    """Tells whether the next syllable is of a word that was planned without one that may join it."""
    return sentence.unsettled is not None and sentence.syllables[sentence.played].span[1] > sentence.unsettled


def _fixed(sentence: PlannedSentence) -> int:
    """Gives how many syllables new words leave as they are."""
    return max(sentence.committed, sentence.settled)

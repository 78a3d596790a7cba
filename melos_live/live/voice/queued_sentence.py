"""One sentence on its way through a voice."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from unicodedata import normalize

from melos_live.live.arrangement import centre_of
from melos_live.live.planning.jobs import LOOK_AHEAD, Answer, Job, Offer
from melos_live.live.voice.stream_buffer import StreamBuffer
from melos_live.live.voice.text_buffer import Piece, TextBuffer
from melos_live.music.edits import playable_syllables
from melos_live.prosody.manner import Manner
from melos_live.score import Plan, Syllable
from melos_live.text.sentence import Carried

_SHORT_PAUSE = 0.15


@dataclass(eq=False, slots=True)
class QueuedSentence:
    """`syllables` are as the planner gave them, and the first `played` of them can no longer change.

    The first `settled` are in phrases that later words will not change; the others are planned again as
    words come, and `stale` until then. `at_end` says that they reach the piece's last word, and `complete`
    that no more words will come. The first `pinned` have been ordered from the natural voice.

    A ready-made plan is a sentence with no buffer; `centre` is then its own key.
    """

    buffer: TextBuffer | None
    piece: Piece
    index: int = 0
    carried: Carried = field(default_factory=Carried)
    language: str | None = None
    syllables: list[Syllable] = field(default_factory=list)
    words: list[str] = field(default_factory=list)
    played: int = 0
    complete: bool = False
    centre: float = 0.0
    settled: int = 0
    pinned: int = 0
    stale: bool = False
    at_end: bool = False
    revision: int = -1  # Of the stream, when the piece was taken from it.
    looped: bool = False
    offer: Offer | None = None
    offered: int = 0
    pick: tuple[Offer, int] | None = None

    @classmethod
    def of_plan(cls, plan: Plan) -> "QueuedSentence":
        return cls(
            None,
            Piece(plan.text, 0),
            language=plan.language,
            syllables=playable_syllables(plan),
            words=[plan.text[slice(*syllable.span)] for syllable in plan.syllables],
            complete=True,
            centre=centre_of(plan.syllables),
        )

    @property
    def reading(self) -> "TextBuffer | QueuedSentence":
        """The entry of the queue that it comes from."""
        return self.buffer or self

    @property
    def opens_phrase(self) -> bool:
        return self.played == 0 or self._ends_phrase(self.played - 1)

    @property
    def opens_word(self) -> bool:
        return self.played == 0 or self.syllables[self.played - 1].span != self.syllables[self.played].span

    @property
    def bound(self) -> int:
        """How many syllables no control can change."""
        return max(self.played, self.pinned)

    @property
    def fixed(self) -> int:
        """How many syllables new words leave as they are."""
        return max(self.bound, self.settled) if self.buffer else len(self.syllables)

    @property
    def fixed_characters(self) -> int:
        return self.syllables[self.fixed - 1].span[1] - self.piece.offset if self.fixed else 0

    def leaves_open(self, phrase: range) -> bool:
        """Whether this phrase's end is not known yet."""
        return phrase.stop > self.fixed and self.piece.growing

    def is_final(self, phrase: range) -> bool:
        """Whether there is no use in waiting for more of this phrase."""
        if phrase.stop <= self.fixed:
            return True
        stopped = isinstance(self.buffer, StreamBuffer) and self.buffer.overdue
        last = self.syllables[phrase[-1]]
        return not self.stale and self.revision == self._latest and (stopped or bool(last.pause))

    @property
    def _latest(self) -> int:
        return self.buffer.revision if isinstance(self.buffer, StreamBuffer) else -1

    def phrases(self) -> Iterator[range]:
        """The positions of what is left, phrase by phrase."""
        start = self.played
        for position in range(start, len(self.syllables)):
            if position + 1 == len(self.syllables) or self._ends_phrase(position):
                yield range(start, position + 1)
                start = position + 1

    def text_of(self, phrase: range) -> str:
        start, end = self.syllables[phrase[0]].span[0], self.syllables[phrase[-1]].span[1]
        text = " ".join(self.piece.text[start - self.piece.offset : end - self.piece.offset].split())
        return normalize("NFC", text if text.isprintable() else "".join(filter(str.isprintable, text)))

    def job(self, voice: str, manner: Manner, keep: int) -> Job:
        """The job that plans the phrase after the first `keep` syllables."""
        assert self.buffer
        offer, pick = self.pick or (None, None)
        # Once a stream has begun to sound, only clear evidence changes its language.
        begun = self.played and self.revision >= 0
        carried = replace(self.carried, language=self.language) if begun else self.carried
        # A phrase that was settled once need not be settled again when a control moves.
        look_ahead = 1 if keep < self.settled else LOOK_AHEAD
        return Job(
            voice,
            self.piece,
            self.index,
            self.buffer.language,
            carried,
            self.buffer.verse,
            manner,
            self.buffer.seed,
            tuple(self.syllables[:keep]),
            look_ahead,
            offer,
            pick,
        )

    def accept(self, answer: Answer, keep: int) -> None:
        follows_on = keep <= self.fixed
        self.syllables[keep:], self.words[keep:] = answer.syllables, answer.words
        self.settled = len(self.syllables) if answer.settled and follows_on else min(self.settled, keep)
        self.language = answer.language or self.language
        self.at_end, self.complete, self.stale = answer.last, answer.last and not self.piece.growing, False

    def hurry(self) -> None:
        """Shortens the pause after the next syllable, if that helps to keep up with a stream's writer."""
        if self.bound == self.played < len(self.syllables) and isinstance(self.buffer, StreamBuffer):
            syllable = self.syllables[self.played]
            if syllable.pause > _SHORT_PAUSE and self.buffer.is_a_little_ahead_of(syllable.span[1]):
                self.syllables[self.played] = replace(syllable, pause=max(syllable.pause / 3, _SHORT_PAUSE))

    def unplan(self) -> None:
        # One that is bound to its end stays complete.
        if self.buffer and (self.bound < len(self.syllables) or not self.syllables):
            self.accept(Answer(), self.bound)

    def reopen(self, end: int) -> None:
        """Its text has been taken back as far as `end`."""
        offset = min(self.piece.offset, end)
        self.piece, self.revision = Piece(self.piece.text[: end - offset], offset, True, True), -1
        kept = self.played + sum(syllable.span[1] <= end for syllable in self.syllables[self.played :])
        # What is left stays planned, so that a voice in mid-word does not stumble.
        self.accept(Answer(), kept)
        self.settled, self.stale = min(self.settled, self.played), True
        self.pinned = min(self.pinned, kept)

    def afresh(self) -> "QueuedSentence":
        return replace(
            self, syllables=[], words=[], played=0, settled=0, pinned=0, at_end=False, complete=False
        )

    def _ends_phrase(self, position: int) -> bool:
        syllable, following = self.syllables[position : position + 2]
        return syllable.phrase != following.phrase

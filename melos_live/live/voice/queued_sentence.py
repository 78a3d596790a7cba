"""One sentence on its way through a voice."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from unicodedata import normalize

from melos_live.live.arrangement import centre_of, end_to_end
from melos_live.live.planning.jobs import LOOK_AHEAD, Answer, Job, Offer
from melos_live.live.voice.text_buffer import Piece, TextBuffer
from melos_live.prosody.manner import Manner
from melos_live.score import Plan, Syllable


@dataclass(eq=False, slots=True)
class QueuedSentence:
    """`syllables` are as the planner gave them, and the first `played` of them can no longer change.

    A ready-made plan is a sentence with no buffer; `centre` is then its own key.
    """

    buffer: TextBuffer | None
    piece: Piece
    index: int = 0
    previous_language: str | None = None
    language: str | None = None
    syllables: list[Syllable] = field(default_factory=list)
    words: list[str] = field(default_factory=list)
    played: int = 0
    complete: bool = False
    centre: float = 0.0
    revision: int = -1  # Of the buffer, when a growing piece last proved too short.
    streamed: bool = False
    reported: bool = False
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
            syllables=end_to_end(plan.syllables),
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
    def planned_characters(self) -> int:
        return self.syllables[-1].span[1] - self.piece.offset if self.syllables else 0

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
        # Once a stream has begun to sound, later words may not change its language.
        language = self.language if self.language and self.streamed else self.buffer.language
        # A phrase that was settled once need not be settled again when a control moves.
        look_ahead = LOOK_AHEAD if keep == len(self.syllables) else 1
        return Job(
            voice,
            self.piece,
            self.index,
            language,
            self.previous_language,
            self.buffer.verse,
            manner,
            self.buffer.seed,
            tuple(self.syllables[:keep]),
            look_ahead,
            offer,
            pick,
        )

    def accept(self, answer: Answer, keep: int) -> None:
        self.syllables[keep:], self.words[keep:] = answer.syllables, answer.words
        self.language = answer.language or self.language
        self.complete, self.revision = answer.last, -1

    def unplan(self) -> None:
        if self.buffer:
            self.accept(Answer(), self.played)

    def afresh(self) -> "QueuedSentence":
        return replace(self, syllables=[], words=[], played=0, complete=False)

    def _ends_phrase(self, position: int) -> bool:
        syllable, following = self.syllables[position : position + 2]
        return syllable.phrase != following.phrase

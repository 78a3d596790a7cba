"""This is the one protocol for what a voice plays. The queue and the performer know nothing more of it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from unicodedata import normalize

from melos_live.live.arrangement import Basis
from melos_live.live.controls.settings import Settings
from melos_live.live.events import PlannedEvent
from melos_live.live.planning.jobs import Answer, AnyJob, Request
from melos_live.live.planning.rework import ReadyPhrase
from melos_live.music.fitting.fit import Fit
from melos_live.music.grid import Grid
from melos_live.score import Syllable

_ID_BLOCKS = count(1)


def new_ids() -> int:
    """Gives the first of a million syllable ids that nothing else will be given."""
    return next(_ID_BLOCKS) << 20


@dataclass(slots=True)
class Passage:
    """A passage is what is left to play of one phrase, before scale and grid.

    With a `basis` its syllables follow `key`, `range` and `tempo` by arithmetic; without, by the planner.
    Words that are still to be written can change it unless it is `settled`. They will lengthen it if it is
    `unfinished`, and are worth waiting for unless it is `final`. `original` is the whole of a phrase that
    the planner may rework, as it came.
    """

    material: "Material"
    syllables: Sequence[Syllable]
    text: str = ""
    language: str = ""
    basis: Basis | None = None
    opens_phrase: bool = True
    opens_word: bool = True
    settled: bool = True
    unfinished: bool = False
    final: bool = True
    original: ReadyPhrase | None = None
    pickup: float | None = None  # The `place` of a clip's first phrase, on a beat that was fitted to it.

    @property
    def place(self) -> float | None:
        """Gives the quarter notes after a bar line on which it starts, if it has a place of its own."""
        written = self.syllables[0].sung or self.syllables[0].placed
        return written.place if written else self.pickup

    def under(self, settings: Settings) -> Sequence[Syllable]:
        return self.basis.adapt(self.syllables, settings) if self.basis else self.syllables


class Material:
    """A material is something that a voice plays. It has to give `phrases` and to `advance`.

    The rest has defaults, which suit a material that needs no planner.
    """

    looped = False  # Whether `loop` queued it, and so may withdraw it.
    clip = ""  # Its name in the library of clips, if it came from there.
    is_reply = False  # Whether it answers a turn, and so gives way to the next answer.
    from_visitor = False  # Whether a visitor said it, so that no scene or saved state may hold it.

    def phrases(self) -> Iterator[Passage]:
        """Looks at the phrases that are known, from what is left of the current one on."""
        raise NotImplementedError

    def advance(self) -> None:
        """Moves past the next syllable, which has begun to sound."""
        raise NotImplementedError

    def again(self) -> "Material":
        """Gives a copy that starts from the beginning."""
        raise NotImplementedError

    @property
    def planned(self) -> bool:
        """Tells whether `phrases` reaches its end, so that what is queued behind it may be planned."""
        return True

    @property
    def finished(self) -> bool:
        return self.planned and not any(self.phrases())

    @property
    def fit(self) -> Fit | None:
        """Gives the beat and the key that suit it, once they were wanted and have been found."""
        return None

    @property
    def wordless(self) -> bool:
        """Tells whether it has given no syllable at all so far."""
        return False

    @property
    def place(self) -> int:
        """Gives how far it has been played, for `skip_to`."""
        return 0

    def skip_to(self, place: int) -> None:
        """Leaves out what came before this place. It is called before anything is played."""

    def may_go_on(self, in_flow: bool) -> bool:
        """Tells whether its next syllable may sound. A voice `in_flow` has just played the one before."""
        return True

    def line(
        self, passage: Passage, time: float, grid: Grid, on_bars: bool, follows_on: bool
    ) -> float | None:
        """Gives the beat or bar line that a phrase waits for, if any. It `follows_on` from its own last."""
        return grid.next_bar(time) if on_bars and not follows_on else None

    def after_silence(self) -> None:
        """Learns that its next phrase comes in from silence."""

    def commit(self, passage: Passage, committed: bool) -> None:
        """Promises that this passage will be played as it is, or takes that promise back."""

    def stop(self) -> None:
        """Drops what is left of it."""

    def follow(self, settings: Settings) -> None:
        """Learns its voice's controls, as it is queued and whenever they move."""

    def job(self, request: Request, enough: bool) -> AnyJob | None:
        """Gives what it needs from the planner. With `enough` planned, only new words are worth a job."""
        return None

    def revise(self, request: Request) -> AnyJob | None:
        """Gives the job that plans its current phrase in a new manner. Meanwhile the old one stands."""
        return None

    def unplan(self) -> None:
        """Forgets what is planned and not committed."""

    def offer(self, request: Request) -> AnyJob | None:
        """Gives the job that lists other readings of its current sentence, unless that has been done."""
        return None

    def receive(self, answer: Answer) -> bool:
        """Keeps the answer to its last job. Gives False if a syllable that it replaces is committed."""
        return True

    def on_offer(self) -> tuple[tuple[str, ...], int | None]:
        """Gives the readings that `pick` would take, and the place from 0 of the one that it took."""
        return (), None

    def pick(self, rank: int) -> bool:
        """Takes one of the readings on offer. Gives False if there is no such reading."""
        return False


def planned_event(voice: str, time: float, passages: Sequence[Passage], sound: str) -> PlannedEvent:
    """Gives the forecast of passages that have been arranged."""
    notes = tuple(note for passage in passages for note in passage.syllables)
    languages = tuple(passage.language for passage in passages for _ in passage.syllables)
    return PlannedEvent(voice, time, notes, tuple(note.word for note in notes), languages, sound)


def phrase_ranges(syllables: Sequence[Syllable], start: int) -> Iterator[range]:
    """Gives the positions from `start` on, phrase by phrase."""
    for position in range(start + 1, len(syllables) + 1):
        if position == len(syllables) or syllables[position].phrase != syllables[position - 1].phrase:
            yield range(start, position)
            start = position


def passage_at(
    material: Material, syllables: Sequence[Syllable], at: range, text: str, language: str, offset: int = 0
) -> Passage:
    """Gives the passage of these positions. The spans of the syllables count from `offset` before `text`."""
    first, before = syllables[at.start], syllables[at.start - 1] if at.start else None
    passage = Passage(material, syllables[at.start : at.stop], language=language)
    passage.opens_phrase = before is None or before.phrase != first.phrase
    passage.opens_word = before is None or before.span != first.span
    if passage.opens_phrase:
        words = " ".join(text[first.span[0] - offset : syllables[at[-1]].span[1] - offset].split())
        printable = words if words.isprintable() else "".join(filter(str.isprintable, words))
        passage.text = normalize("NFC", printable)
    return passage

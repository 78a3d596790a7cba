"""A voice keeps its last phrases, so that `freeze` can repeat them exactly."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from melos_live.live.arrangement import Basis
from melos_live.live.controls.settings import Settings
from melos_live.live.limits import MAX_FROZEN
from melos_live.live.materials.material import Material, Passage, new_ids
from melos_live.live.materials.versions import Versions
from melos_live.live.planning.jobs import Answer, Request, Rework
from melos_live.live.planning.rework import ReadyPhrase
from melos_live.music.grid import Grid
from melos_live.music.vowels import from_vowels
from melos_live.score import Syllable

_BREATH = 0.3  # Seconds, after a phrase that was cut short and so has no pause of its own.
_LONGEST = 1000  # Syllables kept of a phrase that never ends.


@dataclass(slots=True)
class KeptPhrase:
    """A kept phrase is as it was heard, before scale and grid. `beat` is where in the bar it began.

    `text` was announced for `announced` syllables; a phrase that was cut or grew is spelled by its words.
    A text's phrase was `planned` under these settings. A plan's has its `original`, and may have been heard
    `reworked`.
    """

    language: str = ""
    text: str = ""
    announced: int = 0
    beat: float | None = None
    syllables: list[Syllable] = field(default_factory=list)
    planned: Settings | None = field(default_factory=Settings)
    original: ReadyPhrase | None = None
    reworked: bool = False
    from_visitor: bool = False

    @property
    def written(self) -> str:
        if self.announced == len(self.syllables):
            return self.text
        words = groupby((syllable.span, syllable.word) for syllable in self.syllables)
        return " ".join(word for (_, word), _ in words if word)


class Loop(Material):
    """The loop repeats the last `count` phrases, between two phrases of the `queued` materials."""

    def __init__(self, queued: Sequence[Material]) -> None:
        self._queued = queued
        self._kept: deque[KeptPhrase] = deque(maxlen=MAX_FROZEN)
        self.basis = Basis()  # Of the last kept syllable.
        self._count = 0
        self._listens = self._speaking = False
        self._awaited = 0  # Phrases still to begin before the loop does.
        self._versions = Versions()
        self._left = 0  # Syllables, of a repeat that is under way.
        self._back = 0  # The repeat that began last, counted from the end; 0 if the queue has played since.

    def set_count(self, count: int, *, entering: bool = False) -> None:
        """With nothing to repeat yet, or a text just `entering`, it takes the phrases to come."""
        if not self._count:
            self._awaited = count if entering or not (self._kept or self._speaking) else 0
        self._count, self._awaited = count, min(self._awaited, count)

    def follow_speaker(self, speaking: bool) -> None:
        """Learns that its phrases come from a living speaker, and whether one is under way."""
        self._listens, self._speaking = True, speaking

    def stop(self) -> None:
        self._count, self._awaited, self._left, self._back = 0, 0, 0, 0

    @property
    def kept(self) -> Sequence[KeptPhrase]:
        return self._kept

    @property
    def frozen(self) -> list[KeptPhrase]:
        waits = self._awaited and (self._listens or self._queued)
        return list(self._kept)[-self._count :] if self._count and not waits else []

    @property
    def repeating(self) -> bool:
        """Tells whether the voice's next syllable is one of the loop's."""
        if not self._count or self._left:
            return bool(self._left)
        return bool(self.frozen) and not self._speaking and bool(self._back or not self._being_heard())

    def phrases(self) -> Iterator[Passage]:
        yield self._repeat(self._current, self._left)
        if self.frozen:
            yield self._repeat(self._after(self._current))

    def advance(self) -> None:
        self._back, self._awaited = self._current, 0
        self._left = (self._left or len(self._kept[-self._back].syllables)) - 1

    def follow(self, settings: Settings) -> None:
        self._versions.settings = settings

    def job(self, request: Request, enough: bool) -> Rework | None:
        backs = (self._current, self._after(self._current)) if self._left or self.frozen else ()
        coming = [self._kept[-back] for back in backs if back]
        originals = [self._original(kept) for kept in coming if self._versions.are_wanted(kept.planned)]
        self._versions.keep_only(originals)
        return self._versions.job(request, originals)

    def receive(self, answer: Answer) -> bool:
        self._versions.receive(answer)
        return True

    def line(
        self, passage: Passage, time: float, grid: Grid, on_bars: bool, follows_on: bool
    ) -> float | None:
        """Coming in on the same beat of the bar each time makes the loop whole bars long."""
        first = self.frozen[:1]
        if not first or passage.syllables[0].id != first[0].syllables[0].id:
            return None
        beat = 0 if on_bars else first[0].beat
        return grid.next_beat(time) if beat is None else grid.next_bar(time, beat)

    def after_silence(self) -> None:
        self._kept[-self._after(self._back)].beat = None

    def keep(self, passage: Passage, syllable: Syllable, basis: Basis, beat: float | None) -> None:
        """Keeps the first syllable of a passage, which sounds under `basis` on this beat of the bar."""
        beat = syllable.fitted[0] if syllable.fitted and beat is not None else beat
        if passage.material is self:
            if passage.opens_phrase:
                self._kept[-self._after(self._back)].beat = beat
            return
        if passage.opens_phrase or not self._kept or len(self._kept[-1].syllables) >= _LONGEST:
            announced = len(passage.syllables) if passage.opens_phrase and not passage.unfinished else 0
            self._kept.append(KeptPhrase(passage.language, passage.text, announced, beat))
            self._awaited = max(self._awaited - 1, 0)
        # A plan that goes round gives the same ids again, and the loop tells its phrases apart by theirs.
        is_known = any(it.syllables and it.syllables[0].id == syllable.id for it in self._kept)
        self._kept[-1].syllables.append(replace(syllable, id=new_ids()) if is_known else syllable)
        self.basis, self._back = basis, 0
        kept, settings = self._kept[-1], self._versions.settings
        kept.from_visitor |= passage.material.from_visitor
        kept.planned = None if passage.basis else settings
        if passage.opens_phrase:
            kept.original = passage.original
        kept.reworked |= bool(kept.original) and self._versions.are_wanted()

    def lengthen_pause(self, seconds: float) -> None:
        if self._kept:
            syllables = self._kept[-1].syllables
            syllables[-1] = replace(syllables[-1], pause=syllables[-1].pause + seconds)

    def copy(self, settings: Settings) -> tuple[KeptPhrase, ...]:
        """Copies the loop, with what is planned of a phrase that is being heard for the first time."""
        phrases = tuple(replace(it, syllables=list(it.syllables)) for it in self.frozen)
        if phrases and not self.repeating and (rest := self._being_heard()):
            phrases[-1].syllables += rest.under(settings)
        return phrases

    def restore(self, phrases: Sequence[KeptPhrase], basis: Basis) -> None:
        """Takes these for the last phrases heard."""
        self._kept.clear()
        for phrase in phrases:
            syllables = [replace(it, id=id) for id, it in enumerate(phrase.syllables, new_ids())]
            # A tune from a file was sung under the controls that come with it.
            is_tune = (syllables[0].sung or syllables[0].placed) and not phrase.original
            is_from_file = phrase.planned in (None, Settings())
            planned = self._versions.settings if is_tune and is_from_file else phrase.planned
            self._kept.append(replace(phrase, beat=None, syllables=syllables, planned=planned))
        self.basis, self._awaited, self._left, self._back = basis, 0, 0, 0

    @property
    def _current(self) -> int:
        """Gives the repeat whose syllable sounds next, counted from the end."""
        return self._back if self._left else self._after(self._back)

    def _being_heard(self) -> Passage | None:
        """Gives the rest of the queue's phrase, if that has begun."""
        passage = next(self._queued[0].phrases(), None) if self._queued else None
        return passage if passage and not passage.opens_phrase else None

    def _after(self, back: int) -> int:
        count = min(self._count, len(self._kept))
        return back - 1 if 1 < back <= count + 1 else count

    def _as_heard(self, kept: KeptPhrase) -> list[Syllable]:
        *syllables, last = from_vowels(kept.syllables)
        # A living speaker's phrase keeps its length, though it now starts at its vowel.
        vowel = kept.syllables[0].vowel
        return [*syllables, replace(last, pause=last.pause + vowel) if vowel else last]

    def _original(self, kept: KeptPhrase) -> ReadyPhrase:
        return kept.original or ReadyPhrase(
            tuple(self._as_heard(kept)), self.basis, language=kept.language, planned=kept.planned
        )

    def _version(self, kept: KeptPhrase) -> tuple[Sequence[Syllable], Basis]:
        """Gives the phrase as it was heard, unless a control reworks it, or did so then."""
        is_reworked = kept.reworked or self._versions.are_wanted(kept.planned)
        if not (is_reworked and (version := self._versions.latest(self._original(kept)))):
            return self._as_heard(kept), self.basis
        pairs = zip(version.syllables, kept.syllables, strict=False)
        return [it if it.id == heard.id else replace(it, id=heard.id) for it, heard in pairs], version.basis

    def _repeat(self, back: int, left: int = 0) -> Passage:
        """Gives a kept phrase, or only the syllables that are `left` of it."""
        kept = self._kept[-back]
        (*syllables, last), basis = self._version(kept)
        if last.boundary != "major" and not kept.syllables[-1].pause:
            last = replace(last, pause=last.pause + _BREATH / basis.tempo)
        syllables.append(last)
        passage = Passage(self, syllables[-left:], kept.written, kept.language, basis, opens_phrase=not left)
        passage.opens_word = not left or syllables[-left].span != syllables[-left - 1].span
        return passage

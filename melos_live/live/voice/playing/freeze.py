"""A voice's last phrases, kept so that they can be repeated exactly."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from melos_live.live.arrangement import adapted
from melos_live.live.controls.settings import Settings
from melos_live.live.controls.table import MAX_FROZEN
from melos_live.live.voice.playing.kept import FrozenPhrase, KeptPhrase, Played, copied
from melos_live.live.voice.queued_sentence import QueuedSentence
from melos_live.live.voice.text_buffer import Piece
from melos_live.live.voice.text_queue import TextQueue
from melos_live.score import Syllable

_BREATH = 0.3  # Seconds, after a phrase that was cut short and so has no pause of its own.
_LONGEST = 1000  # Syllables kept of a phrase that never ends.


class Freeze:
    """Stands between a performer and its queue, and offers the kept phrases in its place while frozen."""

    def __init__(self, queue: TextQueue) -> None:
        self._queue = queue
        self._kept: deque[KeptPhrase] = deque(maxlen=MAX_FROZEN)
        self.played = Played()  # As the last kept syllable was.
        self.count = 0
        self.listens = False  # Its phrases come from a living speaker,
        self.speaking = False  # who is in the middle of one.
        self._awaited = 0  # Phrases still to begin before the loop does.
        self._under_way: FrozenPhrase | None = None
        self._back = 0  # Of the frozen phrase that began last; 0 if the queue has played since.

    def set(self, count: int, *, entering: bool = False) -> None:
        """With nothing to repeat yet, or a text just `entering`, it takes the phrases to come."""
        if not self.count:
            self._awaited = count if entering or not (self._kept or self.speaking) else 0
        self.count, self._awaited = count, min(self._awaited, count)

    def stop(self) -> None:
        self.count, self._awaited, self._under_way, self._back = 0, 0, None, 0

    @property
    def loop(self) -> list[KeptPhrase]:
        """The phrases that are repeated."""
        return list(self._kept)[-self.count :] if self.count and not self._waits else []

    def whole_loop(self, settings: Settings) -> tuple[KeptPhrase, ...]:
        """A copy of the loop, with what is planned of a phrase that is being heard for the first time."""
        loop, head = copied(self.loop), self._queue.planned
        if loop and head and not (self.repeating or head.opens_phrase):
            rest = next(head.phrases())
            loop[-1].syllables += self.syllables_of(head, rest, settings)
            loop[-1].words += head.words[rest.start : rest.stop]
        return loop

    def syllables_of(self, sentence: QueuedSentence, phrase: range, settings: Settings) -> list[Syllable]:
        """A frozen phrase and a ready-made plan have no planner to follow `key`, `range` and `tempo`."""
        syllables = sentence.syllables[phrase.start : phrase.stop]
        if isinstance(sentence, FrozenPhrase):
            return self.played.under(settings, syllables)
        return syllables if sentence.buffer else [adapted(it, sentence.centre, settings) for it in syllables]

    def restore(self, phrases: Sequence[KeptPhrase], played: Played) -> None:
        """Take these for the last phrases heard."""
        self._kept = deque((replace(phrase, beat=None) for phrase in copied(phrases)), maxlen=MAX_FROZEN)
        self.played, self._awaited, self._under_way, self._back = played, 0, None, 0

    @property
    def repeating(self) -> bool:
        """Whether the next syllable is a frozen one."""
        if not self.count or self._under_way:
            return self._under_way is not None
        head = self._queue.planned
        between = bool(self._back) or not head or head.opens_phrase
        return bool(self._kept) and between and not (self.speaking or self._waits)

    @property
    def ready(self) -> QueuedSentence | None:
        """The sentence whose next syllable may sound."""
        return self.instead_of(self._queue.ready)

    def instead_of(self, head: QueuedSentence | None) -> QueuedSentence | None:
        """The frozen phrase that comes next, if one does, or else this head of the queue."""
        return (self._under_way or self._after(self._back)) if self.repeating else head

    def phrases(self) -> Iterator[tuple[QueuedSentence, range]]:
        """The next two phrases, starting with what is left of the current one."""
        first = self.ready
        if first is None or not (self.loop or isinstance(first, FrozenPhrase)):
            yield from self._queue.phrases()
            return
        yield first, next(first.phrases())
        if self.loop and isinstance(first, FrozenPhrase):
            second = self._after(first.back)
            yield second, next(second.phrases())
        elif isinstance(first, FrozenPhrase):
            yield from islice(self._queue.phrases(), 1)

    def advance(self, sentence: QueuedSentence) -> None:
        """The next syllable of `ready` has been played."""
        if isinstance(sentence, FrozenPhrase):
            sentence.played += 1
            self._under_way = sentence if sentence.played < len(sentence.syllables) else None
            self._back, self._awaited = sentence.back, 0
        else:
            self._back = 0
            self._queue.advance()

    def begin(self, phrase: KeptPhrase) -> None:
        self._kept.append(phrase)
        self._awaited, self._back = max(self._awaited - 1, 0), 0

    def keep(self, syllable: Syllable, word: str, settings: Settings, own_key: float) -> None:
        if not self._kept or len(self._kept[-1].syllables) >= _LONGEST:
            self.begin(KeptPhrase())
        self._kept[-1].syllables.append(syllable)
        self._kept[-1].words.append(word)
        self.played = Played(settings.key, own_key, settings.tempo, settings.range)

    def lengthen_pause(self, seconds: float) -> None:
        if self._kept:
            last = self._kept[-1].syllables[-1]
            self._kept[-1].syllables[-1] = replace(last, pause=last.pause + seconds)

    @property
    def _waits(self) -> bool:
        return bool(self._awaited) and (self.listens or not self._queue.empty)

    def _after(self, back: int) -> FrozenPhrase:
        count = min(self.count, len(self._kept))
        back = back - 1 if 1 < back <= count + 1 else count
        kept = self._kept[-back]
        *syllables, last = kept.syllables
        if last.boundary != "major" and not last.pause:
            last = replace(last, pause=_BREATH / self.played.tempo)
        return FrozenPhrase(
            None,
            Piece("", 0),
            language=kept.language,
            syllables=[*syllables, last],
            words=kept.words,
            complete=True,
            back=back,
            first=back == count,
            kept=kept,
        )

"""Does jobs with the text front end and the models. In real time only the planning process imports this."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import chain, repeat

from melos_live.errors import MelosError
from melos_live.live.clock import Clock, Timer
from melos_live.live.controls.table import MAX_VOICES
from melos_live.live.planning.jobs import Answer, Job, Planning
from melos_live.prosody.planner import Planner
from melos_live.score import Syllable
from melos_live.text.reading import read_sentence, unreadable
from melos_live.text.sentence import Sentence


class JobRunner:
    def __init__(self, planner: Planner) -> None:
        self._planner = planner
        self._read = lru_cache(2 * MAX_VOICES)(read_sentence)
        # For each voice, the job that would follow on from its last one, and the phrases that answer it.
        self._under_way: dict[str, tuple[Job, Iterator[tuple[Syllable, ...]]]] = {}

    def answer(self, job: Job) -> Answer:
        try:
            return self._answer(job)
        except Exception as error:  # One sentence is lost, and the show goes on.
            cause = str(error) if isinstance(error, MelosError) else repr(error)
            return Answer(last=True, problem=f"skipped {job.piece.text.strip()[:40]!r}: {cause}")

    def _answer(self, job: Job) -> Answer:
        piece = job.piece
        sentence = self._read(
            piece.text,
            offset=piece.offset,
            index=job.index,
            language=job.language,
            previous_language=job.previous_language,
            verse=job.verse,
            unfinished=piece.unfinished,
        )
        if sentence is None:
            answer = Answer(last=not piece.growing)
        elif job.offer and job.pick is None:
            readings = self._planner.alternatives(sentence, job.offer.manner, job.offer.count)
            return Answer(readings=tuple(reading.marked(sentence) for reading in readings))
        else:
            answer = self._next_phrase(job, sentence)
        return replace(answer, problem=unreadable(piece.text)) if answer.last else answer

    def _next_phrase(self, job: Job, sentence: Sentence) -> Answer:
        words = [word for word in sentence.words for _ in word.syllables]
        played = _aligned(job.played, [word.span for word in words])
        if len(played) >= len(words):
            return Answer(language=sentence.language, last=not job.piece.growing)
        expected, phrases = self._under_way.pop(job.voice, (None, None))
        if phrases is None or job != expected:
            reading = None
            if job.offer and job.pick is not None:
                readings = self._planner.alternatives(sentence, job.offer.manner, job.offer.count)
                reading = readings[min(job.pick, len(readings) - 1)]
            phrases = self._planner.phrases(sentence, job.manner, job.seed, played, reading)
        phrase = next(phrases)
        end = len(played) + len(phrase)
        if job.piece.growing and len({word.span for word in words[end:]}) < job.look_ahead:
            return Answer()
        if end < len(words):
            self._under_way[job.voice] = replace(job, played=job.played + phrase), phrases
            if len(self._under_way) > MAX_VOICES:
                del self._under_way[next(iter(self._under_way))]
        texts = tuple(word.text for word in words[len(played) : end])
        return Answer(phrase, texts, sentence.language, last=end >= len(words))


def _aligned(played: tuple[Syllable, ...], spans: list[tuple[int, int]]) -> tuple[Syllable, ...]:
    """Words that came later can change how earlier ones divide. Keep the place all the same."""
    if not played:
        return played
    last = played[-1].span
    within = sum(syllable.span == last for syllable in played)
    own = sum(span[0] == last[0] for span in spans)
    place = sum(span[0] < last[0] for span in spans) + (
        min(within, own) if played[-1].boundary == "none" else own
    )
    filler = replace(played[0], boundary="none")
    return tuple(chain(repeat(filler, place - len(played)), played[max(len(played) - place, 0) :]))


class PlanningInProcess(Planning):
    """For the virtual clock, on which planning takes no time."""

    def __init__(self, planner: Planner, clock: Clock) -> None:
        super().__init__()
        self._runner, self._clock, self._timer = JobRunner(planner), clock, Timer()

    async def start(self) -> None:
        """There is nothing to wait for."""

    async def close(self) -> None:
        self._timer.cancel()

    def _begin(self, job: Job) -> None:
        self._timer = self._clock.call_at(self._clock.now(), lambda: self._finish(self._runner.answer(job)))

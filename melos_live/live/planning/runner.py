"""Jobs are done with the text front end and the models. Live, only the planning process imports this.

What only songs, melodies and recordings need is imported when a job first asks for it.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import count, groupby

from melos_live.errors import MelosError
from melos_live.formats.models.shipped import shipped_model
from melos_live.live.limits import MAX_VOICES
from melos_live.live.planning.jobs import Answer, AnyJob, Fitting, Job, Rework
from melos_live.music.harmony.values import Choice, HarmonyJob
from melos_live.prosody.planner import Planner
from melos_live.score import Syllable
from melos_live.text.languages import PRELOADED
from melos_live.text.reading import carried_past, languages_of, load_language, pronounce_ahead, read_sentence
from melos_live.text.sentence import Sentence

_OPEN_MARK = re.compile(r"\{=[^{}]*\Z")  # Its writer has yet to close it.


class JobRunner:
    """The runner answers jobs, and keeps each voice's place in its sentence between them."""

    def __init__(self, planner: Planner) -> None:
        self._planner = planner
        self._told: set[str] = set()
        self._read = lru_cache(2 * MAX_VOICES)(read_sentence)
        # For each voice, the job that would follow on from its last one, and the phrases that answer it.
        self._under_way: dict[str, tuple[Job, Iterator[tuple[Syllable, ...]]]] = {}

    def answer(self, job: AnyJob) -> Answer:
        try:
            if isinstance(job, HarmonyJob):
                return Answer(choices=_harmonised(job))
            if isinstance(job, Rework):
                from melos_live.live.planning.rework import reworked

                return Answer(phrase=reworked(job.phrase, job.settings, self._planner))
            if isinstance(job, Fitting):
                from melos_live.music.fitting.beat import fit_clip

                return Answer(fit=fit_clip(job.syllables, job.written))
            return self._answer(job)
        except Exception as error:  # One sentence is lost, and the show goes on.
            cause = str(error) if isinstance(error, MelosError) else repr(error)
            return Answer(last=True, problems=(f"skipped {job.excerpt}: {cause}",))

    def _answer(self, job: Job) -> Answer:
        piece = job.piece
        sentence = self._read(
            piece.text,
            offset=piece.offset,
            index=job.index,
            language=job.language,
            carried=job.carried,
            verse=job.verse,
            unfinished=piece.unfinished,
            cut=piece.unfinished and not piece.growing,
            ahead=piece.ahead,
            own_words=self._planner.own_words,
        )
        if sentence is None:
            answer = Answer(last=True, settled=True, carried=carried_past(piece.text, job.carried))
        elif job.offer and job.pick is None:
            readings = self._planner.alternatives(sentence, job.offer.manner, job.offer.count)
            return Answer(readings=tuple(reading.marked(sentence) for reading in readings))
        else:
            answer = self._next_phrase(job, sentence)
        return replace(answer, problems=self._news(job)) if answer.last else answer

    def _news(self, job: Job) -> tuple[str, ...]:
        """What holds of a language, whatever the text, is told only once."""
        from melos_live.text.notices import word_notices

        text = _OPEN_MARK.sub("", job.piece.text) if job.piece.growing else job.piece.text
        lines = tuple(line for line in word_notices(text, job.language) if line not in self._told)
        if lines:
            self._told.update(word_notices("", job.language))
        return lines

    def _next_phrase(self, job: Job, sentence: Sentence) -> Answer:
        words = [word for word in sentence.words for _ in word.syllables]
        played = _aligned(job.played, [word.span for word in words])
        if len(played) >= len(words):
            return Answer(language=sentence.language, last=True, carried=sentence.carried)
        expected, phrases = self._under_way.pop(job.voice, (None, None))
        if phrases is None or job != expected:
            reading = None
            if job.offer and job.pick is not None:
                readings = self._planner.alternatives(sentence, job.offer.manner, job.offer.count)
                reading = readings[min(job.pick, len(readings) - 1)]
            spoken = [it.sung.spoken if it.sung else it for it in played]
            phrases = self._planner.phrases(sentence, job.manner, job.seed, spoken, reading)
            if job.song and job.song.in_bars:
                from melos_live.music.song.lines import lines_of

                phrases = lines_of(phrases, sentence, played, job.piece.text, job.piece.offset)
        phrase = next(phrases)
        if job.song:
            phrase = _sung(job, sentence, played, phrase)
        if job.tune:
            from melos_live.live.planning.setting import set_text

            phrase = set_text(job, sentence, len(played), phrase)
        end = len(played) + len(phrase)
        settled = not job.piece.growing or len({word.span for word in words[end:]}) >= job.look_ahead
        if end < len(words):
            self._under_way[job.voice] = replace(job, played=job.played + phrase), phrases
            if len(self._under_way) > MAX_VOICES:
                del self._under_way[next(iter(self._under_way))]
        ids = count(job.first_id + len(job.played))
        named = tuple(
            replace(it, word=word.text, id=next(ids))
            for it, word in zip(phrase, words[len(played) :], strict=False)
        )
        return Answer(named, sentence.language, end >= len(words), settled=settled, carried=sentence.carried)


def _sung(
    job: Job, sentence: Sentence, played: tuple[Syllable, ...], phrase: tuple[Syllable, ...]
) -> tuple[Syllable, ...]:
    from melos_live.formats.models.song_file import read_song_model
    from melos_live.music.song.composer import sing
    from melos_live.music.song.form import remembered
    from melos_live.music.song.lines import line_start
    from melos_live.music.song.lyrics import written_lyric

    assert job.song
    before = remembered(job.sung, played[: line_start(played)])
    lyric = written_lyric(sentence, played, phrase, before)
    return sing(read_song_model(), lyric, job.song, job.seed, before, job.start)


def _harmonised(job: HarmonyJob) -> tuple[Choice, ...]:
    from melos_live.formats.models.harmony_file import read_harmony
    from melos_live.music.harmony.harmoniser import harmonise

    return harmonise(job, read_harmony())


def _aligned(played: tuple[Syllable, ...], spans: list[tuple[int, int]]) -> tuple[Syllable, ...]:
    """Words that came later can change how earlier ones divide. Keep the place all the same."""
    if [syllable.span for syllable in played] == spans[: len(played)]:
        return played
    said = {start: list(own) for start, own in groupby(played, lambda syllable: syllable.span[0])}
    last, aligned = played[-1], []
    for start, own in groupby(spans, lambda span: span[0]):
        if start > last.span[0]:
            break
        *first, final = said.get(start) or [replace(last, boundary="none", accent=False)]
        size = len(list(own))
        if final is last and last.boundary == "none":
            size = min(size, len(first) + 1)
        filler = replace(final, boundary="none", accent=False)
        aligned += [*first[: size - 1], *[filler] * (size - 1 - len(first)), final]
    return tuple(aligned)


def load_languages_of(texts: Iterable[tuple[str, str]] | None) -> None:
    """Loads what these texts need, each under its `lang`. A fault is left for their own jobs to report."""
    for text, lang in [("", language) for language in PRELOADED] if texts is None else texts:
        with suppress(MelosError):
            for language in languages_of(text) if lang == "auto" else [lang]:
                load_language(language)
                shipped_model(language)


def idle_steps() -> Iterator[None]:
    """Pronounces the commonest words once, a word a step, since new words delay a text's first phrase."""
    ranked = [
        (rank, word, language)
        for language in PRELOADED
        for word, rank in shipped_model(language).lexicon.words.items()
    ]
    for _, word, language in sorted(ranked):
        pronounce_ahead(word, language)
        yield

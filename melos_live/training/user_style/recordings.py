"""A user's recordings with their transcripts, and what is measured in them."""

import tempfile
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import InputError, InputWarning
from melos_live.formats.audio import audio_blocks, write_audio
from melos_live.formats.documents.reading import document_text
from melos_live.formats.praat.speakers import sentence_tiers, speakers_of
from melos_live.formats.praat.textgrid import Interval, read_tiers
from melos_live.formats.recording import analyze_file
from melos_live.hearing.analysis import Analysis
from melos_live.hearing.spectra import RATE
from melos_live.hearing.stretches import sounds_of
from melos_live.text.decoding import read_bytes
from melos_live.text.reading import read_sentences
from melos_live.training.corpora.measurement import heard_words, measure, syllable_times
from melos_live.training.corpora.pairing import pair
from melos_live.training.corpora.prominence import with_derived_events
from melos_live.training.corpora.timed_words import TimedWord, timed_words
from melos_live.training.corpora.utterance import Utterance, unobserved
from melos_live.training.user_style.folder import Sources

_SENTENCES_FOR_LANGUAGE = 40
# Seconds. Sentences are aligned together, up to this length, unless so long a gap parts them.
_LONGEST_PASSAGE, _LONGEST_GAP, _MARGIN = 120.0, 2.0, 0.1


@dataclass(frozen=True, slots=True)
class Recording:
    """`words` or `sentences` come from its TextGrid. `problems` are lines for the user."""

    audio: Path
    text: str = ""
    words: tuple[TimedWord, ...] = ()
    problems: tuple[str, ...] = ()
    sentences: tuple[Interval, ...] = ()


@dataclass(frozen=True, slots=True)
class MeasuredRecording:
    """What a recording gave: `heard` syllables if it was of any use, and `utterances` if it had a text."""

    problems: tuple[str, ...]
    heard: Floats = field(default_factory=lambda: unobserved(0))
    utterances: tuple[Utterance, ...] = ()


def recording_of(sources: Sources) -> Recording:
    """Reads its transcript and its TextGrid. One that cannot be read is a problem, and no error."""
    recording, problems = Recording(sources.audio), list[str]()
    text = sources.listed
    try:
        if path := sources.transcript:
            text = document_text(read_bytes(path), str(path), problems.append)
    except InputError as error:
        problems.append(f"{error} Going on without it.")
    try:
        recording = _timed(recording, sources.textgrid) if sources.textgrid else recording
    except InputError as error:
        problems.append(f"{error} Going on without it.")
    return replace(recording, text=text.strip() or recording.text, problems=(*problems, *recording.problems))


def _timed(recording: Recording, textgrid: Path) -> Recording:
    tiers = read_tiers(textgrid)
    words, by_sentence = timed_words(tiers), sentence_tiers(tiers)
    sentences = sorted(sentence for tier in by_sentence for sentence in tier)
    if not (words or sentences):
        raise InputError(f"{textgrid} has no tier of words or sentences. Name that tier 'words'.")
    # Sentences have the punctuation that words lack.
    text = " ".join(it.text for it in sentences) or " ".join(it.text for it in words)
    speakers = max(len(speakers_of(tiers)), len(by_sentence))
    problems = (f"{textgrid} has {speakers} speakers, who are learned as one.",) * (speakers > 1)
    return Recording(recording.audio, text, tuple(words), problems, tuple(sentences))


def language_of(recordings: list[Recording]) -> str | None:
    """The one that most of the first words are in, or None with no text."""
    votes: Counter[str] = Counter()
    for recording in [each for each in recordings if each.text][:_SENTENCES_FOR_LANGUAGE]:
        for sentence in read_sentences(recording.text[:1000]):
            votes[sentence.language] += len(sentence.words)
    return votes.most_common(1)[0][0] if votes else None


def take(language: str, recording: Recording) -> MeasuredRecording:
    """Never raises for a bad file: its problem is in the result."""
    try:
        if recording.sentences and not any(word.syllables for word in recording.words):
            return _measured_by_passage(language, recording)
        return _measured(language, recording)
    except InputError as error:
        return MeasuredRecording((*recording.problems, f"Skipped {recording.audio.name}: {error}"))


def _measured_by_passage(language: str, recording: Recording) -> MeasuredRecording:
    """Only what the TextGrid transcribes is listened to, so a recording may be of any length."""
    problems, parts = list(recording.problems), []
    passages = list(_passages(recording.sentences))
    spans = [(it.start - _MARGIN, it.end + _MARGIN) for it in passages]
    sounds = sounds_of(audio_blocks(recording.audio, RATE), spans)
    with tempfile.TemporaryDirectory() as folder:
        for passage, samples in zip(passages, sounds, strict=True):
            try:
                if not len(samples):
                    raise InputError("the recording ends before that. Check that the TextGrid is its own.")
                write_audio(excerpt := Path(folder, "excerpt.wav"), samples, RATE)
                parts.append(_measured(language, Recording(excerpt, passage.text)))
            except InputError as error:
                where = f"{recording.audio.name} from {passage.start:.0f} to {passage.end:.0f} s"
                problems.append(f"Skipped {where}: {error}")
    heard = np.vstack([unobserved(0), *(part.heard for part in parts)])
    return MeasuredRecording(tuple(problems), heard, tuple(it for part in parts for it in part.utterances))


def _passages(sentences: Sequence[Interval]) -> Iterator[Interval]:
    passage = sentences[0]
    for it in sentences[1:]:
        if it.start - passage.end > _LONGEST_GAP or it.end - passage.start > _LONGEST_PASSAGE:
            yield passage
            passage = it
        else:
            passage = Interval(passage.start, max(passage.end, it.end), f"{passage.text} {it.text}")
    yield passage


def _measured(language: str, recording: Recording) -> MeasuredRecording:
    timed = any(word.syllables for word in recording.words)
    # A style would learn from misplaced syllables, so a doubtful transcript is left out.
    try:
        with warnings.catch_warnings(action="error", category=InputWarning):
            analysis = analyze_file(recording.audio, "" if timed else recording.text, language)
    except InputWarning:
        raise InputError(
            "The transcript does not match the recording. Check its words and its language."
        ) from None
    if not analysis.plan.syllables:
        raise InputError("no voice is heard in it. Check that it is the right file.")
    words = recording.words if timed else _words_of(analysis)
    rows = measure(syllable_times(words), recording.audio, analysis.track)
    result = MeasuredRecording(recording.problems, rows)
    if not recording.text:
        return result
    utterances = pair(recording.text, language, heard_words(words, rows), "learned", "learned")
    return replace(
        result, utterances=tuple(with_derived_events(each) for each in utterances if len(each.heard))
    )


def _words_of(analysis: Analysis) -> list[TimedWord]:
    words = []
    for (first, stop), syllables in groupby(analysis.plan.syllables, lambda syllable: syllable.span):
        times = [(syllable.start, syllable.end) for syllable in syllables]
        words.append(TimedWord(analysis.plan.text[first:stop], times[0][0], times[-1][1], times))
    return words

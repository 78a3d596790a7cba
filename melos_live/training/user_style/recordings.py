"""A user's folder of recordings, with whatever transcripts and TextGrids lie beside them."""

from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path

from melos_live.contour.units import Floats
from melos_live.errors import InputError
from melos_live.formats.catalogue import holds, read_suffixes
from melos_live.formats.praat.textgrid import read_tiers
from melos_live.formats.recording import analyze_file
from melos_live.hearing.analysis import Analysis
from melos_live.text.decoding import read_text
from melos_live.text.reading import read_sentences
from melos_live.training.corpora.measurement import heard_words, measure, syllable_times
from melos_live.training.corpora.pairing import pair
from melos_live.training.corpora.prominence import with_derived_events
from melos_live.training.corpora.timed_words import TimedWord, timed_words
from melos_live.training.corpora.utterance import Utterance, unobserved

_SENTENCES_FOR_LANGUAGE = 40


@dataclass(frozen=True, slots=True)
class Recording:
    """`words` come from its TextGrid. `problems` are lines for the user."""

    audio: Path
    text: str = ""
    words: tuple[TimedWord, ...] = ()
    problems: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class MeasuredRecording:
    """What a recording gave: `heard` syllables if it was of any use, and `utterances` if it had a text."""

    problems: tuple[str, ...]
    heard: Floats = field(default_factory=lambda: unobserved(0))
    utterances: tuple[Utterance, ...] = ()


def find_recordings(folder: Path) -> list[Recording]:
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Give the folder that holds the recordings.")
    # macOS leaves a hidden "._name" beside each file that it copies.
    files = [path for path in sorted(folder.rglob("*")) if not path.name.startswith(".") and path.is_file()]
    named = {(path.parent, path.name.lower()): path for path in files}
    recordings = [
        _with_text(path, *(named.get((path.parent, path.stem.lower() + s)) for s in (".txt", ".textgrid")))
        for path in files
        if holds(path, "recording")
    ]
    if not recordings:
        kinds = " ".join(read_suffixes("recording"))
        raise InputError(f"There is no recording in {folder}. Put files in it that end in one of {kinds}")
    return recordings


def _with_text(audio: Path, transcript: Path | None, textgrid: Path | None) -> Recording:
    text, words, problems = "", [], []
    try:
        text = read_text(transcript) if transcript else ""
    except InputError as error:
        problems.append(f"{error} Going on without it.")
    try:
        words = timed_words(read_tiers(textgrid)) if textgrid else []
        if textgrid and not words:
            problems.append(f"{textgrid} has no tier of words, so it is not used. Name that tier 'words'.")
    except InputError as error:
        problems.append(f"{error} Going on without it.")
    return Recording(audio, text.strip() or " ".join(w.text for w in words), tuple(words), tuple(problems))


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
        return _measured(language, recording)
    except InputError as error:
        return MeasuredRecording((*recording.problems, f"Skipped {recording.audio.name}: {error}"))


def _measured(language: str, recording: Recording) -> MeasuredRecording:
    timed = any(word.syllables for word in recording.words)
    analysis = analyze_file(recording.audio, "" if timed else recording.text, language)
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

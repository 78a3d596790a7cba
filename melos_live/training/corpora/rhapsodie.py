"""The Rhapsodie corpus of spoken French."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from melos_live.contour.units import Floats, to_pitch
from melos_live.text.contexts.syntax import Syntax
from melos_live.training.corpora.pairing import pair
from melos_live.training.corpora.utterance import (
    ACCENT,
    DURATION,
    FALL,
    LOUDNESS,
    MINOR,
    PAUSE,
    PITCH,
    Corpus,
    HeardWord,
    Split,
    Utterance,
    unobserved,
)
from melos_live.training.prosody.examples import grouped, known

_RECORDINGS = {
    "sermon": "M2003",
    "political": "M2001 M2004 D2006",
    "journal": "M2005 M2006 D2013",
    "sport": "D2003",
    "lecture": "M2002 D1001 D1002",
    "advert": "D2011",
}
_TEST_SHARE = 0.12
_PROMINENCE = {"0": 0.0, "Weak": 1.0, "Strong": 2.0}
# `Semiton` is start minus end and 1.5 times too large; the DCT's `fall` is half of the true drop.
_FALL_PER_SEMITON = 0.67 / 2
_RISE = -0.25

Row = list[str]


def read_recording(path: Path, split: Split = "test") -> Corpus:
    """The last sentences of each recording are the test, and those before them the development split."""
    name = path.stem.removeprefix("Rhap_")
    named = (style for style, names in _RECORDINGS.items() if name in names.split())
    style = next(named, "radio" if name.startswith("D2") else "conversation")
    sentences = []
    for headers, rows in _blocks(path):
        if headers.get("prosodic_annotation") != "no":
            speaker = f"{name} {headers.get('speaker', '')}"
            paired = pair(headers["text"], "fr", _heard_words(rows), style, speaker, labelled=True)
            sentences.append([_with_minor_boundaries(each) for each in paired if len(each.heard)])
    held_out = round(_TEST_SHARE * len(sentences))
    if split == "development":
        del sentences[len(sentences) - held_out :]
    cut = len(sentences) - held_out
    training, test = ([u for group in part for u in group] for part in (sentences[:cut], sentences[cut:]))
    return Corpus(_with_open_endings(training), test)


def _blocks(path: Path) -> Iterator[tuple[dict[str, str], list[Row]]]:
    for block in path.read_text(encoding="utf-8").split("\n\n"):
        lines = block.strip().splitlines()
        headers = dict(line[2:].partition(" = ")[::2] for line in lines if line.startswith("# "))
        if "text" in headers:
            yield headers, [line.split("\t") for line in lines if not line.startswith("# ")]


def _fields(row: Row) -> dict[str, str]:
    return dict(field.partition("=")[::2] for field in row[9].split("|"))


def _number(fields: dict[str, str], name: str) -> float:
    try:
        return float(fields[name])
    except (KeyError, ValueError):
        return math.nan


def _seconds(fields: dict[str, str]) -> float:
    return (_number(fields, "AlignEnd") - _number(fields, "AlignBegin")) / 1000


def _syllable(fields: dict[str, str]) -> Floats:
    row = unobserved(1)[0]
    if (seconds := _seconds(fields)) > 0:
        row[DURATION] = seconds
    if _number(fields, "MeanF0") > 0:
        row[PITCH] = to_pitch(_number(fields, "MeanF0"))
        row[FALL] = _number(fields, "Semiton") * _FALL_PER_SEMITON
    if _number(fields, "MaxAmplitude") > 0:
        row[LOUDNESS] = _number(fields, "MaxAmplitude")
    row[[PAUSE, ACCENT]] = 0.0
    return row


def _heard_words(rows: list[Row]) -> list[HeardWord]:
    owned: dict[str, list[Floats]] = {}
    for row in rows:
        # A syllable shared by two words goes to the second, which has its vowel.
        if "." in row[0] and (owners := [head for head in row[6].split("|") if head.isdigit()]):
            owned.setdefault(owners[-1], []).append(_syllable(_fields(row)))
    words: list[HeardWord] = []
    for row in rows:
        fields = _fields(row)
        if row[1] == "#":
            if words and len(words[-1].syllables):
                # Where speakers overlap, a pause's end can lie before its start.
                seconds = _seconds(fields)
                words[-1].syllables[-1, PAUSE] += seconds if seconds >= 0 else _number(fields, "Duration")
        elif "." not in row[0] and row[3] != "PUNCT":
            syllables = np.array(owned[row[0]]) if row[0] in owned else unobserved(0)
            if len(syllables):
                final = _PROMINENCE.get(fields.get("ProminenceFinal", ""), math.nan)
                initial = _PROMINENCE.get(fields.get("ProminenceInitial", ""), math.nan)
                syllables[0, ACCENT] = np.minimum(initial, 1)
                syllables[-1, [ACCENT, MINOR]] = np.minimum(final, 1), final // 2
            words.append(HeardWord(row[1], syllables))
    return words


def _with_open_endings(utterances: list[Utterance]) -> list[Utterance]:
    """Transcribers put a full stop after each unit of syntax, though the speaker mostly goes on, on a rise.

    A written full stop means more than that. So only a statement that is heard to end low counts as
    concluded.
    """
    keys = {
        speaker: np.median(pitches)
        for speaker, own in grouped(utterances, lambda utterance: utterance.speaker).items()
        if len(pitches := known(np.concatenate([utterance.heard[:, PITCH] for utterance in own])))
    }

    def goes_on(utterance: Utterance) -> bool:
        pitch, fall = utterance.heard[-1, [PITCH, FALL]]
        asks = "question" in utterance.sentence.ending
        return not asks and bool(pitch > keys.get(utterance.speaker, math.inf) or fall < _RISE)

    return [replace(utterance, goes_on=goes_on(utterance)) for utterance in utterances]


def _with_minor_boundaries(utterance: Utterance) -> Utterance:
    """A strong prominence is a minor boundary only where it ends a chunk."""
    observed = utterance.observed.copy()
    ends = utterance.word_ends
    strong = observed[ends, MINOR]
    observed[:, MINOR] = np.nan
    observed[ends, MINOR] = strong * Syntax(utterance.sentence).ends_chunk
    return replace(utterance, observed=observed)

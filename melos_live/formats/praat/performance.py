"""A TextGrid and the PitchTier beside it, as a plan: rhythm from the one and melody from the other."""

from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import numpy as np

from melos_live.contour.dct import midpoints
from melos_live.contour.units import to_pitch
from melos_live.errors import InputError
from melos_live.formats.plan_json import LONGEST_PLAN, LONGEST_SYLLABLE
from melos_live.formats.praat.pitchtier import Points, read_pitchtier
from melos_live.formats.praat.plan import NO_TEXT
from melos_live.formats.praat.speakers import SpeakerTiers, around, inside, speakers_of
from melos_live.formats.praat.textgrid import Interval, Tiers, read_tiers
from melos_live.score import Boundary, Plan, Syllable
from melos_live.sound.speech.phones import likeliest_language
from melos_live.text.languages import DEFAULT_LANGUAGE
from melos_live.text.phonetics.spelling import share_spelling

_SHORTEST_PAUSE = 0.15
_SHORTEST = 0.01
_CONTOUR = 9
_VELOCITY, _ACCENTED_VELOCITY = 0.6, 0.8
_TELLING_WORDS = 300


class _SungInterval(NamedTuple):
    """An interval that is to be performed, and the `word` that it is a part of."""

    unit: Interval
    word: Interval
    phonemes: str = ""


def read_praat_plan(path: Path) -> Plan:
    """`path` is either of the two files. The `ipa` and `events` tiers are used where they exist."""
    grid, tiers, pitch, points = _read_pair(path)
    speakers = speakers_of(tiers)
    notes = _in_turn([note for speaker in speakers for note in _notes(speaker)])
    if not notes:
        raise InputError(f"{grid} has no labelled tier named syllables or words. Add one in Praat.")
    origin = min(notes[0].unit.start, 0.0)
    if notes[-1].unit.end - origin > LONGEST_PLAN:
        raise InputError(f"{grid} lasts over a week. Check that its times are in seconds.")
    if not points:
        raise InputError(f"{pitch} has no pitch points. Add some in Praat.")
    times, hertz = np.array(points).T.copy()
    pitches = np.clip(to_pitch(hertz), 0, 127)
    syllables: list[Syllable] = []
    texts: list[str] = []
    word, span, phrase = None, (0, 0), 0
    for index, (unit, owner, phonemes) in enumerate(notes):
        text = "" if unit.text == NO_TEXT else unit.text
        if text and owner is not word:
            start = span[1] + bool(texts)
            word, span = owner, (start, start + len(owner.text))
            texts.append(owner.text)
        duration, is_last = min(unit.end - unit.start, LONGEST_SYLLABLE), index + 1 == len(notes)
        pause = 0.0 if is_last else max(notes[index + 1].unit.start - unit.start - duration, 0.0)
        events, ipa = (_label(tiers.get(name, []), unit) for name in ("events", "ipa"))
        ends = "//" in events or pause >= _SHORTEST_PAUSE or is_last
        boundary: Boundary = "major" if ends else "minor" if "/" in events else "none"
        contour = np.interp(unit.start + duration * np.linspace(0, 1, _CONTOUR), times, pitches)
        mean = float(np.interp(unit.start + duration * midpoints(16), times, pitches).mean())
        sound = (mean, tuple(contour.tolist()), _ACCENTED_VELOCITY if "*" in events else _VELOCITY)
        timing = (unit.start - origin, duration, pause)
        syllables.append(
            Syllable(text, ipa or phonemes, span, phrase, "*" in events, boundary, *timing, *sound)
        )
        phrase += ends
    plan = Plan(" ".join(texts), "en", {}, 0, tuple(syllables))
    return (
        plan
        if any(it.english for it in speakers)
        else replace(plan, language=_language(plan, "ipa" in tiers))
    )


def _notes(speaker: SpeakerTiers) -> list[_SungInterval]:
    """From the tier of syllables, or else from the phones of each word, or else a note a word."""
    if speaker.syllables:
        return [
            _SungInterval(
                it,
                around(speaker.words, it) or it,
                "".join(phone.text for phone in inside(speaker.phones, it)),
            )
            for it in speaker.syllables
        ]
    notes = []
    for word in speaker.words:
        groups = speaker.syllables_from_phones(word)
        if not groups:
            notes.append(_SungInterval(word, word))
            continue
        starts = list(accumulate(map(len, groups[:-1]), initial=0))
        texts = share_spelling(word.text, [phone.text for group in groups for phone in group], starts)
        for text, group in zip(texts, groups, strict=True):
            phonemes = "".join(phone.text for phone in group)
            notes.append(_SungInterval(Interval(group[0].start, group[-1].end, text), word, phonemes))
    return notes


def _in_turn(notes: list[_SungInterval]) -> list[_SungInterval]:
    """A plan has one voice, so a speaker who is interrupted gives way."""
    ordered: list[_SungInterval] = []
    for note in sorted(notes):
        if ordered and (before := ordered[-1].unit).end > note.unit.start:
            start = max(note.unit.start, min(before.start + _SHORTEST, before.end))
            ordered[-1] = ordered[-1]._replace(unit=before._replace(end=start))
            note = note._replace(unit=Interval(start, max(note.unit.end, start + _SHORTEST), note.unit.text))
        ordered.append(note)
    return ordered


def _language(plan: Plan, has_own_phonemes: bool) -> str:
    """By its words. Only the phonemes that Melos wrote are spelled alike enough to overrule them."""
    from melos_live.text.detection import detect_language

    words = plan.text.split()[:_TELLING_WORDS]
    language = detect_language(words, None) if words else DEFAULT_LANGUAGE
    return likeliest_language(plan.syllables, language) if has_own_phonemes and len(words) < 5 else language


def _read_pair(path: Path) -> tuple[Path, Tiers, Path, Points]:
    """The TextGrid with its tiers, and the PitchTier with its points."""
    if path.suffix.lower() == ".textgrid":
        grid, tiers = path, read_tiers(path)
        points = read_pitchtier(pitch := _beside(path, ".PitchTier"))
    else:
        pitch, points = path, read_pitchtier(path)
        tiers = read_tiers(grid := _beside(path, ".TextGrid"))
    return grid, tiers, pitch, [point for point in points if point[1] > 0]


def _beside(path: Path, suffix: str) -> Path:
    for other in map(path.with_suffix, (suffix, suffix.lower(), suffix.upper())):
        if other.is_file():
            return other
    raise InputError(
        f"{path} needs {path.stem}{suffix} beside it, for rhythm and melody. Save both from Praat."
    )


def _label(tier: list[Interval], unit: Interval) -> str:
    interval = around(tier, unit)
    return interval.text if interval else ""

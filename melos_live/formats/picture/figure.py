"""Plans as PNG or SVG pictures."""

import logging
import math
import warnings
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from melos_live.contour.intsint import Tone
from melos_live.formats.atomic import replacing
from melos_live.formats.picture.row import ACCENT, FAINT, INK, PAPER, Row, draw_row, plain
from melos_live.hearing.pitch_track import PitchTrack
from melos_live.score import Plan, Syllable

MOST_ROWS = 16
_ROW_SYLLABLES = 30
_SWEEP_SYLLABLES = 40
# Inches.
_WIDTH, _MARGIN, _HEAD, _FOOT, _GAP = 13.0, 0.7, 1.1, 0.85, 0.5
_COLOURS = ("#56d6c9", "#62b4f5", "#9d9bff", "#dc8cf0", "#ff86ad")
# A user's matplotlibrc or text must never start TeX or mathtext.
_SETTINGS: Any = {
    "text.usetex": False,
    "text.parse_math": False,
    "font.family": "sans-serif",
    "svg.fonttype": "none",
    "svg.hashsalt": "melos",
}


def draw_plan(plan: Plan, path: Path, track: PitchTrack | None = None, tones: Sequence[Tone] = ()) -> None:
    """A long plan wraps into rows; past `MOST_ROWS` the picture says how much it leaves out."""
    syllables = plan.syllables
    typical = _typical(syllables)
    rows = []
    for group in islice(_wrapped(syllables, _ROW_SYLLABLES * typical * 1.15), MOST_ROWS):
        inside = [tone for tone in tones if group[0].start - 0.05 <= tone.time <= group[-1].end + 0.05]
        rows.append(Row(group, group[0].start, _COLOURS[0], track=track, tones=inside))
    rows = rows or [Row((), 0.0, _COLOURS[0])]
    note = ", ".join(name if weight == 1 else f"{name} {weight:.0%}" for name, weight in plan.style.items())
    _draw(path, plan.text, rows, 3.3 if len(rows) == 1 else 2.2, _shortened(rows, len(syllables)) or note)


def draw_sweep(plans: Sequence[tuple[str, Plan]], path: Path) -> None:
    """Titled readings of one text, one above the other, on the same scales of time and pitch."""
    rows = []
    for index, (title, plan) in enumerate(plans):
        colour = _COLOURS[round(index * (len(_COLOURS) - 1) / max(len(plans) - 1, 1))]
        rate = len(plan.syllables) / sum(syllable.duration for syllable in plan.syllables)
        phrases = len(plan.phrases)
        subtitle = f"{rate:.1f} syllables a second  ·  {phrases} phrase{'s' * (phrases != 1)}"
        rows.append(Row(plan.syllables[:_SWEEP_SYLLABLES], 0.0, colour, title, subtitle))
    first = plans[0][1]
    _draw(path, first.text, rows, 1.7, _shortened(rows[:1], len(first.syllables)))


def draw_voices(voices: Sequence[tuple[str, Plan]], path: Path) -> None:
    """Named voices one above the other, in stretches of time that they share, as in a score."""
    typical = min(_typical(plan.syllables) for _, plan in voices)
    end = max(plan.syllables[-1].end for _, plan in voices)
    stretches = math.ceil(end / (_ROW_SYLLABLES * typical * 1.15))
    rows = []
    for start in np.arange(min(stretches, max(MOST_ROWS // len(voices), 1))) * end / stretches:
        for index, (name, plan) in enumerate(voices):
            edges = (start, start + end / stretches)
            first, stop = (
                bisect_left(plan.syllables, it, key=lambda syllable: syllable.start) for it in edges
            )
            rows.append(
                Row(plan.syllables[first:stop], float(start), _COLOURS[2 * index % len(_COLOURS)], name)
            )
    _draw(
        path, voices[0][1].text, rows, 1.7, _shortened(rows, sum(len(plan.syllables) for _, plan in voices))
    )


def _typical(syllables: Sequence[Syllable]) -> float:
    """A syllable's usual length, among those that a picture has room for."""
    shown = syllables[: MOST_ROWS * 3 * _ROW_SYLLABLES]
    return float(np.median([syllable.duration for syllable in shown])) if shown else 1.0


def _shortened(rows: Sequence[Row], total: int) -> str:
    shown = sum(len(row.syllables) for row in rows)
    return f"the first {shown} of {total} syllables" if shown < total else ""


def _wrapped(syllables: Sequence[Syllable], seconds: float) -> Iterator[Sequence[Syllable]]:
    """Rows end at the strongest boundary in their second half."""
    first = 0
    while first < len(syllables):
        last, limit = first + 1, min(len(syllables), first + 3 * _ROW_SYLLABLES)
        while last < limit and syllables[last].end - syllables[first].start <= seconds:
            last += 1
        if last < len(syllables):
            ends = range(last, (first + last) // 2, -1)
            last = max(ends, key=lambda end: _break_strength(syllables[end - 1], syllables[end]))
        yield syllables[first:last]
        first = last


def _break_strength(left: Syllable, right: Syllable) -> tuple[bool, bool, bool]:
    return left.boundary == "major", left.boundary == "minor", left.span != right.span


def _legible(syllable: Syllable) -> Syllable:
    """In IPA, if it is in a script that would be drawn as boxes."""
    return syllable if _has_glyphs(syllable.text) else replace(syllable, text=syllable.phonemes)


def _has_glyphs(text: str) -> bool:
    from matplotlib.font_manager import findfont, get_font

    font = get_font(findfont("DejaVu Sans"))
    return all(font.get_char_index(ord(character)) for character in text if character.isalpha())


def _draw(path: Path, title: str, rows: Sequence[Row], row_height: float, note: str) -> None:
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    import matplotlib.style
    from matplotlib.figure import Figure

    kind = path.suffix[1:].lower()
    if kind == "png":  # An SVG file's text is drawn in its viewer's fonts.
        title = title if _has_glyphs(plain(title, 100)) else ""
        rows = [replace(row, syllables=list(map(_legible, row.syllables))) for row in rows]
    seconds = max([row.syllables[-1].end - row.start for row in rows if row.syllables], default=1.0)
    pitches = [pitch for row in rows for syllable in row.syllables for pitch in syllable.contour] or [60.0]
    low, high = min(pitches), max(pitches)
    margin = max(0.15 * (high - low), (12 - (high - low)) / 2, 1.5)
    height = round(_HEAD + len(rows) * (row_height + _GAP) - _GAP + _FOOT, 1)
    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure((_WIDTH, height), dpi=130, facecolor=PAPER)
        left = _MARGIN / _WIDTH
        figure.text(left, 1 - 0.5 / height, plain(title, 100), color=INK, size=15)
        figure.text(1 - left / 2, 0.25 / height, plain(note, 70), color=FAINT, size=9, ha="right")
        for index, row in enumerate(rows):
            bottom = _FOOT + (len(rows) - 1 - index) * (row_height + _GAP)
            axes = figure.add_axes((left, bottom / height, 1 - 1.5 * left, row_height / height))
            draw_row(axes, row, seconds, (low - 1.4 * margin, high + margin))
            axes.tick_params(labelbottom=index == len(rows) - 1 or rows[index + 1].start != row.start)
        figure.text(left, 0.25 / height, "▾ accent", color=ACCENT, size=9)
        figure.text(left + 0.065, 0.25 / height, "⋮ minor boundary     ‖ major boundary", color=FAINT, size=9)
        with replacing(path) as draft:
            figure.savefig(draft, format=kind, metadata={"Date": None} if kind == "svg" else None)

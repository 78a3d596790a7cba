"""One row of a picture: syllables as ribbons on their pitch curve."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from melos_live.contour.intsint import Tone
from melos_live.contour.units import Floats, to_pitch
from melos_live.hearing.pitch_track import PitchTrack
from melos_live.score import Syllable

PAPER, INK, FAINT, RULE, ACCENT = "#10141c", "#e9edf4", "#8592a8", "#202838", "#ffc861"
_NOTES = ("C", "C♯", "D", "E♭", "E", "F", "F♯", "G", "A♭", "A", "B♭", "B")
_TEXT_SIZE = 11.0


@dataclass(frozen=True, slots=True)
class Row:
    """What to draw from `start` on. `track` and `tones` are those of a recording."""

    syllables: Sequence[Syllable]
    start: float
    colour: str
    title: str = ""
    subtitle: str = ""
    track: PitchTrack | None = None
    tones: Sequence[Tone] = ()


def draw_row(axes: Any, row: Row, seconds: float, pitches: tuple[float, float]) -> None:
    """`axes` is matplotlib's. It will show `seconds` of time, and `pitches` from lowest to highest."""
    _draw_staff(axes, row, seconds, pitches)
    width, height = axes.bbox.size * 72 / axes.figure.dpi
    # Seconds and semitones to a typographic point, for what must keep its shape whatever the ranges are.
    point = (np.ptp(axes.get_xlim()) / width, (pitches[1] - pitches[0]) / height)
    if row.track is not None and row.syllables:
        times = row.track.times
        shown = (row.track.hertz > 0) & (times >= row.start) & (times <= row.syllables[-1].end)
        axes.plot(
            times[shown], to_pitch(row.track.hertz[shown]), ".", color=INK, ms=1.8, alpha=0.55, zorder=5
        )
    for tone in row.tones:
        axes.plot(tone.time, tone.target, "o", color=INK, mfc=PAPER, ms=4, zorder=6)
        axes.text(tone.time, pitches[1], tone.symbol, color=FAINT, size=9, ha="center", va="bottom")
    _draw_ribbons(axes, row, point)
    _draw_boundaries(axes, row, point)
    _draw_texts(axes, row.syllables, point)


def plain(text: str, longest: int) -> str:
    """Control characters would make an SVG file invalid."""
    shown = " ".join("".join(char if char.isprintable() else " " for char in text[: 4 * longest]).split())
    return shown if len(shown) <= longest else shown[: longest - 1].rstrip() + "…"


def _draw_staff(axes: Any, row: Row, seconds: float, pitches: tuple[float, float]) -> None:
    low, high = pitches
    step = 6 if high - low < 34 else 12
    notes = [note for note in range(0, 128, step) if low < note < high]
    axes.set_yticks(notes, [f"{_NOTES[note % 12]}{note // 12 - 1}" for note in notes])
    axes.set(xlim=(row.start - 0.012 * seconds, row.start + 1.012 * seconds), ylim=pitches, facecolor="none")
    axes.xaxis.get_major_locator().set_params(nbins=11, steps=[1, 2, 5, 10])
    axes.xaxis.set_major_formatter(lambda time, _: f"{round(time, 3) + 0:g} s")
    axes.tick_params(colors=FAINT, length=0, labelsize=8.5, pad=5)
    axes.grid(axis="y", color=RULE, linewidth=0.8)
    axes.set_axisbelow(True)
    axes.spines[:].set_visible(False)
    axes.set_title(plain(row.title, 60), loc="left", color=row.colour, size=12, weight="bold", pad=7)
    axes.set_title(row.subtitle, loc="right", color=FAINT, size=9, pad=7)


def _curve(syllable: Syllable, positions: Floats) -> Floats:
    return np.interp(positions, np.linspace(0, 1, len(syllable.contour)), syllable.contour)


def _paler(colour: str) -> str:
    return "#" + bytes((channel + 255) // 2 for channel in bytes.fromhex(colour[1:])).hex()


def _draw_ribbons(axes: Any, row: Row, point: tuple[float, float]) -> None:
    """Each is a brush stroke along the contour, the broader the louder."""
    from matplotlib.collections import LineCollection

    positions = (1 - np.cos(np.linspace(0, np.pi, 33))) / 2
    swell = np.sin(np.pi * positions).clip(0) ** 0.7
    for syllable in row.syllables:
        times = syllable.start + syllable.duration * positions
        shifts = np.linspace(-0.12, 0.12, 9)
        pitches = np.mean([_curve(syllable, positions + shift * swell) for shift in shifts], 0)
        colour = _paler(row.colour) if syllable.accent else row.colour
        # Short round-ended strokes keep their breadth through the sharpest turn, as an outline would not.
        corners = np.column_stack((times, pitches))
        strokes: Any = np.stack((corners[:-1], corners[1:]), axis=1)
        broadest = min(1.5 + 7 * syllable.velocity, 0.4 * syllable.duration / point[0])
        widths = 1 + broadest * (swell[:-1] + swell[1:]) / 2
        axes.add_collection(
            LineCollection(strokes, linewidths=widths, color=colour, capstyle="round", zorder=3)
        )
        for size in (1.7, 2.6):
            glow = {"linewidth": size * broadest, "alpha": 0.05, "solid_capstyle": "round"}
            axes.plot(times[7:-7], pitches[7:-7], color=row.colour, zorder=2, **glow)
        if syllable.accent:
            top = pitches[12:-12].max() + 12 * point[1]
            axes.plot(times[16], top, "v", color=ACCENT, ms=4.5, mew=0, zorder=4, clip_on=False)
    for left, right in pairwise(row.syllables):
        if right.start - left.end < 0.02:
            joint = ([left.end, right.start], [left.contour[-1], right.contour[0]])
            axes.plot(*joint, color=row.colour, linewidth=0.8, alpha=0.45, zorder=2)


def _draw_boundaries(axes: Any, row: Row, point: tuple[float, float]) -> None:
    for syllable in row.syllables:
        if syllable.boundary == "minor":
            axes.axvline(syllable.end, 0.06, 0.94, color=FAINT, linewidth=0.8, alpha=0.6, dashes=(1.5, 4))
        elif syllable.boundary == "major":
            for offset in (0, 3 * point[0]):
                axes.axvline(syllable.end + offset, 0.06, 0.94, color=FAINT, linewidth=0.8, alpha=0.7)


def _draw_texts(axes: Any, syllables: Sequence[Syllable], point: tuple[float, float]) -> None:
    """Under each ribbon, and a line lower where it would touch the text before it."""
    placed: list[tuple[float, float]] = []
    line = 1.1 * _TEXT_SIZE * point[1]
    for syllable in syllables:
        text, centre = plain(syllable.text, 14), syllable.start + syllable.duration / 2
        if not text:
            continue
        half = (0.31 * _TEXT_SIZE * len(text) + 1) * point[0]
        reach = np.linspace(-half, half, 7) / syllable.duration + 0.5
        top = float(_curve(syllable, reach).min()) - 10 * point[1]
        for right, other in sorted(placed[-3:], key=lambda label: -label[1]):
            if right > centre - half and abs(other - top) < line:
                top = other - line
        placed.append((centre + half, top))
        colour = ACCENT if syllable.accent else INK
        axes.text(centre, top - 0.75 * line, text, color=colour, size=_TEXT_SIZE, ha="center", zorder=7)

"""The composer turns one spoken phrase into a line of a song: first its form, then rhythm, then notes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from statistics import median

import numpy as np

from melos_live.contour.units import Floats
from melos_live.music.melisma import with_pitches
from melos_live.music.scale import Scale
from melos_live.music.song.bars import Bars, bars_of
from melos_live.music.song.controls import Song
from melos_live.music.song.form import Echo, echo_for, rhythm_for
from melos_live.music.song.model import CADENCES, LONGEST, SongModel
from melos_live.music.song.pitch import MOST_NOTES, Line, Summit, choose_notes, notes_between
from melos_live.music.song.rhythm import Words, set_rhythm
from melos_live.score import Sung, SungLine, Syllable

_FOOT = 2.1  # Quarters from one stress to the next, at `song 1` and `tempo 1`. Speech takes about one.
_SPREAD = 3.0  # Semitones: the standard deviation of a hymn's notes.
_ARCH, _LEVELLING = 0.8, {"open": 0.6, "closed": 0.35}
_SPANS = (5.0, 7.0, 10.0)  # Semitones that a stanza spans at least, by its first, second and third line.
_WIDEST_SPAN = 14.0
_MOST_HELD = 3  # Bars by which a last line waits for its home chord.
_REACH = 7.0  # Semitones beyond the spoken melody in which notes are looked for.


@dataclass(frozen=True, slots=True)
class Lyric:
    """A lyric is a spoken phrase, of which the first syllables may have been `played`, sung or not.

    `cadence` is as in a `SungLine`. `stresses` run from -1, for a syllable that shuns a strong beat, to 1.
    """

    coming: Sequence[Syllable]
    stresses: Sequence[float]
    cadence: str
    final: bool
    played: Sequence[Syllable] = ()

    @property
    def spoken(self) -> list[Syllable]:
        return [it.sung.spoken if it.sung else it for it in (*self.played, *self.coming)]

    @property
    def close(self) -> str:
        return "final" if self.final and self.cadence == "closed" else self.cadence


def sing(
    model: SongModel,
    lyric: Lyric,
    song: Song,
    seed: int,
    before: Sequence[SungLine] = (),
    start: float | None = None,
) -> tuple[Syllable, ...]:
    """Gives the coming syllables as they are sung after the lines `before`. The same call gives the same.

    `start` is the earliest that the line can begin, in quarters from bar 1, if that is known.
    """
    spoken, first = lyric.spoken, len(lyric.played)
    last = before[-1] if before else None
    number, stanza = (last.number + 1, last.stanza + last.final) if last else (0, 0)
    offset = last.offset + len(last.notes) if last and not last.final else 0
    echo = echo_for(lyric.stresses, before, stanza, offset, lyric.final)
    draws = np.random.default_rng([seed % (1 << 64), number, 2]).gumbel(size=(len(spoken), 2 * LONGEST))
    draws *= math.sqrt(song.variation) * (0.0 if echo.strict else 1.0)

    meter, beat = song.meter, 60 / song.bpm
    foot = _FOOT ** (song.amount**1.5) / song.tempo
    bars = bars_of(meter, song.steps, foot)
    pull = song.pull if bars else 0.0
    onsets = _onsets(model, bars, lyric, echo, before, foot, beat, 0.6 * draws[:, :LONGEST])
    begun = lyric.played[-1].sung if lyric.played else None
    in_bars = bool(bars) and song.in_bars and (not first or bool(begun and begun.line.in_bars))
    if start is None:
        start = last.bar * meter.quarters + last.onsets[-1] if last else -meter.quarters / 2
    bar = begun.line.bar if begun else math.ceil((start - onsets[0]) / meter.quarters - 1e-3)

    if in_bars and song.progression and lyric.close == "final":
        onsets = _broadened(onsets, lyric, song, bar)

    scale, targets = song.scale, _targets(model, lyric, song)
    own = [it for it in before if it.stanza == stanza]
    summit = None if echo.strict else _summit(targets, lyric, song, own)
    weights = [float(bars.weights[bars.nearest(at)]) for at in onsets[:-1]] if bars else list(lyric.stresses)
    weights[-1] = 1.0
    chords = [_chord(song, bar + at / meter.quarters) if in_bars else () for at in onsets[:-1]]
    for at in range(len(chords) - 1) if in_bars else ():
        # A note that is held into the next chord takes a tone of both, if there is one.
        following = _chord(song, bar + (onsets[at + 1] - 0.5) / meter.quarters)
        if onsets[at + 1] - onsets[at] > 1 and following != chords[at]:
            chords[at] = tuple(it for it in chords[at] if it in following) or chords[at]
            weights[at] = 2.0
    played = [it.sung.note if it.sung else scale.nearest(it.pitch + song.transpose) for it in lyric.played]
    sung = [*(last.notes[-2:] if last and not last.final else ()), *played]
    line = Line(
        targets,
        [max(it, 0.0) for it in weights],
        chords,
        lyric.close,
        echo,
        sung,
        first,
        summit,
        _bounds(own, song),
    )
    choices = _choices(scale, [*targets, summit.pitch, targets[-1]] if summit else targets, song)
    notes = played + choose_notes(model, scale, choices, line, song.amount, 1.2 * draws[:, LONGEST:])
    if in_bars and song.progression:
        notes[first:] = [_led(*pair, song) for pair in zip(notes[first:], chords[first:], strict=True)]
        if lyric.cadence != "none":
            onsets[-1] = _fitting_end(notes[-1], onsets, song, bar)

    made = SungLine(
        scale.root, scale.degrees, tuple(notes), tuple(onsets), bar, beat, in_bars, lyric.cadence,
        lyric.final, tuple(lyric.stresses), number, stanza, offset,
    )  # fmt: skip
    return tuple(
        _timed(_pitched(spoken[at], notes[at], scale, song), Sung(made, at, spoken[at]), pull, bars)
        for at in range(first, len(spoken))
    )


def _onsets(
    model: SongModel,
    bars: Bars | None,
    lyric: Lyric,
    echo: Echo,
    before: Sequence[SungLine],
    foot: float,
    beat: float,
    noise: Floats,
) -> list[float]:
    seconds = np.array([it.duration for it in lyric.spoken]).clip(min=0.01)
    if not bars:
        return list(accumulate((seconds / beat).tolist(), initial=0.0))
    # Song evens out the lengths of speech.
    relative = np.sqrt(seconds / median(seconds))
    played: list[float] = []
    if lyric.played and (sung := lyric.played[-1].sung) and sung.index + 1 == len(lyric.played):
        played = list(sung.line.onsets[: sung.index + 2])
    after = before[-1].onsets[-1] if before and not before[-1].final else None
    like = rhythm_for(lyric.stresses, before)
    is_odd = after is not None and _is_odd(before[-1], bars) and abs(len(before[-1].notes) - len(seconds)) < 3
    words = Words(
        lyric.stresses, (relative * foot / 2.1).tolist(), lyric.close, echo, after, played, like, is_odd
    )
    return set_rhythm(model, bars, words, noise)


def _is_odd(line: SungLine, bars: Bars) -> bool:
    return round((line.onsets[-1] - line.onsets[0]) / bars.bar) % 2 == 1


def _broadened(onsets: list[float], lyric: Lyric, song: Song, bar: int) -> list[float]:
    """Holds a few of the last stresses for a bar more, if the progression comes home only then."""
    length, first = song.meter.quarters, len(lyric.played)
    stressed = [at for at in range(first, len(onsets) - 2) if lyric.stresses[at] > 0][::-1]

    def is_away(more: int) -> float:
        """The tonic's own chord is worth two more bars than another that holds it."""
        tonic, chord = round(song.scale.root) % 12, _chord(song, bar + more + onsets[-2] / length)
        return more + 2.5 * (chord[:1] != (tonic,)) + 9 * (tonic not in chord)

    held = (stressed * _MOST_HELD)[: min(range(_MOST_HELD + 1), key=is_away)]
    return [onset + length * sum(it < at for it in held) for at, onset in enumerate(onsets)]


def _fitting_end(note: float, onsets: Sequence[float], song: Song, bar: int) -> float:
    """Gives the line's end, or the first change to a chord that lacks its last note."""
    length = song.meter.quarters
    at = bar + onsets[-2] / length
    while song.progression and ((at := song.progression.next_change(at)) - bar) * length < onsets[-1]:
        is_long_enough = (at - bar) * length - onsets[-2] >= 1 / song.steps
        if is_long_enough and (chord := _chord(song, at)) and round(note) % 12 not in chord:
            return round((at - bar) * length, 6)
    return onsets[-1]


def _led(note: float, chord: Sequence[float], song: Song) -> float:
    """Raises a flat seventh under a chord that has the leading note, as A7 does in D minor."""
    is_flat = abs((note - song.scale.root) % 12 - 10) < 1e-6 and round(note) % 12 not in chord
    return note + (is_flat and round(note + 1) % 12 in chord and note + 1 <= song.compass.high)


def _chord(song: Song, bars: float) -> tuple[float, ...]:
    chord = song.progression.at(bars) if song.progression else None
    return tuple(chord.classes) if chord else ()


def _targets(model: SongModel, lyric: Lyric, song: Song) -> list[float]:
    """Gives the spoken melody with a song's spread, and inside the compass.

    Every spoken phrase sinks, and a tune of sinking lines is dull. So a song's arch replaces part of that.
    """
    pitches = np.array([it.pitch for it in lyric.spoken]) + song.transpose
    centre, along = pitches.mean(), np.linspace(-1, 1, len(pitches))
    heights = pitches - centre
    if len(pitches) > 4 and lyric.cadence in ("open", "closed"):
        arch = model.arches[CADENCES.index(lyric.close)]
        sinking = min(heights @ along / (along @ along), 0.0) * along
        shape = np.interp(along, np.linspace(-1, 1, len(arch)), arch) * min(song.range, 1.0)
        heights += song.amount * (_ARCH * shape - _LEVELLING[lyric.cadence] * sinking)
    wanted = _SPREAD * song.range
    widening = min(wanted / max(heights.std(), 1e-6), 2.0) ** (0.7 * song.amount) if wanted else 1.0
    targets: list[float] = (centre + widening * heights).clip(song.compass.low, song.compass.high).tolist()
    return targets


def _summit(targets: Sequence[float], lyric: Lyric, song: Song, stanza: Sequence[SungLine]) -> Summit | None:
    """Gives the note that a line has to reach, while its stanza is still narrower than a song's.

    It is the stress that speech puts highest, or the lowest syllable if the compass has more room below.
    """
    sung = [note for line in stanza for note in line.notes] or targets
    span = _SPANS[min(len(stanza) + lyric.final, len(_SPANS) - 1)] * min(song.range, 1.0) * song.amount
    inner = range(max(len(lyric.played), 1), len(targets) - 2)
    if len(inner) < 2 or (stanza and max(sung) - min(sung) >= span - 1):
        return None
    if min(sung) + span <= song.compass.high:
        at = max(inner, key=lambda at: targets[at] + 2 * lyric.stresses[at])
        return Summit(at, min(sung) + span, 1)
    return Summit(min(inner, key=lambda at: targets[at]), max(max(sung) - span, song.compass.low), -1)


def _bounds(stanza: Sequence[SungLine], song: Song) -> tuple[float, float]:
    """Gives the notes beyond which the last few lines would grow wider than a song."""
    sung, span = [note for line in stanza[-3:] for note in line.notes], _WIDEST_SPAN * max(song.range, 1.0)
    return (max(sung) - span, min(sung) + span) if sung else (0.0, 127.0)


def _choices(scale: Scale, targets: Sequence[float], song: Song) -> Floats:
    """Gives the notes to choose from, among which is a tonic if the compass has one."""
    reach = _REACH * min(2 * song.range, 1.0)
    notes = notes_between(
        scale, max(min(targets) - reach, song.compass.low), min(max(targets) + reach, song.compass.high)
    )
    # A set, since NumPy's `unique` and `median` import so much on first use that a first note is late.
    chosen = set(notes)
    if len(notes) > MOST_NOTES:
        chosen = {notes[np.abs(notes - it).argmin()] for it in np.linspace(notes[0], notes[-1], MOST_NOTES)}
    if song.range:
        tonics = notes_between(replace(scale, degrees=scale.degrees[:1]), song.compass.low, song.compass.high)
        chosen.update(tonics[np.abs(tonics - targets[-1]).argsort()[:2]])
    return np.array(sorted(chosen) or [song.compass.inside(scale.nearest(targets[0]), scale)])


def _pitched(spoken: Syllable, note: float, scale: Scale, song: Song) -> Syllable:
    """Moves the syllable to its note. It keeps its glide, for the scale to flatten as strongly as it does."""
    said = spoken.pitch + song.transpose
    off = (said - scale.nearest(said)) * (1 - song.amount)
    while abs(off) > 1e-3 and abs(scale.nearest(note + off) - note) > 1e-6:
        off /= 2
    rise = note + off - said
    moved = with_pitches(replace(spoken, notes=()), lambda pitch: pitch + rise)
    return replace(moved, flattened=(), measured=False)


def _breath(line: SungLine, held: float, bars: Bars) -> float:
    """Gives the quarters that a line's last note gives up for a breath."""
    if line.onsets[-1] % bars.bar and not line.onsets[0]:
        return 0.0  # The room that it leaves for a pickup will most likely be a rest.
    if held > 2.9 * bars.pulse:
        return bars.pulse
    return bars.pulse / 2 if bars.on_grid.all() and held >= bars.pulse else 0.0


def _timed(syllable: Syllable, sung: Sung, pull: float, bars: Bars | None) -> Syllable:
    line = sung.line
    quarters, rest = line.onsets[sung.index + 1] - line.onsets[sung.index], 0.0
    if sung.index == len(line.notes) - 1 and not line.final and line.cadence != "none":
        rest = _breath(line, quarters, bars) if bars else 0.0
    pull = 1.0 if line.in_bars else pull
    duration = syllable.duration + pull * ((quarters - rest) * line.beat - syllable.duration)
    pause = syllable.pause + (pull * (rest * line.beat - syllable.pause) if line.in_bars else 0.0)
    return replace(syllable, duration=duration, pause=max(pause, 0.0), sung=sung)

"""A progression says which chord sounds in each bar, and which notes a tune may take over it."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from melos_live.errors import InputError
from melos_live.music.harmony.symbols import Chord, chord_on, parse_chord
from melos_live.music.scale import SCALES, Scale

AUTO = "auto"
NO_CHORD = "N.C."
MAX_SYMBOLS = 256
_SLACK = 1e-3  # Of a bar: a note that rounding puts just before a bar line is on it.

Bar = tuple[Chord | None, ...]


@dataclass(frozen=True, slots=True)
class Progression:
    """A progression goes round. The chords of one bar share it equally, and None is no chord."""

    bars: tuple[Bar, ...]

    def at(self, position: float) -> Chord | None:
        """Gives the chord so many bars after the start.

        >>> [parse_progression(["C | F G"]).at(bars).symbol for bars in (0, 1, 1.5, 2)]
        ['C', 'F', 'G', 'C']
        """
        number, share = divmod(position + _SLACK, 1)
        bar = self.bars[int(number) % len(self.bars)]
        return bar[int(share * len(bar))]

    def next_change(self, position: float) -> float:
        """Gives the next bar line, or the place before it at which the chord changes."""
        number, share = divmod(position + _SLACK, 1)
        bar = self.bars[int(number) % len(self.bars)]
        now = math.floor(share * len(bar))
        return number + next((at for at in range(now, len(bar)) if bar[at] != bar[now]), len(bar)) / len(bar)

    @property
    def key(self) -> Scale:
        """Gives the major or minor scale that holds most of its notes, leaning to its first chord."""
        chords = [chord for bar in self.bars for chord in bar if chord]

        def fit(key: tuple[int, bool]) -> float:
            tonic, minor = key
            degrees = (*SCALES["minor"], 11) if minor else SCALES["major"]
            home = [it.root == tonic and (3 in it.intervals) == minor for it in chords]
            foreign = sum((note - tonic) % 12 not in degrees for it in chords for note in it.classes)
            return 1.5 * home[0] + 0.75 * home[-1] + any(home) - foreign

        tonic, minor = max(((tonic, minor) for tonic in range(12) for minor in (False, True)), key=fit)
        mode = "minor" if minor else "major"
        return Scale(f"{chord_on(tonic, (0, 4, 7), tonic, minor).symbol} {mode}", SCALES[mode], 60.0 + tonic)

    def spelled(self) -> str:
        bars = [" ".join(chord.symbol if chord else NO_CHORD for chord in bar) for bar in self.bars]
        return f"| {' | '.join(bars)} |" if any(len(bar) > 1 for bar in self.bars) else " ".join(bars)


def parse_progression(words: Sequence[str]) -> Progression:
    """Reads a symbol a bar or, between bar lines, several. `%` repeats a bar, and `/` or `.` a chord."""
    text = re.sub(r"\([^()]*\)", lambda it: it[0].replace(" ", ""), " ".join(words))
    text = re.sub(r"(?<!\S)[-\u2013\u2014>]+(?!\S)|[-\u2013](?=[A-G])|[\[\];]", " ", text)
    written = [bar.split() for bar in text.split("|")] if "|" in text else [[it] for it in text.split()]
    if sum(map(len, written)) > MAX_SYMBOLS:
        raise InputError(f"a progression takes up to {MAX_SYMBOLS} symbols")
    bars: list[Bar] = []
    chords: list[Chord | None] = []
    for bar in filter(None, written):
        if bar == ["%"] and bars:
            bars.append(bars[-1])
            continue
        for word in bar:
            if word in ("/", ".", "%") and chords:
                chords.append(chords[-1])
            else:
                chords.append(None if word.upper().replace(".", "") == "NC" else parse_chord(word))
        bars.append(tuple(chords[-len(bar) :]))
    if not any(chords):
        raise InputError("give chord symbols, as in 'Dm Bb F A7', or auto, or off")
    return Progression(tuple(bars))


@lru_cache(maxsize=256)
def notes_over(chord: Chord, scale: Scale | None, passing: bool) -> Scale:
    """Gives the chord's notes, in the scale's own tuning where it has them.

    A `passing` note may be any of the scale that the chord has not altered, as A7 does the C of D minor.
    """
    own = sorted({(scale.root + it) % 12 for it in scale.degrees}) if scale and scale.period == 12 else []
    tones = {next((it for it in own if _apart(it, tone) < 0.4), float(tone)) for tone in chord.classes}
    altered = [tone for tone in tones if tone not in own]
    others = (it for it in own if passing and all(_apart(it, tone) > 1.4 for tone in altered))
    return Scale(chord.symbol, tuple(sorted(tones.union(others))))


def _apart(one: float, other: float) -> float:
    return abs((one - other + 6) % 12 - 6)

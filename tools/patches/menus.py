"""What every panel offers. Users' patches choose by number, so a new item goes at the end of its menu."""

from collections.abc import Iterable
from typing import NamedTuple

from melos_live.formats.models.shipped import shipped_styles
from melos_live.live.controls.table import CONTROLS
from melos_live.music.scale import SCALES
from melos_live.text.written.moods import MOODS


class Fader(NamedTuple):
    low: float
    high: float
    start: float
    logarithmic: bool = False


def _after(first: str, others: Iterable[str]) -> list[str]:
    return list(dict.fromkeys([*first.split(), *others]))


SENTENCE = "Longtemps, je me suis couché de bonne heure."
# An answer to `state` may have left the engine before a move reached it, and would undo that move. So a
# control that was moved follows no answer for this many seconds, or until the panel itself asks again.
HELD = 2
VOICES = ["main", "alto", "tenor", "bass"]
STYLES = _after(
    "neutral advert conversation journal lecture political radio sermon sport bdl kathleen ljspeech slt",
    [*(mood for mood in MOODS if mood in shipped_styles()), *sorted(shipped_styles())],
)
MOOD_MENU = ["off", *MOODS]
ROOTS = ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"]
SCALE_MENU = _after(
    "off major minor dorian pentatonic whole-tone harmonic-minor melodic-minor phrygian lydian mixolydian "
    "locrian minor-pentatonic blues hirajoshi octatonic chromatic quarter-tone auto",
    SCALES,
)
ROOTLESS = ["off", "auto"]  # Of the scales.
UNITS = ["4", "8", "2", "16"]  # The lower number of a time signature.
VISITOR = "mic"  # The name that --microphone gives its voice.
MENUS = {
    "grid": ["off", "2", "3", "4", "6", "8", "1"],
    **{name: list(CONTROLS[name].choices) for name in ("keys", "launch", "lang")},
}
FADERS = {
    "tempo": Fader(0.25, 4, 1, logarithmic=True),
    "key": Fader(36, 84, 52),
    "transpose": Fader(-24, 24, 0),
    "range": Fader(0, 4, 1),
    "variation": Fader(0, 1, 0.3),
    "phrasing": Fader(-1, 1, 0),
    "scale_strength": Fader(0, 1, 1),
    "swing": Fader(0, 1, 0),
    "bpm": Fader(40, 240, 120),
    "song": Fader(0, 1, 0),
}
# These have a section of their own: harmony, clips, visitors and the engine's sound.
MORE_MENUS = {
    **{name: list(CONTROLS[name].choices) for name in ("compass", "part", "answer")},
    "sound": _after("synth speech natural source pluck bell pad off", CONTROLS["sound"].choices),
}
MORE_FADERS = dict.fromkeys(["restyle", "room", "place"], Fader(0, 1, 0))
TITLES = {
    "grid": "steps a beat",
    "keys": "MIDI keys",
    "launch": "come in on",
    "lang": "language",
    "part": "part with main",
    "answer": "answer visitors",
}

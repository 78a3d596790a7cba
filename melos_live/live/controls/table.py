"""The one table of inputs. OSC, MQTT, MIDI, options, the show file, the page and the docs derive from it."""

from dataclasses import dataclass
from typing import Literal

from melos_live.live.controls.arguments import unknown
from melos_live.live.events import Atom
from melos_live.music.scale import SCALES

Kind = Literal[
    "number", "integer", "switch", "choice", "style", "morph", "scale", "grid", "voice", "text", "trigger"
]

MAIN = "main"
EVERY_VOICE = "*"
MAX_VOICES = 64
MAX_TEXT = 50_000  # Characters in one message, and waiting in one stream.
MAX_QUEUE = 256  # Texts waiting for one voice.


@dataclass(frozen=True, slots=True)
class Control:
    """One input. A control keeps its value; a `command` acts once.

    `unset` is the word that puts a control back to None. `choices` are the only values of a "choice", and
    suggestions for a "scale" or a "grid". A `shared` input is for the whole engine, whichever voice gets it.
    """

    name: str
    kind: Kind
    help: str
    default: Atom | None = None
    low: float = 0.0
    high: float = 1.0
    choices: tuple[str, ...] = ()
    unset: str | None = None
    logarithmic: bool = False
    shared: bool = False
    command: bool = False

    def from_fraction(self, fraction: float) -> Atom:
        """The value at a fader's position, from 0 to 1."""
        if self.choices:
            return self.choices[min(int(fraction * len(self.choices)), len(self.choices) - 1)]
        if self.kind in ("switch", "trigger"):
            return int(fraction >= 0.5)
        if self.kind == "morph":
            return fraction
        if self.logarithmic:
            return float(self.low * (self.high / self.low) ** fraction)
        value = self.low + (self.high - self.low) * fraction
        return round(value) if self.kind == "integer" else value


def _table(*rows: Control) -> dict[str, Control]:
    return {row.name: row for row in rows}


# fmt: off
CONTROLS = _table(
    Control("style", "style", "One style, or a blend: sermon=0.3,sport=0.7", "neutral"),
    Control("morph", "morph", "A fader between two styles: FROM TO POSITION [SECONDS], or POSITION alone",
            low=-0.5, high=1.5, unset="off"),
    Control("tempo", "number", "Rate multiplier; 1 is the style's own", 1.0, 0.1, 10, logarithmic=True),
    Control("key", "number", "Centre pitch as a MIDI note; auto is the style's own", None, 12, 108,
            unset="auto"),
    Control("range", "number", "Multiplier on pitch excursions; 0 is a monotone", 1.0, 0, 8),
    Control("variation", "number", "0 is the most likely reading, 1 the freest", 0.3),
    Control("phrasing", "number", "Metre alone (-1) to syntax alone (1); auto is the style's own",
            None, -1, 1, unset="auto"),
    Control("scale", "scale", "A root with a name or with degrees: D dorian, or D 0 3 5 7 10",
            choices=("off", *SCALES), unset="off"),
    Control("scale_strength", "number", "From free speech (0) to fully on the scale (1)", 1.0),
    Control("grid", "grid", "Steps a beat (4), or the note value of a step (1/16)", None, 1, 16,
            choices=("off", "1", "2", "3", "4", "6", "8"), unset="off"),
    Control("grid_strength", "number", "From free speech (0) to fully on the grid (1)", 1.0),
    Control("bpm", "number", "Beats a minute, for all voices; incoming MIDI clock overrides it",
            120.0, 20, 400, shared=True),
    Control("mode", "choice", "auto keeps its own time; tap waits for a tap before each syllable", "auto",
            choices=("auto", "tap")),
    Control("loop", "switch", "Read the last text again and again, differently each time", 0),
    Control("seed", "integer", "The same seed gives the same reading; from the next text", None, 0, 2**32 - 1,
            unset="off"),
    Control("lang", "choice", "The language of the next texts", "auto", choices=("auto", "fr", "en")),
    Control("verse", "switch", "Keep the lines of the next texts as phrases", 0),
    Control("patience", "number", "Seconds without a fragment after which a streamed text is said anyway",
            1.0, 0.05, 60, logarithmic=True),
    Control("follow", "voice", "Take key, range and rate from this listening voice", unset="off"),
    Control("channel", "integer", "MIDI channel; auto takes a free one", None, 1, 16, unset="auto"),
    Control("alternatives", "integer", "How many readings of each sentence to offer to pick", 0, 0, 15),
)

COMMANDS = _table(
    Control("say", "text", "Queue a text", command=True),
    Control("feed", "text", "Append words or a fragment to a text still being written", command=True),
    Control("type", "text", "Like feed, but never adds a space", command=True),
    Control("flush", "trigger", "End the text being fed", command=True),
    Control("interrupt", "text", "Drop the queue and say this now", command=True),
    Control("stop", "trigger", "Fall silent and drop the queue", command=True),
    Control("pause", "trigger", "Fall silent and keep the place", command=True),
    Control("resume", "trigger", "Go on after a pause", command=True),
    Control("again", "trigger", "Repeat the last text as a fresh reading", command=True),
    Control("tap", "trigger", "In tap mode, release the next syllable", command=True),
    Control("pick", "integer", "Go on with this one of the alternatives", None, 1, 15, command=True),
    Control("remove", "trigger", "Stop the voice and forget it", command=True),
    Control("panic", "trigger", "Stop every voice and end every note", shared=True, command=True),
    Control("ping", "trigger", "Ask for a pong", shared=True, command=True),
    Control("state", "trigger", "Ask for every control of every voice", shared=True, command=True),
)
# fmt: on

INPUTS = CONTROLS | COMMANDS


def find(name: str) -> Control:
    if name not in INPUTS:
        raise unknown("control or command", name, INPUTS)
    return INPUTS[name]

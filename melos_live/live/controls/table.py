"""This is the one table of inputs. Every port, the options, the show file and the docs derive from it."""

from dataclasses import dataclass, replace
from typing import Literal

from melos_live.live.controls.arguments import unknown
from melos_live.live.events import Atom
from melos_live.live.limits import MAX_FROZEN
from melos_live.music.compass import COMPASSES
from melos_live.music.harmony.values import ROLES
from melos_live.music.scale import SCALES
from melos_live.sound.catalogue import DEFAULT_SOUND, SOUNDS
from melos_live.text.languages import LANGUAGES, natural_timbres
from melos_live.text.written.moods import MOODS

Kind = Literal[
    "number", "integer", "switch", "choice", "style", "morph", "mood", "scale", "chord", "grid", "language",
    "name", "voice", "text", "trigger", "note", "scene", "clip", "progression", "compass", "part",
]  # fmt: skip

MAIN = "main"
EVERY_VOICE = "*"
TOPICS = ("Speech", "Pitch", "Rhythm", "Playing", "Mixer", "Text", "Scenes", "Engine")


@dataclass(frozen=True, slots=True)
class Control:
    """A row describes one input. A control keeps its value; a `command` acts once.

    `unset` is the word that puts a control back to None. `choices` are the only values of a "choice", and
    suggestions for other kinds. A `shared` input is for the whole engine, whichever voice gets it. A `pitch`
    may be given as a note name. A fader ends at `fader_high`, if higher values are rarely of use.

    A control `acts_on` the plan, which is made again at most once a syllable; on each note, as it starts; on
    the mix, at once; or on the queue: what is read, when, and how often.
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
    pitch: bool = False
    fader_high: float | None = None
    topic: str = ""
    acts_on: Literal["plan", "note", "mix", "queue"] = "note"

    @property
    def glides(self) -> bool:
        """Whether its value may be followed by the seconds that it takes to get there."""
        return not self.command and self.kind in ("number", "integer", "grid", "morph", "mood")

    def clamp(self, value: float) -> float:
        return min(max(value, self.low), self.high)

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
        return round(value) if self.kind in ("integer", "scene") else value


def _topic(topic: str, *rows: Control, command: bool = False) -> dict[str, Control]:
    return {row.name: replace(row, topic=topic, command=command) for row in rows}


# fmt: off
CONTROLS = _topic(
    "Speech",
    Control("style", "style", "One style, or a blend: sermon=0.3,sport=0.7", "neutral", acts_on="plan"),
    Control("morph", "morph", "A fader between two styles: FROM TO POSITION [SECONDS], or POSITION alone",
            low=-0.5, high=1.5, unset="off", acts_on="plan"),
    Control("mood", "mood", "Emotions laid on a style or a recording: anger=0.7,fear=0.2", None, -1, 2,
            choices=("off", *MOODS), unset="off", acts_on="plan"),
    Control("restyle", "number", "Moves a recording from its own melody and rhythm (0) to the style's (1)",
            0.0),
    Control("tempo", "number", "Rate multiplier; 1 is the style's own", 1.0, 0.1, 10, logarithmic=True,
            acts_on="plan"),
    Control("variation", "number", "0 is the most likely reading, 1 the freest", 0.3, acts_on="plan"),
    Control("phrasing", "number", "Metre alone (-1) to syntax alone (1); auto is the style's own",
            None, -1, 1, unset="auto", acts_on="plan"),
    Control("timbre", "name", "Which natural voice speaks; auto takes one whose own pitch is near the key",
            choices=("auto", *natural_timbres()), unset="auto"),
) | _topic(
    "Pitch",
    Control("key", "number", "Centre pitch, as a MIDI note or a name such as C4; auto is the style's own",
            None, 12, 108, unset="auto", pitch=True, acts_on="plan"),
    Control("transpose", "number", "Semitones added to the key, before the scale", 0.0, -48, 48),
    Control("range", "number", "Multiplier on pitch excursions; 0 is a monotone", 1.0, 0, 8, acts_on="plan"),
    Control("scale", "scale", "A root with a name or with degrees, or notes: D dorian, D 0 3 5 7 10, "
            "C E G B; auto fits a clip", choices=("off", "auto", *SCALES), unset="off"),
    Control("chord", "chord", "Notes to draw syllables to, in place of the scale: C E G, or 60 64 67", None,
            0, 127, choices=("off", "C E G", "D F A", "E G B", "F A C", "G B D", "A C E"), unset="off",
            pitch=True),
    Control("chords", "progression", "For all voices: a symbol a bar, as in Dm Bb F A7, or auto to harmonise",
            choices=("off", "auto", "C Am F G", "Dm Bb F A7"), unset="off", shared=True),
    Control("song", "number", "From speech (0) to a tune (1); with no scale or grid, it chooses them", 0.0,
            acts_on="plan"),
    Control("melody", "clip", "Sing or say the words to this clip's pitches and rhythm", unset="off",
            acts_on="plan"),
    Control("compass", "compass", "No note lies outside it: C4 A5, or a voice or instrument such as alto",
            choices=("off", *COMPASSES), unset="off", acts_on="plan"),
    Control("scale_strength", "number", "From free speech (0) to fully on the scale or chord (1)", 1.0),
) | _topic(
    "Rhythm",
    Control("grid", "grid", "Steps a beat (4), or the note value of a step (1/16, 1/2)", None, 1, 16,
            choices=("off", "1", "2", "3", "4", "6", "8"), unset="off"),
    Control("grid_strength", "number", "From free speech (0) to fully on the grid (1)", 1.0),
    Control("bpm", "number", "Beats a minute, for all voices; auto fits a clip; MIDI clock overrides it",
            120.0, 20, 400, shared=True),
    Control("meter", "integer", "Beats a bar, or a time signature such as 6/8, for all voices", 4, 1, 32,
            shared=True, fader_high=12),
    Control("swing", "number", "Delays every second step, for all voices: 0.67 is triplets, 1 is dotted", 0.0,
            shared=True),
    Control("launch", "choice", "Where a text, a loop or a frozen phrase comes in on a grid", "beat",
            choices=("beat", "bar")),
) | _topic(
    "Playing",
    Control("freeze", "integer", "Repeat the last phrases exactly, this many of them; 0 goes on", 0, 0,
            MAX_FROZEN, acts_on="queue"),
    Control("loop", "switch", "Read the last text again and again, differently each time", 0,
            acts_on="queue"),
    Control("mode", "choice", "auto keeps its own time; tap waits for a tap before each syllable", "auto",
            choices=("auto", "tap"), acts_on="queue"),
    Control("keys", "choice", "What MIDI notes do: tap, set the chord, set the key, or play the syllables",
            "tap", choices=("tap", "chord", "key", "notes"), acts_on="queue"),
    Control("part", "part", "Play with another voice, as its double, soprano, alto, tenor, bass or chords",
            choices=("off", *ROLES), unset="off", acts_on="queue"),
    Control("answer", "choice", "Reply to a visitor with their turn, its words, a line, or an earlier turn",
            choices=("off", "echo", "words", "text", "memory"), unset="off", acts_on="queue"),
    Control("follow", "voice", "Take key, range and rate from this listening voice", unset="off",
            acts_on="plan"),
) | _topic(
    "Mixer",
    Control("level", "number", "Gain in the sound, CC 7 on MIDI, and a factor on velocity elsewhere", 1.0,
            acts_on="mix"),
    Control("pan", "number", "From left (-1) to right (1)", 0.0, -1, 1, acts_on="mix"),
    Control("place", "number", "Where it stands in a ring of --speakers: 0 is the first, and 1 a whole turn",
            0.0, acts_on="mix"),
    Control("room", "number", "Reverberation in the built-in sound", 0.0, acts_on="mix"),
    Control("mute", "switch", "Play on unheard", 0, acts_on="mix"),
    Control("solo", "switch", "Silence the voices that are not solo", 0, acts_on="mix"),
    Control("sound", "choice", "The built-in sound of this voice", DEFAULT_SOUND, choices=(*SOUNDS, "off")),
    Control("channel", "integer", "MIDI channel; auto takes a free one", None, 1, 16, unset="auto",
            acts_on="mix"),
) | _topic(
    "Text",
    Control("lang", "language", "The language of the next texts: auto, or an ISO 639 code", "auto",
            choices=("auto", *LANGUAGES), acts_on="queue"),
    Control("verse", "switch", "Keep the lines of the next texts as phrases", 0, acts_on="queue"),
    Control("seed", "integer", "The same seed gives the same reading; from the next text", None, 0, 2**32 - 1,
            unset="off", acts_on="queue"),
    Control("lag", "number", "The most seconds that a whole word of a stream waits for the words after it",
            1.0, 0, 3600, fader_high=10, acts_on="queue"),
    Control("patience", "number", "Seconds without a fragment after which a stream's writer has stopped",
            1.0, 0.05, 60, logarithmic=True, acts_on="queue"),
    Control("alternatives", "integer", "How many readings of each sentence to offer to pick", 0, 0, 15,
            acts_on="queue"),
)

COMMANDS = _topic(
    "Text",
    Control("say", "text", "Queue a text"),
    Control("feed", "text", "Append words or a fragment to a text still being written"),
    Control("type", "text", "Like feed, but never adds a space"),
    Control("flush", "trigger", "End the text being fed"),
    Control("interrupt", "text", "Drop the queue and say this now"),
    Control("pick", "integer", "Go on with this one of the alternatives", None, 1, 15),
    command=True,
) | _topic(
    "Playing",
    Control("clip", "clip", "Queue a clip, as say does a text"),
    Control("stop", "trigger", "Fall silent, drop the queue and end a freeze"),
    Control("hush", "trigger", "Like stop, but never stops the beat or another program"),
    Control("pause", "trigger", "Fall silent and keep the place"),
    Control("resume", "trigger", "Go on after a pause"),
    Control("again", "trigger", "Repeat the last text as a fresh reading"),
    Control("tap", "trigger", "In tap mode, release the next syllable"),
    Control("note", "note", "A key of a keyboard: a note, and a velocity from 1 to 127, or 0 to let it go",
            None, 0, 127, pitch=True),
    Control("pedal", "switch", "The keyboard's sustain pedal"),
    Control("remove", "trigger", "Stop the voice and forget it"),
    command=True,
) | _topic(
    "Scenes",
    Control("store", "scene", "Keep every voice's controls and last text under this name", shared=True),
    Control("recall", "scene", "Set a scene again: its name or number, then any seconds to glide",
            None, 1, 128, shared=True),
    Control("forget", "scene", "Delete the scene of this name", shared=True),
    Control("record", "switch", "Start or end a take", shared=True),
    command=True,
) | _topic(
    "Engine",
    Control("panic", "trigger", "Stop every voice and end every note", shared=True),
    Control("ping", "trigger", "Ask for a pong", shared=True),
    Control("state", "trigger", "Ask for every control of every voice", shared=True),
    command=True,
)
# fmt: on

INPUTS = CONTROLS | COMMANDS


def find(name: str) -> Control:
    if name not in INPUTS:
        raise unknown("control or command", name, INPUTS)
    return INPUTS[name]

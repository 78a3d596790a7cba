"""This module holds the tree of names that OSC addresses and MQTT topics share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from melos_live.live import events
from melos_live.live.controls.table import MAIN
from melos_live.live.events import Atom, Event
from melos_live.music.harmony.progression import NO_CHORD
from melos_live.score import BOUNDARIES


@dataclass(frozen=True, slots=True)
class Output:
    """An output describes one kind of message that leaves the engine.

    `types` has one OSC type tag for each of `fields`, and `values` takes them from an event.
    """

    name: str
    types: str
    fields: tuple[str, ...]
    help: str
    values: Callable[[Any], tuple[Atom, ...]] = lambda event: ()

    def path(self, event: Event) -> str:
        return f"{event.voice}/{self.name}" if event.voice and self.name not in OF_THE_ENGINE else self.name


def _syllable(event: events.SyllableEvent) -> tuple[Atom, ...]:
    it = event.syllable
    boundary = BOUNDARIES.index(it.boundary)
    return (
        float(it.pitch),
        float(it.duration),
        float(it.velocity * event.gain),
        int(it.accent),
        boundary,
        it.text,
    )


# fmt: off
OUTPUTS: dict[type[Event], Output] = {
    events.SyllableEvent: Output(
        "syllable", "fffiis", ("pitch", "duration", "velocity", "accent", "boundary", "text"),
        "A syllable starts. Accent is 0 or 1; boundary is 0 (none), 1 (minor) or 2 (major)", _syllable),
    events.PitchEvent: Output(
        "pitch", "f", ("pitch",), "The contour, 100 times a second while a syllable sounds",
        lambda event: (float(event.pitch),)),
    events.WordEvent: Output("word", "s", ("text",), "A word starts", lambda event: (event.text,)),
    events.PhraseEvent: Output(
        "phrase", "ifs", ("syllables", "duration", "text"), "A phrase starts; the duration is a forecast",
        lambda event: (int(event.syllables), float(event.duration), event.text)),
    events.RestEvent: Output(
        "rest", "f", ("duration",), "A pause starts", lambda event: (float(event.duration),)),
    events.DoneEvent: Output("done", "", (), "The voice's queue is empty"),
    events.ReleaseEvent: Output(
        "cut", "", (), "The syllable ends sooner than announced, after a stop, a pause or an early tap"),
    events.OnsetEvent: Output(
        "onset", "ff", ("pitch", "velocity"), "A living speaker starts a syllable; `syllable` ends it",
        lambda event: (float(event.pitch), float(event.velocity * event.gain))),
    events.SpeakerEvent: Output(
        "speaker", "fff", ("key", "range", "rate"),
        "A living speaker's centre pitch, spread in semitones, and syllables a second",
        lambda event: (float(event.key), float(event.range), float(event.rate))),
    events.TurnEvent: Output(
        "turn", "fi", ("seconds", "syllables"), "A visitor has finished speaking",
        lambda event: (float(event.seconds), int(event.syllables))),
    events.TextEvent: Output(
        "text", "ss", ("words", "language"), "What that turn said, under `--recognise` or `answer words`",
        lambda event: (event.text, event.language)),
    events.MixEvent: Output(
        "mix", "ff", ("gain", "pan"), "The voice's gain, after level, mute and solo, or its pan has changed",
        lambda event: (float(event.gain), float(event.pan))),
    events.PausedEvent: Output(
        "paused", "i", ("paused",), "1 when the voice is paused, by a command or by a DAW's Stop; then 0",
        lambda event: (int(event.paused),)),
    events.RecordingEvent: Output(
        "take", "s", ("name",), "The name of the take that is being recorded; empty when it has ended",
        lambda event: (event.take or "",)),
    events.ErrorEvent: Output(
        "error", "s", ("message",), "What was refused and why; at most 20 a second",
        lambda event: (event.message,)),
    events.PongEvent: Output("pong", "", (), "Answers `ping`"),
}
# fmt: on
EVENTS = {output.name: kind for kind, output in OUTPUTS.items()}
OF_THE_ENGINE = ("error", "pong", "take")
_SENT = {output.name for output in OUTPUTS.values()} | {
    "harmony",
    "intsint",
    "readings",
    "scenes",
    "status",
    "voices",
}


def output_of(event: Event) -> Output | None:
    if type(event) is events.ReleaseEvent and not event.cut:
        return None
    return OUTPUTS.get(type(event))


def answer_of(event: Event) -> tuple[str, Sequence[Atom]] | None:
    """Gives the path and the atoms for an event that is sent as a list of any length."""
    if isinstance(event, events.ControlEvent) and event.asked:
        return f"{event.voice or MAIN}/state/{event.name}", event.atoms
    if isinstance(event, events.HarmonyEvent):
        return "harmony", (event.chord.symbol, *event.chord.notes) if event.chord else (NO_CHORD,)
    if isinstance(event, events.VoicesEvent):
        return "voices", event.names
    if isinstance(event, events.ScenesEvent):
        return "scenes", event.names
    if isinstance(event, events.AlternativesEvent):
        return f"{event.voice}/readings", event.readings
    return None


def is_output(path: Sequence[str]) -> bool:
    """Says whether the path is one that an engine sends.

    An engine's own messages may come back to it. Refusing them aloud would start a feedback loop.
    """
    if len(path) == 3:
        return path[1] in _SENT or path[1] == "state"
    return 0 < len(path) < 3 and path[-1] in _SENT


def input_of(path: Sequence[str]) -> tuple[str, str] | None:
    """Gives the voice and the name that the parts after the root address."""
    if len(path) == 1:
        return MAIN, path[0]
    return (path[0], path[1]) if len(path) == 2 else None

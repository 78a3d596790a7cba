"""The rows of a show's `[[cues]]` are read and checked here, before anything plays."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from melos_live.automation.times_of_day import TimeOfDay, parse_time_of_day
from melos_live.errors import InputError, blaming
from melos_live.formats.show.values import CueRow
from melos_live.live.controls.arguments import number, quoted, unknown
from melos_live.live.controls.parsing import parse, voice_name
from melos_live.live.controls.table import COMMANDS, EVERY_VOICE, MAIN, find
from melos_live.live.events import Event

_YEAR = 366 * 86_400
_LEAST = {"after": 0.0, "every": 0.1, "silence": 0.1, "bar": 1.0}


@dataclass(frozen=True, slots=True)
class Counted:
    """This moment is counted in seconds, or for `bar` in bars from 1."""

    kind: Literal["after", "every", "silence", "bar"]
    amount: float


@dataclass(frozen=True, slots=True)
class OnEvent:
    """This moment is each event of one kind, from one voice or from any."""

    voice: str
    kind: type[Event]


@dataclass(frozen=True, slots=True)
class Action:
    """An action is a message to the engine, as OSC would bring it."""

    voice: str
    name: str
    arguments: tuple[object, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Cue:
    """A cue carries out its actions, in order, at its moment. `key` names it in a message."""

    when: Counted | OnEvent | TimeOfDay
    actions: tuple[Action, ...]
    key: str = ""

    @property
    def commands(self) -> bool:
        """Tells whether it does more than move controls."""
        return any(action.name in COMMANDS for action in self.actions)


def parse_cues(
    rows: Sequence[CueRow],
    outputs: Mapping[str, type[Event]],
    styles: Collection[str],
    clips: Collection[str],
) -> list[Cue]:
    """`outputs` gives the event of each name that the engine sends. Raises InputError, with the key."""
    cues = []
    for count, row in enumerate(rows, 1):
        with blaming(f"cues[{count}].when"):
            when = _moment(row.when, outputs)
        with blaming(f"cues[{count}].do"):
            if not row.do:
                raise InputError('it is empty; give an action, as in "main/say Hello"')
            actions = tuple(_action(text, styles, clips) for text in row.do)
        cues.append(Cue(when, actions, f"cues[{count}]"))
    return cues


def split_address(address: str, voice: str = MAIN) -> tuple[str, str]:
    """Gives the voice and the name of "VOICE/NAME", or `voice` and "NAME". A leading /melos/ is let pass."""
    own, _, name = address.removeprefix("/melos/").rpartition("/")
    return own if own == EVERY_VOICE else voice_name(own) if own else voice, name


def _moment(text: str, outputs: Mapping[str, type[Event]]) -> Counted | OnEvent | TimeOfDay:
    word, _, rest = " ".join(text.split()).partition(" ")
    match word.lower():
        case "at":
            return parse_time_of_day(rest)
        case "after" | "every" | "silence" | "bar" as kind:
            return Counted(kind, number(rest, _LEAST[kind], _YEAR))
    voice, name = split_address(word, EVERY_VOICE)
    if rest or ("/" not in word and name not in outputs):
        raise InputError(
            f"{quoted(text)} is no moment; give an output such as 'main/done', or 'after 30', 'every 90', "
            "'bar 17', 'silence 120' or 'at 10:00'"
        )
    if name not in outputs:
        raise unknown("output", name, outputs)
    return OnEvent(voice, outputs[name])


def _action(text: str, styles: Collection[str], clips: Collection[str]) -> Action:
    address, *arguments = text.split(None, 1) or [""]
    voice, name = split_address(address)
    value = parse(control := find(name), arguments, styles)
    if control.kind == "text" and not value.strip():
        raise InputError(f"{name}: the text is empty; give it some words")
    # A visitor's turn, such as mic:1, is not there yet.
    if control.kind == "clip" and value and ":" not in value and value not in clips:
        raise unknown("clip", value, clips)
    return Action(voice, name, tuple(arguments))

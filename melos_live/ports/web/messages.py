"""The engine's tables and events as plain data, which is quick to hand to another process."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from melos_live.live import events
from melos_live.live.controls.table import COMMANDS, CONTROLS, MAX_TEXT
from melos_live.score import Syllable

Message = dict[str, Any]


def catalogue_of(styles: Mapping[str, str]) -> Message:
    """`styles` are descriptions by name."""
    return {
        "type": "catalogue",
        "controls": [asdict(control) for control in CONTROLS.values()],
        "commands": {command.name: command.help for command in COMMANDS.values()},
        "styles": styles,
        "longestText": MAX_TEXT,
    }


def message_of(event: events.Event) -> Message | None:
    """None for what the page has no use for."""
    fields = _fields(event)
    return fields and {"voice": event.voice, "time": event.time, **fields}


def _fields(event: events.Event) -> Message | None:
    match event:
        case events.PitchEvent():
            return {"type": "pitch", "pitch": event.pitch}
        case events.SyllableEvent():
            return {"type": "heard" if event.heard else "syllable", "syllable": _syllable(event.syllable)}
        case events.ReleaseEvent(cut=True):
            return {"type": "cut"}
        case events.WordEvent():
            return {"type": "word", "text": event.text}
        case events.PhraseEvent():
            return {"type": "phrase", "text": event.text}
        case events.PlannedEvent():
            return {"type": "planned", "syllables": [_syllable(syllable) for syllable in event.syllables]}
        case events.ControlEvent(asked=False):
            return {"type": "control", "name": event.name, "atoms": event.atoms}
        case events.AlternativesEvent():
            return {"type": "readings", "readings": event.readings}
        case events.SpeakerEvent():
            return {"type": "speaker", "key": event.key, "range": event.range, "rate": event.rate}
        case events.DoneEvent():
            return {"type": "done"}
        case events.PanicEvent():
            return {"type": "panic"}
        case events.ErrorEvent():
            return {"type": "error", "message": event.message}
    return None


def _syllable(syllable: Syllable) -> Message:
    return {
        "text": syllable.text,
        "phonemes": syllable.phonemes,
        "word": syllable.span[0],
        "accent": syllable.accent,
        "boundary": syllable.boundary,
        "start": syllable.start,
        "duration": syllable.duration,
        "pause": syllable.pause,
        "contour": syllable.contour,
        "velocity": syllable.velocity,
    }

"""This module turns the engine's tables and events into plain data for the page."""

from collections.abc import Mapping
from dataclasses import asdict
from operator import itemgetter
from typing import Any

from melos_live.errors import MelosError
from melos_live.live import events
from melos_live.live.controls.table import COMMANDS, CONTROLS
from melos_live.live.limits import MAX_TEXT
from melos_live.score import Syllable
from melos_live.text.languages import LANGUAGES, language_codes, language_named, model_path

Message = dict[str, Any]

RECEIPTS_KEPT = 256


def catalogue_of(styles: Mapping[str, str], defaults: Mapping[str, object]) -> Message:
    """`styles` are descriptions by name, and `defaults` the controls of a new voice."""
    return {
        "type": "catalogue",
        "controls": [asdict(control) for control in CONTROLS.values()],
        "commands": {command.name: command.help for command in COMMANDS.values()},
        "defaults": defaults,
        "styles": styles,
        "longestText": MAX_TEXT,
    }


def language_names() -> dict[str, str]:
    """Gives the names by code, trained languages first. It reads files, so the server's process calls it."""
    trained, borrowed = {}, {}
    for code in language_codes():
        # A description that the user has damaged is reported when it is chosen.
        try:
            name, own = language_named(code).name, code in LANGUAGES or model_path(code)
        except MelosError:
            name, own = code, True
        if own:
            trained[code] = name
        else:
            borrowed[code] = f"{name} (borrowed)"
    return trained | dict(sorted(borrowed.items(), key=itemgetter(1)))


def message_of(event: events.Event) -> Message | None:
    """Gives None for an event that the page has no use for."""
    fields = _fields(event)
    return fields and {"voice": event.voice, "time": event.time, **fields}


def _fields(event: events.Event) -> Message | None:
    match event:
        case events.PitchEvent():
            return {"type": "pitch", "pitch": event.pitch}
        case events.SyllableEvent():
            syllable = _syllable(event.syllable) | {"spoken": event.spoken}
            return {"type": "heard" if event.heard else "syllable", "syllable": syllable}
        case events.ReleaseEvent(cut=True):
            return {"type": "cut"}
        case events.WordEvent():
            return {"type": "word", "text": event.text}
        case events.PhraseEvent():
            return {"type": "phrase", "text": event.text}
        case events.TextEvent():
            return {"type": "recognised", "text": event.text}
        case events.PlannedEvent():
            return {"type": "planned", "syllables": [_syllable(syllable) for syllable in event.syllables]}
        case events.ControlEvent(asked=False):
            return {"type": "control", "name": event.name, "atoms": event.atoms}
        case events.SpeakerEvent():
            return {"type": "speaker", "key": event.key, "range": event.range, "rate": event.rate}
        case events.PausedEvent():
            return {"type": "paused", "paused": event.paused}
        case events.ScenesEvent():
            return {
                "type": "scenes",
                "names": event.names,
                "current": event.current,
                "seconds": event.seconds,
            }
        case events.RecordingEvent():
            return {"type": "recording", "name": event.take}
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

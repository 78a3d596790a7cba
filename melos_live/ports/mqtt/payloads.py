"""This module reads MQTT payloads as plain text, a bare number or JSON, and chooses what is published."""

import json

from melos_live.errors import InputError
from melos_live.live.controls.table import INPUTS
from melos_live.live.events import Event, PitchEvent
from melos_live.live.limits import MAX_TEXT
from melos_live.ports import addresses
from melos_live.text.decoding import decode

_MORPH = ("from", "to", "position", "seconds")


def arguments_of(name: str, payload: bytes) -> list[object]:
    if len(payload) > 4 * MAX_TEXT:
        raise InputError(f"the message is too long; send at most {MAX_TEXT} characters at a time")
    text = decode(payload)
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        return [text] if text else []
    if isinstance(value, dict) and (key := next((key for key in ("text", "value") if key in value), None)):
        value = value[key]
    elif name in INPUTS and INPUTS[name].kind == "text" and not isinstance(value, str | list | dict):
        return [text]  # "1984" and "true" are words here.
    if name == "morph" and isinstance(value, dict) and value.keys() <= set(_MORPH):
        return [value[key] for key in _MORPH if key in value]
    return value if isinstance(value, list) else [] if value in (None, {}) else [value]


def value_of(payload: bytes) -> object:
    """Gives a sensor's payload as JSON if it is that, and else as text."""
    text = payload[:MAX_TEXT].decode(errors="replace")
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text


def publication_of(event: Event) -> tuple[str, object] | None:
    """Gives the topic below the prefix, and the value that goes into the JSON."""
    if isinstance(event, PitchEvent):
        return None
    if output := addresses.output_of(event):
        values = (round(value, 4) if isinstance(value, float) else value for value in output.values(event))
        return output.path(event), dict(zip(output.fields, values, strict=True))
    return addresses.answer_of(event)

"""This module remembers the engine's state for pages that open in mid-performance."""

from collections import deque
from itertools import chain
from operator import itemgetter
from typing import Any

from melos_live.live.controls.table import MAIN
from melos_live.ports.web.messages import RECEIPTS_KEPT, Message

_HISTORY_TYPES = ("phrase", "word", "syllable", "cut", "done")
_HISTORY_LENGTH = 80
_LATEST_TYPES = ("planned", "readings", "speaker", "paused", "moves", "cued")
_OF_THE_ENGINE = ("scenes", "recording", "beat", "harmony", "clips", "damage")


class Mirror:
    """A mirror follows the engine's messages, so that it can greet a new page without asking the engine."""

    def __init__(self, catalogue: Message) -> None:
        self._catalogue = catalogue
        self._controls: dict[str, dict[str, Any]] = {}
        self._latest: dict[tuple[str, str], Message] = {}  # By voice and type.
        self._histories: dict[str, deque[Message]] = {}
        self._of_the_engine: dict[str, Message] = {}  # By type.
        # A page that was cut off learns from these whether its text arrived.
        self._receipts: deque[Message] = deque(maxlen=RECEIPTS_KEPT)

    def language(self, voice: str) -> str:
        """Gives the voice's `lang`, or that of the main voice for any other name."""
        controls = self._controls.get(voice) or self._controls.get(MAIN)
        return str(controls["lang"][0]) if controls else "auto"

    def update(self, message: Message) -> None:
        if message["type"] == "voices":
            known = self._controls | message["controls"]
            self._controls = {name: known[name] for name in message["names"] if name in known}
            self._latest = {key: kept for key, kept in self._latest.items() if key[0] in self._controls}
            self._histories = {
                name: self._histories.get(name, deque(maxlen=_HISTORY_LENGTH)) for name in self._controls
            }
        elif message["type"] in _OF_THE_ENGINE:
            self._of_the_engine[message["type"]] = message
        elif message["type"] == "received":
            self._receipts.append(message)
        elif message["voice"] not in self._controls:
            return
        elif message["type"] == "control":
            self._controls[message["voice"]][message["name"]] = message["atoms"]
        elif message["type"] in _LATEST_TYPES:
            self._latest[message["voice"], message["type"]] = message
        elif message["type"] in _HISTORY_TYPES:
            self._histories[message["voice"]].append(message)
            if message["type"] == "done":
                self._latest.pop((message["voice"], "planned"), None)

    def greeting(self) -> list[Message]:
        voices = {"type": "voices", "names": list(self._controls), "controls": self._controls}
        past = sorted(chain(*self._histories.values(), self._latest.values()), key=itemgetter("time"))
        return [self._catalogue, voices, *self._of_the_engine.values(), *self._receipts, *past]

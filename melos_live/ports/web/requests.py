"""This module carries out what the pages ask, and tells them what was received and what has sounded."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from melos_live.errors import InputError
from melos_live.live.controls.table import EVERY_VOICE
from melos_live.live.voice.draft import Draft
from melos_live.ports.web.messages import RECEIPTS_KEPT, Message

if TYPE_CHECKING:
    from melos_live.live.engine import Engine

ORIGIN = "web"
_BOXES_KEPT = 64


@dataclass(slots=True)
class _Box:
    """A box is a page's text that is said while it is written, with a draft for each voice that says it."""

    said: str
    version: int = -1
    drafts: dict[str, Draft] = field(default_factory=dict)


class Requests:
    """This obeys requests that `Browsers` has checked. One with an `id` is obeyed once and gets a receipt."""

    def __init__(self, engine: "Engine") -> None:
        self._engine = engine
        self._taken: dict[str, bool] = {}
        self._boxes: dict[str, _Box] = {}

    def obey(self, request: Message) -> Message | None:
        if (ticket := request.get("id")) is None:
            self._carry_out(request)
            return None
        if ticket not in self._taken:
            _keep(self._taken, ticket, self._carry_out(request), RECEIPTS_KEPT)
        return {"type": "received", "voice": "", "id": ticket, "taken": self._taken[ticket]}

    def sounded(self) -> Iterator[Message]:
        """Gives, for each box that has moved on, the start of its text that all its voices have said."""
        for name, box in self._boxes.items():
            said = min((draft.said for draft in box.drafts.values()), key=len, default=box.said)
            if said != box.said:
                box.said = said
                yield {"type": "said", "voice": "", "box": name, "text": said}

    def _carry_out(self, request: Message) -> bool:
        if "send" in request:
            return self._engine.send(*request["send"], origin=ORIGIN)
        return self._write(*request["write"]) if "write" in request else True

    def _write(self, voice: str, text: str, name: str, version: int, said: str, ends: bool) -> bool:
        engine, box = self._engine, self._boxes.pop(name, None) or _Box(said)
        _keep(self._boxes, name, box, _BOXES_KEPT)
        if version <= box.version:
            return False  # It was held up in a connection that the page has given up.
        box.version = version
        everyone = [it for it in engine.voices if not engine.settings(it).part]
        box.drafts = {
            each: box.drafts.get(each) or Draft(box.said)
            for each in (everyone if voice == EVERY_VOICE else [voice])
        }
        try:
            for each, draft in box.drafts.items():
                engine.write(draft, text, each)
        except InputError as error:
            engine.report(str(error))
            return False
        if ends:
            box.drafts = {}
        return not ends or engine.send(voice, "flush", origin=ORIGIN)


def _keep(latest: dict[str, Any], key: str, value: object, most: int) -> None:
    latest[key] = value
    if len(latest) > most:
        del latest[next(iter(latest))]

"""What the engine asks of a way out."""

from collections.abc import Callable
from typing import Protocol

from melos_live.live.events import Event
from melos_live.score import Syllable

# Makes the sound of one voice's phrase, in a language and a timbre, and calls back when it has.
Renderer = Callable[[str, tuple[Syllable, ...], str, str | None, Callable[[], None]], None]


class Port(Protocol):
    """A port opens and closes itself, and receives events between `Engine.attach` and `Engine.detach`.

    If it has a method `prepare_event`, that is shown an onset's events shortly before. They may not come.
    """

    @property
    def ahead(self) -> float:
        """Seconds before `event.time` at which it wants the music; negative for after. Read on `attach`.

        What was sent cannot be taken back, so the whole engine answers later by the largest of these.
        """

    def handle(self, event: Event) -> None:
        """Called in mid-note on the thread that keeps time: never block, nor send to the engine from here.

        An exception is reported, and the other ports go on.
        """

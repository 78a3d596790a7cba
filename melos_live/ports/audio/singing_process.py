"""This process loads one slow sound and makes its notes, so that the process that feeds the card never waits.

It answers a numbered note with that number, the samples, any ending and how early they are; an order with its
number; and it sends lines for the user as strings.
"""

import threading
from functools import partial

from melos_live.errors import MelosError
from melos_live.live import events
from melos_live.ports.audio.messages import PhraseOrder, is_stale
from melos_live.ports.audio.player import LocalSingers
from melos_live.processes.child import Parent, run_child
from melos_live.sound.source.library import TapeLibrary
from melos_live.sound.source.tape import Tape
from melos_live.sound.timing import TimedVoice

# A phrase may take this many seconds to make, and this many more for each second that it lasts.
_PHRASE_LIMIT, _PHRASE_LIMIT_A_SECOND = 30.0, 10.0
_UNPACKING = 0.5  # Seconds for which a note waits for a compressed recording.


class _PhraseMaker:
    """This makes ordered phrases in a thread, so that notes are handed out meanwhile."""

    def __init__(self, parent: Parent) -> None:
        self._parent = parent
        self._waiting: dict[str, tuple[PhraseOrder, TimedVoice]] = {}
        self._changed = threading.Condition()
        threading.Thread(target=self._work, daemon=True).start()

    def add(self, order: PhraseOrder, voice: TimedVoice) -> None:
        """It takes the place of any order of that voice that has not been begun."""
        with self._changed:
            self._waiting[order.voice] = order, voice
            self._changed.notify()

    def _work(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting)
                order, voice = self._waiting.pop(next(iter(self._waiting)))
            seconds = sum(note.duration for note in order.notes)
            try:
                with self._parent.deadline(_PHRASE_LIMIT + _PHRASE_LIMIT_A_SECOND * seconds):
                    notice = voice.prepare(order.notes, order.language, order.timbre, order.timing)
            except Exception as error:  # The light voice says this phrase, and the show goes on.
                cause = str(error) if isinstance(error, MelosError) else f"{type(error).__name__}."
                notice = (
                    f"The {order.sound} voice failed on a phrase, which the light voice says instead: {cause}"
                )
            if notice:
                self._parent.send(notice)
            self._parent.send(order.number)


def _open_tape(name: str) -> Tape:
    from melos_live.formats.audio.tape_file import open_file_tape
    from melos_live.ports.microphone.memory import PREFIX, open_microphone_tape

    return open_microphone_tape(name) if name.startswith(PREFIX) else open_file_tape(name, _UNPACKING)


def _work(parent: Parent, setup: tuple[str, int, dict[str, float]]) -> None:
    (sound, rate, entries), tapes = setup, TapeLibrary(_open_tape)
    for name, second in entries.items():
        tapes.wind(name, second)
    singers, phrases = LocalSingers(sound, rate, lambda: tapes), _PhraseMaker(parent)

    def answer(number: int, *samples: object) -> None:
        parent.send((number, *samples))

    parent.send("ready")
    while True:
        match message := parent.receive(0 if tapes.wanted else None):
            case None:
                tapes.work_ahead()
            case (int(number), events.SyllableEvent() as note):
                if is_stale(note):
                    answer(number, None, None, 0)
                else:
                    singers.sing(note, partial(answer, number))
                    while notices := singers.voices[note.voice].notices:
                        parent.send(notices.pop(0))
            case PhraseOrder():
                phrases.add(message, singers.voices[message.voice])
            case _:
                singers.tell(message)


if __name__ == "__main__":
    run_child(_work)

"""This module tells what a microphone hears of the engine's own notes from what a visitor says."""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from melos_live.live.events import Event, ReleaseEvent, SyllableEvent
from melos_live.sound.catalogue import ring_of

_EARLY = 0.2  # Seconds by which consonants may come before their note.
_LATE = 0.5  # Seconds for the way through the sound card, the room and the ear.
_REVERBERATION = 2.0  # Seconds more, with `room`.
_RUNS_ON, _JOINED = 1.0, 0.2  # Seconds more for a sound that has had no pause, and the shortest such pause.
_REMEMBERED = 35.0  # Seconds: longer than any turn.
_PROOF, _MOST_PROOF = 8.0, 24.0  # Seconds of unheard notes.
_SAME_PITCH, _SAME_TUNE = 0.8, 0.6  # Semitones, and the share of a turn's syllables.


@dataclass(slots=True)
class _Note:
    """A note sounds from `start` to `end`, and may be heard for `tail` seconds more."""

    voice: str
    start: float
    end: float
    tail: float
    pitch: float


class Loudspeakers:
    """This takes all that is heard during the engine's notes for those notes.

    The exception is a voice that has proved to be out of the microphone's reach, by playing unheard. Each
    turn that is spoken over it uses up some of that proof. `room` gives that control of a voice.
    """

    def __init__(self, room: Callable[[str], float]) -> None:
        self._room = room
        self._notes: deque[_Note] = deque()
        self._latest: dict[str, _Note] = {}
        self._unheard: dict[str, float] = {}
        self._own_until = -math.inf  # The end of the last syllable that was taken for the engine's.

    def watch(self, event: Event) -> None:
        """Takes each event of the music, as it is made."""
        if isinstance(event, ReleaseEvent) and (note := self._latest.pop(event.voice, None)):
            note.end = min(note.end, event.time)
            unheard = self._unheard.get(note.voice, 0.0) + note.end - note.start
            self._unheard[note.voice] = min(unheard, _MOST_PROOF)
        elif isinstance(event, SyllableEvent) and not event.heard and event.gain:
            tail = _LATE + ring_of(event.sound) + _REVERBERATION * math.sqrt(self._room(event.voice))
            it = event.syllable
            self._latest[event.voice] = _Note(
                event.voice, event.time, event.time + it.duration, tail, it.pitch
            )
            self._notes.append(self._latest[event.voice])
            while self._notes[0].end < event.time - _REMEMBERED:
                self._notes.popleft()

    def forget_proof(self) -> None:
        self._unheard.clear()

    def start_syllable(self, now: float) -> bool:
        """Tells whether a syllable that starts now is the engine's own."""
        longer = _RUNS_ON if now - self._own_until < _JOINED else 0.0
        voices = {it.voice for it in self._notes if it.start - _EARLY <= now <= it.end + it.tail + longer}
        within_reach = [voice for voice in voices if self._unheard.get(voice, 0.0) < _PROOF]
        for voice in within_reach:
            self._unheard.pop(voice, None)
        return bool(within_reach)

    def end_own_syllable(self, time: float) -> None:
        self._own_until = time

    def made_turn(self, syllables: Sequence[tuple[float, float]]) -> bool:
        """Tells whether these times and pitches follow the tune of voices that seemed to be out of reach."""
        voices, alike = set[str](), 0
        for time, pitch in syllables:
            notes = list(self._around(time))
            voices.update(it.voice for it in notes)
            alike += any(abs((pitch - it.pitch + 6) % 12 - 6) < _SAME_PITCH for it in notes)
        is_own = alike > _SAME_TUNE * len(syllables)
        for voice in voices:
            self._unheard[voice] = 0.0 if is_own else max(self._unheard.get(voice, 0.0) - _PROOF, 0.0)
        return is_own

    def _around(self, time: float) -> Iterator[_Note]:
        return (it for it in self._notes if it.start - _EARLY <= time <= it.end + _EARLY)

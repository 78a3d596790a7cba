"""This module turns what the ear tells into calls on a listening voice."""

from dataclasses import replace

from melos_live.hearing.heard import Habits, Onset, Vowel
from melos_live.hearing.turn_taking import SMOOTH
from melos_live.live.voice.heard import HeardSpeech
from melos_live.score import Excerpt, Syllable

_FRAME = 0.01  # Seconds between two pitches.


class Relay:
    """A relay gives each syllable its place on `tape`, and counts for how long its pitch ran smoothly."""

    def __init__(self, ear: HeardSpeech) -> None:
        self._ear, self.tape = ear, ""
        self._pitch, self._smooth = 0.0, 0

    def take(self, heard: object) -> None:
        """A pitch comes as a bare number."""
        match heard:
            case float():
                self._pitch, self._smooth = heard, self._smooth + (abs(heard - self._pitch) < SMOOTH)
                self._ear.pitch(heard)
            case Onset():
                self._smooth = 0
                self._ear.onset(heard.pitch, heard.velocity)
            case Vowel():
                self._ear.vowel(heard.pitch, heard.again)
            case Syllable():
                self._ear.syllable(replace(heard, source=Excerpt(self.tape, heard)), self._smooth * _FRAME)
                if heard.boundary == "major":
                    self._ear.rest(heard.pause)
            case Habits():
                self._ear.speaker(heard.key, heard.range, heard.rate)

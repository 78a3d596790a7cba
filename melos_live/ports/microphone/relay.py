"""This module turns what the ear tells into calls on a listening voice."""

from dataclasses import replace

from melos_live.hearing.heard import Habits, Onset, Voiced, Vowel
from melos_live.live.voice.heard import HeardSpeech
from melos_live.score import Excerpt, Syllable


class Relay:
    """A relay hands what the ear heard to the engine, and gives each syllable its place on `tape`."""

    def __init__(self, ear: HeardSpeech) -> None:
        self._ear, self.tape = ear, ""
        self._voiced = 0.0

    def take(self, heard: object) -> None:
        """A pitch comes as a bare number."""
        match heard:
            case float():
                self._ear.pitch(heard)
            case Onset():
                self._ear.onset(heard.pitch, heard.velocity)
            case Vowel():
                self._ear.vowel(heard.pitch, heard.again)
            case Voiced():
                self._voiced = heard.seconds
            case Syllable():
                self._ear.syllable(replace(heard, source=Excerpt(self.tape, heard)), self._voiced)
                if heard.boundary == "major":
                    self._ear.rest(heard.pause)
            case Habits():
                self._ear.speaker(heard.key, heard.range, heard.rate)

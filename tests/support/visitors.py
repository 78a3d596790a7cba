"""A visitor on the virtual clock, who speaks to the engine as the microphone's port would tell it."""

from dataclasses import replace

from melos_live.live.events import SyllableEvent
from melos_live.score import Excerpt, Syllable

LENGTH = 0.2
SENTENCE = (55.0, 57.0, 56.0, 51.0)


def speak(engine, pitches=SENTENCE, voiced=LENGTH, voice="mic"):
    """One phrase. It returns 0.15 s after its end, which is when the ear knows of that."""
    ear, clock = engine.listener(voice), engine.clock
    for count, pitch in enumerate(pitches, 1):
        pause = 0.15 * (count == len(pitches))
        boundary = "major" if pause else "none"
        heard = Syllable(
            "", "", (0, 0), 0, False, boundary, clock.now(), LENGTH, pause, pitch, (pitch,) * 5, 0.6
        )
        ear.onset(pitch, 0.6)
        clock.advance(LENGTH + pause)
        ear.syllable(replace(heard, source=Excerpt("microphone", heard)), voiced)
    ear.rest(0.15)


def take_turn(engine, pitches=SENTENCE, wait=6.0, words=None):
    """`words` are recognised a second after the speech."""
    speak(engine, pitches)
    if words is not None:
        engine.clock.advance(1.0)
        turns = engine.listener("mic").turns
        turns.give_words(turns.kept[-1], words, "en")
    engine.clock.advance(wait)


def notes_of(heard, voice="main"):
    return [it.syllable for it in heard.of(SyllableEvent) if it.voice == voice and not it.heard]

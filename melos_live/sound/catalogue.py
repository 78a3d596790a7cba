"""The one table of sounds. Options, the show file, the sound card and WAV files all derive from it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Protocol

from melos_live.contour.units import Floats
from melos_live.score import Syllable


class VoiceSound(Protocol):
    """What makes one voice heard."""

    def expect(self, syllables: Iterable[Syllable], languages: Iterable[str]) -> None:
        """What is to come, in place of any earlier forecast, and the language of each."""

    def sing(self, syllable: Syllable) -> Floats:
        """The syllable's samples, which may last a little longer than it does."""


@dataclass(frozen=True, slots=True)
class Sound:
    """`load` does the slow imports, and gives what makes a voice for a sample rate.

    `check` is quick, and raises MelosError if something that it needs is missing. A sound that `speaks` says
    the words. Live, `buffered` seconds are kept in the card, and a syllable may take `computing` to make.
    """

    name: str
    help: str
    load: Callable[[], Callable[[int], VoiceSound]]
    buffered: float
    computing: float
    speaks: bool = False
    check: Callable[[], object] = lambda: None


def _synth() -> Callable[[int], VoiceSound]:
    from melos_live.sound.synth.singer import Singer

    return Singer


def _speech() -> Callable[[int], VoiceSound]:
    from melos_live.sound.speech.voice import SpeakingVoice, warm_up

    warm_up()
    return SpeakingVoice


def _check_speech() -> None:
    from melos_live.hearing.world import load_world

    load_world()


DEFAULT_SOUND = "synth"
SOUNDS = {
    sound.name: sound
    for sound in (
        Sound("synth", "sung vowels", _synth, 0.04, 0.015),
        Sound("speech", "the words, in a light robotic voice", _speech, 0.08, 0.15, True, _check_speech),
    )
}

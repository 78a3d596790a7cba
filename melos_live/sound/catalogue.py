"""This table lists the sounds. The `sound` control, options, the card and WAV files all derive from it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import TYPE_CHECKING, Literal, Protocol

if TYPE_CHECKING:  # The table of controls imports this module, so it must load nothing slow.
    from melos_live.contour.units import Floats
    from melos_live.score import Syllable

DEFAULT_SOUND, OFF = "synth", "off"
LOAD_LIMIT = 120.0  # Seconds that a sound may take to load.
EARLIEST = 0.15  # Seconds by which consonants may come before their note.
NO_SOURCE = "Only a recording has a source, so the light voice (--sound speech) says what is not one."

# What decides when a voice's notes start: nothing but their lengths, a grid, or a player.
Timing = Literal["free", "grid", "tap"]


class VoiceSound(Protocol):
    """A voice sound makes the samples of one voice, syllable by syllable."""

    def expect(self, syllables: Iterable[Syllable], languages: Iterable[str]) -> None:
        """What is to come, in place of any earlier forecast, and the language of each."""

    def prepare(self, phrase: Sequence[Syllable], language: str, timbre: str | None) -> str | None:
        """Does the slow work for a whole phrase, if there is any. Gives what the user should be told."""

    def sing(self, syllable: Syllable, language: str = "") -> Floats:
        """The syllable's samples, which may last a little longer than it does."""


@dataclass(frozen=True, slots=True)
class Sound:
    """A sound is one row of the table.

    `load` does the slow imports, and gives what makes a voice for a sample rate. `check` raises MelosError
    if something that it needs is missing, having tried to fetch it. A sound that `speaks` says the words,
    and one that goes `by_phrase` has to prepare each. If it `plays_tapes`, `load` gives what says a text.

    Live, `buffered` seconds are kept in the card, and a syllable may take `computing` to make. A `slow` sound
    is loaded and made in a process of its own, and its `fallback` plays while it cannot be had.

    One that `sings` has consonants too, but needs no words.
    An instrument's notes `ring` on for so many seconds, and `program` is its General MIDI program, from 0.
    """

    name: str
    help: str
    load: Callable[[], Callable[[int], VoiceSound]]
    buffered: float
    computing: float
    speaks: bool = False
    sings: bool = False
    check: Callable[[], object] = lambda: None
    by_phrase: bool = False
    slow: bool = False
    fallback: str = DEFAULT_SOUND
    plays_tapes: bool = False
    ring: float = 0.0
    program: int | None = None


def _synth() -> Callable[[int], VoiceSound]:
    from melos_live.sound.synth.singer import Singer

    return Singer


def _instrument(name: str, help: str, ring: float, program: int) -> Sound:
    def load() -> Callable[[int], VoiceSound]:
        from melos_live.sound.instruments.instrument import Instrument

        return partial(Instrument, name)

    return Sound(name, help, load, buffered=0.04, computing=0.015, ring=ring, program=program)


def _speech() -> Callable[[int], VoiceSound]:
    from melos_live.sound.speech.voice import SpeakingVoice, warm_up

    warm_up()
    return SpeakingVoice


def _check_speech() -> None:
    from melos_live.hearing.world import load_world

    load_world()


@cache
def _natural() -> Callable[[int], VoiceSound]:
    from melos_live.sound.natural.files import check_fetched
    from melos_live.sound.natural.model import Kokoro
    from melos_live.sound.natural.timbres import Timbres
    from melos_live.sound.natural.voice import NaturalVoice

    check_fetched()
    _speech()
    kokoro = Kokoro()
    return partial(NaturalVoice, kokoro, Timbres(kokoro))


def _check_natural() -> None:
    from melos_live.sound.natural.files import fetch
    from melos_live.text.languages import natural_timbres

    _check_speech()
    fetch(natural_timbres())


SOUNDS = {
    sound.name: sound
    for sound in (
        Sound("synth", "a singing voice", _synth, buffered=0.04, computing=0.015, sings=True),
        Sound(
            "speech",
            "the words, in a light robotic voice",
            _speech,
            buffered=0.08,
            computing=0.15,
            speaks=True,
            check=_check_speech,
            slow=True,
        ),
        Sound(
            "natural",
            "the words, in a human voice",
            _natural,
            buffered=0.1,
            computing=0.15,
            speaks=True,
            check=_check_natural,
            by_phrase=True,
            slow=True,
            fallback="speech",
        ),
        Sound(
            "source",
            "a recording's own voice",
            _speech,
            buffered=0.08,
            computing=0.15,
            speaks=True,
            check=_check_speech,
            slow=True,
            plays_tapes=True,
        ),
        _instrument("pluck", "a plucked string", ring=0.5, program=24),
        _instrument("bell", "a bell", ring=2.0, program=14),
        _instrument("pad", "a soft, held sound for chords", ring=0.45, program=89),
    )
}


def goes_by_phrase(name: str) -> bool:
    """Whether this value of the `sound` control needs each phrase ordered ahead."""
    return name in SOUNDS and SOUNDS[name].by_phrase


def head_start(name: str, timing: Timing) -> float:
    """The seconds before a note at which this sound may begin, on a card."""
    sound = SOUNDS.get(name)
    return (
        EARLIEST
        if sound and sound.speaks and timing != "tap" and (sound.plays_tapes or timing == "grid")
        else 0.0
    )


def has_consonants(name: str) -> bool:
    """Whether this value of the `sound` control needs to know what comes next, and whether on a grid."""
    return name in SOUNDS and (SOUNDS[name].speaks or SOUNDS[name].sings)


def ring_of(name: str) -> float:
    """The seconds for which this value of the `sound` control rings on. Only an instrument has any."""
    return SOUNDS[name].ring if name in SOUNDS else 0.0


def check_sounds(names: Iterable[str]) -> None:
    """Fetches what these values of the `sound` control need, or raises MelosError."""
    for name in sorted(SOUNDS.keys() & set(names)):
        SOUNDS[name].check()

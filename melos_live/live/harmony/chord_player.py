"""A chord player sounds the chords under its leader's tune, several notes at once."""

from melos_live.live import events
from melos_live.live.clock import Timer
from melos_live.live.harmony.follower import Accompanist
from melos_live.live.materials.material import new_ids
from melos_live.music.harmony.at_once import keyboard_voicing
from melos_live.music.harmony.symbols import Chord
from melos_live.score import Syllable
from melos_live.sound.catalogue import SOUNDS

_VELOCITY = 0.5  # Beneath a tune's.
_ONE_ONSET = 0.02  # Seconds.


def chord_sound(sound: str) -> str:
    """A sound that speaks has only one note, so `pad` stands in for it."""
    return "pad" if sound in SOUNDS and SOUNDS[sound].speaks else sound


class ChordPlayer(Accompanist):
    """A chord player holds each chord for as long as it is expected to last."""

    _chord: Chord | None = None
    _end = 0.0
    _ending = Timer()

    def play(self, chord: Chord | None, when: float, until: float) -> None:
        """Strikes a chord that is new, or whose time has run out."""
        if self.sounding.note and chord == self._chord and when < self._end - _ONE_ONSET:
            return
        is_early, up, compass = when < self._end - 1e-6, self.transpose, self.compass
        self._ending.cancel()
        pitches = chord and keyboard_voicing(chord, compass and (compass[0] - up, compass[1] - up))
        if not (pitches and self.is_in):
            self.sounding.release(when, cut=is_early)
            return
        self._chord, self._end = chord, max(until, when + 2 * _ONE_ONSET)
        low, *others = sorted({min(max(pitch + up, 0.0), 127.0) for pitch in pitches})
        time, length = when + self._dispatch.lead, self._end - when
        note = Syllable(
            "", "", (0, 0), 0, False, "none", time, length, 0.0, low, (low,) * 5, _VELOCITY,
            id=new_ids(), chord=tuple(others),
        )  # fmt: skip
        gain, sound = self.voice.performer.gain(), chord_sound(self.voice.settings.sound)
        start = events.SyllableEvent(self.voice.name, time, note, gain=gain, sound=sound)
        self.sounding.begin(note, [start], when, early=is_early)
        self._owes_done = True
        # A little late, so that a chord that follows at once is joined to this one.
        self._ending = self._clock.call_at(
            self._end + _ONE_ONSET / 4, lambda: self.sounding.release(self._end)
        )

    def silence(self) -> None:
        self._ending.cancel()
        self.sounding.release(self._clock.now(), cut=self._clock.now() < self._end - 1e-6)

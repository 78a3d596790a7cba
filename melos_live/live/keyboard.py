"""A keyboard's keys and sustain pedal act on each voice as its `keys` control says."""

import math
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

from melos_live.live.clock import Clock
from melos_live.live.controls.layers import KEY_PLAYED, KEYS_HELD
from melos_live.live.controls.table import CONTROLS
from melos_live.live.voice.strike import Strike
from melos_live.live.voice.voice import Voice
from melos_live.live.voices import Voices

_ONE_CHORD = 0.05  # Seconds within which different keys are one tap.
_MOST_KEYS = 128  # More can be down only if their releases were lost.

_Key = tuple[int, float]  # Its channel, or 0 if it was sent to the voice by name; and its note.


@dataclass(slots=True)
class _Hand:
    """A hand holds the keys and pedals of one voice. `sustained` keys were let go under a pedal."""

    down: set[_Key] = field(default_factory=set)
    sustained: set[_Key] = field(default_factory=set)
    pedals: set[int] = field(default_factory=set)
    tapped_at: float = -math.inf
    tapped_with: set[_Key] = field(default_factory=set)


class Keyboard:
    """The keyboard routes keys to voices. Channels count from 1, and velocities run to 127, as in MIDI."""

    def __init__(self, voices: Voices, clock: Clock) -> None:
        self._voices, self._clock = voices, clock
        self._hands: WeakKeyDictionary[Voice, _Hand] = WeakKeyDictionary()

    def note(self, channel: int, note: float, velocity: float) -> None:
        """A key is pressed, or with a velocity of 0, let go."""
        for voice in self._played_on(channel) if velocity else list(self._voices.by_name.values()):
            self.note_for(voice, note, velocity, channel)

    def pedal(self, channel: int, down: bool) -> None:
        for voice in list(self._voices.by_name.values()):
            self.pedal_for(voice, down, channel)

    def release_all(self) -> None:
        """Lets go of every key and pedal."""
        for voice in list(self._voices.by_name.values()):
            if hand := self._hands.get(voice):
                del self._hands[voice]
                self._ended(voice, hand.down | hand.sustained)

    def note_for(self, voice: Voice, note: float, velocity: float, channel: int = 0) -> None:
        hand, key = self._hand(voice), (channel, float(note))
        if velocity:
            if len(hand.down) + len(hand.sustained) >= _MOST_KEYS:
                hand.down, hand.sustained = set(), set()
            hand.down.add(key)
            hand.sustained.discard(key)
            self._pressed(voice, key, velocity / 127)
        elif key in hand.down:
            hand.down.remove(key)
            if channel in hand.pedals:
                hand.sustained.add(key)
            else:
                self._ended(voice, {key})

    def pedal_for(self, voice: Voice, down: bool, channel: int = 0) -> None:
        hand = self._hand(voice)
        (hand.pedals.add if down else hand.pedals.discard)(channel)
        ended = {key for key in hand.sustained if key[0] not in hand.pedals}
        hand.sustained -= ended
        self._ended(voice, ended)

    def _hand(self, voice: Voice) -> _Hand:
        return self._hands.setdefault(voice, _Hand())

    def _played_on(self, channel: int) -> list[Voice]:
        """Taps go to the tapping voices on their channel. Harmony is for all but those set to another."""
        voices = self._voices.by_name.values()
        steered = [voice for voice in voices if voice.settings.keys in ("chord", "key")]
        tapping = [voice for voice in voices if voice.settings.waits_for_taps and voice not in steered]
        near = [voice for voice in steered if voice.settings.channel in (None, channel)]
        own = [voice for voice in tapping if self._voices.channel(voice.name) == channel]
        named = any(voice.settings.channel == channel for voice in near + own)
        return near + own if named else (near or steered) + (own or tapping)

    def _pressed(self, voice: Voice, key: _Key, velocity: float) -> None:
        hand, note, now = self._hand(voice), key[1], self._clock.now()
        match voice.settings.keys:
            case "chord":
                self._steer(voice)
            case "key":
                self._voices.set_layer(voice, KEY_PLAYED, {"key": float(CONTROLS["key"].clamp(note))})
            case _ if now - hand.tapped_at < _ONE_CHORD and key not in hand.tapped_with:
                hand.tapped_with.add(key)
            case keys:
                hand.tapped_at, hand.tapped_with = now, {key}
                voice.performer.tap(
                    Strike(velocity, note, held=True) if keys == "notes" else Strike(velocity)
                )

    def _ended(self, voice: Voice, keys: set[_Key]) -> None:
        for _, note in keys:
            voice.performer.let_go(note)
        if keys and voice.settings.keys == "chord":
            self._steer(voice)

    def _steer(self, voice: Voice) -> None:
        hand = self._hand(voice)
        notes = tuple(sorted({note for _, note in hand.down | hand.sustained}))
        self._voices.set_layer(voice, KEYS_HELD, {"chord": notes} if notes else {})

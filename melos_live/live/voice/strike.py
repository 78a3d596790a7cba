"""The key that releases a syllable can change its strength, pitch and length."""

from dataclasses import dataclass, replace

from melos_live.score import Syllable

LONGEST_HOLD = 30.0  # Seconds. A note also ends if the release of its key is lost.
_USUAL = 100 / 127  # A tap of this strength leaves the syllable as loud as it was planned.


@dataclass(frozen=True, slots=True)
class Strike:
    """A strike is a tap. With a `pitch` it is a played note, which lasts while it is `held`."""

    velocity: float | None = None
    pitch: float | None = None
    held: bool = False

    def apply(self, note: Syllable, spoken: Syllable, strength: float) -> Syllable:
        """Gives the note as struck. Below full `strength`, a played note keeps part of the `spoken` glide."""
        if self.velocity is None:
            return note
        if self.pitch is None:
            return replace(note, velocity=min(note.velocity * self.velocity / _USUAL, 1.0))
        glide = (self.pitch + (pitch - spoken.pitch) * (1 - strength) for pitch in spoken.contour)
        return replace(
            note,
            pitch=self.pitch,
            contour=tuple(min(max(pitch, 0.0), 127.0) for pitch in glide),
            notes=(),
            velocity=self.velocity,
            duration=LONGEST_HOLD if self.held else note.duration,
        )

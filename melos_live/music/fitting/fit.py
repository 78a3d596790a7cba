"""A fit is the beat and the key that suit a clip. The process that keeps time imports only this."""

from dataclasses import dataclass

from melos_live.music.scale import Scale

SAMPLE = 256  # Syllables that are looked at. No one beat suits more of them better than another does.


@dataclass(frozen=True, slots=True)
class Fit:
    """A fit has a bar line at `downbeat` seconds of the clip, unless that is a score with its own bars."""

    bpm: float
    downbeat: float | None
    scale: Scale

    def place(self, time: float, bpm: float) -> float:
        """Gives the quarter notes from the downbeat to this time of the clip, at a tempo."""
        return (time - (self.downbeat or 0.0)) * bpm / 60

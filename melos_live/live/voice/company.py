"""A performer tells its company all that it does, so that parts and chords can go with it."""

from collections.abc import Sequence

from melos_live.live import events
from melos_live.live.materials.material import Passage
from melos_live.live.voice.sounding import Sounding
from melos_live.score import Syllable


class Company:
    """This is the company of a voice that plays alone, and so it does nothing."""

    looks_at_other_voices = False

    @property
    def soundings(self) -> Sequence[Sounding]:
        """Gives those whose notes end when the performer's does."""
        return ()

    def hold_back(self, passage: Passage, in_flow: bool) -> bool:
        """Tells whether the passage has to wait for it. It then wakes the performer when it is ready."""
        return False

    def look_ahead(self) -> None:
        """Learns that the coming notes may have changed."""

    def begin(self, note: Syllable, opening: Sequence[events.Event], when: float, early: bool) -> None:
        """Learns that the performer has started this note, with these events."""

    def silence(self) -> None:
        """Learns that the performer was stopped or paused."""

    def tell_done(self) -> None:
        """Learns that the performer has nothing left."""

"""Under `bpm auto` and `scale auto`, the engine takes its tempo and key from a clip that is played."""

from melos_live.live.controls.parsing import AutoTempo
from melos_live.live.controls.table import CONTROLS
from melos_live.live.voice.voice import Voice
from melos_live.music.scale import Scale


class ClipFollowing:
    """This knows which voice leads: the first to play a clip, for as long as it is busy.

    Its tempo and key stay after it has finished, until another clip is played.
    """

    def __init__(self) -> None:
        self._leader: Voice | None = None

    def began(self, voice: Voice) -> None:
        """Learns that the voice has come to a clip with another fit."""
        if not (self._leader and self._leader.busy):
            self._leader = voice

    def tempo(self, otherwise: float) -> AutoTempo:
        """The leader's `tempo` control speeds the beat up along with the clip."""
        if not (self._leader and self._leader.fit):
            return AutoTempo(otherwise)
        return AutoTempo(CONTROLS["bpm"].clamp(self._leader.fit.bpm * self._leader.settings.tempo))

    def scale(self, voice: Voice) -> Scale | None:
        """A voice that has played no clip takes the leader's key."""
        fit = voice.fit or (self._leader.fit if self._leader else None)
        return fit.scale if fit else None

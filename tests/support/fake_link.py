"""A stand-in for Link's library, on the virtual clock. It has a peer, and uses no network."""

import math
from types import SimpleNamespace

from melos_live.ports import link


class FakeLink:
    """It is its own session state. `starts_and_stops` has what the engine told the peer."""

    def __init__(self, clock, bpm):
        self._clock, self.bpm, self._origin = clock, bpm, 0.0
        self.playing, self._started, self.starts_and_stops = False, 0, []

    def peer_plays(self, playing):
        self.playing, self._started = playing, self.clock().micros()

    def clock(self):
        return SimpleNamespace(micros=lambda: round(self._clock.now() * 1e6))

    def captureAppSessionState(self):
        return self

    def commitAppSessionState(self, state):
        pass

    def tempo(self):
        return self.bpm

    def isPlaying(self):
        return self.playing

    def beatAtTime(self, micros, quantum):
        return (micros / 1e6 - self._origin) * self.bpm / 60

    def setTempo(self, bpm, micros):
        self._origin, self.bpm = micros / 1e6 - self.beatAtTime(micros, 4) * 60 / bpm, bpm

    def setIsPlaying(self, playing, micros):
        self.playing, self._started = playing, micros
        self.starts_and_stops.append(playing)

    def requestBeatAtTime(self, beat, micros, quantum):
        """With a peer, the count moves only by whole bars."""
        bars = math.ceil((self.beatAtTime(micros, quantum) - beat) / quantum)
        self._origin += bars * quantum * 60 / self.bpm

    def requestBeatAtStartPlayingTime(self, beat, quantum):
        self.requestBeatAtTime(beat, self._started, quantum)

    def setIsPlayingAndRequestBeatAtTime(self, playing, micros, beat, quantum):
        self.setIsPlaying(playing, micros)
        self.requestBeatAtTime(beat, micros, quantum)


def fake_session(monkeypatch, engine, *, only_follows=False, bpm=120.0):
    """The port, which is still to be entered, and the session that it will join."""
    session = FakeLink(engine.clock, bpm)
    monkeypatch.setattr(link, "_new_link", lambda bpm: session)
    return link.LinkSession(engine, only_follows=only_follows), session

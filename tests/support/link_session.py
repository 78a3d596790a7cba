"""A second Link peer plays with a real `serve --link`, and prints what it saw as JSON.

Run it only through `Namespace`. Its argument is the seconds for which each tempo is measured. With
`--stamped`, an onset's time leaves out how long this process takes to wake. With `--link-follow`, the engine
only follows start and stop, and begins in the scene `slow` of the file that is given in place of the seconds.
"""

import json
import sys
import time
from contextlib import closing

from tests.support.melos import Server
from tests.support.namespace import check_isolated
from tests.support.osc import OscReceiver
from tests.support.waiting import wait_for

STEPS, METER = 2, 4
TEXT = "It was the best of times, it was the worst of times, it was the age of wisdom."
SYLLABLE = "/melos/main/syllable"


class LinkPeer:
    def __init__(self, bpm):
        check_isolated()
        from link import Link

        self.link = Link(bpm)
        self.link.startStopSyncEnabled = self.link.enabled = True

    @property
    def state(self):
        return self.link.captureAppSessionState()

    def micros(self, wall_time):
        """Of several readings of both clocks, the quickest is the one that nothing interrupted."""
        readings = [(time.time(), self.link.clock().micros(), time.time()) for _ in range(5)]
        before, micros, after = min(readings, key=lambda it: it[2] - it[0])
        return micros + round((wall_time - (before + after) / 2) * 1e6)

    def change(self, method, value):
        state = self.state
        getattr(state, method)(value, self.link.clock().micros())
        self.link.commitAppSessionState(state)

    def error(self, onset, unit):
        """Seconds from the nearest multiple of `unit` beats."""
        beat = self.state.beatAtTime(self.micros(onset.time), METER)
        return (beat - round(beat / unit) * unit) * 60 / self.state.tempo()


def errors_during(seconds, peer, osc):
    before = len(osc.at(SYLLABLE))
    time.sleep(seconds)
    return [peer.error(onset, 1 / STEPS) for onset in osc.wait(SYLLABLE, before + 5)[before:]]


def bpm_of(server):
    count = len(server.osc.at("/melos/main/state/bpm"))
    server.send("/melos/state")
    return server.osc.wait("/melos/main/state/bpm", count + 1)[-1].args[0]


def session(seconds, peer, server):
    osc, seen = server.osc, {}
    wait_for(lambda: bpm_of(server) == 97, "the peer's tempo to be taken")
    server.send("/melos/say", TEXT)
    seen["from the bar"] = peer.error(osc.wait(SYLLABLE)[0], METER)
    wait_for(lambda: peer.state.isPlaying(), "the text to start the peer")
    seen["steady"] = errors_during(seconds, peer, osc)
    peer.change("setTempo", 133.0)
    seen["after the peer's change"] = errors_during(seconds, peer, osc)
    seen["bpm"] = bpm_of(server)
    server.send("/melos/bpm", 108.0)
    wait_for(lambda: abs(peer.state.tempo() - 108) < 0.01, "the engine's tempo to reach the peer")
    seen["after the engine's change"] = errors_during(seconds, peer, osc)

    peer.change("setIsPlaying", False)
    # Not just any such message: the answer to `state` has a `paused 0` in it.
    wait_for(lambda: osc.at("/melos/main/paused")[-1].args[0], "the peer's stop to pause the voice")
    count = len(osc.at(SYLLABLE))
    time.sleep(1)
    seen["while stopped"] = len(osc.at(SYLLABLE)) - count
    peer.change("setIsPlaying", True)
    seen["from the bar, after a stop"] = peer.error(osc.wait(SYLLABLE, count + 1)[count], METER)
    server.send("/melos/pause")
    wait_for(lambda: not peer.state.isPlaying(), "pause to stop the peer")
    server.send("/melos/resume")
    wait_for(lambda: peer.state.isPlaying(), "resume to start the peer")
    seen["exit status"] = server.close()
    time.sleep(0.3)
    seen["plays on"] = peer.state.isPlaying()
    return seen | {"errors": server.errors}


def following(peer, server):
    osc = server.osc
    wait_for(lambda: bpm_of(server) == 97, "the peer's tempo to be taken")
    server.send("/melos/say", TEXT)
    osc.wait(SYLLABLE, 3)
    seen = {"started the peer": peer.state.isPlaying()}
    peer.change("setIsPlaying", True)
    osc.wait(SYLLABLE, len(osc.at(SYLLABLE)) + 3)
    peer.change("setIsPlaying", False)
    wait_for(lambda: osc.at("/melos/main/paused")[-1].args[0], "the peer's stop to pause the voice")
    peer.change("setIsPlaying", True)
    osc.wait(SYLLABLE, len(osc.at(SYLLABLE)) + 1)
    server.send("/melos/panic")
    server.send("/melos/recall", "slow")
    seen["bpm"] = bpm_of(server)
    time.sleep(0.3)
    return seen | {"plays on": peer.state.isPlaying(), "tempo": peer.state.tempo(), "errors": server.errors}


if __name__ == "__main__":
    peer = LinkPeer(97.0)
    time.sleep(0.6)  # Of two sessions that meet, the clearly older one sets the tempo.
    follows = "--link-follow" in sys.argv
    options = ("--link-follow", "--scenes", sys.argv[1], "--scene", "slow") if follows else ("--link",)
    options += ("--grid", STEPS, "--launch", "bar", "--loop", "--lang", "en", "--seed", 1)
    osc = OscReceiver(stamped="--stamped" in sys.argv)
    with closing(osc), closing(Server(osc, *options)) as server:
        print(json.dumps(following(peer, server) if follows else session(float(sys.argv[1]), peer, server)))

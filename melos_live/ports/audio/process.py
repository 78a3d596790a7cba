"""The process that turns events into sound."""

import time
from collections import defaultdict

from melos_live.formats.show.values import Audio
from melos_live.live import events
from melos_live.ports.audio.devices import open_output
from melos_live.ports.audio.playback import Playback
from melos_live.processes.child import Parent, run_child
from melos_live.sound.catalogue import SOUNDS, VoiceSound
from melos_live.sound.synth.singer import RELEASE

_STALE = 0.25


def _work(parent: Parent, audio: Audio) -> None:
    sound = SOUNDS[audio.sound]
    new_voice = sound.load()
    playback = Playback(open_output(audio.device, sound.buffered), sound.buffered)
    voices: dict[str, VoiceSound] = defaultdict(lambda: new_voice(playback.rate))
    parent.send(playback.latency + sound.computing)
    try:
        while True:
            _play(parent.receive(0.5), voices, playback)
            playback.check()
    except EOFError:
        time.sleep(RELEASE)
        playback.cut(None, time.perf_counter())
        time.sleep(playback.latency + RELEASE)
        playback.close()


def _play(event: events.Event | None, voices: dict[str, VoiceSound], playback: Playback) -> None:
    match event:
        case events.SyllableEvent(syllable=syllable) if time.perf_counter() < event.time + _STALE:
            playback.add(event.voice, event.time, syllable.duration, voices[event.voice].sing(syllable))
        case events.PlannedEvent():
            voices[event.voice].expect(event.syllables, event.languages)
        case events.ReleaseEvent():
            playback.cut(event.voice, event.time)
        case events.PanicEvent():
            playback.cut(None, time.perf_counter())
        case events.VoicesEvent():
            for name in voices.keys() - set(event.names):
                del voices[name]
                playback.forget(name)


if __name__ == "__main__":
    run_child(_work)

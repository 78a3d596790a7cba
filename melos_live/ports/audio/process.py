"""The process that turns events into sound."""

import time
from pathlib import Path

from melos_live.formats.show.values import Audio
from melos_live.live import events
from melos_live.ports.audio.devices import open_output
from melos_live.ports.audio.playback import Playback
from melos_live.ports.audio.player import Player
from melos_live.ports.audio.recording import SoundRecording
from melos_live.ports.audio.rendering import PhraseOrder, PhraseRenderer
from melos_live.processes.child import Parent, run_child
from melos_live.sound.catalogue import SOUNDS
from melos_live.sound.synth.singer import RELEASE

_STALE = 0.25


def _work(parent: Parent, audio: Audio) -> None:
    sound = SOUNDS[audio.sound]
    new_voice = sound.load()
    playback = Playback(open_output(audio.device, sound.buffered), sound.buffered)
    player = Player(new_voice, playback)
    renderer = PhraseRenderer(parent.send)
    parent.send(playback.latency + sound.computing)
    try:
        while True:
            match message := parent.receive(0.5):
                case events.SyllableEvent() if time.perf_counter() > message.time + _STALE:
                    pass
                case events.Event():
                    player.play(message)
                case PhraseOrder():
                    renderer.add(message, player.voices[message.voice])
                case (Path() | None as path, float(when)):
                    _record(parent, playback, path, playback.sample_at(when))
            playback.check()
    except EOFError:
        time.sleep(RELEASE)
        playback.cut(None, time.perf_counter())
        time.sleep(playback.latency + RELEASE)
        playback.close()
    finally:
        if playback.recording:
            playback.recording.close()


def _record(parent: Parent, playback: Playback, path: Path | None, sample: int) -> None:
    if playback.recording and path:
        playback.recording.close()
    elif playback.recording:
        playback.recording.end = sample
    if path:
        playback.recording = SoundRecording(path, playback.rate, sample, parent.send)


if __name__ == "__main__":
    run_child(_work)

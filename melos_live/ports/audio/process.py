"""This process plays the engine's events on the sound card."""

import asyncio
import time
from contextlib import nullcontext, suppress

from melos_live.live import events
from melos_live.ports.audio.broadcast import NoCard
from melos_live.ports.audio.devices import open_output
from melos_live.ports.audio.messages import (
    BROWSER_LATENCY,
    Broadcast,
    LoadSound,
    PhraseOrder,
    Record,
    is_stale,
)
from melos_live.ports.audio.playback import Playback
from melos_live.ports.audio.player import Player
from melos_live.ports.audio.queued_stream import QueuedStream
from melos_live.ports.audio.recording import SoundRecording
from melos_live.ports.audio.sounds import LiveSounds
from melos_live.processes.child import Parent, run_child
from melos_live.processes.priority import real_time
from melos_live.sound.catalogue import DEFAULT_SOUND, SOUNDS
from melos_live.sound.synth.singer import RELEASE

_CHECK_EVERY = 0.5  # Seconds without a message, after which the card is looked at all the same.


async def _work(
    parent: Parent,
    device: str | None,
    speakers: int | None,
    first_sounds: set[str],
    has_card: bool,
    tapes: dict[str, float],
) -> None:
    buffered = max(SOUNDS[name].buffered for name in {DEFAULT_SOUND, *first_sounds})
    stream = open_output(device, buffered, speakers or 2) if has_card else NoCard(BROWSER_LATENCY)
    playback = Playback(stream, buffered, speakers)
    early: list[int | str] | None = []  # The first message has to be the one that says it is ready.

    def answer(message: int | str) -> None:
        (parent.send if early is None else early.append)(message)

    if has_card and speakers and (channels := playback.mixer.channels) < speakers:
        answer(
            f"The audio device has {channels} of the {speakers} channels that speakers asks for, "
            "so the sound is folded down. Choose another with --audio-device."
        )
    sounds = LiveSounds(playback.mixer.rate, answer, tapes)
    try:
        for name in first_sounds:
            sounds.load(name)
        while not await sounds.loaded_within(0.1):
            parent.receive(0)  # It raises once the engine has gone.
        for message in (playback.latency, *(early or ())):
            parent.send(message)
        early = None
        # The driver then waits for the interpreter, so no thread that holds it may be kept from a core.
        with real_time() if isinstance(stream, QueuedStream) else nullcontext():
            await _play(parent, playback, sounds)
    except EOFError:
        await asyncio.sleep(RELEASE)
        playback.mixer.cut(None, time.perf_counter())
        await asyncio.sleep(playback.latency + playback.broadcaster.order.early + RELEASE)
        playback.close()
    finally:
        if playback.recording:
            playback.recording.close()
        await sounds.close()


async def _play(parent: Parent, playback: Playback, sounds: LiveSounds) -> None:
    player, loop, arrived = Player(sounds, playback.mixer), asyncio.get_running_loop(), asyncio.Event()

    def wake() -> None:
        with suppress(RuntimeError):  # The loop has closed.
            loop.call_soon_threadsafe(arrived.set)

    parent.on_arrival = wake
    while True:
        arrived.clear()
        playback.check()
        match message := parent.receive(0):
            case None:
                checking = loop.call_later(_CHECK_EVERY, arrived.set)
                await arrived.wait()
                checking.cancel()
                continue
            case events.SyllableEvent() if is_stale(message):
                pass
            case events.Event():
                player.play(message)
            case LoadSound():
                sounds.load(message.sound)
            case PhraseOrder():
                sounds.order(message)
            case Broadcast():
                playback.broadcaster.order = message
            case Record():
                _record(parent, playback, message)
        await asyncio.sleep(0)  # Notes from the slow sounds come in meanwhile.


def _record(parent: Parent, playback: Playback, wish: Record) -> None:
    mixer = playback.mixer
    sample = mixer.sample_at(wish.when)
    if playback.recording and wish.path:
        playback.recording.close()
    elif playback.recording:
        playback.recording.end = sample
    if wish.path:
        playback.recording = SoundRecording(wish.path, mixer.rate, sample, parent.send, mixer.channels)


if __name__ == "__main__":
    run_child(lambda parent, setup: asyncio.run(_work(parent, *setup)))

"""This process takes in sound and analyses it, away from the one that keeps time."""

import queue
import sys
import time
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import InputError, MelosError
from melos_live.formats.audio import Downmix, audio_blocks, audio_length
from melos_live.hearing.heard import Ended, Pitch, Trouble
from melos_live.hearing.listener import Listener
from melos_live.hearing.spectra import STEP
from melos_live.ports.audio.devices import find_device, load_sounddevice
from melos_live.ports.microphone.memory import MicrophoneMemory
from melos_live.processes.child import Parent, run_child

_GONE_SECONDS = 3.0  # A device that delivers no sound for this long has gone.
_STALL_SECONDS = 0.5  # Further behind than this, it skips and does not catch up in a burst.
_STEPS_PER_READ, _STEPS_BETWEEN_CHECKS = 20, 5
_DENIED = (
    "The microphone gives pure silence. If it is not muted, let the terminal use it in "
    "System Settings, Privacy & Security, Microphone."
)


class _BlockQueue:
    """This queues the blocks of sound that a device delivers.

    Waking costs more than the analysis, so while the listener is `idle` they are queued in pairs.
    """

    def __init__(self) -> None:
        self.idle = False
        self.queue: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._held = b""

    def take(self, block: bytes, *_: object) -> None:
        if self.idle and not self._held:
            self._held = block[:]
        else:
            self.queue.put(self._held + block[:])
            self._held = b""


def _work(parent: Parent, setup: tuple[str | None, Path | None]) -> None:
    device, file = setup
    arrivals = _BlockQueue()
    source, rate, blocks = _play_file(file) if file else _open_device(device, arrivals)
    if not file and sys.platform == "darwin":
        blocks = _warn_of_silence(blocks, rate, lambda: parent.send([Trouble(_DENIED)]))
    listener, memory, problem = Listener(rate), MicrophoneMemory(rate), None
    parent.send((source, memory.tape))
    try:
        for count, block in enumerate(blocks):
            memory.add(block)
            if heard := listener.push(block):
                # A pitch goes as a bare number, which takes far less to pickle.
                parent.send([each.pitch if isinstance(each, Pitch) else each for each in heard])
            arrivals.idle = listener.idle
            # Receiving raises once the engine has gone.
            if not count % _STEPS_BETWEEN_CHECKS and (wanted := parent.receive(0)) is not None:
                memory.keep(wanted)
    except InputError as error:
        problem = str(error)
    parent.send([*listener.finish(), Ended(problem)])
    while True:  # What was heard may still be played.
        parent.receive()


def _warn_of_silence(blocks: Iterator[Floats], rate: int, warn: Callable[[], None]) -> Iterator[Floats]:
    """Warns of pure silence, which is what macOS delivers to a program that may not use the microphone."""
    silent = 0
    for block in blocks:
        yield block
        if block.any():
            break
        if (silent := silent + len(block)) >= _GONE_SECONDS * rate:
            warn()
            break
    yield from blocks


def _play_file(path: Path) -> tuple[str, int, Iterator[Floats]]:
    rate = audio_length(path)[1]
    blocks = audio_blocks(path, seconds=_STEPS_PER_READ * STEP)
    first = next(blocks)  # A file with no sound in it is refused before the start.
    # At 22.05 kHz a step is no whole number of samples, and equal pieces would drift from the frames.
    edges = np.round(np.arange(1, _STEPS_PER_READ) * STEP * rate).astype(int)

    def paced() -> Iterator[Floats]:
        due = time.perf_counter()
        for block in chain([first], blocks, [np.zeros(edges[2])]):
            for piece in np.split(block, edges[edges < len(block)]):
                due += len(piece) / rate
                if (early := due - time.perf_counter()) < -_STALL_SECONDS:
                    due -= early
                time.sleep(max(early, 0.0))
                yield piece

    return str(path), rate, paced()


def _open_device(wanted: str | None, arrivals: _BlockQueue) -> tuple[str, int, Iterator[Floats]]:
    sounddevice = load_sounddevice(wanted)
    device = find_device(wanted, "input")
    rate, channels = round(device["default_samplerate"]), min(device["max_input_channels"], 2)
    try:
        stream = sounddevice.RawInputStream(
            device=device["index"],
            samplerate=rate,
            channels=channels,
            dtype="float32",
            blocksize=round(rate * STEP),
            latency="low",
            callback=arrivals.take,
        )
        stream.start()
    except sounddevice.PortAudioError as error:
        raise MelosError(
            f"Cannot open the microphone {device['name']!r}: {error}. Choose another."
        ) from error

    def delivered() -> Iterator[Floats]:
        mixer, waited = Downmix(), 0.0
        # Short waits are counted, since one long one would run out while the computer sleeps.
        while waited == 0 or (waited < _GONE_SECONDS and stream.active):
            try:
                block, waited = arrivals.queue.get(timeout=_STALL_SECONDS), 0.0
            except queue.Empty:
                waited += _STALL_SECONDS
                yield np.zeros(round(rate * _STALL_SECONDS))  # The silence ends the note.
                continue
            if arrivals.queue.qsize() * STEP < _STALL_SECONDS:
                yield mixer.mono(np.frombuffer(block, np.float32).astype(float).reshape(-1, channels))
        raise MelosError("The microphone has gone. Plug it in again.")

    return device["name"], rate, delivered()


if __name__ == "__main__":
    run_child(_work)

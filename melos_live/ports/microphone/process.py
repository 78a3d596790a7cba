"""The process that takes in sound and analyses it, away from the one that keeps time."""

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
from melos_live.processes.child import Parent, run_child

_GONE = 3.0  # seconds with no sound delivered
_STALL = 0.5  # seconds behind, beyond which it does not catch up in a burst
_STEPS_READ, _STEPS_UNASKED = 20, 5
_DENIED = (
    "The microphone gives pure silence. If it is not muted, let the terminal use it in "
    "System Settings, Privacy & Security, Microphone."
)


class _Arrivals:
    """A device's blocks. Waking costs more than the work, so while the ear is `idle` they come in pairs."""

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
    arrivals = _Arrivals()
    source, rate, blocks = _play_file(file) if file else _open_device(device, arrivals)
    if not file and sys.platform == "darwin":
        blocks = _watched(blocks, rate, lambda: parent.send([Trouble(_DENIED)]))
    listener, problem = Listener(rate), None
    parent.send(source)
    try:
        for count, block in enumerate(blocks):
            if heard := listener.push(block):
                # A pitch goes as a bare number, which takes far less to pickle.
                parent.send([each.pitch if isinstance(each, Pitch) else each for each in heard])
            arrivals.idle = listener.idle
            if not count % _STEPS_UNASKED:
                parent.receive(0)  # raises once the engine has gone
    except InputError as error:
        problem = str(error)
    parent.send([*listener.finish(), Ended(problem)])
    parent.receive()


def _watched(blocks: Iterator[Floats], rate: int, warn: Callable[[], None]) -> Iterator[Floats]:
    """Where it has no leave to listen, macOS opens the microphone all the same, and delivers zeros."""
    silent = 0
    for block in blocks:
        yield block
        if block.any():
            break
        if (silent := silent + len(block)) >= _GONE * rate:
            warn()
            break
    yield from blocks


def _play_file(path: Path) -> tuple[str, int, Iterator[Floats]]:
    rate = audio_length(path)[1]
    blocks = audio_blocks(path, seconds=_STEPS_READ * STEP)
    first = next(blocks)  # a file with no sound in it is refused before the start
    # At 22.05 kHz a step is no whole number of samples, and equal pieces would drift from the frames.
    edges = np.round(np.arange(1, _STEPS_READ) * STEP * rate).astype(int)

    def paced() -> Iterator[Floats]:
        due = time.perf_counter()
        for block in chain([first], blocks, [np.zeros(edges[2])]):
            for piece in np.split(block, edges[edges < len(block)]):
                due += len(piece) / rate
                if (early := due - time.perf_counter()) < -_STALL:
                    due -= early
                time.sleep(max(early, 0.0))
                yield piece

    return str(path), rate, paced()


def _open_device(wanted: str | None, arrivals: _Arrivals) -> tuple[str, int, Iterator[Floats]]:
    sounddevice = load_sounddevice()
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
        # Short waits, counted: one long one would run out while the computer sleeps.
        while waited == 0 or (waited < _GONE and stream.active):
            try:
                block, waited = arrivals.queue.get(timeout=_STALL), 0.0
            except queue.Empty:
                waited += _STALL
                yield np.zeros(round(rate * _STALL))  # ends the note
                continue
            if arrivals.queue.qsize() * STEP < _STALL:
                yield mixer.mono(np.frombuffer(block, np.float32).astype(float).reshape(-1, channels))
        raise MelosError("The microphone has gone. Plug it in again.")

    return device["name"], rate, delivered()


if __name__ == "__main__":
    run_child(_work)

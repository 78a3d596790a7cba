"""The process that takes in sound and analyses it, away from the one that keeps time."""

import queue
import sys
import time
from collections.abc import Callable, Iterator
from itertools import chain, islice
from pathlib import Path

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import InputError, MelosError
from melos_live.formats.audio import Downmix, audio_blocks, audio_length
from melos_live.hearing.heard import Ended, Trouble
from melos_live.hearing.listener import Listener
from melos_live.hearing.spectra import STEP
from melos_live.ports.audio.devices import find_device, load_sounddevice
from melos_live.processes.child import Parent, run_child

_GONE = 3.0  # seconds with no sound delivered
_STALL = 0.5  # seconds behind, beyond which it does not catch up in a burst
_STEPS_READ = 20
_DENIED = (
    "The microphone gives pure silence. If it is not muted, let the terminal use it in "
    "System Settings, Privacy & Security, Microphone."
)


def _work(parent: Parent, setup: tuple[str | None, Path | None]) -> None:
    device, file = setup
    source, rate, blocks = _play_file(file) if file else _open_device(device)
    if not file and sys.platform == "darwin":
        blocks = _watched(blocks, lambda: parent.send([Trouble(_DENIED)]))
    listener, problem = Listener(rate), None
    parent.send(source)
    try:
        for block in blocks:
            if heard := listener.push(block):
                parent.send(heard)
            parent.receive(0)  # raises once the engine has gone
    except InputError as error:
        problem = str(error)
    parent.send([*listener.finish(), Ended(problem)])
    parent.receive()


def _watched(blocks: Iterator[Floats], warn: Callable[[], None]) -> Iterator[Floats]:
    """Where it has no leave to listen, macOS opens the microphone all the same, and delivers zeros."""
    for block in islice(blocks, round(_GONE / STEP)):
        yield block
        if block.any():
            break
    else:
        warn()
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


def _open_device(wanted: str | None) -> tuple[str, int, Iterator[Floats]]:
    sounddevice = load_sounddevice()
    device = find_device(wanted, "input")
    rate = round(device["default_samplerate"])
    arrivals: queue.SimpleQueue[Floats] = queue.SimpleQueue()
    try:
        stream = sounddevice.InputStream(
            device=device["index"],
            samplerate=rate,
            channels=min(device["max_input_channels"], 2),
            blocksize=round(rate * STEP),
            latency="low",
            callback=lambda block, *_: arrivals.put(block.astype(np.float64)),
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
                block, waited = arrivals.get(timeout=_STALL), 0.0
            except queue.Empty:
                waited += _STALL
                yield np.zeros(round(rate * _STALL))  # ends the note
                continue
            if arrivals.qsize() * STEP < _STALL:
                yield mixer.mono(block)
        raise MelosError("The microphone has gone. Plug it in again.")

    return device["name"], rate, delivered()


if __name__ == "__main__":
    run_child(_work)

"""This plays a made-up sentence through JACK for each line on its input."""

import sys

import numpy as np
import sounddevice

from tests.hearing.voices import babble

if __name__ == "__main__":
    sentence = babble(48000, phrases=(7,))[0].astype(np.float32)
    left = sentence[:0]

    def fill(out, frames, *_):
        global left
        block, left = left[:frames], left[frames:]
        out[:, 0] = np.pad(block, (0, frames - len(block)))

    with sounddevice.OutputStream(48000, device="system", channels=1, callback=fill):
        print("ready", flush=True)
        for _ in sys.stdin:
            left = sentence

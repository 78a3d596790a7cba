"""The built-in speaking voice stands in here for a person whose words are to be recognised."""

import numpy as np
import soundfile

import melos_live
from melos_live.sound.offline import sound_blocks

RATE = 16_000


def spoken(text, lang="en"):
    plan = melos_live.plan(text, lang=lang, seed=1, variation=0, tempo=0.9, key=48)
    return np.concatenate(list(sound_blocks(plan, RATE, "speech")))


def recording(path, *parts):
    """Writes the parts one after another. A number is so many seconds of silence."""
    sounds = [np.zeros(round(it * RATE)) if np.isscalar(it) else it for it in parts]
    soundfile.write(path, np.concatenate(sounds), RATE)
    return path

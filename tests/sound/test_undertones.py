import numpy as np

from melos_live.sound.natural.model import RATE
from melos_live.sound.natural.undertones import without_undertones


def test_only_what_lies_under_a_high_note_is_taken_out():
    times = np.arange(2 * RATE) / RATE
    high, low = (np.sin(2 * np.pi * hertz * times) for hertz in (480, 220))
    hertz = np.where(times < 1, 480.0, 220.0)
    cleaned = without_undertones((high + low).astype(np.float32), times, hertz)
    assert np.abs(cleaned - high)[(times > 0.05) & (times < 0.95)].max() < 0.01
    assert np.abs(cleaned - high - low)[times > 1.05].max() < 1e-5

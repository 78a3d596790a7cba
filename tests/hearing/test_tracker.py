import numpy as np
import pytest

from melos_live.errors import MelosError
from melos_live.hearing.network import load_weights
from melos_live.hearing.pitch_track import track_pitch
from melos_live.hearing.resampling import Resampler
from melos_live.hearing.survey import pieces, survey
from melos_live.hearing.tracker import Tracker
from tests.hearing.voices import babble, buzz, hiss


def in_vowels(hertz, starts, tune):
    """Semitones from the truth in the middle of each vowel; an unvoiced frame is far off."""
    frames = (np.round(starts * 100).astype(int)[:, None] + np.arange(9, 20)).ravel()
    return np.abs(12 * np.log2(np.maximum(hertz[frames], 1) / tune(frames / 100)))


@pytest.mark.parametrize("key", [70, 120, 220, 420])
@pytest.mark.parametrize("gain", [0.003, 1, 30])
def test_any_voice_is_tracked_whether_quiet_or_clipped(key, gain):
    sound, starts, tune = babble(key=key)
    hertz = survey([np.clip(sound * gain, -1, 1)]).hertz
    assert np.percentile(in_vowels(hertz, starts, tune), 95) < 0.3
    assert not hertz[:35].any() and not hertz[-40:].any()


def test_speech_is_tracked_through_hum_and_hiss():
    sound, starts, tune = babble(key=170)
    room = 0.015 * buzz(np.full(len(sound), 100.0), 16000) + hiss(len(sound), 0.01)
    hertz = survey([sound + room]).hertz
    assert np.percentile(in_vowels(hertz, starts, tune), 95) < 0.3
    assert not hertz[:35].any() and not hertz[-40:].any()


def test_frames_are_centred_on_their_times():
    times = np.arange(16000) / 16000
    hertz = survey([0.1 * buzz(120 * 2**times, 16000)]).hertz
    assert len(hertz) == 101
    assert np.median(np.log2(hertz[20:90] / 120) - np.arange(20, 90) / 100) == pytest.approx(0, abs=0.002)


@pytest.mark.parametrize("hertz", [65, 110, 440, 660, 880, 980])
def test_a_pure_tone_is_followed(hertz):
    found = survey([0.2 * np.sin(2 * np.pi * hertz * np.arange(32000) / 16000)]).hertz
    # The window holds only three periods of the lowest.
    assert found[10:190] == pytest.approx(hertz, rel=0.02 if hertz < 70 else 0.005)


def test_a_frame_needs_no_more_than_25_ms_beyond_it_and_is_never_revised():
    sound, tracker, hertz = babble()[0], Tracker(), []
    for count, block in enumerate(pieces(sound, 80), 1):
        hertz += list(frames.hertz) if (frames := tracker.push(block)) else []
        assert len(hertz) == max((count * 80 - 400) // 160 + 1, 0)
    assert hertz == pytest.approx(survey([sound]).hertz[: len(hertz)], rel=1e-3)


@pytest.mark.parametrize("rate", [8000, 22050, 44100, 96000])
def test_resampling_keeps_time_and_holds_back_under_2_ms(rate):
    resampler = Resampler(rate, 16000)
    out = np.concatenate(
        [resampler.push(block) for block in pieces(np.sin(2000 * np.arange(rate) / rate), 37)]
    )
    assert len(out) > 16000 - 32
    assert out[50:] == pytest.approx(np.sin(2000 * np.arange(50, len(out)) / 16000), abs=0.005)


@pytest.mark.parametrize("world", [True, False])
def test_a_whole_recording_is_tracked_with_or_without_world(monkeypatch, world):
    if not world:
        monkeypatch.setattr("melos_live.hearing.pitch_track.has_world", lambda: False)
    sound, starts, tune = babble(rate=8000)
    assert np.median(in_vowels(track_pitch(sound, 8000).hertz, starts, tune)) < 0.2


def test_a_damaged_model_is_named(tmp_path):
    (tmp_path / "hearing.npz").write_bytes(b"PK\x03\x04 and then nothing")
    with pytest.raises(MelosError, match=r"hearing\.npz is missing or damaged"):
        load_weights(tmp_path / "hearing.npz")

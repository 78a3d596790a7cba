"""Voices stand in a room and among loudspeakers, and never clip."""

import numpy as np
import pytest
import soundfile

from melos_live.cli.show import show_of
from melos_live.errors import InputError
from melos_live.sound.limiter import CEILING
from melos_live.sound.mixer import BLOCK, Mixer
from melos_live.sound.speakers import channel_gains
from tests.support.plans import plan_of, syllable

RATE = 16000


@pytest.mark.parametrize(("channels", "speakers"), [(2, 2), (3, 3), (8, 8), (2, 8), (4, 8)])
def test_a_voice_has_the_same_power_wherever_it_stands_and_never_jumps(channels, speakers):
    for pan in (-1, 0, 0.3):
        gains = np.array([channel_gains(pan, place, channels, speakers) for place in np.linspace(0, 1, 801)])
        assert (gains**2).sum(axis=1) == pytest.approx(2) and gains[0] == pytest.approx(gains[-1], abs=1e-6)
        assert np.abs(np.diff(gains**2, axis=0)).max() < 0.03


def test_a_file_has_a_channel_for_each_speaker(tmp_path):
    plan_of(syllable(0, 0.3)).save(tmp_path / "ring.wav", speakers=8, place=0.375)
    assert soundfile.read(tmp_path / "ring.wav")[0].any(axis=0).tolist() == [it == 3 for it in range(8)]
    for speakers in (0, 65, 2.5, "many"):
        with pytest.raises(InputError, match="speakers"):
            plan_of(syllable()).save(tmp_path / "ring.wav", speakers=speakers)


def test_the_option_goes_before_the_show_file(tmp_path):
    (path := tmp_path / "show.toml").write_text("[audio]\nspeakers = 4\n")
    assert [show_of({"config": path, "speakers": it}).audio.speakers for it in (None, 8)] == [4, 8]


def in_a_room(samples, room, channels=2):
    mixer = Mixer(RATE, channels)
    mixer.move_fader("a", 0, 1, 0, 0, room)
    mixer.add("a", 0, 1, samples)
    return mixer


@pytest.mark.parametrize("channels", [1, 2, 8])
def test_the_room_keeps_the_loudness_and_dies_away_differently_in_each_speaker(channels):
    noise = np.convolve(np.random.default_rng(0).normal(0, 0.01, RATE), np.hanning(12))
    dry, wet = (in_a_room(noise, room, channels).read(4 * RATE) for room in (0, 1))
    assert (wet**2).sum() == pytest.approx((dry**2).sum(), rel=0.2)
    early, late = (wet[round(start * RATE) :][: RATE // 4] for start in (1.1, 1.7))
    assert early.std() > 5 * late.std() > 0 and not wet[round(3.1 * RATE) :].any()
    assert channels == 1 or abs(np.corrcoef(early.T)[0, 1]) < 0.2


def test_panic_ends_the_echo():
    mixer = in_a_room(np.full(RATE, 0.1), 1)
    mixer.read(RATE // 2)
    mixer.cut(None, 0.6)
    samples = np.concatenate([mixer.read() for _ in range(100)])
    assert np.flatnonzero(samples[:, 0])[-1] / RATE < 0.12


def test_a_file_waits_for_the_echo(tmp_path):
    plan_of(syllable(0, 0.3)).save(tmp_path / "room.wav", room=0.6)
    samples, rate = soundfile.read(tmp_path / "room.wav")
    assert np.abs(samples[rate // 2 :]).max() > 0.005 and np.abs(samples[-rate // 20 :]).max() < 1e-3


@pytest.mark.parametrize("peak", [0.95, 1.2, 30])
def test_the_limiter_only_turns_down_what_is_too_loud_and_recovers(peak):
    tone = np.sin(np.arange(RATE) * 0.1)
    mixer = Mixer(RATE, 1)
    mixer.add("a", 0, 1, np.concatenate([peak * tone, np.tile(0.1 * tone, 3)]))
    samples = mixer.read(250 * BLOCK)[:, 0]
    assert np.abs(samples).max() <= CEILING + 1e-12
    assert samples[RATE // 2 : RATE] == pytest.approx(min(peak, CEILING) * tone[RATE // 2 :], abs=1e-3)
    assert np.array_equal(samples[-100:], 0.1 * tone[-100:])

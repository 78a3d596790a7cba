import numpy as np
import pytest
import soundfile

from melos_live.contour.units import to_pitch
from melos_live.live.clock import VirtualClock
from melos_live.live.engine import Engine
from melos_live.ports.audio import recording
from melos_live.ports.audio.recording import SoundRecording
from tests.live.fakes import FakePlanner
from tests.sound.offline import OfflineSound

RATE = 16000


@pytest.fixture
async def studio(request):
    clock, blocks = VirtualClock(), []
    async with Engine(clock=clock, planner=FakePlanner(), lang="en", seed=0, range=0) as engine:
        engine.set(sound=getattr(request, "param", "synth"))
        engine.attach(sound := OfflineSound(engine.settings().sound, RATE, blocks.append))

        def heard():
            sound.finish(clock.now())
            return np.concatenate(blocks)

        yield engine, clock, heard


def loudness(samples):
    return np.sqrt((samples**2).mean(axis=0))


def pitch(samples):
    lines = np.abs(np.fft.rfft(samples * np.hanning(len(samples)), 1 << 17))
    hertz = np.fft.rfftfreq(1 << 17, 1 / RATE)
    return to_pitch(hertz[(lines * (hertz < 350)).argmax()])


def test_each_voice_is_heard_on_its_own_side(studio):
    engine, clock, heard = studio
    for voice, pan, key in [("left", -1, 55), ("right", 1, 62)]:
        engine.set(voice, pan=pan, key=key)
        engine.say("la la la la", voice)
    clock.advance(2)
    left, right = heard().T
    assert (pitch(left), pitch(right)) == pytest.approx((55, 62), abs=0.1)


def test_level_is_a_gain_and_mute_ends_a_note_without_a_click(studio):
    engine, clock, heard = studio
    engine.say("la la la la la la")
    clock.advance(0.5)
    engine.set(level=0.25)
    clock.advance(0.6)
    engine.set(mute=1)
    clock.advance(2)
    samples = heard()[:, 0]
    full, quiet = (loudness(samples[round(start * RATE) :][: RATE // 4]) for start in (0.25, 0.75))
    assert quiet / full == pytest.approx(0.25, abs=0.01)
    assert np.abs(samples[round(1.3 * RATE) :]).max() < 1e-3
    assert np.abs(np.diff(samples)).max() == pytest.approx(np.abs(np.diff(samples[: RATE // 2])).max())


@pytest.mark.parametrize("studio", ["synth", "speech"], indirect=True)
def test_a_key_holds_its_syllable_at_its_pitch_until_it_is_let_go(studio):
    engine, clock, heard = studio
    engine.set(keys="notes")
    engine.say("la la")
    clock.advance(0.1)
    engine.send("main", "note", 57, 100)
    clock.advance(4)
    engine.send("main", "note", 57, 0)
    clock.advance(1)
    samples = heard()[:, 0]
    assert pitch(samples[3 * RATE : 4 * RATE]) == pytest.approx(57, abs=0.1)
    levels = loudness(samples[RATE : 4 * RATE].reshape(-1, RATE // 20).T)
    assert levels.min() > 0.7 * levels.max() > 0.01
    assert not samples[round(4.4 * RATE) :].any()


def record(path, start, end, problems):
    take = SoundRecording(path, 1000, start, problems.append)
    take.end = end
    ramp = np.linspace(0, 0.5, 5000, dtype=np.float32)[:, None] * np.float32([1, -1])
    for position in range(1000, 5000, 250):
        take.add(position, ramp[position : position + 250])
    take.close()
    return ramp


def test_a_recording_holds_the_samples_from_its_start_to_its_end_and_overwrites_nothing(tmp_path):
    ramp = record(tmp_path / "sound.wav", 1100, 3333, problems := [])
    record(tmp_path / "sound.wav", 900, 2000, problems)
    assert soundfile.read(tmp_path / "sound.wav")[0] == pytest.approx(ramp[1100:3333], abs=1e-4)
    late = soundfile.read(tmp_path / "sound-2.wav")[0]
    assert len(late) == 1100 and not late[:100].any() and not problems


def test_a_recording_that_outgrows_its_file_goes_on_in_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(recording, "_LARGEST_FILE", 8000)
    ramp = record(tmp_path / "sound.wav", 1000, 4900, [])
    parts = [soundfile.read(tmp_path / name)[0] for name in ("sound.wav", "sound-2.wav")]
    assert np.concatenate(parts) == pytest.approx(ramp[1000:4900], abs=1e-4)


def test_a_recording_that_cannot_be_written_says_so_once(tmp_path):
    record(tmp_path / "gone" / "sound.wav", 1000, 4000, problems := [])
    assert len(problems) == 1 and "cannot write sound.wav" in problems[0]

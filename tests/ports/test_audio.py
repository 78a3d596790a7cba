import asyncio
import signal
import subprocess
import sys
from contextlib import closing
from functools import partial
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile

from melos_live.contour.units import to_pitch
from melos_live.errors import MelosError
from melos_live.formats.show.values import Audio
from melos_live.hearing.world import has_world
from melos_live.live import events
from melos_live.live.engine import Engine
from melos_live.ports.audio.devices import find_device, load_sounddevice
from melos_live.ports.audio.output import AudioOutput
from tests.hearing.voices import babble
from tests.live.fakes import FakePlanner, Recorder
from tests.peers import missing, require
from tests.support.engines import virtual_engine
from tests.support.jack import Jack
from tests.support.plans import syllable
from tests.support.waiting import until, wait_for


@pytest.fixture
def card(jack, monkeypatch):
    for name, value in jack.env.items():
        monkeypatch.setenv(name, value)
    return jack


async def recorded(jack, path):
    """A second of what the engine is sending to the card."""
    source = next(port for port in jack.ports() if port.startswith("PortAudio") and ":out" in port)
    recorder = jack.popen(require("jack_rec"), "-f", path, "-d", 1, source, stdout=subprocess.DEVNULL)
    await until(lambda: recorder.poll() is not None)
    return soundfile.read(path)


def pitch_of(samples, rate):
    """From the first strong peak of the autocorrelation."""
    power = np.abs(np.fft.rfft(samples, 2 * len(samples))) ** 2
    likeness = np.fft.irfft(power)[rate // 330 : rate // 170]
    return to_pitch(rate / (rate // 330 + likeness.argmax()))


def test_a_whole_name_wins_over_part_of_another(monkeypatch):
    devices = [
        {"index": index, "name": name, "max_output_channels": 2, "hostapi": 0}
        for index, name in enumerate(["sysdefault", "USB 1", "default"])
    ]
    library = SimpleNamespace(query_devices=lambda: devices, query_hostapis=lambda _: {"name": "ALSA"})
    monkeypatch.setitem(sys.modules, "sounddevice", library)
    assert [find_device(wanted, "output")["index"] for wanted in ("default", "usb", "0")] == [2, 1, 0]


def test_without_portaudio_there_is_one_line(monkeypatch):
    monkeypatch.setitem(sys.modules, "sounddevice", None)
    with pytest.raises(MelosError, match="PortAudio library is missing"):
        load_sounddevice()


@pytest.mark.slow
@pytest.mark.parametrize("outputs", [8, 2])
async def test_a_ring_has_a_channel_for_each_speaker_or_is_folded_down(outputs, monkeypatch, tmp_path):
    with closing(Jack(outputs=outputs)) as jack:
        for name, value in jack.env.items():
            monkeypatch.setenv(name, value)
        async with Engine(planner=FakePlanner(), lang="en", loop=1, place=0.25) as engine:
            heard = Recorder(engine)
            async with AudioOutput(engine, Audio(True, "system", speakers=8), False):
                engine.say("la " * 20)
                await until(lambda: heard.of(events.SyllableEvent))
                ports = [port for port in jack.ports() if port.startswith("PortAudio") and ":out" in port]
                command = (require("jack_rec"), "-f", tmp_path / "ring.wav", "-d", 1, *ports)
                recorder = jack.popen(*command, stdout=subprocess.DEVNULL)
                await until(lambda: recorder.poll() is not None)
    samples = soundfile.read(tmp_path / "ring.wav")[0]
    sounding = samples.std(axis=0) > 1e-3
    assert (np.abs(samples[:, sounding]) > 1e-4).mean() > 0.5  # PortAudio alone would fill a quarter.
    assert sounding.tolist() == [it == min(2, outputs - 1) for it in range(outputs)]
    assert sum("2 of the 8 channels" in it.message for it in heard.of(events.ErrorEvent)) == (outputs == 2)


@pytest.mark.slow
async def test_an_unknown_device_is_refused_by_name():
    with pytest.raises(MelosError, match=r"'theremin'|PortAudio"):
        async with virtual_engine(partial(AudioOutput, audio=Audio(True, "theremin"), wait_for_device=False)):
            pytest.fail("it opened")


@pytest.mark.parametrize("sound", ["synth", "speech"])
async def test_a_real_output_sounds_at_the_planned_pitch(card, tmp_path, sound):
    if sound == "speech" and not has_world():
        missing("pyworld is not installed")
    async with (
        Engine(planner=FakePlanner(), seed=0, lang="fr", key=57, range=0, sound=sound) as engine,
        AudioOutput(engine, Audio(True, "system"), wait_for_device=False) as output,
    ):
        assert output.problem is None
        recorder = Recorder(engine)
        engine.say("la " * 1000)
        await until(lambda: recorder.syllables)
        samples, rate = await recorded(card, tmp_path / "out.wav")
    assert 0.05 < np.abs(samples).max() < 1
    assert pitch_of(samples, rate) == pytest.approx(57, abs=0.2)


async def test_a_living_speaker_is_echoed(card, tmp_path):
    async with (
        Engine(planner=FakePlanner()) as engine,
        AudioOutput(engine, Audio(True, "system"), wait_for_device=False),
    ):
        ear = engine.listener("visitor")

        async def speak():
            while True:
                ear.onset(57.0, 0.5)
                await asyncio.sleep(0.25)
                ear.syllable(syllable(pitch=57.0, text="", phonemes=""))

        speaking = asyncio.create_task(speak())
        samples, rate = await recorded(card, tmp_path / "out.wav")
        speaking.cancel()
    assert pitch_of(samples, rate) == pytest.approx(57, abs=0.2)


async def test_the_card_vanishes_and_returns(card, tmp_path):
    async with (
        Engine(planner=FakePlanner(), seed=0, lang="fr", key=57, range=0) as engine,
        AudioOutput(engine, Audio(True, "system"), wait_for_device=False),
    ):
        recorder = Recorder(engine)
        engine.say("la " * 1000)
        card.stop()
        await until(lambda: recorder.errors)
        card.start()
        await until(lambda: "is back" in recorder.errors[-1])
        samples, rate = await recorded(card, tmp_path / "out.wav")
    assert pitch_of(samples, rate) == pytest.approx(57, abs=0.2)


async def test_a_server_takes_up_a_card_that_comes_late(card):
    card.stop()
    async with (
        virtual_engine() as (engine, recorder),
        AudioOutput(engine, Audio(True, "system"), wait_for_device=True) as output,
    ):
        card.start()
        assert output.problem
        await until(lambda: recorder.errors == ["the sound is back"])
        assert output.ahead > 0


@pytest.mark.slow
async def test_a_sound_that_cannot_be_had_says_so_once_and_the_light_voice_plays(card, tmp_path, monkeypatch):
    monkeypatch.setenv("HF_HOME", str(tmp_path))
    async with (
        Engine(planner=FakePlanner(), seed=0, lang="fr", key=57, range=0) as engine,
        AudioOutput(engine, Audio(True, "system"), wait_for_device=False) as output,
    ):
        recorder, quick = Recorder(engine), output.ahead
        engine.set(sound="natural")
        engine.say("la la la la, " * 300)
        await until(lambda: len(recorder.syllables) > 12 and output.ahead == pytest.approx(quick + 0.135))
        samples, rate = await recorded(card, tmp_path / "out.wav")
        engine.set(sound="off")
        await until(lambda: output.ahead == quick and recorder.of(events.SyllableEvent)[-3].sound == "off")
        silence, _ = await recorded(card, tmp_path / "off.wav")
    assert len(recorder.errors) <= 2  # The other may say that a pause grew.
    assert sum("speech plays in place of natural" in error for error in recorder.errors) == 1
    assert pitch_of(samples, rate) == pytest.approx(57, abs=0.2) and not silence.any()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGSTOP")
async def test_the_other_ports_go_on_when_the_sound_is_stopped_with_a_phrase_ordered(closing, monkeypatch):
    for name, value in closing(Jack(synchronous=False)).env.items():
        monkeypatch.setenv(name, value)
    async with (
        Engine(planner=FakePlanner(), seed=0, lang="fr") as engine,
        AudioOutput(engine, Audio(True, "system"), wait_for_device=False) as output,
    ):
        recorder = Recorder(engine)
        output._card._process.send_signal(signal.SIGSTOP)
        engine.set(sound="natural")
        engine.say("la la la la, " * 300)
        await until(lambda: recorder.syllables)
        assert "The process for the sound did not answer for 5 s" in recorder.errors[0]
        await until(lambda: "the sound is back" in recorder.errors)


async def test_ahead_follows_the_sounds_in_steps_too_small_to_leave_a_gap():
    async with virtual_engine() as (engine, heard):
        output = AudioOutput(engine, Audio(True), wait_for_device=False)
        output._opened(0.04)
        assert output.ahead == pytest.approx(0.055)
        engine.say("la " * 40)
        for sound, ahead in [("speech", 0.19), ("synth", 0.055)]:
            engine.clock.advance(0.6)
            engine.set("other", sound=sound)
            engine.clock.advance(3)
            assert output.ahead == pytest.approx(ahead)
    gaps = [two.start - one.end for one, two in pairwise(heard.syllables) if not one.pause]
    assert len(gaps) > 12 and max(map(abs, gaps)) < 0.016


async def test_an_answer_in_a_real_voice_is_made_less_far_ahead():
    async with virtual_engine() as (engine, _):
        output = AudioOutput(engine, Audio(True), wait_for_device=False)
        output._opened(0.08)
        for sound, answer, ahead in [
            ("source", "off", 0.38),
            ("source", "echo", 0.26),
            ("speech", "echo", 0.23),
        ]:
            engine.set("main", sound=sound)
            engine.clock.advance(0.1)
            engine.set("main", answer=answer)
            engine.clock.advance(0.1)
            assert output.ahead == pytest.approx(ahead)


@pytest.mark.slow
def test_a_frozen_phrase_of_the_microphone_is_heard_in_the_speakers_voice(card, serve, tmp_path):
    voice = babble(48_000, key=200.0, phrases=(4,), lead=1.0, pause=1.0)[0]
    soundfile.write(tmp_path / "voice.wav", voice, 48_000)
    sound = ("--sound", "source", "--audio-device", "system")
    server = serve("--microphone-file", tmp_path / "voice.wav", "--freeze", 1, *sound)
    wait_for(lambda: len(server.osc.at("/melos/mic/syllable")) > 12, "the phrase to go round")
    heard = asyncio.run(recorded(card, tmp_path / "out.wav"))[0]
    loudest = max(np.split(heard[:48_000], 10), key=np.std)
    likeness = np.correlate(voice, loudest) / (loudest @ loudest)
    assert likeness.max() == pytest.approx(1, abs=0.05)
    assert not server.errors

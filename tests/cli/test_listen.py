import subprocess
import time

import numpy as np
import pytest
import soundfile

from tests.hearing.voices import babble, buzz, hiss
from tests.peers import require
from tests.support.waiting import wait_for


@pytest.fixture
def recording(tmp_path):
    soundfile.write(tmp_path / "voice.flac", babble(44100, key=196, phrases=(6,))[0], 44100)
    return tmp_path / "voice.flac"


def test_a_file_is_heard_at_its_own_pace_on_a_scale(melos, osc, recording):
    started = time.monotonic()
    listen = melos("listen", "--input", recording, "--scale", "C 0 7", "--no-audio", "--osc", osc.address)
    assert (listen.finish(), listen.errors) == (0, [])
    assert time.monotonic() - started > soundfile.info(recording).duration
    osc.wait("/melos/main/rest")
    syllables = osc.at("/melos/main/syllable")
    assert len(syllables) == len(osc.at("/melos/main/onset")) == 6
    assert [(message.types, *message.args[4:]) for message in syllables[-1:]] == [("fffiis", 2, "")]
    assert {message.args[0] % 12 for message in osc.at("/melos/main/pitch")} <= {0, 7}
    assert osc.at("/melos/main/speaker")[-1].args[0] == pytest.approx(55, abs=1.5)


def test_a_text_voice_follows_the_speaker(serve, recording):
    server = serve("--microphone-file", recording, "--style", "bdl", "--follow", "mic", "--variation", "0")
    server.osc.wait("/melos/mic/rest")
    server.send("/melos/say", "Yes, I hear you very well.")
    pitches = [message.args[0] for message in server.osc.wait("/melos/main/syllable", 6)]
    assert np.median(pitches) == pytest.approx(55, abs=3)


def test_a_room_with_nobody_in_it_sends_nothing(melos, osc, tmp_path):
    soundfile.write(
        tmp_path / "room.wav", 0.02 * buzz(np.full(32000, 50.0), 16000) + hiss(32000, 0.01), 16000
    )
    listen = melos("listen", "--input", tmp_path / "room.wav", "--osc", osc.address)
    assert (listen.finish(), listen.errors, osc.messages) == (0, [], [])


def test_a_file_that_is_not_sound_is_refused_in_one_line(melos, osc, tmp_path):
    (tmp_path / "notes.wav").write_text("Not a sound")
    listen = melos("listen", "--input", tmp_path / "notes.wav", "--osc", osc.address)
    assert listen.finish() == 2
    assert len(listen.errors) == 1 and "not a sound file" in listen.errors[0]


def test_a_real_input_stream_is_heard_and_taken_up_again_after_it_vanishes(jack, melos, osc):
    def beep(hertz):
        command = require("jack_metro"), "-b", 150, "-D", 250, "-f", hertz, "-A", 0.3
        process = jack.popen(*command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        beeps.append(process)
        wait_for(lambda: any(port.startswith("metro") for port in jack.ports()), "the metronome")

    def heard(pitch):
        return any(abs(message.args[0] - pitch) < 0.5 for message in osc.at("/melos/main/syllable"))

    beeps = []
    try:
        beep(220)
        listen = melos("listen", "--device", "metro", "--osc", osc.address, env=jack.env)
        wait_for(lambda: heard(57), "the first pitch")
        jack.stop()
        assert "microphone" in osc.wait("/melos/error")[0].args[0]
        beeps[0].terminate()
        jack.start()
        beep(330)
        wait_for(lambda: heard(64), "the second pitch")
        assert listen.close() == 0
    finally:
        for process in beeps:
            process.terminate()  # a client that is killed stalls the server
            process.wait()

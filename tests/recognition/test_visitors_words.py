"""A visitor's words go from the microphone to the outputs, and a failing recogniser stops nothing."""

import os
import signal
import sys
from pathlib import Path

import pytest

from melos_live.recognition import files
from tests.peers import missing
from tests.support.speech import recording, spoken
from tests.support.waiting import wait_for

SAID = "Thank you very much for the music."


@pytest.fixture
def visitor(tmp_path):
    return recording(tmp_path / "visitor.wav", 1, spoken(SAID), 1.5)


def test_listen_gives_the_words_of_the_last_turn_before_it_ends(whisper, melos, osc, visitor):
    listening = melos("listen", "--input", visitor, "--recognise", "--osc", osc.address)
    assert listening.finish() == 0, listening.errors
    ((words, language),) = (it.args for it in osc.wait("/melos/main/text"))
    assert "very much" in words and language == "en"
    assert f"main (en): {words}" in listening.output


def test_answer_words_says_them_back_and_the_turn_has_lyrics(whisper, serve, visitor):
    server = serve("--microphone-file", visitor, "--answer", "words")
    server.osc.wait("/melos/main/done")
    assert "much" in server.osc.syllables()

    def replayed():
        done = len(server.osc.at("/melos/again/done"))
        server.send("/melos/again/clip", "mic:1")
        server.osc.wait("/melos/again/done", done + 1)
        return "much" in server.osc.syllables("again")

    server.send("/melos/again/restyle", 1.0)
    wait_for(replayed, "the turn's lyrics")
    server.close()
    assert "much" not in "".join(server.output + server.errors)


def test_the_show_goes_on_without_a_model(serve, visitor, tmp_path):
    if not files.is_installed():
        missing("the recognise extra is not installed")
    nowhere = {"HF_HOME": str(tmp_path / "empty"), "HF_HUB_OFFLINE": "1"}
    server = serve("--microphone-file", visitor, "--answer", "words", env=nowhere)
    wait_for(lambda: any("goes on without words" in line for line in server.errors), "the report")
    server.osc.wait("/melos/mic/turn")
    server.send("/melos/say", "Still here")
    server.osc.wait("/melos/main/done")
    assert server.osc.syllables() == ["Still", "here"]


def recognisers_of(server):
    """Gives those of its children that have loaded the model's library."""
    tasks = Path(f"/proc/{server.process.pid}/task").iterdir()
    children = [pid for task in tasks for pid in (task / "children").read_text().split()]
    return [int(pid) for pid in children if "ctranslate2" in Path(f"/proc/{pid}/maps").read_text()]


@pytest.mark.skipif(sys.platform != "linux", reason="finds the process in /proc")
def test_it_starts_when_it_is_needed_and_again_if_it_dies(whisper, serve, tmp_path):
    visitors = recording(tmp_path / "visitors.wav", *[1.5, spoken(SAID)] * 15)
    server = serve("--microphone-file", visitors)
    server.osc.wait("/melos/mic/turn")
    assert not recognisers_of(server)
    server.send("/melos/answer", "words")
    server.osc.wait("/melos/mic/text")
    os.kill(*recognisers_of(server), signal.SIGKILL)
    wait_for(lambda: any("the recogniser is back" in line for line in server.errors), "its return")
    server.osc.wait("/melos/mic/text", len(server.osc.at("/melos/mic/text")) + 1)

"""The installation is run by its own command, with a broker, Whisper, and a recording for its visitors."""

import json
import re
import shlex
import shutil
from datetime import UTC, datetime

import pytest

from tests.examples.test_examples import EXAMPLES, pitches, quietly, words  # noqa: F401
from tests.support.speech import recording, spoken
from tests.support.waiting import wait_for


def at_hour(hour):
    """A time zone in which it is that hour now."""
    return {"TZ": f"XXX{datetime.now(UTC).hour - hour:+d}"}


@pytest.mark.usefixtures("whisper")
def test_the_installation_answers_follows_its_sensors_and_resumes(melos, mosquitto, osc, quietly, tmp_path):  # noqa: F811
    folder = shutil.copytree(EXAMPLES / "06_installation", tmp_path / "installation")
    [command] = re.findall(r"^ExecStart=(.*)", (folder / "melos.service").read_text(), re.MULTILINE)
    away, door, reopen = re.findall(
        r"mosquitto_pub -t '?([^\s']+)'? -m (\S+)", (folder / "show.toml").read_text()
    )
    greeting, thanks = (
        spoken("Good morning, how are you today?"),
        spoken("Thank you very much for the music."),
    )
    visitors = recording(tmp_path / "visitors.wav", 8, greeting, 12, thanks, 2)
    broker = mosquitto()
    sensor = broker.watch()
    arguments = *shlex.split(command)[1:], *quietly, "--mqtt", broker.url, "--listen", "127.0.0.1:0"

    show = melos(*arguments, "--microphone-file", visitors, cwd=folder, env=at_hour(12))
    assert b"online" in sensor.wait("gallery/status")[0]
    osc.wait("/melos/door/done")
    assert not words(osc, "poet")
    osc.wait("/melos/main/done")
    sensor.publish(*away)
    [turn] = osc.at("/melos/mic/turn")
    assert len(pitches(osc, "main")) == turn.args[1] > 3
    assert {*pitches(osc, "main") % 12} <= {0, 2, 4, 5, 7, 9, 11}
    osc.wait("/melos/ghost/done")
    osc.wait("/melos/poet/done", 2)
    osc.wait("/melos/main/done", 2)
    assert " ".join(words(osc, "main")).lower() == "thank you very much for the music"
    assert " ".join(words(osc, "ghost")).lower() == "good morning how are you today"
    assert words(osc, "poet") == ["Les", "sanglots", "longs", "Des", "violons"]
    assert len(sensor.wait("gallery/mic/text", 2)) == 2
    greetings = len(osc.at("/melos/door/done"))
    sensor.publish(*door)
    osc.wait("/melos/door/done", greetings + 1)
    state = folder / "state.json"
    wait_for(
        lambda: json.loads(state.read_text())["places"]["poet"]["at"] > 20, "the poem's place to be saved"
    )
    show.process.kill()
    assert show.errors == []
    assert not re.search("morning|thank", state.read_text().lower())

    osc.messages.clear()
    show = melos(*arguments, "--microphone-file", visitors, cwd=folder, env=at_hour(20))
    osc.wait("/melos/mic/paused")
    sensor.publish(*reopen)
    osc.wait("/melos/poet/done")
    assert words(osc, "poet") == ["De", "l'automne"]
    assert (show.close(), show.errors) == (0, [])

import json
import os
import subprocess
import sys
from dataclasses import replace

import pytest

from melos_live.cli.main import run
from melos_live.formats.plan_json import plan_to_json
from melos_live.score import BOUNDARIES
from tests.support.plans import plan_of, syllable

TEXT = "Longtemps, je me suis couché de bonne heure. Is it late?"


@pytest.fixture
def play(melos, osc):
    return lambda *arguments: melos("play", "--osc", osc.address, "--no-audio", *arguments)


def assert_performed(osc, plan):
    osc.wait("/melos/main/done")
    heard = osc.at("/melos/main/syllable")
    assert osc.syllables() == [it["text"] for it in plan["syllables"]]
    for message, it in zip(heard, plan["syllables"], strict=True):
        expected = [
            it["pitch"],
            it["duration"],
            it["velocity"],
            it["accent"],
            BOUNDARIES.index(it["boundary"]),
        ]
        assert message.args[:5] == pytest.approx([float(value) for value in expected], abs=0.002)


def test_play_performs_exactly_the_plan_of_its_seed(play, osc, capsys):
    controls = ["--seed", "7", "--variation", "0.8", "--tempo", "4", "--style", "sermon=0.3,sport=0.7"]
    run(["plan", TEXT, "--json", *controls])
    player = play(TEXT, *controls)
    assert player.finish() == 0 and not player.errors
    assert_performed(osc, json.loads(capsys.readouterr().out))
    assert len(osc.at("/melos/main/done")) == 1
    assert "".join(filter(str.isalpha, "".join(player.output))) == "".join(filter(str.isalpha, TEXT))


def test_a_plan_file_is_performed(play, osc, capsys, tmp_path):
    run(["plan", TEXT, "--json", "--tempo", "6"])
    (tmp_path / "plan.json").write_text(plan := capsys.readouterr().out, "utf-8")
    assert play(tmp_path / "plan.json").finish() == 0
    assert_performed(osc, json.loads(plan))


def test_standard_input_is_performed_as_it_arrives(play, osc):
    player = play("-", "--tempo", 5, "--lang", "fr")
    data = "Bonjour tout le monde. L’été".encode("utf-16")
    player.write(data[:-3])
    osc.wait("/melos/main/syllable")
    player.write(data[-3:])
    assert player.finish() == 0
    osc.wait("/melos/main/done")
    assert [it.args[0] for it in osc.at("/melos/main/word")] == ["Bonjour", "tout", "le", "monde", "L'été"]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [(["-"], "nothing to say"), (["..."], "nothing to say"), (["oui", "--midi", "moog"], "moog")],
)
def test_a_late_refusal_is_still_one_line(melos, osc, arguments, said):
    player = melos("play", "--osc", osc.address, *arguments)
    assert player.finish() == 2
    (line,) = player.errors
    assert said in line


def test_with_no_sound_it_says_so_and_goes_on(melos, osc, tmp_path):
    (tmp_path / "sounddevice.py").write_text("raise OSError('PortAudio library not found')")
    player = melos("play", "Oui", "--tempo", 5, "--osc", osc.address, env={"PYTHONPATH": str(tmp_path)})
    assert player.finish() == 0
    (line,) = player.errors
    assert "PortAudio" in line and "without sound" in line and osc.wait("/melos/main/syllable")


@pytest.mark.slow
def test_a_stopped_terminal_holds_nothing_up(osc):
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    with pytest.raises(BlockingIOError):
        while True:
            os.write(writing, b".")
    os.set_blocking(writing, True)
    call = [
        sys.executable,
        "-m",
        "melos_live",
        "play",
        "un deux trois",
        "--lang",
        "fr",
        "--tempo",
        "5",
        "--no-audio",
    ]
    status = subprocess.run([*call, "--osc", osc.address], stdout=writing, timeout=60).returncode
    os.close(reading)
    os.close(writing)
    assert status == 0 and len(osc.wait("/melos/main/syllable", 3)) == 3


def test_syllables_without_words_are_shown_as_pitches(play, tmp_path):
    plan = plan_of(syllable(0, 0.05, 60, text=""), syllable(0.05, 0.05, 64, text=""))
    (tmp_path / "plan.json").write_text(json.dumps(plan_to_json(replace(plan, text="  "))))
    player = play(tmp_path / "plan.json")
    assert player.finish() == 0 and player.output[0].split()[:2] == ["60", "64"]


def test_a_choir_shows_its_words_once(melos, osc):
    play = melos("play", "Un beau matin.", "--part", "choir", "--no-audio", "--osc", osc.address, "--seed", 1)
    assert play.finish() == 0 and osc.wait("/melos/bass/syllable")
    assert [line.translate(dict.fromkeys(b"*/-")).split() for line in play.output] == [
        ["Un", "beau", "matin"]
    ]


def test_several_voices_are_shown_a_whole_phrase_at_a_time(melos, osc, tmp_path):
    show = '[voices.main]\ntext = "Un beau matin."\n[voices.alto]\ntext = "La nuit tombe."'
    (tmp_path / "show.toml").write_text(show)
    play = melos("play", "--config", tmp_path / "show.toml", "--no-audio", "--osc", osc.address, "--seed", 1)
    assert play.finish() == 0
    lines = sorted(" ".join(line.translate(dict.fromkeys(b"*/-")).split()) for line in play.output)
    assert lines == ["alto: La nuit tombe", "main: Un beau matin"]

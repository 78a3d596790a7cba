import json
from dataclasses import replace

import pytest

from melos_live.cli.main import run
from melos_live.formats.models.shipped import shipped_styles
from melos_live.formats.models.style_file import write_style
from tests.support.waiting import wait_for

TEXT = "Longtemps, je me suis couché de bonne heure."


@pytest.fixture
def plan(capsys):
    def printed(*arguments):
        assert run(["plan", "--seed", "7", *map(str, arguments)]) == 0
        return capsys.readouterr().out

    return printed


def test_the_table_has_a_row_a_syllable_and_no_escapes(plan):
    syllables = json.loads(plan(TEXT, "--json"))["syllables"]
    _, *rows, summary = plan(TEXT + "\x1b").splitlines()
    assert [float(row.split()[0]) for row in rows] == pytest.approx(
        [it["start"] for it in syllables], abs=0.006
    )
    assert summary.endswith("fr, neutral, seed 7") and all(row.isprintable() for row in rows)


def test_controls_reach_the_plan(plan):
    plain, fast = (
        json.loads(plan(TEXT, "--json", *more)) for more in ([], ["--tempo", 2, "--range", 0, "--key", 70])
    )
    assert fast["duration"] == pytest.approx(plain["duration"] / 2, rel=0.02)
    assert {it["pitch"] for it in fast["syllables"]} == {70}


def test_each_line_keeps_in_step_with_its_input(plan, tmp_path):
    (tmp_path / "lines.txt").write_bytes(f"{TEXT}\r\n\r\n...\rOui".encode("utf-16"))
    lines = plan("-f", tmp_path / "lines.txt", "--each-line").splitlines()
    assert [json.loads(line)["text"] for line in lines] == [TEXT, "", "...", "Oui"]
    assert lines[0] == plan(TEXT, "--json").strip() and not json.loads(lines[2])["syllables"]


def test_each_line_answers_before_its_input_ends(melos):
    process = melos("plan", "-", "--each-line", "--lang", "fr")
    process.write(b"Oui.\n")
    assert json.loads(wait_for(lambda: process.output)[0])["text"] == "Oui."


def test_alternatives_are_distinct_and_marked(plan):
    readings = plan(TEXT, "--alternatives", 4).splitlines()
    assert len(set(readings)) == 4 and all(reading.endswith("//") for reading in readings)
    assert json.loads(plan(TEXT, "--alternatives", 4, "--json"))["alternatives"] == [readings]


def test_a_style_file_plays_alone_in_a_blend_and_in_a_morph(plan, tmp_path):
    path = tmp_path / "me at home.melos"
    write_style(replace(shipped_styles()["sermon"], name="my voice"), path)

    def planned(*arguments):
        return json.loads(plan(TEXT, "--json", *arguments))

    assert planned("--style", path)["syllables"] == planned("--style", "sermon")["syllables"]
    assert planned("--style", f"{path}=1,sport=3")["style"] == {"my-voice": 0.25, "sport": 0.75}
    assert planned("--morph", f"{path} sport 0.75")["style"] == {"my-voice": 0.25, "sport": 0.75}
    assert planned("--morph", f"sport,{path},0.25")["style"] == {"my-voice": 0.25, "sport": 0.75}

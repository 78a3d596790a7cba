"""The commands take a part of a recording, rank its phrases, and say when an option cannot act."""

import json

import numpy as np
import pytest
import soundfile

from melos_live.cli.main import run
from tests.hearing.voices import babble


@pytest.fixture(scope="module")
def memo(tmp_path_factory):
    path = tmp_path_factory.mktemp("memo") / "memo.wav"
    soundfile.write(path, babble(key=220, phrases=(5, 6), lead=0.5, pause=0.6)[0], 16000)
    return path


@pytest.fixture
def printed(capsys):
    def printed(*arguments):
        assert run([*map(str, arguments), "--json"]) == 0
        out, printed.errors = capsys.readouterr()
        return json.loads(out)

    return printed


def onsets(plan):
    return np.array([it["start"] + it.get("vowel", 0) for it in plan["syllables"]])


@pytest.mark.slow
def test_a_listed_phrase_is_cut_out_with_the_listed_tempo_and_key(memo, printed, tmp_path):
    whole, rows = onsets(printed("analyze", memo)), printed("phrases", memo)
    assert [set(row) for row in rows] == [{"from", "to", "score", "bpm", "scale"}] * 2
    assert rows[0]["score"] >= rows[1]["score"]
    row = max(rows, key=lambda row: row["from"])
    cut = (memo, "--from", row["from"], "--to", row["to"])
    for command in ("analyze", "plan", "render"):
        assert onsets(printed(command, *cut)) + row["from"] == pytest.approx(whole[5:], abs=0.03)
    printed("render", *cut, "--bpm", "auto", "--scale", "auto", "-o", tmp_path / "phrase.mid")
    assert f"{row['bpm']:g} bpm, {row['scale']}" in printed.errors


def test_a_mood_acts_alike_in_analyze_and_render(memo, printed):
    sad = printed("render", memo, "--mood", "sadness")
    assert not printed.errors
    assert np.ptp(onsets(sad)) > 1.05 * np.ptp(onsets(printed("render", memo)))
    assert printed("analyze", memo, "--mood", "sadness") == sad


def test_an_option_that_cannot_act_says_so(memo, printed):
    printed("plan", memo, "--style", "anger")
    assert "--style" in printed.errors and "--restyle" in printed.errors
    printed("plan", "Good morning.", "--bpm", "auto")
    assert "--bpm auto does not change a text" in printed.errors


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--from", "99"], "lasts only"),
        (["--from", "2", "--to", "1"], "no part"),
        (["--to", "nan"], "no part"),
    ],
)
def test_a_part_that_is_not_there_is_refused(memo, capsys, options, cause):
    assert run(["plan", str(memo), *options]) == 2
    assert cause in capsys.readouterr().err


def test_a_text_has_no_seconds_to_cut(capsys):
    assert run(["plan", "Good morning.", "--from", "0"]) == 2
    assert "--from is for a recording" in capsys.readouterr().err

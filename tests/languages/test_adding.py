"""A language is added as docs/languages.md says: with no Python, and outside the package."""

import json
import lzma

import numpy as np
import pytest
import soundfile

from melos_live.errors import InputError
from melos_live.text.description_file import read_description
from melos_live.text.languages import checked_language
from melos_live.text.phonetics.voicing import render_phones
from melos_live.training.text.treebank import read_treebank
from tests.text.spoken import words

# Galician, which eSpeak lacks, read by its Portuguese voice.
DESCRIPTION = """
name = "Galician"
voice = "roa/pt"

[words]
said = "sra=señora"

[full_stops]
leading = "sra"
"""
LINES = [
    "A noite cae sobre o porto.",
    "O barco volta cando sopra o vento.",
    "Unha nena canta na porta da casa.",
    "O mar leva as pedras pequenas.",
    "Temos pan e temos tempo para falar.",
    "A auga corre polo camiño vello.",
]
TREEBANK = "1\tO\t_\tDET\t_\t_\t2\tdet\t_\t_\n2\tbarco\t_\tNOUN\t_\t_\t0\troot\t_\t_\n"


@pytest.fixture
def run(melos, tmp_path):
    def run(*arguments):
        process = melos(*arguments, env={"MELOS_LANGUAGES": str(tmp_path / "languages")})
        return process.finish(), "\n".join(process.output), process.errors

    (tmp_path / "languages").mkdir()
    (tmp_path / "languages" / "gl.toml").write_text(DESCRIPTION, encoding="utf-8")
    return run


def record(folder):
    """eSpeak stands in for the speaker."""
    folder.mkdir()
    for number, line in enumerate(LINES):
        said = render_phones(
            [[(it.phones, it.stress) for it in word.syllables] for word in words(line, "pt")], "pt"
        )
        soundfile.write(folder / f"{number}.wav", np.pad(said.samples, said.rate // 5), said.rate)
    rows = ["file\tspeaker\ttext", *(f"{number}.wav\tana\t{line}" for number, line in enumerate(LINES))]
    (folder / "index.tsv").write_text("\n".join(rows), encoding="utf-8")


def test_a_described_language_borrows_a_melody_until_it_is_trained(run, tmp_path):
    def plan():
        status, output, errors = run(
            "plan", "--lang", "gl", "--json", "--seed", "1", "A sra. Pita canta. O mar cala."
        )
        assert status == 0, errors
        return json.loads(output), errors

    before, told = plan()
    assert before["language"] == "gl"
    assert [each["text"] for each in before["syllables"]][1:4] == ["se", "ño", "ra"]
    assert len(told) == 1 and "Galician" in told[0] and "borrows" in told[0]

    record(tmp_path / "speech")
    (tmp_path / "gl.conllu").write_text(TREEBANK)
    status, _, errors = run(
        "languages", "--train", "gl", tmp_path / "speech", "--treebank", tmp_path / "gl.conllu"
    )
    assert status == 0, errors
    listed = {each["code"]: each["melody"] for each in json.loads(run("languages", "--json")[1])}
    assert (listed["gl"], listed["de"], listed["pt"]) == ("trained", "trained", "borrowed")

    after, told = plan()
    assert told == []
    assert [each["pitch"] for each in after["syllables"]] != [each["pitch"] for each in before["syllables"]]


@pytest.mark.parametrize(
    ("code", "cure"), [("gl", "index.tsv"), ("de", "melos train"), ("German", "code is de")]
)
def test_training_that_cannot_start_says_why(run, tmp_path, code, cure):
    status, _, (error,) = run("languages", "--train", code, tmp_path)
    assert status != 0 and cure in error


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("name = ", "Invalid"),
        ('name = "X"', "voice"),
        (DESCRIPTION + "leeding = 'a'", "full_stops.leeding"),
        (DESCRIPTION + "trailing = ['a']", "text in quotes"),
        (DESCRIPTION + "[melody]\nwh_question_falls = 'no'", "true or false"),
        (DESCRIPTION + "[phones]\nrespelled = 'a'", "pairs"),
        ("rules = 'os'" + DESCRIPTION, "rules"),
        ("melody = 1" + DESCRIPTION, "table"),
    ],
)
def test_a_faulty_description_is_one_clear_error(tmp_path, content, cause):
    (tmp_path / "gl.toml").write_text(content, encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        read_description(tmp_path / "gl.toml", {})


@pytest.mark.parametrize("content", [b"1\tO\n", b"\xff\xfe", lzma.compress(b"")[:9]])
def test_a_faulty_treebank_is_one_clear_error(tmp_path, content):
    (tmp_path / "a.conllu").write_bytes(content)
    with pytest.raises(InputError, match="treebank"):
        list(read_treebank(tmp_path / "a.conllu"))


@pytest.mark.parametrize("code", ["../fr", "fr.toml", "", "espeak", "e" * 999])
def test_a_code_is_never_a_path(code):
    with pytest.raises(InputError, match="Unknown language"):
        checked_language(code)

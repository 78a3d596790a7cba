"""A file given to a command is read, or refused by its kind. Its name is never performed."""

import json
from pathlib import Path

import pytest

from melos_live.cli.main import run
from melos_live.cli.source import chunks, open_parts
from melos_live.errors import InputError
from melos_live.formats.show.values import Part
from tests.cli.test_ways_in import standard_input
from tests.documents.test_markup import DOCUMENTS, DOCX, WORDS, zipped
from tests.formats.samples import PLAN, PLAN_FILE

FILES = {name: text.encode() for name, text in DOCUMENTS.items()} | {"a.docx": zipped(DOCX)}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def planned(capsys):
    def plan(*arguments):
        assert run(["plan", "--json", "--seed", "1", *map(str, arguments)]) == 0
        return json.loads(capsys.readouterr().out)

    return plan


@pytest.mark.parametrize("name", FILES)
def test_a_document_is_the_same_by_every_way_in(planned, name):
    Path(name).write_bytes(FILES[name])
    with standard_input(FILES[name]):
        assert planned(name) == planned("-f", name) == planned("-") == planned(WORDS)
    assert "".join(chunks(Path(name))) == WORDS


def test_headings_and_items_end_phrases_and_emphasis_is_an_accent(planned):
    Path("a.html").write_text("<h1>The sea</h1><ul><li>It is <b>in</b> the bay<li>and out</ul>")
    syllables = planned("a.html", "--phrasing", "-1")["syllables"]
    assert {"sea", "bay", "out"} <= {it["text"] for it in syllables if it["boundary"] == "major"}
    assert next(it["accent"] for it in syllables if it["text"] == "in")


@pytest.mark.parametrize("name", ["README", "my poem.text", "poem.xml"])
def test_any_text_file_that_exists_is_read(planned, name):
    Path(name).write_text("It rains.")
    assert planned(name)["text"] == "It rains."


@pytest.mark.parametrize("text", ["music", "Node.js", "See notes.md", "https://example.com/a.html"])
def test_words_that_name_no_file_are_said(planned, text):
    Path("music").mkdir()
    assert planned(text)["text"] == text


def test_plan_prints_a_plan_that_is_already_made(planned):
    assert [it["text"] for it in planned(PLAN_FILE)["syllables"]] == [it.text for it in PLAN.syllables]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("x.mid", b"MThd\0\0\0\6", "MIDI file"),
        ("x.pdf", b"%PDF-1.4", "cannot be read"),
        ("x.kbm", b"0\n", "keyboard map"),
        ("x.melos", b"{}", "--style x.melos"),
        ("x.svg", b"<svg/>", "does not read"),
        ("x.bin", bytes(64), "not a text"),
        ("x.m4a", b"words", "not a sound file"),
        ("tpyo.md", None, "Cannot read tpyo.md"),
    ],
)
@pytest.mark.parametrize("command", [["plan"], ["render", "-oa.json"], ["play", "--no-audio"], ["serve"]])
def test_other_files_are_refused_by_their_kind(capsys, command, name, content, cause):
    if content:
        Path(name).write_bytes(content)
    assert run([*command, name]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def test_a_shows_files_are_opened_before_it_starts():
    Path("a.html").write_text("<style>p {}</style>")
    assert open_parts({"a": Part(file=PLAN_FILE), "b": Part("Hi"), "c": Part()}) == (
        {"a": PLAN},
        {"b": Part("Hi")},
    )
    with pytest.raises(InputError, match="no words"):
        open_parts({"a": Part(file=Path("a.html"))})

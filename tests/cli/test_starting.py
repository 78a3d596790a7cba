"""`melos play` loads only what its texts need."""

import subprocess
import sys

import pytest

from melos_live.cli import playing
from melos_live.cli.commands import play
from melos_live.cli.main import run
from melos_live.text.reading import languages_of, read_sentences

ENGLISH, FRENCH = "The old keeper climbed the stairs.", "Longtemps, je me suis couché de bonne heure."


@pytest.fixture
def announced(monkeypatch):
    calls = []
    monkeypatch.setattr(play, "announce_texts", calls.append)
    monkeypatch.setattr(playing, "play_show", lambda *_: None)
    return calls


def test_the_planner_is_told_each_voices_text_and_language(announced, tmp_path):
    (tmp_path / "b.txt").write_text(FRENCH, encoding="utf-8")
    (tmp_path / "show.toml").write_text('[voices.b]\nfile = "b.txt"\nlang = "fr"\n', encoding="utf-8")
    assert run(["play", ENGLISH, "--config", str(tmp_path / "show.toml")]) == 0
    assert announced == [[(FRENCH, "fr"), (ENGLISH, "auto")]]


@pytest.mark.parametrize("arguments", [["-"], [ENGLISH, "--listen", "0"]])
def test_no_text_is_told_while_other_texts_may_come(announced, arguments):
    assert run(["play", *arguments]) == 0
    assert announced == [None]


@pytest.mark.parametrize("text", [ENGLISH, f"{FRENCH} Oui. {ENGLISH}", "Der Mond ist aufgegangen.", "?"])
def test_the_languages_to_load_are_those_that_are_read(text):
    assert languages_of(text) == {sentence.language for sentence in read_sentences(text)}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "unwanted"),
    [
        ("cli.commands.play", ["numpy", "melos_live.live.engine"]),
        (
            "live.planning.runner",
            ["asyncio", "melos_live.live.controls.table", "melos_live.music.song.composer"],
        ),
        (
            "cli.commands.serve",
            ["melos_live.hearing.network", "melos_live.prosody.planner", "aiohttp", "mido"],
        ),
    ],
)
def test_starting_imports_nothing_that_can_wait(module, unwanted):
    script = f"import sys, melos_live.{module}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert not set(unwanted) & set(loaded.stdout.split())

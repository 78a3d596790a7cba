import random
import threading
import tomllib
from contextlib import asynccontextmanager
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from melos_live.errors import InputError
from melos_live.formats.show.scenes import SceneBook
from melos_live.live import events
from melos_live.live.clock import VirtualClock
from melos_live.live.engine import Engine
from melos_live.live.scenes import keeper
from tests.live.any_message import any_control
from tests.live.fakes import FakePlanner, Recorder
from tests.support.waiting import until

SAMPLE = Path(__file__).parents[2] / "compatibility" / "scenes_1.toml"
TEXT = 'The tide comes in, "at last".\n[scenes.trap]\nLa mer monte \\ déjà.'


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(keeper, "WATCH_SECONDS", 0.01)
    return tmp_path / "set" / "scenes.toml"


@asynccontextmanager
async def opened(path, planner=FakePlanner):
    engine = Engine(clock=VirtualClock(), planner=planner(), scenes=path)
    heard = Recorder(engine)
    async with engine:
        yield engine, heard


def write(path, text):
    path.parent.mkdir(exist_ok=True)
    draft = path.with_suffix(".draft")
    draft.write_bytes(text if isinstance(text, bytes) else text.encode())
    draft.replace(path)


def sung(heard, voice):
    return [replace(it.syllable, phrase=0) for it in heard.of(events.SyllableEvent) if it.voice == voice]


@pytest.mark.parametrize("seed", [7, "off"])
async def test_a_scene_recalled_after_a_restart_gives_the_same_plan(path, tmp_path, seed):
    (tmp_path / "just.scl").write_text("Just\n3\n5/4\n3/2\n2/1\n")
    (tmp_path / "poem.txt").write_text(TEXT)
    async with opened(path, planner=lambda: None) as (engine, before):
        engine.set("*", loop=True, seed=seed, variation=0.8, bpm=97)
        engine.set(morph="sermon sport 0.31", scale=f"D {tmp_path / 'just.scl'}", scale_strength=0.7)
        engine.set("alto", style="sermon=1,sport=2", key=64.1, grid=3, swing=0.4, chord="C E G")
        engine.say(TEXT)
        engine.read(lambda: [(tmp_path / "poem.txt").read_text()], "alto")
        engine.send("main", "store", "first light")
        engine.clock.advance(15)
    (tmp_path / "just.scl").unlink()
    async with opened(path, planner=lambda: None) as (engine, after):
        assert engine.send("main", "recall", "first light")
        engine.clock.advance(15)
    assert not before.errors and not after.errors
    for voice in ("main", "alto"):
        assert sung(after, voice) == sung(before, voice) and len(sung(before, voice)) > 20


async def test_a_frozen_phrase_outlives_a_restart_and_still_follows_the_key(path):
    async with opened(path) as (engine, before):
        engine.set(freeze=2, style="sermon")
        engine.say("One two, three, four")
        engine.clock.advance(3.4)
        engine.send("main", "store", "riff")
    async with opened(path) as (engine, after):
        engine.send("main", "recall", 1)
        engine.clock.advance(3.4)
        assert sung(after, "main") == sung(before, "main")
        engine.set(key=62)
        engine.clock.advance(0.1)
    assert after.syllables[-1].pitch == pytest.approx(before.syllables[0].pitch + 12)


@pytest.mark.parametrize("seed", range(10))
async def test_any_controls_survive_the_file(path, seed):
    chance = random.Random(seed)
    async with opened(path) as (engine, _):
        for _ in range(80):
            engine.send(chance.choice(["main", "a.b", "été", "*"]), *any_control(chance))
            engine.clock.advance(0.1)
        engine.send("main", "store", 'a "b".c')
        stored = {voice: engine.settings(voice) for voice in engine.voices}
    async with opened(path) as (engine, heard):
        engine.send("main", "recall", 1, seed % 2)
        engine.clock.advance(2)
        assert not heard.errors and {voice: engine.settings(voice) for voice in engine.voices} == stored


async def test_the_sample_of_format_1_opens_whole(path):
    write(path, SAMPLE.read_bytes())
    async with opened(path) as (engine, heard):
        assert engine.scenes == ("dawn", "the riff", "fade")
        engine.send("main", "recall", "dawn")
        engine.clock.advance(0.1)
        state = engine.state()
        assert (state["main"]["morph"], state["main"]["bpm"]) == (("sermon", "sport", 0.25), (96,))
        assert state["alto"]["scale"] == ("tuning", "just", 62, 12, 0, 3.86, 7.02)
        assert [(it.voice, it.syllable.text) for it in heard.of(events.SyllableEvent)] == [("main", "The")]
        engine.send("main", "recall", "the riff")
        engine.clock.advance(2.5)
        assert [(it.text, it.pitch) for it in heard.syllables[1:]] == [("comes", 60), ("in", 55)] * 2
        engine.send("main", "recall", "fade")
        assert [engine.mix(voice) for voice in engine.voices] == [(0, 0), (0, -0.5)]
    assert not heard.errors and path.read_bytes() == SAMPLE.read_bytes()


async def test_the_file_is_made_and_is_written_on_another_thread(path, monkeypatch):
    async with opened(path) as (engine, _):
        assert tomllib.loads(path.read_text()) == {"format": 1}
        threads, save = [], keeper.SceneFile.save
        monkeypatch.setattr(
            keeper.SceneFile, "save", lambda file: threads.append(threading.current_thread()) or save(file)
        )
        engine.send("main", "store", "a")
    assert threads and threading.current_thread() not in threads
    assert list(tomllib.loads(path.read_text())["scenes"]) == ["a"] and list(path.parent.iterdir()) == [path]


async def test_edits_are_taken_up_while_it_runs_and_their_comments_are_kept(path):
    async with opened(path) as (engine, _):
        mine = "# Slow here.\n[scenes.mine.controls]\ntempo = 0.5  # Not less.\n"
        write(path, f"# My set\nformat = 1\n\n{mine}\n# The end.\n[scenes.last]\n\n[scenes.gone]\n")
        await until(lambda: engine.scenes == ("mine", "last", "gone"))
        for message in [("recall", "mine"), ("store", "last"), ("store", "new"), ("forget", "gone")]:
            assert engine.send("main", *message)
    text = path.read_text()
    scenes = tomllib.loads(text)["scenes"]
    assert list(scenes) == ["mine", "last", "new"] and scenes["last"]["voices"]["main"]["tempo"] == 0.5
    assert text.startswith("# My set\n") and mine in text and "# The end.\n[scenes.last]" in text


@pytest.mark.parametrize(
    ("damaged", "cause"),
    [
        ("format = 1\n[scenes.a\n", "line 2"),
        (b"\xff\xfe\0\0", "UTF-8"),
        ("format = 2\n", "newer"),
        ("[controls]\ntempo = 2\n", "not a scene file"),
        ("scenes = 3\n", "not a scene file"),
        ("scenes.a = 3\n", "a table is expected"),
        ("[scenes.a.voices.main]\ntmpo = 2\n", "'tempo'"),
        ("[scenes.a.voices.main]\ntempo = 2020-01-01\n", "tempo: needs"),
        ("[scenes.a.voices.main]\nmorph = 0.5\n", "two styles"),
        ('[scenes.a.voices.main]\nscale = "/etc/just.scl"\n', "command line"),
        ("[scenes.a.voices.main.frozen]\nphrases = [1]\n", "frozen"),
    ],
)
async def test_a_damaged_file_is_reported_and_never_overwritten(path, damaged, cause):
    write(path, damaged)
    data = path.read_bytes()
    async with opened(path) as (engine, heard):
        assert cause in heard.errors[0] and "scenes.toml" in heard.errors[0]
        assert not engine.send("main", "recall", "a") and "damaged" in heard.errors[1]
        assert engine.send("main", "store", "new")
        await until(lambda: "'new' is not saved" in heard.errors[-1])
        assert engine.send("main", "recall", "new")
    assert path.read_bytes() == data


async def test_sound_scenes_play_beside_a_damaged_one_and_stores_are_saved_once_it_is_mended(path):
    text = "[scenes.bad.controls]\ntempo = 99\n[scenes.good.controls]\ntempo = 2\n"
    write(path, text)
    async with opened(path) as (engine, heard):
        assert engine.send("main", "recall", 2) and not engine.send("main", "recall", 1)
        engine.send("main", "store", "new")
        await until(lambda: "not saved" in heard.errors[-1])
        write(path, text.replace("99", "9"))
        await until(lambda: "new" in path.read_text() and engine.send("main", "recall", 1))
        assert engine.scenes == ("bad", "good", "new") and engine.settings().tempo == 9


async def test_a_full_disk_is_reported_and_leaves_the_file_whole(path, monkeypatch):
    def full(draft, data):
        raise OSError(28, "No space left on device")

    write(path, "[scenes.old]\n")
    async with opened(path) as (engine, heard):
        monkeypatch.setattr(Path, "write_bytes", full)
        engine.send("main", "store", "new")
        await until(lambda: heard.errors)
    assert "No space left" in heard.errors[0] and path.read_text() == "[scenes.old]\n"


async def test_a_place_where_no_file_can_be_made_is_refused_at_the_start(path):
    write(path, "")
    with pytest.raises(InputError, match="Cannot write"):
        async with opened(path / "below.toml"):
            pass


def test_another_layout_keeps_its_values():
    book = SceneBook.read(
        '[scenes]\na = { controls = { key = 3 } }\nb.voices.x.text = """\n[scenes.c]\n"""\n'
    )
    book.put("d", {})
    assert tomllib.loads(book.text)["scenes"] == {
        "a": {"controls": {"key": 3}}, "b": {"voices": {"x": {"text": "[scenes.c]\n"}}}, "d": {}
    }  # fmt: skip


@settings(max_examples=200, derandomize=True)
@given(st.dictionaries(st.text(), st.text() | st.floats(allow_nan=False) | st.booleans(), max_size=3))
def test_any_name_and_value_is_written_so_that_it_reads_back(values):
    book, tables = SceneBook(), {name: {"voices": {name: {"text": value}}} for name, value in values.items()}
    for name, table in tables.items():
        book.put(name, table)
    again = SceneBook.read(book.text)
    assert again.tables == tables and again.text == book.text

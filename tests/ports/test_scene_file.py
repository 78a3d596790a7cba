import asyncio
import pickle
import random
import threading
import tomllib
from contextlib import asynccontextmanager
from dataclasses import replace
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import given, settings
from hypothesis import strategies as st

from melos_live import Engine
from melos_live.errors import InputError
from melos_live.formats.show import scene_file
from melos_live.formats.show.scenes import SceneBook
from melos_live.held_files import SCAN, patiently, put_in_place
from melos_live.live import events
from melos_live.live.clock import VirtualClock
from melos_live.ports.scene_file import keeper
from melos_live.processes.one_call import call_in_child
from tests.live.any_message import any_control
from tests.live.fakes import FakePlanner, Recorder
from tests.music.test_melisma import MELISMA
from tests.support.held import held_open
from tests.support.waiting import until

SAMPLE = Path(__file__).parents[1] / "compatibility" / "scenes_1.toml"
TEXT = 'The tide comes in, "at last".\n[scenes.trap]\nLa mer monte \\ déjà.'


def without_a_child(function, seconds):
    return pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(function))()))


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(keeper, "WATCH_SECONDS", 0.01)
    monkeypatch.setattr(scene_file, "call_in_child", without_a_child)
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
    put_in_place(draft, path, SCAN)


def read(path):
    """On Windows, a file cannot be opened in the instant in which it is replaced."""
    return patiently(lambda: path.read_text("utf-8"), SCAN)


def sung(heard, voice):
    return [replace(it.syllable, phrase=0) for it in heard.of(events.SyllableEvent) if it.voice == voice]


@pytest.mark.parametrize("seed", [7, "off"])
async def test_a_scene_recalled_after_a_restart_gives_the_same_plan(path, tmp_path, seed):
    (tmp_path / "just.scl").write_text("Just\n3\n5/4\n3/2\n2/1\n")
    (tmp_path / "poem.txt").write_text(TEXT, "utf-8")
    async with opened(path, planner=lambda: None) as (engine, before):
        engine.set("*", loop=True, seed=seed, variation=0.8, bpm=97)
        engine.set(morph="sermon sport 0.31", scale=f"D {tmp_path / 'just.scl'}", scale_strength=0.7)
        engine.set("alto", style="sermon=1,sport=2", key=64.1, grid=3, swing=0.4, chord="C E G")
        engine.say(TEXT)
        engine.read(lambda: [(tmp_path / "poem.txt").read_text("utf-8")], "alto")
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


async def test_a_scene_keeps_the_notes_and_vowels_of_a_heard_phrase(path):
    async with opened(path) as (engine, _):
        ear = engine.listener("main")
        ear.onset(60, 0.6)
        engine.clock.advance(1)
        ear.syllable(replace(MELISMA, vowel=0.2, measured=True))
        engine.clock.advance(1)
        engine.set(freeze=1)
        engine.send("main", "store", "riff")
    async with opened(path) as (engine, after):
        engine.send("main", "recall", 1)
        engine.clock.advance(0.1)
    played = after.syllables[0]
    assert (played.lead, played.duration) == pytest.approx((0.2, 0.8))
    assert [it for note in played.notes for it in note] == pytest.approx([0, 60, 0.0625, 64, 0.375, 67])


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
        assert tomllib.loads(path.read_text("utf-8")) == {"format": 1}
        threads, write_file = [], scene_file._write
        monkeypatch.setattr(
            scene_file, "_write", lambda *it: threads.append(threading.current_thread()) or write_file(*it)
        )
        engine.send("main", "store", "a")
    assert threads and threading.current_thread() not in threads
    assert list(tomllib.loads(path.read_text("utf-8"))["scenes"]) == ["a"]
    assert {it.name for it in path.parent.iterdir()} <= {"scenes.toml", ".scenes.toml.lock"}


async def test_edits_are_taken_up_while_it_runs_and_their_comments_are_kept(path):
    async with opened(path) as (engine, _):
        mine = "# Slow here.\n[scenes.mine.controls]\ntempo = 0.5  # Not less.\n"
        write(path, f"# My set\nformat = 1\n\n{mine}\n# The end.\n[scenes.last]\n\n[scenes.gone]\n")
        await until(lambda: engine.scenes == ("mine", "last", "gone"))
        for message in [("recall", "mine"), ("store", "last"), ("store", "new"), ("forget", "gone")]:
            assert engine.send("main", *message)
    text = path.read_text("utf-8")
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
        await until(lambda: "new" in read(path) and engine.send("main", "recall", 1))
        assert engine.scenes == ("bad", "good", "new") and engine.settings().tempo == 9


async def test_a_full_disk_is_reported_and_leaves_the_file_whole(path, monkeypatch):
    def full(draft, data):
        raise OSError(28, "No space left on device")

    write(path, "[scenes.old]\n")
    async with opened(path) as (engine, heard):
        monkeypatch.setattr(Path, "write_bytes", full)
        engine.send("main", "store", "new")
        await until(lambda: heard.errors)
    assert "No space left" in heard.errors[0] and path.read_text("utf-8") == "[scenes.old]\n"


async def test_a_place_where_no_file_can_be_made_is_refused_at_the_start(path):
    write(path, "")
    with pytest.raises(InputError, match="Cannot write"):
        async with opened(path / "below.toml"):
            pass


def names_in(path):
    return list(tomllib.loads(read(path))["scenes"])


@pytest.mark.parametrize("call", [without_a_child, pytest.param(call_in_child, marks=pytest.mark.slow)])
async def test_two_engines_that_store_at_the_same_moment_lose_nothing(path, monkeypatch, call):
    monkeypatch.setattr(scene_file, "call_in_child", call)
    async with opened(path) as (one, first), opened(path) as (other, second):
        for count in range(20):
            one.send("main", "store", f"a{count}")
            other.send("main", "store", f"b{count}")
            await asyncio.sleep(0.01)
        await until(lambda: len(one.scenes) == 40 and one.scenes == other.scenes)
    assert names_in(path) == list(one.scenes) and not first.errors and not second.errors


async def test_a_lock_that_is_held_too_long_is_reported_and_the_scene_is_saved_later(path, monkeypatch):
    monkeypatch.setattr(scene_file, "LOCK_SECONDS", 0.01)
    async with opened(path) as (engine, heard):
        with FileLock(path.with_name(".scenes.toml.lock")):
            engine.send("main", "store", "a")
            await until(lambda: heard.errors)
        await until(lambda: "scenes.a" in read(path))
    assert len(heard.errors) == 1 and "locked by another" in heard.errors[0]


async def test_a_scene_is_saved_once_another_program_lets_go_of_the_file(path):
    async with opened(path) as (engine, heard):
        with held_open(path):
            engine.send("main", "store", "a")
            await until(lambda: heard.errors)
        await until(lambda: "scenes.a" in read(path))
    assert len(heard.errors) == 1 and "has it open. Close it there. Saving is tried again" in heard.errors[0]


async def test_an_edit_that_comes_during_a_store_is_not_overwritten(path, monkeypatch):
    edits, write_file = ["[scenes.mine]\n"], scene_file._write

    def edit_first(*arguments):
        if edits:
            write(path, edits.pop())
        return write_file(*arguments)

    async with opened(path) as (engine, _):
        monkeypatch.setattr(scene_file, "_write", edit_first)
        engine.send("main", "store", "new")
        await until(lambda: engine.scenes == ("mine", "new"))
    assert names_in(path) == ["mine", "new"]


@pytest.mark.parametrize("typo", ["[scenes.bad.controls]\ntmepo = 2\n", "[scenes.bad\n"])
async def test_a_damaged_file_that_is_moved_away_is_followed_by_a_clean_one(path, typo):
    write(path, "[scenes.old.controls]\ntempo = 2\n")
    async with opened(path) as (engine, heard):
        write(path, read(path) + typo)
        await until(lambda: heard.errors)
        engine.send("main", "store", "new")
        await until(lambda: "not saved" in heard.errors[-1])
        path.rename(path.with_name("away.toml"))
        await until(lambda: path.exists() and engine.scenes == ("old", "new"))
    async with opened(path) as (engine, heard):
        assert engine.scenes == ("old", "new") and engine.send("main", "recall", "old")
        assert engine.settings().tempo == 2 and not heard.errors


async def test_a_scene_that_would_make_the_file_too_large_waits_for_room(path, monkeypatch):
    monkeypatch.setattr(scene_file, "LARGEST", 12_000)
    async with opened(path) as (engine, heard):
        engine.say("été " * 700)
        for name in "abcd":
            engine.send("main", "store", name)
        await until(lambda: any("'d' is not saved" in error for error in heard.errors))
        assert names_in(path) == ["a", "b"] and "Forget a scene" in heard.errors[-1]
        engine.send("main", "forget", "a")
    assert "'d' is not saved, and is lost" in heard.errors[-1]
    async with opened(path) as (engine, heard):
        assert engine.scenes == ("b", "c") and not heard.errors


async def test_a_scene_that_would_not_read_back_is_not_written(path, monkeypatch):
    monkeypatch.setattr(keeper, "table_of", lambda scene: {"controls": {"tempo": 99}})
    async with opened(path) as (engine, heard):
        engine.send("main", "store", "a")
    assert "'a' is not saved" in heard.errors[0] and tomllib.loads(path.read_text("utf-8")) == {"format": 1}


async def test_a_scene_that_is_forgotten_and_stored_again_comes_last(path):
    write(path, "[scenes.a]\n[scenes.b]\n")
    async with opened(path) as (engine, _):
        engine.send("main", "forget", "a")
        engine.send("main", "store", "a")
    assert names_in(path) == list(engine.scenes) == ["b", "a"]


@pytest.mark.parametrize(
    "text",
    [
        "# One\n[scenes.a.controls]\n# Two\ntempo = 1  # Three\nkey = 3\n\n# Four\n[scenes.b]\n",
        "# One\n[scenes]\n# Two\na = { controls = { tempo = 1, key = 3 } }  # Three\n# Four\nb = {}\n",
    ],
)
def test_storing_over_a_scene_keeps_the_comments_inside_it(text):
    book, table = SceneBook.read(text), {"controls": {"tempo": 2.0, "loop": True}}
    book.put("a", table)
    assert tomllib.loads(book.text)["scenes"] == {"a": table, "b": {}}
    assert all(f"# {word}" in book.text for word in ("One", "Two", "Three", "Four"))


def test_a_whole_scene_goes_over_a_commented_one():
    tables = SceneBook.read(SAMPLE.read_text(encoding="utf-8")).tables
    for old in tables:
        for new in tables.values():
            book = SceneBook.read(SAMPLE.read_text(encoding="utf-8").replace("]\n", "]  # Mine\n"))
            book.put(old, new)
            assert tomllib.loads(book.text)["scenes"] == tables | {old: new}


LAYOUTS = [
    "scenes = {}",
    "[scenes]",
    "scenes = { a = {} }",
    "scenes.a.controls.key = 1\nscenes.b = {}",
    "# Only a comment",
    "[scenes.a.controls]\n[scenes.b] # B\n[scenes.a.voices.x]\n# End",
    "['scenes'.'a']\r\ncontrols.key = 1 # K",
]
CHANGES = st.lists(st.tuples(st.sampled_from("abc"), st.none() | st.text(max_size=3)), max_size=4)


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.sampled_from(LAYOUTS), CHANGES)
def test_any_layout_reads_back_after_any_changes(text, changes):
    book, expected = SceneBook.read(text), tomllib.loads(text).get("scenes", {})
    for name, words in changes:
        table = None if words is None else {"controls": {"key": 2}, "voices": {"x": {"text": words}}}
        book.put(name, table)
        expected = scene_file.with_changes(expected, [(name, table)])
        assert list(tomllib.loads(book.text).get("scenes", {}).items()) == list(expected.items())


def test_only_a_scene_that_has_changed_is_parsed_again():
    book = SceneBook.read("[scenes.a.controls]\nkey = 1\n[scenes.b.controls]\nkey = 2\n")
    known = {name: book.digest(name) for name in "ab"}
    assert list(SceneBook.read(book.text.replace("key = 2", "key = 3"), known).tables) == ["b"]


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

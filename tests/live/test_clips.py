import pytest

from melos_live.errors import InputError
from melos_live.formats.show.file import read_show
from melos_live.formats.show.values import ClipFile
from melos_live.live import events
from melos_live.ports.scene_file.tables import scene_of, table_of
from tests.support.plans import plan_of, syllable


@pytest.fixture(autouse=True)
def one_clip(engine):
    engine.clips.add("intro", plan_of(syllable()))


async def test_a_clip_is_queued_by_name_and_said_again(engine, clock, heard):
    assert engine.send("alto", "clip", "intro")
    assert engine.send("alto", "again")
    clock.advance(9)
    assert [it.voice for it in heard.of(events.SyllableEvent)] == ["alto", "alto"]


@pytest.mark.parametrize("name", ["intr", "intro.wav", "mic:1"])
async def test_an_unknown_clip_is_refused_and_makes_no_voice(engine, heard, name):
    assert not engine.send("alto", "clip", name)
    assert "clip" in heard.of(events.ErrorEvent)[0].message
    assert "alto" not in engine.voices


async def test_a_scene_from_the_file_loops_its_clip(engine, clock, heard):
    engine.set(loop=1)
    engine.send("main", "clip", "intro")
    engine.send("main", "store", "a")
    engine.send("main", "stop")
    engine.stored_scenes.replace({"a": scene_of(table_of(engine.stored_scenes.by_name["a"]), engine.styles)})
    assert engine.send("main", "recall", "a")
    clock.advance(9)
    assert len(heard.of(events.SyllableEvent)) > 3


async def test_a_show_names_a_clip_by_its_file_or_by_a_table(tmp_path):
    (path := tmp_path / "show.toml").write_text(
        '[clips]\na = "a.wav"\nb = { file = "b.wav", from = 1, to = 2.5 }'
    )
    wanted = {"a": ClipFile(tmp_path / "a.wav"), "b": ClipFile(tmp_path / "b.wav", None, 1.0, 2.5)}
    assert read_show(path, ()).clips == wanted
    path.write_text("[clips]\na = { from = 1 }")
    with pytest.raises(InputError, match=r"clips\.a\.file is missing"):
        read_show(path, ())

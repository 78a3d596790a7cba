import pytest

from melos_live.errors import InputError
from melos_live.formats.scala import read_scala
from melos_live.live.controls.settings import Settings

TUNING = "! été.scl\n!\nGamme d’été\n 3\n!\n 150.0 cents\n 3/2 ! fifth\n 2\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_tuning_is_read_however_it_was_saved(tmp_path, encoding, newline):
    path = tmp_path / "tuning.scl"
    path.write_text(TUNING, encoding=encoding, newline=newline)
    scale = read_scala(path)
    assert (scale.degrees, scale.period) == (pytest.approx((0, 1.5, 7.01955)), 12)


@pytest.mark.parametrize("head", ["\n", "\nBohlen-Pierce\n", "13 steps\n\n"])
def test_the_description_may_be_anything_and_the_period_need_not_be_an_octave(tmp_path, head):
    (tmp_path / "a.scl").write_text(head + "1\n3/1\n")
    assert read_scala(tmp_path / "a.scl").nearest(80) == pytest.approx(79.01955)


@pytest.mark.parametrize(
    "text", ["", "x\nmany\n", "x\n2\n3/2\n", "x\n1\n1/0\n", "x\n1\n1/1\n", "x\n1\n3,5\n"]
)
def test_a_damaged_file_is_refused_by_name(tmp_path, text):
    (tmp_path / "bad.scl").write_text(text)
    with pytest.raises(InputError, match=r"bad\.scl"):
        read_scala(tmp_path / "bad.scl")


def test_a_local_control_may_name_a_file_and_a_root(tmp_path):
    (tmp_path / "my tuning.scl").write_text(TUNING, encoding="utf-8")
    assert Settings().updated({"scale": f"D {tmp_path / 'my tuning.scl'}"}, ()).scale.root == 62
    with pytest.raises(InputError, match="cannot read"):
        Settings().updated({"scale": tmp_path / "missing.scl"}, ())


def test_an_oversized_file_is_refused(tmp_path):
    (tmp_path / "big.scl").write_text(TUNING + "!" * 2**20, encoding="utf-8")
    with pytest.raises(InputError, match="1 MB"):
        read_scala(tmp_path / "big.scl")


@pytest.mark.parametrize(
    ("pitches", "degrees"),
    [("7/8 3/4 1/2", (0, 7.01955, 9.68826)), ("-500. -1200.0", (0, 7)), ("700.0c 2/1;top 1/1", (0, 7))],
)
def test_a_scale_may_fall_or_come_back(tmp_path, pitches, degrees):
    (tmp_path / "a.scl").write_text("\n".join(["x", str(len(pitches.split())), *pitches.split()]))
    scale = read_scala(tmp_path / "a.scl")
    assert (scale.degrees, scale.period) == (pytest.approx(degrees), 12)


@pytest.mark.parametrize("name", ["a.kbm", "a.scl"])
def test_a_keyboard_map_alone_tunes_equal_steps(tmp_path, name):
    (tmp_path / name).write_text("! map\n0\n0\n127\n60\n69\n432.0\n0\n")
    scale = Settings().updated({"scale": tmp_path / name}, ()).scale
    assert [scale.nearest(69), scale.nearest(60)] == pytest.approx([68.6823, 59.6823], abs=1e-4)


def test_a_keyboard_map_picks_from_the_tuning_of_its_name(tmp_path):
    (tmp_path / "a.scl").write_text("x\n3\n5/4\n3/2\n2/1\n")
    (tmp_path / "a.kbm").write_text("3\n0\n127\n60\n62\n440.0\n3\n0\nx\n2\n")
    scale = read_scala(tmp_path / "a.kbm")
    assert (scale.root, *scale.degrees) == pytest.approx((69 - 7.01955, 0, 7.01955))

from xml.etree import ElementTree

import matplotlib
import matplotlib.image
import numpy as np
import pytest

from melos_live.contour.intsint import Tone
from melos_live.formats.picture import figure as picture
from melos_live.formats.picture.figure import draw_plan
from melos_live.hearing.pitch_track import PitchTrack
from tests.formats.samples import PLAN, saying
from tests.support.plans import plan_of, syllable


def drawn(plan, folder, *more):
    """The height of each text in the picture, from the top."""
    draw_plan(plan, folder / "a.svg", *more)
    tree = ElementTree.parse(folder / "a.svg")
    assert not tree.findall(".//{*}script")
    return {text.text: float(text.get("y", 0)) for text in tree.iterfind(".//{*}text")}


def test_syllables_are_written_at_their_pitch(tmp_path):
    texts = drawn(plan_of(syllable(0, pitch=50, text="bas"), syllable(1, pitch=62, text="haut")), tmp_path)
    assert texts["haut"] < texts["F♯3"] < texts["bas"]


def test_a_png_has_ribbons_on_its_paper(tmp_path):
    draw_plan(PLAN, tmp_path / "a.png")
    red, green, _, _ = matplotlib.image.imread(tmp_path / "a.png").T
    assert 0.002 < np.mean(green - red > 0.2) < 0.1


@pytest.mark.parametrize("text", ["<script>&amp;", r"$\frac{$", "$5 & $6", "漢字 😀", "]]>--"])
def test_text_stays_text(tmp_path, text):
    with matplotlib.rc_context({"text.usetex": True}):
        assert text in drawn(saying(text), tmp_path)


def test_control_characters_do_not_spoil_the_svg(tmp_path):
    assert "a b c" in drawn(saying("a\x00\x1b\ufffeb\ud800c"), tmp_path)


def test_a_recording_shows_its_tones(tmp_path):
    track = PitchTrack(0.01, np.full(175, 180.0))
    assert "T" in drawn(PLAN, tmp_path, track, [Tone(time=0.3, symbol="T", target=57.0, pitch=57.0)])


def test_a_long_plan_says_how_much_is_left_out(tmp_path, monkeypatch):
    monkeypatch.setattr(picture, "MOST_ROWS", 2)
    plan = plan_of(*(syllable(index / 4) for index in range(1000)))
    assert "the first 68 of 1000 syllables" in drawn(plan, tmp_path)


def test_the_same_plan_gives_the_same_file(tmp_path):
    for name in ("a.svg", "b.svg"):
        draw_plan(PLAN, tmp_path / name)
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()

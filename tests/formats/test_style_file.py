import json
from pathlib import Path
from statistics import mean, median, stdev

import pytest

import melos_live
from melos_live.errors import InputError, MelosError
from melos_live.formats.models.model_file import read_model
from melos_live.formats.models.shipped import shipped_styles
from melos_live.formats.models.style_file import load_style, write_style
from melos_live.resources import MODELS

SAMPLES = Path(__file__).parents[1] / "compatibility"
TEXT = (
    "Le vieux phare, que personne ne visitait plus depuis la fin de la guerre, éclairait encore chaque nuit "
    "les barques des pêcheurs qui rentraient au port. Quand le vent tombait, on entendait les cloches du "
    "village, et les enfants descendaient sur la plage pour regarder la mer qui se retirait lentement."
)


@pytest.fixture
def path(tmp_path):
    write_style(shipped_styles()["sermon"], tmp_path / "mine.melos")
    return tmp_path / "mine.melos"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_style_survives_its_file_and_a_text_editor(path, encoding):
    path.write_text(path.read_text("utf-8"), encoding, newline="\r\n")
    assert load_style(path) == shipped_styles()["sermon"]


@pytest.mark.parametrize(
    "change",
    [
        {"key": "high"},
        {"rate": 0},
        {"bonuses": [1]},
        {"duration": float("nan")},
        {"regression": {"accent": [1]}},
        {"regression": {"unheard of": [0, 0, 0, 0, 0]}},
        {"name": "\x1b[2J"},
        {"format": 0},
    ],
)
def test_a_damaged_style_is_refused_by_name(path, change):
    path.write_text(json.dumps(json.loads(path.read_text("utf-8")) | change))
    with pytest.raises(InputError, match=r"mine\.melos is damaged"):
        load_style(path)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "damaged"),
        (b"[" * 100_000, "damaged"),
        (b'{"format": 3}', "newer"),
        (b" " * 2_000_000, "too large"),
    ],
    ids=["empty", "nested", "newer", "oversized"],
)
def test_a_file_that_is_no_style_of_ours_is_refused_by_name(path, data, cause):
    path.write_bytes(data)
    with pytest.raises(InputError, match=rf"mine\.melos.*{cause}"):
        load_style(path)


@pytest.mark.parametrize("kept", [0, 100, 50_000])
def test_a_damaged_model_is_one_clear_line(tmp_path, kept):
    (tmp_path / "fr.npz").write_bytes((MODELS / "fr.npz").read_bytes()[:kept])
    with pytest.raises(MelosError, match=r"fr\.npz is missing or damaged\. Install"):
        read_model(tmp_path / "fr.npz")


def test_a_style_of_format_1_opens_whole(tmp_path):
    sample = SAMPLES / "style_1.melos"
    style = load_style(sample)
    write_style(style, tmp_path / "again.melos")
    assert load_style(tmp_path / "again.melos") == style
    old, new = (json.loads(path.read_bytes()) for path in (sample, tmp_path / "again.melos"))
    assert list(new["regression"].values())[:32] == old["regression"]
    assert [new["bare_centre"], new["spread_gain"], new["bare_spread"]] == old["melody"]
    assert [new["inner_pause"], new["final_pause"]] == old["pauses"]


def test_a_style_of_format_2_opens_whole(tmp_path):
    write_style(load_style(SAMPLES / "style_2.melos"), tmp_path / "again.melos")
    old, new = (
        json.loads(path.read_bytes()) for path in (SAMPLES / "style_2.melos", tmp_path / "again.melos")
    )
    assert old.pop("regression").items() <= new["regression"].items() and old.items() <= new.items()


@pytest.mark.parametrize("sample", ["style_1.melos", "style_2.melos"])
def test_a_stored_style_keeps_its_key_rate_and_spread_under_new_models(sample):
    style = load_style(SAMPLES / sample)
    # Sentence by sentence, since the steps of a paragraph come on top of a style's spread.
    plans = [melos_live.plan(text, style=style, seed=seed) for seed in range(3) for text in TEXT.split(". ")]
    said = [syllable for plan in plans for syllable in plan.syllables]
    assert median(syllable.pitch for syllable in said) == pytest.approx(style.key, abs=1)
    assert 1 / mean(syllable.duration for syllable in said) == pytest.approx(style.rate, rel=0.1)
    assert stdev(syllable.pitch for syllable in said) == pytest.approx(style.spread, rel=0.15)

import json
import math
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from melos_live.errors import InputError
from melos_live.formats.plan_json import plan_to_json, read_plan, write_json
from melos_live.score import Syllable
from tests.formats.samples import PLAN, PLAN_FILE


@pytest.fixture
def path(tmp_path):
    return tmp_path / "verse.json"


def edited(path, first=(), **changes):
    document = plan_to_json(PLAN) | changes
    if first:
        document["syllables"][0] |= first
    path.write_text(json.dumps(document))
    return path


def test_format_1_is_still_read():
    plan = read_plan(PLAN_FILE)
    assert (plan.text, plan.language, plan.seed, plan.duration) == ('Déjà, cœur "gros" ?', "fr", 7, 1.75)
    assert plan.style == {"sermon": 0.25, "sport": 0.75}
    assert plan.syllables[1] == Syllable(
        "jà", "ʒa", (0, 4), 0, True, "major", 0.125, 0.25, 0.375, 56, (53, 55, 56.5, 57.5, 58), 0.75
    )


def test_format_1_is_still_written(path):
    write_json(PLAN, path)
    kept = json.loads(PLAN_FILE.read_bytes())
    del kept["intsint"]
    assert json.loads(path.read_bytes()) == kept


def test_numbers_come_back_exactly(path):
    syllable = replace(PLAN.syllables[0], duration=1 / 3, pitch=math.pi * 20, contour=(math.pi * 20,) * 5)
    plan = replace(PLAN, syllables=(syllable,))
    write_json(plan, path)
    assert read_plan(path) == plan


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_an_editor_may_save_it_its_own_way(path, encoding):
    path.write_text(PLAN_FILE.read_text("utf-8"), encoding, newline="\r\n")
    assert read_plan(path) == PLAN


def test_a_program_with_one_kind_of_number_may_write_it(path):
    assert read_plan(edited(path, {"span": [0.0, 4.0], "accent": 0}, format=1.0, seed=7.0)) == PLAN


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not valid JSON"),
        (PLAN_FILE.read_bytes()[:400], "not valid JSON at line 10"),
        (bytes(range(256)), "not valid JSON"),
        (b"[" * 200_000, "not valid JSON"),
        (b"[1, 2]", "not a plan"),
        (b'{"format": 2}', "newer format"),
        (b'{"format": 1}', '"text" is missing'),
    ],
    ids=["empty", "cut", "binary", "deep", "other", "newer", "bare"],
)
def test_another_file_is_refused_by_name(path, content, cause):
    path.write_bytes(content)
    with pytest.raises(InputError, match=rf"verse\.json.*{cause}"):
        read_plan(path)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("pitch", math.nan),
        ("pitch", 440),
        ("duration", 0),
        ("pause", math.inf),
        ("start", -1),
        ("velocity", "0.5"),
        ("span", [0, 99]),
        ("contour", [60, 61]),
        ("boundary", "huge"),
        ("accent", "no"),
        ("text", None),
    ],
)
def test_a_damaged_syllable_is_named(path, key, value):
    with pytest.raises(InputError, match=rf'verse\.json is damaged: in syllable 1, "{key}"'):
        read_plan(edited(path, {key: value}))


@pytest.mark.parametrize(
    ("change", "later"),
    [({"duration": 0.13}, 0), ({"duration": 2}, 1.875), ({"duration": 0.05}, -0.075), ({"pause": 1}, 1)],
    ids=["rounding", "longer", "shorter", "pause"],
)
def test_the_rest_follows_a_new_length(path, change, later):
    first, *rest = read_plan(edited(path, change)).syllables
    assert first == replace(PLAN.syllables[0], **change)
    assert [it.start for it in rest] == pytest.approx([it.start + later for it in PLAN.syllables[1:]])


def test_the_contour_follows_a_new_pitch(path):
    assert read_plan(edited(path, {"pitch": 74})).syllables[0].contour == (73, 73.5, 74, 74.5, 75)


def test_pauses_may_not_add_up_to_more_than_a_week(path):
    with pytest.raises(InputError, match="more than a week"):
        read_plan(edited(path, {"pause": 7 * 24 * 3600}))


def test_an_oversized_or_missing_file_is_refused_by_name(path):
    with pytest.raises(InputError, match=r"Cannot read .*verse\.json"):
        read_plan(path)
    with path.open("wb") as file:
        file.truncate(150_000_001)
    with pytest.raises(InputError, match=r"verse\.json is larger than 150 MB"):
        read_plan(path)


VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(st.characters(), max_size=5),
    lambda inner: st.lists(inner, max_size=6) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=6,
)


@given(st.sampled_from([*plan_to_json(PLAN), *Syllable.__slots__]), st.booleans(), VALUES)
def test_any_value_gives_a_sound_plan_or_a_refusal(tmp_path_factory, key, in_syllable, value):
    path = tmp_path_factory.getbasetemp() / "any.json"
    with suppress(InputError):
        plan = read_plan(edited(path, {key: value}) if in_syllable else edited(path, **{key: value}))
        assert all(it.duration > 0 and 0 <= it.pitch <= 127 for it in plan.syllables)
        json.dumps(plan_to_json(plan), allow_nan=False, ensure_ascii=False).encode()

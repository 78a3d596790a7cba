import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from melos_live.contour.units import to_pitch
from melos_live.errors import InputError
from melos_live.formats.notation.reader import parse_notation
from melos_live.formats.notation.writer import format_notation, read_notation, write_notation
from melos_live.score import BOUNDARIES, Plan, Syllable

SAMPLE = Path(__file__).parents[1] / "compatibility" / "format-1.prozed"


def test_the_stored_sample_still_reads_the_same():
    plan = read_notation(SAMPLE)
    assert (plan.text, plan.language) == ("I have a problem with my water softener", "en")
    assert plan.duration == pytest.approx(2.22)
    stressed = plan.syllables[3]
    assert (stressed.text, stressed.span, stressed.accent, stressed.velocity) == ("prob", (9, 16), True, 0.8)
    assert (stressed.start, stressed.contour[0]) == pytest.approx((0.44, float(to_pitch(167))), abs=0.01)
    assert [syllable.boundary for syllable in plan.syllables if syllable.boundary != "none"] == [
        "minor",
        "major",
    ]


def test_the_example_in_the_manual_is_read():
    manual = (Path(__file__).parents[2] / "docs" / "files.md").read_text(encoding="utf-8")
    example = next(block for block in manual.split("```") if block.startswith("\n<parameter"))
    assert parse_notation(example).text == "I have a problem with my water softener"


def test_a_melody_survives_being_written_and_read(tmp_path):
    plan = read_notation(SAMPLE)
    write_notation(plan, tmp_path / "a.prozed")
    again = read_notation(tmp_path / "a.prozed")
    assert again.text == plan.text
    assert (
        np.abs([a.pitch - b.pitch for a, b in zip(again.syllables, plan.syllables, strict=True)]).mean() < 0.7
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_any_ordinary_encoding_is_read(tmp_path, encoding):
    (tmp_path / "a.prozed").write_bytes("# été\r\n{T}é-té //\r\n".encode(encoding))
    assert read_notation(tmp_path / "a.prozed").text == "été"


def test_parameters_hold_from_where_they_stand():
    first, second = parse_notation(
        "<parameter key=220>{M}la <parameter key=440><parameter tempo=2>{M}la"
    ).syllables
    assert (first.contour[0], second.contour[-1], first.duration, second.duration) == (57, 69, 0.2, 0.4)


@pytest.mark.parametrize(
    ("notation", "message"),
    [
        ("", "no syllable"),
        ("la\n{X}la", "line 2: cannot read '{X}la'"),
        ("la[0]", "cannot be played"),
        ("<parameter format=2>la", "Update"),
        ("<parameter key=nan>la", "key cannot be"),
        ("<parameter kye=1>la", "no parameter 'kye'"),
    ],
)
def test_a_mistake_is_named(notation, message):
    with pytest.raises(InputError, match=message):
        parse_notation(notation)


PIECES = [
    *"{}[]<>:()*!/_~#-\\ \n",
    "{T<}",
    "{LH]}",
    "la",
    "é",
    "[12]",
    "[9999999]",
    "!999",
    "0",
    "<parameter ",
]


@given(
    st.lists(st.sampled_from([*PIECES, "<parameter key=1>", "<parameter range=5>"])).map("".join) | st.text()
)
def test_any_text_gives_a_playable_plan_or_a_clear_error(notation):
    try:
        plan = parse_notation(notation)
    except InputError as error:
        assert "\n" not in str(error)
        return
    for syllable in plan.syllables:
        assert 0 < syllable.duration <= 600 and math.isfinite(syllable.end) and 0 <= syllable.velocity <= 1
        assert all(0 <= pitch <= 127 for pitch in syllable.contour)


WORDS = st.text(st.characters(categories=["L", "P", "S", "N"]) | st.sampled_from(" \\~_-#"), max_size=4)
ROWS = st.tuples(
    WORDS, WORDS, st.booleans(), st.sampled_from(BOUNDARIES), st.floats(0.02, 1), st.floats(0, 1)
)


@given(st.lists(ROWS, min_size=1, max_size=6))
def test_words_events_and_times_come_back(rows):
    syllables, clock = [], 0.0
    for text, phonemes, accent, boundary, duration, pause in rows:
        syllables.append(
            Syllable(text, phonemes, (0, 1), 0, accent, boundary, clock, duration, pause, 60, (60,) * 5, 0.5)
        )
        clock += duration + pause
    again = parse_notation(format_notation(Plan("x", "fr", {}, 0, tuple(syllables))))
    assert [(s.text, s.phonemes, s.accent, s.boundary) for s in again.syllables] == [row[:4] for row in rows]
    assert [s.start for s in again.syllables] == pytest.approx([s.start for s in syllables], abs=0.0051)

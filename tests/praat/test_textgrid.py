"""Reading Praat's files."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from melos_live.errors import InputError
from melos_live.formats.praat.pitchtier import read_pitchtier
from melos_live.formats.praat.textgrid import find_tier, parse_tiers, read_tiers
from tests.support.praat import praat

SHORT = """File type = "ooTextFile"
Object class = "TextGrid"

0
1
<exists>
2
"TextTier"
"bell"
0
1
1
0.5
"ding"
"IntervalTier"
"Mots"
0
1
3
0
2.5e-1
"déjà ""vu"" ! 3"
0.25
0.5
""
0.5
1
"xmin = 4
été"
"""
TIERS = {"Mots": [(0, 0.25, 'déjà "vu" ! 3'), (0.25, 0.5, ""), (0.5, 1, "xmin = 4\nété")]}


def grid_of(*intervals):
    lines = " ".join(f'{start} {end} "{text}"' for start, end, text in intervals)
    return f'"ooTextFile" "TextGrid" 0 9 <exists> 1 "IntervalTier" "it" 0 9 {len(intervals)} {lines}'.encode()


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "latin-1", "utf-16", "utf-16-be"])
def test_any_encoding_and_line_end(encoding, newline):
    assert parse_tiers(SHORT.replace("\n", newline).encode(encoding)) == TIERS


@pytest.mark.parametrize("form", ["text", "short text", "binary"])
@pytest.mark.parametrize("label", ["plain", "déjà", "cœur ɔ̃ 𝄞"])
@pytest.mark.parametrize("encoding", ["UTF-8", "try ASCII, then UTF-16", "try ISO Latin-1, then UTF-16"])
@pytest.mark.slow
def test_every_form_that_praat_saves(tmp_path, form, label, encoding):
    praat(
        tmp_path,
        f'''Text writing preferences: "{encoding}"
        Create TextGrid: 0, 1, "bell words", "bell"
        Insert point: 1, 0.3, "ding"
        Insert boundary: 2, 0.25
        Set interval text: 2, 2, "{label} ""a"""
        Save as {form} file: "a.TextGrid"
        Create PitchTier: "a", 0, 1
        Add point: 0.5, 220.5
        Add point: 0.125, 110
        Save as {form} file: "a.PitchTier"''',
    )
    assert read_tiers(tmp_path / "a.TextGrid") == {"words": [(0, 0.25, ""), (0.25, 1, f'{label} "a"')]}
    assert read_pitchtier(tmp_path / "a.PitchTier") == [(0.125, 110), (0.5, 220.5)]


def test_empty_intervals_and_slight_overlaps_are_mended():
    tiers = parse_tiers(grid_of((0, 1.0004, "a"), (1, 1, "gone"), (1, 2, "b")))
    assert tiers == {"it": [(0, 1, "a"), (1, 2, "b")]}


@pytest.mark.parametrize(
    ("unit", "name"),
    [
        ("words", "Word"),
        ("words", "Anna - words"),
        ("words", "mots"),
        ("syllables", "syllabe"),
        ("phones", "phone"),
    ],
)
def test_a_tier_is_found_by_any_usual_name(unit, name):
    assert find_tier({"notes": [], name: TIERS["Mots"]}, unit) == TIERS["Mots"]
    assert find_tier({"notes": TIERS["Mots"]}, unit) is None


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not a Praat TextGrid"),
        (b"RIFF\0\0\0\0WAVE", "not a Praat TextGrid"),
        (SHORT.replace("TextGrid", "Sound").encode(), "not a Praat TextGrid"),
        (SHORT.encode()[:150], "cut short"),
        (b"ooBinaryFile\x08TextGrid\0\0", "cut short"),
        (grid_of((0, "1e999", "a")), "damaged"),
    ],
    ids=["empty", "sound", "other class", "cut", "cut binary", "infinite"],
)
def test_a_bad_file_is_refused_by_name(tmp_path, content, cause):
    (tmp_path / "a.TextGrid").write_bytes(content)
    with pytest.raises(InputError, match=rf"a\.TextGrid is .*{cause}"):
        read_tiers(tmp_path / "a.TextGrid")


@given(st.integers(0, len(SHORT)), st.integers(0, 9), st.binary(max_size=6))
def test_any_damage_gives_ordered_intervals_or_a_refusal(place, lost, added):
    data = SHORT.encode()
    with suppress(InputError):
        for tier in parse_tiers(data[:place] + added + data[place + lost :]).values():
            times = [time for start, end, _ in tier for time in (start, end)]
            assert times == sorted(times)

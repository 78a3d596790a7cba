import pytest
from hypothesis import given
from hypothesis import strategies as st

from melos_live.errors import InputError
from melos_live.music.scale import SCALES, Scale, parse_scale
from melos_live.score import Syllable


@pytest.mark.parametrize(
    ("words", "root", "degrees"),
    [
        ("major", 60, SCALES["major"]),
        ("F# Dorian", 66, SCALES["dorian"]),
        ("dorian Bb2", 46, SCALES["dorian"]),
        ("minor 57", 57, SCALES["minor"]),
        ("b harmonic minor", 71, SCALES["harmonic-minor"]),
        ("D 0 7 3.5 12", 62, (0, 3.5, 7)),
    ],
)
def test_a_scale_is_read_from_a_root_and_a_name_or_degrees(words, root, degrees):
    assert parse_scale(words.split()) == Scale(words, degrees, root)


@pytest.mark.parametrize(
    ("words", "complaint"), [("dorain", "'dorian'"), ("D", "one root"), ("0 nan", "semitones")]
)
def test_a_wrong_scale_is_explained(words, complaint):
    with pytest.raises(InputError, match=complaint):
        parse_scale(words.split())


@given(st.sampled_from(list(SCALES.values())), st.floats(40, 80), st.floats(12, 20), st.floats(20, 100))
def test_the_nearest_note_is_that_of_a_full_search(degrees, root, period, pitch):
    notes = [root + turn * period + degree for turn in range(-12, 12) for degree in degrees]
    note = Scale("", degrees, root, period).nearest(pitch)
    assert abs(note - pitch) == pytest.approx(min(abs(other - pitch) for other in notes), abs=1e-6)
    assert min(abs(other - note) for other in notes) < 1e-6


def test_the_nearest_note_stays_within_midi():
    assert Scale("", (0,), root=69).nearest(0.5) == 9


def test_strength_runs_from_free_speech_to_one_flat_note():
    syllable = Syllable("la", "la", (0, 2), 0, False, "none", 0, 0.2, 0, 61.5, (60, 61, 61.5, 62, 63), 0.5)
    scale = parse_scale(["major"])
    assert scale.snap(syllable, 0) == syllable
    assert scale.snap(syllable, 0.5).contour == (61, 61.5, 61.75, 62, 62.5)
    assert (scale.snap(syllable, 1).pitch, scale.snap(syllable, 1).contour) == (62, (62,) * 5)


def test_note_names_alone_are_a_scale_on_the_first():
    scale = parse_scale(["E", "G", "B", "D#"])
    assert (scale.root, scale.degrees) == (64, (0, 3, 7, 11))

import pytest

import melos_live
from melos_live.errors import InputError
from melos_live.music.harmony.progression import parse_progression
from melos_live.music.harmony.symbols import chord_of, chord_on, parse_chord
from melos_live.music.scale import note_number

WRITTEN = {
    "Dm": "D F A", "Bb": "Bb D F", "bbm": "Bb Db F", "B♭": "Bb D F",
    "F#m7b5": "F# A C E", "F#ø": "F# A C E", "F#m7-5": "F# A C E", "C/E": "C E G",
    "C/Bb": "C E G Bb", "Gsus4": "G C D", "Gsus": "G C D", "G7sus4": "G C D F",
    "Dsus2": "D E A", "Cmaj7": "C E G B", "CM7": "C E G B", "CΔ": "C E G B",
    "Cmaj": "C E G", "C-7": "C Eb G Bb", "Cm(maj7)": "C Eb G B", "Bdim": "B D F",
    "B°7": "B D F Ab", "C+": "C E G#", "C6": "C E G A", "C6/9": "C E G A D",
    "Cadd9": "C E G D", "Cmadd9": "C Eb G D", "C9": "C E G Bb D", "E7#9": "E G# B D G",
    "A7(b9)": "A C# E G Bb", "E5": "E B", "Amin": "A C E", "G13": "G B D F A E",
    "C7b5": "C E Gb Bb",
}  # fmt: skip


@pytest.mark.parametrize(("symbol", "notes"), WRITTEN.items())
def test_a_symbol_has_the_notes_that_a_musician_plays(symbol, notes):
    assert set(parse_chord(symbol).classes) == {note_number(name) % 12 for name in notes.split()}


@pytest.mark.parametrize(
    ("written", "spelled"),
    [
        ("Dm Bb F A7", "Dm Bb F A7"),
        ("| Dm | Bb | % | A7 ||", "Dm Bb Bb A7"),
        ("C - Am - F", "C Am F"),
        ("C-Am-F-7", "C Am F-7"),
        ("C | F / G7 . | N.C.", "| C | F F G7 G7 | N.C. |"),
    ],
)
def test_a_progression_is_read_and_reads_back(written, spelled):
    progression = parse_progression(written.split())
    assert progression.spelled() == spelled
    assert parse_progression([spelled]) == progression


@pytest.mark.parametrize("written", ["H7", "C Xm", "| |", "%", "Cfoo", "N.C.", "C " * 300, "C/"])
def test_what_is_no_progression_is_refused(written):
    with pytest.raises(InputError, match="symbol"):
        parse_progression([written])


@pytest.mark.parametrize(
    ("written", "key"), [("Dm Bb F A7", "D minor"), ("C Am F G", "C major"), ("Fm7 Bb7 Eb", "Eb major")]
)
def test_a_progression_suggests_its_key(written, key):
    assert parse_progression([written]).key.name == key


def test_chords_are_spelled_as_in_their_key():
    assert [chord_on(10, (0, 4, 7), 2, True).symbol, chord_on(6, (0, 3, 7), 2).symbol] == ["Bb", "F#m"]
    assert chord_on(1, (0, 3, 6), 2, True).symbol == "C#dim"
    assert chord_of((59.0, 62.0, 65.0, 67.0)).symbol == "G7"


@pytest.mark.parametrize("controls", [{}, {"scale": "D minor", "grid": 2}])
def test_a_tune_follows_the_progression(controls):
    text = "The tide comes in, and the boats begin to lift. Nobody on the quay has noticed it yet."
    plan = melos_live.plan(text, chords="Dm Bb F A7", seed=1, range=2, **controls)
    progression = parse_progression(["Dm Bb F A7"])
    inside = [it.pitch % 12 in progression.at(it.start / 2).classes for it in plan.syllables]
    assert all(is_in for is_in, it in zip(inside, plan.syllables, strict=True) if it.accent)
    assert all(inside) == (not controls)

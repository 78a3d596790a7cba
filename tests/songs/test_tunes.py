"""`song` makes tunes of texts."""

from statistics import median

import numpy as np
import pytest

import melos_live
from melos_live.music.harmony.progression import parse_progression
from melos_live.music.meter import Meter
from melos_live.music.scale import SCALES, parse_scale
from tests.songs.poems import SECOND, STANZA, pitches, quarters, sung


@pytest.mark.parametrize("name", [*SCALES, "0 2.04 3.86 7.02", "0"])
def test_every_scale_closes_on_a_held_tonic(name):
    scale, notes = parse_scale(["D", *name.split()]), sung(scale=f"D {name}").syllables
    assert all(scale.nearest(it.pitch) == pytest.approx(it.pitch) for it in notes)
    assert pitches(notes)[-1] % 12 == 2
    assert notes[-1].duration >= 2.5 * median(it.duration for it in notes)
    assert not {abs(it) for it in np.diff(pitches(notes))} & {10, 11, *range(13, 128)}


@pytest.mark.parametrize(
    ("controls", "scale"),
    [
        ({}, "C major"),
        ({"key": "G4"}, "G major"),
        ({"mood": "sadness"}, "C minor"),
        ({"transpose": 2}, "D major"),
    ],
)
def test_it_chooses_a_scale(controls, scale):
    assert pitches(sung(**controls).syllables) == pitches(sung(scale=scale, **controls).syllables)


def test_a_transposed_tune_closes_on_the_tonic_of_its_scale():
    assert pitches(sung(scale="F major", transpose=5).syllables)[-1] % 12 == 5


@pytest.mark.parametrize("meter", ["4/4", "3/4", "2/4", "2/2", "6/8", "9/8", "12/8", "5/4", "7/8"])
def test_accents_are_strong_and_lines_fill_bars(meter):
    plan, signature = sung(meter=meter), Meter.of(meter)
    strengths = [signature.strength(it) for it in quarters(s for s in plan.syllables if s.accent)]
    assert np.mean(np.array(strengths) >= (3 if meter in ("4/4", "3/4", "6/8") else 2)) >= 0.75
    assert [len(phrase.syllables) for phrase in plan.phrases] == [8, 6, 8, 6]
    assert signature.quarters / 2 <= quarters(plan.syllables)[0] < signature.quarters  # A pickup.
    assert round(2 * plan.duration, 4) % signature.quarters == 0


@pytest.mark.parametrize("grid", [1, 2, 3, 4, 6, "1/2", "1/1"])
def test_every_note_is_on_the_grid(grid):
    steps = {"1/2": 0.5, "1/1": 0.25}.get(grid, grid)
    places = np.array(quarters(sung(grid=grid).syllables)) * steps
    assert places == pytest.approx(places.round(), abs=1e-2)


def test_a_question_rises_and_stays_open():
    for seed in range(4):
        *_, before, last = pitches(sung("Will you walk into my parlour?", seed=seed).syllables)
        assert last > before
        assert last % 12


@pytest.mark.parametrize("verse", [0, 1])
def test_a_second_stanza_takes_the_tune_of_the_first(verse):
    notes = pitches(sung(f"{STANZA}\n\n{SECOND}", verse=verse).syllables)
    assert len(notes) == 56
    assert np.mean(np.equal(notes[:28], notes[28:])) > 0.9


def test_the_third_line_answers_the_first():
    first, _, third, _ = (pitches(phrase.syllables) for phrase in sung().phrases)
    assert np.mean(np.equal(first, third)) >= 0.6


def test_the_speech_stays_the_author():
    tunes = [sung(key="C4", **it).syllables for it in ({}, {"style": "sermon"}, {"mood": "joy"}, {"seed": 2})]
    assert len({tuple(pitches(it)) for it in tunes}) == 4
    assert sung() == sung()
    assert sung(variation=0, seed=1).syllables == sung(variation=0, seed=2).syllables
    assert np.corrcoef(pitches(tunes[0]), pitches(sung(key="C4", song=0).syllables))[0, 1] > 0.5


def test_it_is_a_fader():
    spoken, *faded = (sung(song=amount) for amount in (0, 0.01, 0.25, 0.6, 1))
    apart = [np.abs(np.subtract(pitches(it.syllables), pitches(spoken.syllables))).mean() for it in faded]
    assert apart == sorted(apart)
    assert apart[0] < 0.1
    assert faded[0].duration == pytest.approx(spoken.duration, rel=0.05)
    assert [it.duration for it in faded] == sorted(it.duration for it in faded)


@pytest.mark.parametrize("symbols", ["Dm Bb F A7", "C F G G", "G D Em C G D"])
def test_it_follows_a_progression_home(symbols):
    progression, notes = parse_progression(symbols.split()), sung(chords=symbols).syllables
    # It was composed so, and did not have to be drawn to the chords afterwards.
    assert np.mean([it.pitch == it.sung.note for it in notes]) > 0.9
    # The file's first bar holds the pickup, and the progression starts after it.
    for place, pitch in zip(quarters(notes), pitches(notes), strict=True):
        assert place % 2 or pitch % 12 in progression.at(place / 4 - 1).classes
    for last in (it for it in notes if it.boundary == "major"):
        for time in np.arange(last.start, last.end - 0.01, 0.25):
            assert round(last.pitch) % 12 in progression.at(time / 2 - 1).classes
    assert pitches(notes)[-1] % 12 == progression.key.root % 12


@pytest.mark.parametrize("text", ["O", "No!", "la " * 70, "Ah, // oh, // ah.", "Why? Why? Why?"])
@pytest.mark.parametrize("controls", [{}, {"range": 0}, {"range": 8, "tempo": 10}, {"key": 108, "meter": 1}])
def test_any_words_are_all_sung(text, controls):
    assert [it.text for it in sung(text, **controls).syllables] == [
        it.text for it in sung(text, song=0).syllables
    ]


@pytest.mark.parametrize("song", [0, 0.3, 1])
@pytest.mark.parametrize(("compass", "low", "high"), [("bass", 40, 60), ("C4 G4", 60, 67), ("61 61", 61, 61)])
@pytest.mark.parametrize(
    "controls", [{}, {"transpose": 19, "scale": "D hirajoshi"}, {"chords": "C G", "range": 4}]
)
def test_the_compass_holds(song, compass, low, high, controls):
    notes = sung("I told you *never* to come here!", song=song, compass=compass, mood="anger", **controls)
    assert all(low <= pitch <= high for it in notes.syllables for pitch in (it.pitch, *it.contour))
    assert low == high or len(set(pitches(notes.syllables))) > 1


def test_a_compass_with_room_changes_nothing():
    assert pitches(sung(song=0, compass="C1 C7").syllables) == pitches(sung(song=0).syllables)


@pytest.mark.parametrize("compass", ["C4", "baritone", "C4 nan", "60 200", "C4 D4 E4"])
def test_a_wrong_compass_gets_its_cure(compass):
    with pytest.raises(melos_live.InputError, match="compass: give two notes"):
        sung(compass=compass)


EVENING = """The day thou gavest, Lord, is ended,
The darkness falls at thy behest;
To thee our morning hymns ascended,
Thy praise shall sanctify our rest."""


@pytest.mark.parametrize("meter", ["4/4", "3/4", "6/8"])
@pytest.mark.parametrize("seed", [2, 3])
def test_iambic_lines_have_pickups_breaths_and_one_rhythm(meter, seed):
    signature = Meter.of(meter)
    lines = [it.syllables for it in sung(EVENING, verse=1, meter=meter, seed=seed).phrases]
    for line in lines:
        strengths = [signature.strength(it) for it in quarters(line)]
        assert strengths[0] < strengths[1] == 4
        assert len(line) == 8 or strengths[-2] > strengths[-1]  # "ended" and "ascended"
    assert all(line[-1].pause for line in lines[:-1])
    assert np.diff(quarters(lines[0][1:])).tolist() == np.diff(quarters(lines[2][1:])).tolist()


@pytest.mark.parametrize("controls", [{}, {"compass": "soprano"}, {"scale": "D minor"}])
def test_a_stanza_spans_about_an_octave(controls):
    for seed in range(4):
        assert 8 <= np.ptp(pitches(sung(EVENING, verse=1, seed=seed, **controls).syllables)) <= 17


def test_a_minor_tune_takes_the_leading_note_of_its_dominant():
    notes = [it for seed in range(3) for it in sung(chords="Dm A7", seed=seed).syllables]
    over_dominant = [it for it in notes if int(it.start / 2 + 1e-3) % 2 == 0]
    for heard_or_composed in (pitches(over_dominant), [it.sung.note for it in over_dominant]):
        classes = {round(it) % 12 for it in heard_or_composed}
        assert 1 in classes and 0 not in classes

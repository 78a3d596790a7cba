from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from melos_live.music.grid import Grid
from melos_live.music.meter import Meter
from melos_live.score import Syllable


def phrase_of(notes, pause=0.4):
    return [
        Syllable(
            "la",
            "la",
            (0, 2),
            0,
            accent,
            "major" if at == len(notes) - 1 else "none",
            0,
            length,
            pause * (at == len(notes) - 1),
            60,
            (60,) * 5,
            0.5,
        )
        for at, (length, accent) in enumerate(notes)
    ]


def onsets(grid, phrase):
    """Of each syllable, and of whatever follows the phrase."""
    times = [grid.origin]
    for at in range(len(phrase)):
        duration, pause = grid.fit(phrase[at:], times[-1])
        assert duration > 0 and pause >= 0
        times.append(times[-1] + duration + pause)
    return [time - grid.origin for time in times]


def spoken(notes):
    return [replace(it, measured=True) for it in phrase_of(notes)]


@pytest.mark.parametrize(
    ("notes", "steps"),
    [
        ([(0.1, False), (0.1, False), (0.14, False), (0.2, True)], [0, 1, 2, 4]),
        ([(0.1, True), (0.2, True)], [0, 1]),  # The beat would make the first four times as long.
        ([(0.2, True), (0.2, False), (0.1, False), (0.2, True)], [0, 2, 4, 5]),
    ],
)
def test_a_persons_accent_goes_to_a_beat_only_if_one_is_near(notes, steps):
    assert onsets(Grid(4, 0.4), spoken(notes))[:-1] == pytest.approx([0.1 * it for it in steps])


@given(
    st.lists(st.tuples(st.floats(0.03, 0.8), st.booleans()), min_size=1, max_size=12),
    st.sampled_from([0.5, 1, 2, 3, 4, 8]),
    st.sampled_from([Meter(), Meter(3)]),
)
def test_a_persons_syllables_start_on_steps_and_keep_most_of_their_length(notes, steps, meter):
    grid = Grid(steps, 0.6, meter=meter)
    times = onsets(grid, spoken(notes))
    assert all(it / grid.step == pytest.approx(round(it / grid.step)) for it in times)
    assert all(end - start > 0.72 * it for (start, end), (it, _) in zip(pairwise(times), notes, strict=True))


def test_the_syllables_before_an_accent_share_its_stretch():
    phrase = phrase_of([(0.2, False), (0.2, False), (0.3, True), (0.2, False)])
    assert onsets(Grid(4, 0.5), phrase) == pytest.approx([0, 0.25, 0.5, 0.75, 1.5])


def test_strength_goes_part_of_the_way():
    phrase = phrase_of([(0.2, False), (0.2, False)])
    assert [onsets(Grid(2, 0.5, strength), phrase)[1] for strength in (0, 0.5, 1)] == pytest.approx(
        [0.2, 0.225, 0.25]
    )


@given(
    st.lists(st.tuples(st.floats(0.01, 1.5), st.booleans()), min_size=1, max_size=20),
    st.integers(1, 16),
    st.floats(0.15, 3),
    st.floats(0, 1e7),
    st.floats(0, 2),
)
def test_syllables_fall_on_steps_and_accents_and_phrases_on_beats(notes, steps, beat, origin, pause):
    grid = Grid(steps, beat, origin=origin)
    times = onsets(grid, phrase_of(notes, pause))
    for time, strong in zip(times, [*(accent for _, accent in notes), True], strict=True):
        units = time / (beat if strong else grid.step)
        assert units == pytest.approx(round(units), abs=1e-4)


def test_a_voice_comes_in_on_the_next_beat():
    grid = Grid(4, 0.5, origin=0.1)
    assert [grid.entry(0.1), grid.entry(0.2), grid.entry(0.2, strong=False)] == pytest.approx(
        [0.1, 0.6, 0.225]
    )


def test_a_phrases_last_note_ends_on_a_step():
    assert Grid(4, 0.5).fit(phrase_of([(0.33, False)], 0.6), 0) == pytest.approx((0.375, 0.625))


def test_the_last_syllable_known_of_an_open_phrase_goes_only_to_the_next_step():
    assert Grid(4, 0.5).fit(phrase_of([(0.13, False)] * 2)[:1], 0) == pytest.approx((0.125, 0))


@pytest.mark.parametrize(("steps", "times"), [(2, [0, 0.375, 0.5, 0.875]), (3, [0, 1 / 3, 2 / 3, 1])])
def test_swing_delays_every_second_step_but_leaves_triplets_alone(steps, times):
    assert onsets(Grid(steps, 0.5, swing=1), phrase_of([(0.26, False)] * 4))[:4] == pytest.approx(times)


def test_on_half_notes_a_syllable_takes_two_beats():
    phrase = phrase_of([(0.2, False), (0.2, True), (0.2, False)])
    assert onsets(Grid(0.5, 0.5), phrase) == pytest.approx([0, 1, 2, 3])

"""The searches for chords and for voices are checked against trying every path."""

import random
from itertools import pairwise, product

import numpy as np
import pytest

from melos_live.formats.models.harmony_file import read_harmony
from melos_live.music.harmony import voice_leading
from melos_live.music.harmony.at_once import choose_at_once, keyboard_voicing
from melos_live.music.harmony.chord_finding import (
    BAND_CHANGES,
    TRIADS,
    band_chords,
    band_costs,
    hymn_chords,
    hymn_costs,
)
from melos_live.music.harmony.harmoniser import harmonise
from melos_live.music.harmony.keys import key_of_scale, key_of_tune
from melos_live.music.harmony.symbols import parse_chord
from melos_live.music.harmony.values import BAR_LINE, BEAT, HALF_BAR, HarmonyJob, Singer, TuneNote
from melos_live.music.scale import SCALES, parse_scale

CHOIR = (Singer(1), Singer(2), Singer(3))
C_MAJOR = parse_scale(["C", "major"])


def tune(pitches):
    weights, last = (BAR_LINE, BEAT, HALF_BAR, BEAT), len(pitches) - 1
    return tuple(
        TuneNote(pitch, 1 + (at == last), weights[at % 4], at % 2 == 0, at == last, at == last)
        for at, pitch in enumerate(pitches)
    )


def random_tune(seed, count):
    return tune(random.Random(seed).choices([60, 62, 64, 65, 67, 69, 71, 72, 74], k=count))


@pytest.mark.parametrize("seed", range(6))
def test_the_chords_are_the_best_of_all_paths(seed):
    key, model = key_of_scale(C_MAJOR), read_harmony()
    if seed % 2:
        notes = random_tune(seed, 7)[:6]
        own, steps = band_costs(notes, key, model.band), [BAND_CHANGES * model.band.changes[0]] * 2
        found = band_chords(notes, key, model.band)[::2]
    else:
        notes = random_tune(seed, 3)
        own, steps = (
            hymn_costs(notes, key, model.hymn),
            [model.hymn.changes[0, it.weight] for it in notes[1:]],
        )
        found = hymn_chords(notes, key, model.hymn)
    totals = own[0][:, None, None] + own[1][:, None] + own[2] - steps[0][:, :, None] - steps[1]
    best = [TRIADS[it] for it in np.unravel_index(totals.argmin(), totals.shape)]
    assert [(it.root, it.intervals[:3]) for it in found] == best


@pytest.mark.parametrize("seed", range(6))
def test_the_voices_take_the_best_of_all_paths(seed, monkeypatch):
    monkeypatch.setattr(voice_leading, "_KEPT", 7)
    notes, key = random_tune(seed, 4), key_of_scale(C_MAJOR)
    chords = hymn_chords(notes, key, read_harmony().hymn)
    leading = voice_leading.VoiceLeading(CHOIR, 67, key, read_harmony().parts)
    new = [True, *(one != other for one, other in pairwise(chords))]
    rows, costs = zip(*map(leading.voicings, notes, chords, [False, False, True, True]), strict=True)
    moves = [leading.move_costs(rows[at - 1], rows[at], new[at]) for at in range(1, 4)]

    def total(path):
        return sum(costs[at][it] for at, it in enumerate(path)) + sum(
            map(np.ndarray.item, moves, pairwise(path))
        )

    chosen = leading.lead(notes, chords, None)
    path = [own.tolist().index(list(it.pitches)) for own, it in zip(rows, chosen, strict=True)]
    assert total(path) == pytest.approx(min(map(total, product(range(7), repeat=4))))


@pytest.mark.parametrize(("mode", "third", "tonic"), [("major", 76, "C"), ("minor", 75, "Cm")])
def test_a_falling_tune_gets_a_perfect_cadence(mode, third, tonic):
    notes = tune([72, 74, third, 77, 79, 77, third, 74, 72])
    choices = harmonise(HarmonyJob(notes, CHOIR, parse_scale(["C", mode])), read_harmony())
    assert [it.chord.symbol for it in choices[-2:]] == ["G", tonic]
    assert [it.pitches[3] % 12 for it in choices[-2:]] == [7, 0]


@pytest.mark.parametrize("name", SCALES)
@pytest.mark.parametrize("places", [(1, 2, 3), (0,), (0, 1, 2, 3), (3,)])
def test_any_tune_in_any_scale_gets_its_parts(name, places):
    pitches = random.Random(name).choices(range(30, 100), k=5)
    job = HarmonyJob(tune(pitches), tuple(map(Singer, places)), parse_scale([name]))
    for choice in harmonise(job, read_harmony()):
        assert all(0 < choice.pitches[place] < 128 for place in places)


def test_the_key_of_a_tune_is_found():
    twinkle = [62, 62, 69, 69, 71, 71, 69, 69, 67, 67, 66, 66, 64, 64, 62]
    assert key_of_tune(tune(twinkle), read_harmony().keys)[:2] == (2, False)


def test_the_rules_for_an_unforeseen_note_give_a_full_chord_in_order():
    before = None
    for pitch in (72, 74, 76, 77, 79, 71, 72):
        before = choose_at_once(pitch, CHOIR, None, C_MAJOR, before)
        assert list(before.pitches) == sorted(before.pitches, reverse=True)
        assert {it % 12 for it in before.pitches} == set(before.chord.classes)


@pytest.mark.parametrize("compass", [None, (60, 84), (36, 55), (60, 72)])
def test_a_played_chord_is_whole_and_inside_its_compass(compass):
    notes = keyboard_voicing(parse_chord("A7"), compass)
    assert {it % 12 for it in notes} == {9, 1, 4, 7}
    assert not compass or compass[0] <= min(notes) <= max(notes) <= compass[1]

"""An edit is heard in every format, however it was made, and a plan that has none is left as it is."""

import csv
import json
import re
from dataclasses import replace
from functools import cache
from statistics import fmean

import mido
import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

import melos_live
from melos_live import InputError
from melos_live.formats.plan_json import plan_to_json
from melos_live.live.clock import VirtualClock
from melos_live.music.edits import reconcile
from melos_live.rendering.controls import ShowControls
from melos_live.rendering.render import render
from tests.hearing.voices import babble
from tests.live.fakes import Recorder

TEXT = "The tide comes in, // and the boats begin to lift."
READINGS = {"speech": {}, "tune": {"scale": "C major", "grid": 2}}


@cache
def reading(name="speech"):
    return melos_live.plan(TEXT, seed=7, **READINGS[name])


def by_method(plan, index, folder, **changes):
    return plan.edit(index, **changes)


def by_replace(plan, index, folder, **changes):
    syllables = list(plan.syllables)
    syllables[index] = replace(syllables[index], **changes)
    return replace(plan, syllables=syllables)


def by_json(plan, index, folder, **changes):
    document = plan_to_json(plan)
    document["syllables"][index] |= changes
    (folder / "edited.json").write_text(json.dumps(document))
    return melos_live.load(folder / "edited.json")


def performed(plan):
    clock = VirtualClock()
    engine = melos_live.Engine(clock=clock)
    heard = Recorder(engine)
    engine.perform(plan)
    clock.advance(60)
    return heard.syllables


def starts(syllables):
    return [syllable.start for syllable in syllables]


each_way = pytest.mark.parametrize("edit", [by_method, by_replace, by_json])
each_reading = pytest.mark.parametrize("name", READINGS)


@each_way
@each_reading
def test_a_long_high_note_is_in_every_format(tmp_path, edit, name):
    plan = reading(name)
    edited = edit(plan, 1, tmp_path, pitch=74, duration=2)
    for suffix in ("wav", "mid", "musicxml", "csv", "TextGrid", "PitchTier", "pho", "json"):
        edited.save(tmp_path / f"out.{suffix}")
    start = plan.syllables[1].start
    expected = [it.start + (2 - plan.syllables[1].duration) * (it.start > start) for it in plan.syllables]

    loaded = [melos_live.load(tmp_path / f"out.{suffix}").syllables for suffix in ("json", "TextGrid")]
    for syllables in (performed(edited), *loaded):
        assert starts(syllables) == pytest.approx(expected, abs=1e-3)
        assert syllables[1].pitch == pytest.approx(74, abs=0.5)

    assert fmean(performed(edited)[1].contour) == fmean(loaded[0][1].contour) == pytest.approx(74)

    time, notes = 0, []
    for message in mido.MidiFile(tmp_path / "out.mid"):
        time += message.time
        notes += [(time, message.note)] if message.type == "note_on" else []
    assert notes[1][1] == 74 and notes[2][0] - notes[1][0] == pytest.approx(2, abs=0.01)

    row = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))[1]
    assert [float(row[key]) for key in ("pitch", "dct_0", "duration")] == pytest.approx([74, 74, 2], abs=0.5)
    assert re.search(r"<step>D</step>\s*<octave>5", (tmp_path / "out.musicxml").read_text("utf-8"))
    assert re.search(r" 5[6-9]\d\b", (tmp_path / "out.pho").read_text("utf-8"))

    sound, rate = soundfile.read(tmp_path / "out.wav")
    window = sound[round((start + 0.95) * rate) :][: rate // 10]
    spectrum = np.abs(np.fft.rfft(window * np.hanning(len(window)), rate))
    lowest = np.flatnonzero(spectrum > spectrum.max() / 10)[0]
    assert 69 + 12 * np.log2(lowest / 440) == pytest.approx(loaded[0][1].pitch_at(1), abs=1)


@each_way
@each_reading
@pytest.mark.parametrize(
    ("index", "field", "value"),
    [(1, "duration", 0.05), (1, "pause", 0.7), (3, "pause", 0), (3, "pause", 0.05), (-2, "duration", 1 / 3)],
)
def test_the_rest_follows_a_new_length(tmp_path, edit, name, index, field, value):
    plan = reading(name)
    old, played = plan.syllables[index], performed(edit(plan, index, tmp_path, **{field: value}))
    later = value - getattr(old, field)
    assert getattr(played[index], field) == pytest.approx(value)
    assert starts(played) == pytest.approx(
        [it.start + later * (it.start > old.start) for it in plan.syllables]
    )


@each_reading
@given(st.lists(st.integers(0, 10), min_size=1, max_size=12))
def test_syllables_follow_each_other_in_any_order(name, order):
    plan = reading(name)
    chosen = [plan.syllables[index] for index in order]
    joined = reconcile(replace(plan, syllables=chosen))
    if any(syllable.pause for syllable in chosen) and not any(it.boundary == "major" for it in chosen[:-1]):
        assert starts(joined.syllables[1:]) == pytest.approx(
            [it.end + it.pause for it in joined.syllables[:-1]]
        )
    assert starts(joined.syllables) == sorted(starts(joined.syllables))
    assert reconcile(joined) == joined


@each_reading
@pytest.mark.parametrize("gone", [1, 3, 4])
def test_a_deleted_syllable_leaves_no_gap(name, gone):
    plan = reading(name)
    played = performed(replace(plan, syllables=plan.syllables[:gone] + plan.syllables[gone + 1 :]))
    assert played[gone].start == pytest.approx(plan.syllables[gone].start)


@each_reading
@pytest.mark.parametrize(
    "move", [lambda pitch: pitch + 1, lambda pitch: pitch - 12, lambda pitch: round(pitch) + 2]
)
def test_a_small_change_of_pitch_moves_the_contour(tmp_path, name, move):
    for index, old in enumerate(reading(name).syllables):
        new = reconcile(by_replace(reading(name), index, tmp_path, pitch=move(old.pitch))).syllables[index]
        assert new.contour == pytest.approx([pitch + move(old.pitch) - old.pitch for pitch in old.contour])


@each_reading
@pytest.mark.parametrize("edit", [by_replace, by_json])
def test_a_new_contour_moves_the_pitch(tmp_path, edit, name):
    new = performed(edit(reading(name), 1, tmp_path, contour=(70, 72, 74, 72, 72)))[1]
    assert (new.pitch, new.contour) == (72, (70, 72, 74, 72, 72))


def test_a_contour_that_a_program_has_raised_moves_the_pitch(tmp_path):
    old = reading().syllables[1]
    edited = by_replace(reading(), 1, tmp_path, contour=tuple(pitch + 7 for pitch in old.contour))
    assert performed(edited)[1].pitch == pytest.approx(old.pitch + 7)


@each_reading
@pytest.mark.parametrize(
    "change", [lambda it: max(it, 0.3), lambda it: it * 1.05, lambda it: it / 0.75, lambda it: it + 0.03]
)
def test_every_length_may_change_a_little(name, change):
    plan = reading(name)
    longer = [replace(syllable, duration=change(syllable.duration)) for syllable in plan.syllables]
    played = performed(replace(plan, syllables=longer))
    assert [it.duration for it in played] == pytest.approx([it.duration for it in longer])


def test_starts_that_were_put_off_stay_so():
    plan = reading()
    late = [replace(it, start=it.start + (index > 1)) for index, it in enumerate(plan.syllables)]
    assert starts(performed(replace(plan, syllables=late))) == pytest.approx(starts(late))


@pytest.mark.parametrize(
    ("controls", "seconds"),
    [
        ({"key": "84 1", "range": 3}, None),
        ({"morph": "sermon sport 1.5 3", "range": 2}, None),
        ({"bpm": "50 2", "grid": 2}, None),
        ({"bpm": "300 1", "grid": 4}, None),
        ({"loop": 1, "grid": 4, "launch": "bar"}, 30),
        ({"scale": "blues", "scale_strength": 0.5, "grid": 3, "grid_strength": 0.5}, None),
        ({"range": 3}, 0.9),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_what_an_engine_played_counts_as_unedited(controls, seconds, seed):
    plan = render({"main": TEXT}, ShowControls((), controls | {"seed": seed}), seconds=seconds).lines[0].plan
    plan = replace(plan, syllables=tuple(plan.syllables))
    assert reconcile(plan) == plan


@pytest.mark.parametrize(
    "controls", [{}, {"scale": "A pentatonic", "key": "A3"}, {"chord": "A E", "range": 3}]
)
def test_praat_files_count_as_unedited(tmp_path, controls):
    for suffix in ("TextGrid", "PitchTier"):
        melos_live.plan(TEXT, seed=7, **controls).save(tmp_path / f"a.{suffix}")
    plan = melos_live.load(tmp_path / "a.TextGrid")
    assert reconcile(plan) == plan


def test_a_recording_counts_as_unedited_until_it_is_edited(tmp_path):
    soundfile.write(tmp_path / "voice.wav", babble(key=220, phrases=(6, 5), lead=0.5, pause=0.6)[0], 16000)
    plan = melos_live.load(tmp_path / "voice.wav")
    assert len(plan.syllables) > 5 and reconcile(plan) == plan
    old = plan.syllables[2]
    new = by_json(plan, 2, tmp_path, pitch=old.pitch + 2).syllables[2]
    assert new.contour == pytest.approx([pitch + 2 for pitch in old.contour])


def test_an_edit_takes_note_names_and_counts_from_the_end():
    plan = reading()
    edited = plan.edit(-1, pitch="F#4", velocity=1).edit(np.int64(0), pitch=np.float32(50))
    assert (edited.syllables[-1].pitch, edited.syllables[-1].velocity, edited.syllables[0].pitch) == (
        66,
        1,
        50,
    )
    assert edited.syllables[1:-1] == plan.syllables[1:-1] and plan == melos_live.plan(TEXT, seed=7)


@pytest.mark.parametrize(
    ("index", "changes", "message"),
    [
        (11, {}, "no syllable 11. Give 0 to 10"),
        ("tide", {}, "no syllable 'tide'"),
        (0, {"pitch": 440}, "pitch cannot be 440"),
        (0, {"pitch": "H4"}, "pitch cannot be 'H4'"),
        (0, {"duration": 0}, "duration cannot be 0"),
        (0, {"pause": float("nan")}, "pause cannot be nan"),
        (0, {"velocity": 100}, "from 0 to 1"),
    ],
)
def test_a_bad_edit_is_refused(index, changes, message):
    with pytest.raises(InputError, match=message):
        reading().edit(index, **changes)


def test_a_bad_value_that_was_put_in_is_named(tmp_path):
    with pytest.raises(InputError, match="Syllable 2: duration cannot be -1"):
        by_replace(reading(), 2, tmp_path, duration=-1).save(tmp_path / "out.mid")


def test_two_points_are_enough_for_a_contour(tmp_path):
    by_replace(reading(), 1, tmp_path, contour=(60, 64)).save(tmp_path / "out.json")
    assert melos_live.load(tmp_path / "out.json").syllables[1].contour == (60, 61, 62, 63, 64)


def test_plans_can_be_joined(tmp_path):
    first, second = melos_live.plan("Come in.", seed=1), reading()
    replace(first, syllables=first.syllables + second.syllables).save(tmp_path / "out.json")
    both = melos_live.load(tmp_path / "out.json")
    assert both.text == "Come in The tide comes in and the boats begin to lift"
    assert both.duration == pytest.approx(first.duration + second.duration)
    played = performed(replace(first, syllables=first.syllables + second.syllables))
    assert [syllable.word for syllable in played[:4]] == ["Come", "in", "The", "tide"]

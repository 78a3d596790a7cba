"""Several notes in a syllable, and notes that start at a heard syllable's vowel."""

from dataclasses import replace

import mido
import pytest

import melos_live
from melos_live.formats.plan_json import write_json
from melos_live.live.clock import VirtualClock
from melos_live.live.engine import Engine
from melos_live.music.melisma import with_notes
from melos_live.music.notes import NOTE_ON, NoteForm
from melos_live.music.scale import parse_scale
from melos_live.music.vowels import from_vowels
from melos_live.ports.addresses import output_of
from melos_live.ports.midi.stream import MidiStream
from melos_live.ports.takes.growing_plan import GrowingPlan
from melos_live.score import Note, Plan, Syllable

PLAIN = Syllable("", "", (0, 0), 0, False, "major", 0.0, 1.0, 0.0, 60.0, (60.0,) * 5, 0.6)
MELISMA = with_notes(PLAIN, [(0, 60.0), (0.25, 64.0), (0.5, 67.0)])
HEARD = (
    replace(PLAIN, start=0.2, duration=0.3, vowel=0.1, measured=True, boundary="none"),
    replace(PLAIN, start=0.5, duration=0.4, pause=0.2, vowel=0.04, measured=True, boundary="minor"),
    replace(PLAIN, start=1.1, duration=0.3, vowel=0.15, measured=True),
)


def plan_of(*syllables):
    return Plan("", "en", {}, 0, syllables)


def notes_in_file(plan, folder, **controls):
    plan.save(folder / "notes.mid", **controls)
    time, notes = 0.0, []
    for message in mido.MidiFile(folder / "notes.mid"):
        time += message.time
        notes += [(round(time, 2), message.note)] if message.type == "note_on" else []
    return notes


def notes_played(plan, **controls):
    clock, notes = VirtualClock(), []
    engine = Engine(clock=clock, **controls)
    MidiStream(engine, NoteForm()).add(
        lambda event, sent: notes.extend((round(event.time, 2), it[1]) for it in sent if it[0] == NOTE_ON)
    )
    engine.perform(plan)
    clock.advance(10)
    return notes


@pytest.mark.parametrize(
    ("controls", "expected"),
    [
        ({}, [(0, 60), (0.25, 64), (0.5, 67)]),
        ({"transpose": 2, "tempo": 0.5}, [(0, 62), (0.5, 66), (1, 69)]),
        ({"key": 48, "range": 2}, [(0, 48), (0.25, 56), (0.5, 62)]),
        ({"scale": "C Eb G"}, [(0, 60), (0.25, 63), (0.5, 67)]),
        ({"scale": "C G"}, [(0, 60), (0.25, 67)]),
    ],
)
def test_a_melisma_gives_the_same_notes_live_and_in_a_file(tmp_path, controls, expected):
    assert notes_played(plan_of(MELISMA), **controls) == expected
    assert notes_in_file(plan_of(MELISMA), tmp_path, **controls) == expected


def test_a_glide_on_a_scale_becomes_steps():
    glide = replace(
        PLAIN, pitch=60.3, contour=(59, 60.3, 62, 64.2, 65), notes=(Note(0, 60.3), Note(0.4, 64.2))
    )
    snapped = parse_scale(["major"]).snap(glide, 1.0)
    assert [snapped.pitch_at(time) for time in (0, 0.39, 0.4, 1)] == [60, 60, 64, 64]


def test_a_plan_file_keeps_notes_and_vowels(tmp_path):
    plan = plan_of(*HEARD, replace(MELISMA, start=1.4))
    write_json(plan, tmp_path / "plan.json")
    assert melos_live.load(tmp_path / "plan.json") == plan


def test_heard_syllables_are_performed_from_vowel_to_vowel():
    performed = from_vowels(HEARD)
    times = [time for it in performed for time in (it.start, it.duration, it.pause, it.lead)]
    assert times == pytest.approx([0.3, 0.24, 0, 0.1, 0.54, 0.36, 0.35, 0.04, 1.25, 0.15, 0, 0.15])
    assert from_vowels(performed) == performed


def test_notes_start_at_the_vowels_of_the_tape_or_on_the_grid(tmp_path):
    assert [time for time, _ in notes_in_file(plan_of(*HEARD), tmp_path)] == [0.3, 0.54, 1.25]
    assert [time for time, _ in notes_played(plan_of(*HEARD))] == [0, 0.24, 0.95]
    assert [time for time, _ in notes_played(plan_of(*HEARD), grid=2)] == [0, 0.25, 1]


def test_a_melisma_is_one_syllable_on_osc_and_a_take_keeps_what_was_played_of_it(tmp_path):
    clock, names, take = VirtualClock(), [], GrowingPlan(tmp_path / "take.json", "main", 0.0)
    engine = Engine(clock=clock)
    stream = MidiStream(engine, NoteForm())
    stream.add(lambda event, _: take.hear(event))
    stream.add(lambda event, _: names.extend([output.name] if (output := output_of(event)) else []))
    engine.perform(plan_of(MELISMA))
    clock.advance(0.4)
    engine.send("main", "stop")
    clock.advance(1)
    take.save()
    take.close()
    assert names.count("syllable") == 1 and not stream.notes.sounding
    assert melos_live.load(tmp_path / "take.json").syllables[0].notes == ((0, 60), (0.625, 64))

"""The notes that are heard in a recording and at a microphone."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import melos_live
from melos_live.contour.units import to_hertz
from melos_live.errors import InputWarning
from melos_live.formats.plan_json import write_json
from melos_live.hearing.analysis import analyze
from melos_live.hearing.heard import Habits, Onset, Pitch, Vowel
from melos_live.live.clock import VirtualClock
from melos_live.live.engine import Engine
from melos_live.music.edits import reconcile
from melos_live.music.notes import BEND, NOTE_OFF, NOTE_ON, NoteForm
from melos_live.ports.midi.stream import MidiStream
from melos_live.rendering.controls import ShowControls
from melos_live.rendering.render import render_plan
from melos_live.score import Note, Syllable
from tests.hearing.test_listener import listen, only
from tests.hearing.voices import babble, buzz, hiss
from tests.music.test_melisma import notes_in_file

RATE = 16000
TIMES = np.arange(round(2.5 * RATE)) / RATE


def tone(pitches, levels=1.0):
    return np.pad(0.1 * levels * buzz(to_hertz(pitches), RATE), RATE // 2)


def legato(tune, vibrato=0.3):
    """Half a second a note, with 60 ms of portamento."""
    steps = np.repeat(np.array(tune, float), RATE // 2)
    slid = np.convolve(np.pad(steps, 480, "edge"), np.ones(961) / 961, "valid")
    return tone(slid + vibrato * np.sin(2 * np.pi * 5.5 * TIMES[: len(slid)]))


def played_live(sound, form, **controls):
    """Each MIDI message with its time, as the microphone's voice sends them."""
    clock, sent = VirtualClock(), []
    engine = Engine(clock=clock, **controls)
    MidiStream(engine, form).add(lambda _, messages: sent.extend((clock.now(), *it) for it in messages))
    ear = engine.listener("main")
    for when, heard in listen(sound):
        clock.advance(when - clock.now())
        match heard:
            case Onset():
                ear.onset(heard.pitch, heard.velocity)
            case Vowel():
                ear.vowel(heard.pitch, heard.again)
            case Pitch():
                ear.pitch(heard.pitch)
            case Syllable():
                ear.syllable(heard)
    clock.advance(2)
    assert sum(it[1] == NOTE_ON for it in sent) == sum(it[1] == NOTE_OFF for it in sent)
    return sent


@cache
def heard_plan():
    """Five syllables with one note each, and then a melisma."""
    return analyze(np.concatenate((babble()[0], legato((57, 60, 64)))), RATE).plan


def test_a_note_starts_at_its_vowel():
    sound, starts, _ = babble()
    assert [it.onset for it in analyze(sound, RATE).plan.syllables] == pytest.approx(
        starts + 0.055, abs=0.025
    )


def test_the_pitch_is_that_of_the_loud_part():
    times = TIMES[: round(0.4 * RATE)]
    sound = tone(np.interp(times, (0.17, 0.4), (60, 52)), np.interp(times, (0.15, 0.22), (1, 0.15)))
    assert analyze(sound, RATE).plan.syllables[0].pitch == pytest.approx(60, abs=0.2)
    assert only(Syllable, listen(sound))[0][1].pitch == pytest.approx(60, abs=0.2)


@pytest.mark.parametrize("tune", [(57, 59, 61, 62, 64), (57, 60, 64, 60, 57), (50, 49)])
def test_a_legato_tune_gives_its_notes(tmp_path, tune):
    sound = legato(tune)
    times, numbers = zip(*notes_in_file(analyze(sound, RATE).plan, tmp_path, bends=False), strict=True)
    assert numbers == tune and times == pytest.approx(0.5 + 0.5 * np.arange(len(tune)), abs=0.04)
    for form in (NoteForm(), NoteForm(bends=False)):
        assert tuple(it[2] for it in played_live(sound, form) if it[1] == NOTE_ON) == tune


@pytest.mark.parametrize(("width", "split"), [(2, False), (7, True), (-7, True)])
def test_only_a_large_glide_is_split(width, split):
    first = analyze(tone(52 + width * TIMES[: RATE // 2] / 0.5), RATE).plan.syllables[0]
    pitches = [note.pitch for note in first.notes]
    assert (pitches[-1] - pitches[0] == pytest.approx(width, abs=1.5)) if split else not pitches


@pytest.mark.parametrize(("pitch", "harmonics", "rate"), [(60, 8, 7), (55, 11, 5.5), (55, 11, 7)])
def test_a_buzzy_tone_with_vibrato_is_one_syllable_and_one_note(pitch, harmonics, rate):
    phase = 2 * np.pi * np.cumsum(to_hertz(pitch + 0.8 * np.sin(2 * np.pi * rate * TIMES))) / RATE
    sound = np.pad(0.1 * sum(np.sin(k * phase) / k ** (pitch == 60) for k in range(1, harmonics + 1)), 4000)
    for syllables in ([it for _, it in only(Syllable, listen(sound))], analyze(sound, RATE).plan.syllables):
        assert [(round(it.pitch), it.notes) for it in syllables] == [(pitch, ())]
    assert [it[2] for it in played_live(sound, NoteForm(bends=False)) if it[1] == NOTE_ON][-1] == pitch


def test_a_piano_waits_for_the_vowel_and_gets_no_bend():
    sound, starts, tune = babble()
    sent = played_live(sound, NoteForm(bends=False))
    assert {it[1] for it in sent} == {NOTE_ON, NOTE_OFF}
    times, numbers = np.array([(it[0], it[2]) for it in sent if it[1] == NOTE_ON]).T
    assert len(times) == 5 and all(0 <= late < 0.08 for late in times - (starts + 0.055))
    assert to_hertz(numbers) == pytest.approx(tune(times - 0.03), rel=0.04)
    assert BEND in {it[1] for it in played_live(sound, NoteForm())}


def test_on_a_grid_a_pianos_notes_fall_on_steps():
    sent = played_live(babble()[0], NoteForm(bends=False), grid=4, bpm=150)
    steps = np.array([it[0] for it in sent if it[1] == NOTE_ON]) / 0.1
    assert len(steps) == 5 and steps == pytest.approx(steps.round(), abs=0.01)


@pytest.mark.parametrize(("silence", "afresh"), [(3.0, True), (0.5, False)])
def test_a_new_visitor_starts_afresh(silence, afresh):
    woman, man = babble(key=220, phrases=(6, 6))[0], babble(key=110, phrases=(6,), lead=0)[0]
    heard = listen(np.concatenate((woman, hiss(round((silence - 0.5) * RATE), 1e-4), man)))
    assert (only(Habits, heard)[-1][1].key == pytest.approx(45, abs=1.5)) == afresh


def test_a_doubtful_transcript_is_aligned_with_a_warning():
    with pytest.warns(InputWarning, match="does not match"):
        plan = analyze(babble(phrases=(8,))[0], RATE, "Such a fish is a fish.", "en").plan
    assert len(plan.syllables) == 6


@pytest.mark.parametrize("controls", [None, {}, {"scale": "major", "grid": 4}, {"key": 70, "range": 1.7}])
def test_an_unedited_plan_is_not_taken_for_an_edited_one(tmp_path, controls):
    plan = (
        heard_plan()
        if controls is None
        else render_plan(heard_plan(), ShowControls.from_keywords(**controls))
    )
    write_json(plan, tmp_path / "plan.json")
    assert melos_live.load(tmp_path / "plan.json") == plan


@pytest.mark.parametrize("index", [0, 2, 5], ids=["first", "inner", "melisma"])
@pytest.mark.parametrize("edit", ["round pitch", "interval", "odd pitch", "contour moved", "contour drawn"])
def test_an_edit_to_a_heard_syllable_is_heard(index, edit):
    plan = heard_plan()
    old = plan.syllables[index]
    changes, pitch = {
        "round pitch": ({"pitch": 74.0}, 74),
        "interval": ({"pitch": old.pitch + 1}, old.pitch + 1),
        "odd pitch": ({"pitch": old.pitch + 0.777}, old.pitch + 0.777),
        "contour moved": ({"contour": tuple(it + 2 for it in old.contour)}, old.pitch + 2),
        "contour drawn": ({"contour": (70.0, 72.0, 72.0, 72.0, 74.0)}, 72),
    }[edit]
    syllables = (*plan.syllables[:index], replace(old, **changes), *plan.syllables[index + 1 :])
    edited = reconcile(replace(plan, syllables=syllables))
    new = edited.syllables[index]
    assert new.pitch == pytest.approx(pitch) and np.median(new.contour) == pytest.approx(pitch, abs=0.8)
    assert not new.notes or pytest.approx(pitch) in [note.pitch for note in new.notes]
    assert reconcile(edited) == edited


def test_an_edit_to_one_note_of_a_melisma_moves_its_contour():
    *others, old = heard_plan().syllables
    edited = replace(old, notes=(*old.notes[:2], Note(old.notes[2].place, 67.0)))
    new = reconcile(replace(heard_plan(), syllables=(*others, edited))).syllables[-1]
    assert [new.pitch_at(time) for time in (0.25, 0.75, 1.25)] == pytest.approx([57, 60, 67], abs=0.5)


def test_a_rendered_plan_has_the_syllables_of_its_recording(tmp_path):
    heard_plan().save(tmp_path / "plan.json")
    for old, new in zip(
        heard_plan().syllables, melos_live.load(tmp_path / "plan.json").syllables, strict=True
    ):
        fields = [(it.start, it.vowel, it.duration, it.pause, it.pitch, it.lead) for it in (old, new)]
        assert fields[0] == pytest.approx(fields[1], abs=1e-6)


def test_in_a_plan_on_a_grid_the_vowels_are_on_the_steps(tmp_path):
    heard_plan().save(tmp_path / "plan.json", grid=4)
    steps = np.array([it.onset for it in melos_live.load(tmp_path / "plan.json").syllables]) / 0.125
    assert steps == pytest.approx(steps.round(), abs=1e-6)

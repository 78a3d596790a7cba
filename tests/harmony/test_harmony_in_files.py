"""Parts and chords reach files, from Python and from the command line."""

import mido
import pytest

import melos_live
from melos_live.errors import InputError
from melos_live.music.notes import NOTE_OFF, NOTE_ON, NoteForm, Notes
from melos_live.rendering.controls import ShowControls
from melos_live.rendering.idle_controls import idle_controls
from melos_live.rendering.render import render

TEXT = "The tide comes in, and the boats begin to lift."


def test_a_midi_file_has_the_parts_the_chords_and_their_symbols(tmp_path):
    plan = melos_live.plan(TEXT, seed=1, key="G4")
    plan.save(tmp_path / "a.mid", part="bass chords", chords="Dm A7", grid=2)
    main, bass, chords = mido.MidiFile(tmp_path / "a.mid").tracks
    assert [main.name, bass.name, chords.name] == ["main", "bass", "chords"]
    assert [it.text for it in main if it.type == "marker"][:2] == ["Dm", "A7"]
    assert [it.text for it in bass if it.type == "lyrics"] == [it.text for it in main if it.type == "lyrics"]
    struck = [it.note for it in chords if it.type == "note_on"]
    assert [it % 12 for it in struck[:4]] == [2, 9, 2, 5]
    assert sorted(struck) == sorted(it.note for it in chords if it.type == "note_off")


@pytest.mark.parametrize(("controls", "rise"), [({}, 0), ({"transpose": 2}, 2), ({"tempo": 2}, 0)])
def test_a_saved_part_keeps_its_chords(tmp_path, controls, rise):
    plan = melos_live.plan(TEXT, seed=1, key="G4")
    for name in ("a.mid", "a.json"):
        plan.save(tmp_path / name, part="chords", chords="Dm A7", grid=2)
    melos_live.load(tmp_path / "a.chords.json").save(tmp_path / "b.mid", **controls)
    before, after = (
        [it.note for it in mido.MidiFile(tmp_path / name).tracks[-1] if it.type == "note_on"]
        for name in ("a.mid", "b.mid")
    )
    assert len(before) > 6 and after == [note + rise for note in before]


@pytest.mark.parametrize("form", [NoteForm(), NoteForm(mpe=True), NoteForm(legato=True)])
def test_every_note_of_a_chord_is_ended(form):
    notes, held = Notes(form), set()
    messages = notes.begin("keys", 0, 48, 48, 0.5) + notes.add_chord("keys", (55, 60, 64))
    messages += notes.begin("keys", 0, 43, 43, 0.5) + notes.add_chord("keys", (55, 59))
    for status, number, _ in (it for it in messages if it[0] & 0xF0 in (NOTE_ON, NOTE_OFF)):
        (held.add if status & 0xF0 == NOTE_ON else held.remove)((status & 15, number))
    assert sorted(number for _, number in held) == [43, 55, 59]
    assert {(status & 15, number) for status, number, _ in notes.end("keys")} == held


@pytest.mark.parametrize(
    ("voices", "problem"),
    [
        ({"alto": {"part": "alto poet"}}, "poet, which has nothing to play"),
        ({"a": {"part": "alto b"}, "b": {"part": "bass a"}}, "a follows b follows a"),
        ({"main": {"part": "alto poet"}}, "a part and a text of its own"),
    ],
)
def test_a_part_with_nobody_to_follow_is_refused(voices, problem):
    with pytest.raises(InputError, match=problem):
        render({"main": TEXT}, ShowControls(voices=voices))


def test_a_symbol_given_to_chord_gets_a_hint():
    [hint] = idle_controls({"main": TEXT}, ShowControls.from_keywords(chord="G7"), "--")
    assert "--chords G7" in hint
    with pytest.raises(InputError, match="to chords"):
        melos_live.plan(TEXT, chord="Dm")


def test_a_choir_has_more_than_two_chords_and_no_drone():
    words = "The day thou gavest, Lord, is ended,\nThe darkness falls at thy behest."
    for seed in range(4):
        show = ShowControls.from_keywords(song=1, part="choir", chords="auto", verse=1, seed=seed)
        rendition = render({"main": words}, show)
        assert len({it.chord.root for it in rendition.chords if it.chord}) > 2
        assert all(len({it.pitch for it in line.plan.syllables}) > 2 for line in rendition.lines)


def test_words_to_a_melody_get_the_chords_of_its_bars(tmp_path):
    track = mido.MidiTrack([mido.MetaMessage("time_signature", numerator=3, denominator=4)])
    for pitch in (60, 64, 67, 65, 69, 72, 67, 71, 74, 72, 67, 64, 65, 69, 65, 62, 67, 71, 72):
        track += [mido.Message("note_on", note=pitch), mido.Message("note_off", note=pitch, time=480)]
    mido.MidiFile(tracks=[track]).save(tmp_path / "a.mid")
    tune, controls = (
        melos_live.load(tmp_path / "a.mid"),
        {"chords": "auto", "meter": "3/4", "scale": "C major"},
    )
    alone = render({"main": tune}, ShowControls.from_keywords(**controls))
    sung = render({"main": "la " * 19}, ShowControls.from_keywords(melody=tune, lang="en", **controls))
    assert len(alone.chords) > 3
    assert [(round(it.time, 3), it.chord) for it in sung.chords] == [
        (round(it.time, 3), it.chord) for it in alone.chords
    ]

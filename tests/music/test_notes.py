from hypothesis import given
from hypothesis import strategies as st

from melos_live.music.notes import NoteForm, Notes


def kinds(messages):
    return [
        {0x80: "off", 0x90: "on", 0xB0: "cc", 0xD0: "pressure", 0xE0: "bend"}[message[0] & 0xF0]
        for message in messages
    ]


def test_range_then_bend_then_note():
    messages = Notes(NoteForm(bend_range=2)).begin("a", 3, 60.2, 61.0, 0.5)
    assert messages[:3] == [(0xB3, 101, 0), (0xB3, 100, 0), (0xB3, 6, 2)]
    assert messages[-2:] == [(0xE3, 0, 96), (0x93, 60, 64)]


def test_a_bend_beyond_the_range_is_held_and_not_repeated():
    notes = Notes(NoteForm(bend_range=2))
    notes.begin("a", 0, 60, 60, 0.5)
    assert (notes.bend("a", 70), notes.bend("a", 71)) == ([(0xE0, 127, 127)], [])


def test_legato_overlaps_and_detached_does_not():
    def second(form, pitch):
        notes = Notes(form)
        notes.begin("a", 0, 60, 60, 0.5)
        return kinds(notes.begin("a", 0, pitch, pitch, 0.5))

    assert second(NoteForm(), 62) == ["off", "bend", "on"]
    assert second(NoteForm(legato=True), 62) == ["bend", "on", "off"]
    assert second(NoteForm(legato=True), 60) == ["off", "bend", "on"]


def test_mpe_declares_its_zone_first_and_rotates_members():
    notes = Notes(NoteForm(mpe=True))
    setup = notes.set_up()
    assert setup[:3] == [(0xB0, 101, 0), (0xB0, 100, 6), (0xB0, 6, 15)]
    assert (0xBF, 6, 48) in setup
    notes.begin("held", 0, 50, 50, 0.5)
    channels = [notes.begin("a", 0, 60, 60, 0.5)[-1][0] & 15 for _ in range(16)]
    assert channels == [*range(2, 16), 2, 3]


def test_mpe_gives_pressure_and_the_vowels_brightness():
    notes = Notes(NoteForm(mpe=True))
    notes.set_up()
    dark, bright = (notes.begin("a", 0, 60, 60, 0.5, phonemes)[-4:-2] for phonemes in ("tu", "si"))
    assert (dark, bright) == ([(0xB1, 74, 16), (0xD1, 64)], [(0xB2, 74, 114), (0xD2, 64)])
    assert notes.mix("a", 0, 0.5, 0) == [(0xB2, 7, 64), (0xD2, 32)]


def test_volume_and_pan_are_sent_only_once_they_move_and_follow_the_voice():
    notes = Notes(NoteForm())
    assert notes.mix("a", 0, 1, 0) == []
    assert notes.mix("a", 0, 0.5, -1) == [(0xB0, 7, 64), (0xB0, 10, 0)]
    assert {(0xB3, 7, 64), (0xB3, 10, 0)} < set(notes.begin("a", 3, 60, 60, 0.5))
    assert {(0xB0, 7, 127), (0xB0, 10, 64)} < set(notes.begin("b", 0, 60, 60, 0.5))


def test_a_channel_is_not_centred_under_another_voices_note():
    notes = Notes(NoteForm())
    notes.begin("a", 0, 60, 61, 0.5)
    notes.begin("b", 0, 64, 65, 0.5)
    notes.end("b")
    assert notes.centre("b") == []


@given(
    st.builds(NoteForm, st.booleans(), st.none() | st.integers(1, 96), st.booleans()),
    st.lists(
        st.tuples(
            st.sampled_from(["begin", "begin", "begin", "bend", "end"]),
            st.integers(0, 20),
            st.sampled_from([-30.0, 59.6, 60.0, 61.0, 200.0]),
            st.floats(0, 1),
        ),
        min_size=30,
    ),
)
def test_every_note_on_gets_one_note_off(form, steps):
    notes = Notes(form)
    messages = notes.set_up()
    for action, voice, pitch, velocity in steps:
        arguments = {"begin": (voice % 2, pitch, pitch + 1, velocity), "bend": (pitch,), "end": ()}[action]
        messages += getattr(notes, action)(str(voice), *arguments)
    sounding = set()
    bends = {}
    for status, first, *rest in messages + notes.end_all():
        assert all(0 <= byte <= 127 for byte in (first, *rest))
        if status & 0xF0 == 0xE0:
            bends[status] = (first, *rest)
        elif status & 0xF0 == 0x90:
            assert rest[0] and (status & 15, first) not in sounding
            sounding.add((status & 15, first))
        elif status & 0xF0 == 0x80:
            sounding.remove((status & 15, first))
    assert not sounding and set(bends.values()) <= {(0, 64)}

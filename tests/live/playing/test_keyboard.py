import pytest

from melos_live.live import events
from melos_live.live.voice.strike import LONGEST_HOLD

TEXT = "One two three four five six"


@pytest.fixture
def play(engine, clock):
    """Presses the positive notes, lets go of the negative ones, then waits."""

    def play(*notes, wait=0.0, velocity=100, channel=1):
        for note in notes:
            engine.keyboard.note(channel, abs(note), velocity if note > 0 else 0)
        clock.advance(wait)

    return play


def test_a_chord_is_one_tap_and_velocity_is_heard(engine, clock, heard, play):
    engine.set(mode="tap")
    engine.say(TEXT)
    for note in (60, 64, 67):
        play(note, wait=0.015, velocity=50)
    play(-60, -64, -67, wait=1)
    play(60, -60, wait=0.03)
    play(60, wait=0.1, velocity=127)
    assert heard.said == [(0, "One"), (1.045, "two"), (1.075, "three")]
    assert [it.velocity for it in heard.syllables] == pytest.approx([0.25, 0.5, 0.635])


def test_keys_do_nothing_to_a_voice_that_keeps_its_own_time(engine, clock, heard, play):
    engine.say("One two")
    play(wait=0.1)
    play(72, wait=5)
    assert (heard.said, heard.pitches) == ([(0, "One"), (0.25, "two")], [60, 60])


def test_held_chords_steer_from_the_next_syllable_and_the_pedal_holds_them(engine, clock, heard, play):
    engine.set(keys="chord", scale="C# major")
    engine.say(TEXT)
    play(wait=0.1)
    play(50, 54, 57, wait=0.25)
    engine.keyboard.pedal(1, True)
    play(-50, -54, -57, wait=0.25)
    play(47, wait=0.25)
    assert engine.settings().chord == (47, 50, 54, 57)
    engine.keyboard.pedal(1, False)
    assert engine.settings().chord == (47,)
    play(wait=0.25)
    play(-47, wait=5)
    assert heard.pitches == [60, 62, 62, 59, 59, 60]
    assert engine.settings().chord is None


def test_a_key_sets_the_key_and_it_stays(engine, heard, play):
    engine.set(keys="key")
    engine.say(TEXT)
    play(wait=0.1)
    play(48, -48, wait=0.25)
    play(120, wait=0.25)
    assert heard.pitches == [60, 48, 108]


def test_notes_play_syllables_at_their_own_pitch_and_velocity_until_they_are_let_go(engine, heard, play):
    engine.set(keys="notes", scale="C G", transpose=5)
    engine.say("One two three")
    play(wait=1)
    play(61, wait=2, velocity=127)
    play(63, -61, wait=0.1, velocity=64)
    play(-63, wait=1)
    engine.keyboard.pedal(1, True)
    play(66, -66, wait=1)
    engine.keyboard.pedal(1, False)
    play(wait=5)
    assert heard.said == [(1, "One"), (3, "two"), (4.1, "three")]
    assert [(it.contour, it.velocity) for it in heard.syllables] == [
        ((61,) * 5, 1), ((63,) * 5, 64 / 127), ((66,) * 5, 100 / 127)
    ]  # fmt: skip
    assert [(round(it.time, 3), it.cut) for it in heard.of(events.ReleaseEvent)] == [
        (3, True),
        (3.1, True),
        (5.1, True),
    ]
    assert [event.spoken for event in heard.of(events.SyllableEvent)] == [0.25] * 3
    assert heard.done == [5.6]


@pytest.mark.parametrize(
    ("end", "time"),
    [
        (lambda engine: engine.keyboard.release_all(), 1),
        (lambda engine: engine.set(keys="chord", mode="tap"), 1),
        (lambda engine: engine.send("main", "panic"), 1),
        (lambda engine: None, LONGEST_HOLD),
    ],
)
def test_a_note_ends_although_its_key_is_never_let_go(engine, clock, heard, play, end, time):
    engine.set(keys="notes")
    engine.say(TEXT)
    play(60, wait=1)
    end(engine)
    clock.advance(60)
    assert [event.time for event in heard.of(events.ReleaseEvent)] == [time]


def test_a_key_let_go_before_its_syllable_is_planned_holds_nothing(engine, heard, play):
    engine.set(keys="notes")
    engine.say(TEXT)
    play(67, -67, wait=5)
    assert [(it.pitch, it.duration) for it in heard.syllables] == [(67, 0.25)]


def test_one_keyboard_steers_every_voice_unless_channels_are_set(engine, play):
    def chords():
        return [engine.settings(voice).chord for voice in ("main", "alto", "bass")]

    for voice in ("main", "alto", "bass"):
        engine.set(voice, keys="chord")
    play(60)
    assert chords() == [(60,)] * 3
    play(-60)
    engine.set("bass", channel=9)
    play(62)
    assert chords() == [(62,), (62,), None]


def test_taps_go_to_the_voice_on_their_channel_or_else_to_all(engine, heard, play):
    for voice in ("main", "alto"):
        engine.set(voice, mode="tap")
        engine.say(TEXT, voice)
    play(60, wait=1, channel=2)
    play(60, wait=1, channel=7)
    assert [event.voice for event in heard.of(events.SyllableEvent)] == ["alto", "main", "alto"]


def test_a_keyboard_can_be_played_by_messages(engine):
    engine.set(keys="chord")
    for message in [("note", "C4", 90), ("pedal", 1), ("note", 60, 0), ("note", "E4")]:
        assert engine.send("main", *message)
    assert engine.settings().chord == (60, 64)
    engine.send("main", "panic")
    assert engine.settings().chord is None

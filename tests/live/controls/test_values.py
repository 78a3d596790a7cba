import math
from dataclasses import fields

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from melos_live.errors import InputError
from melos_live.live import events
from melos_live.live.clock import VirtualClock
from melos_live.live.controls.parsing import Glide, Morph, parse, to_atoms
from melos_live.live.controls.settings import Settings
from melos_live.live.controls.table import CONTROLS, INPUTS
from melos_live.live.engine import Engine
from melos_live.text.reading import LANGUAGES
from tests.live.fakes import STYLES, FakePlanner, Recorder

WORDS = [
    "sermon",
    "sport",
    "off",
    "auto",
    "tap",
    "D",
    "dorian",
    "1/16",
    "nan",
    "1e999",
    "-0",
    "One two, la. ",
]
PLAIN = st.sampled_from(WORDS) | st.integers(-2, 130) | st.floats(-1, 2)
ANY = PLAIN | st.floats() | st.integers() | st.text(max_size=9) | st.binary(max_size=2) | st.none()
ARGUMENTS = st.lists(ANY | st.booleans() | st.lists(ANY) | st.dictionaries(st.text(), ANY), max_size=4)
BLEND = (("sermon", 0.25), ("sport", 0.75))


@pytest.mark.parametrize(
    ("name", "arguments", "value"),
    [
        ("tempo", [2], 2.0),
        ("tempo", [" 1.5\n"], 1.5),
        ("key", ["auto"], None),
        ("variation", [1.0000001], 1.0),
        ("seed", [7.0], 7),
        ("seed", [2**32 - 1], 2**32 - 1),
        ("loop", ["ON"], True),
        ("loop", [0.0], False),
        ("lang", ["FR"], "fr"),
        ("grid", ["1/16"], 4),
        ("grid", [3.0], 3),
        ("grid", [0], None),
        ("style", ["Sermon"], (("sermon", 1.0),)),
        ("style", ["sermon", 1, "sport", 3], BLEND),
        ("style", ["sermon=0.25,sport=0.75"], BLEND),
        ("style", [{"sermon": 0.25, "sport": 0.75}], BLEND),
        ("style", [BLEND], BLEND),
        ("style", ["sermon", 0, "sport", 1], (("sport", 1.0),)),
        ("morph", ["sermon sport -0.5 4"], Morph(("sermon", "sport"), -0.5, 4)),
        ("key", ["C4"], 60),
        ("key", ["f#2", 3], Glide(42, 3)),
        ("key", ["auto", 3], Glide(None, 3)),
        ("tempo", [2, 0], 2),
        ("grid", ["1/2"], 0.5),
        ("timbre", ["AF_Heart"], "af_heart"),
        ("timbre", ["auto"], None),
        ("chord", ["C E G"], (60, 64, 67)),
        ("chord", [67, 48.0, "Eb3"], (48, 51, 67)),
        ("mood", ["anger=0.7,Fear"], (("anger", 0.7), ("fear", 1))),
        ("mood", ["anger", 0], None),
        ("mood", ["joy", 0.5, 4], Glide((("joy", 0.5),), 4)),
        ("note", ["A4", 0], (69, 0)),
        ("recall", [2.0, 1.5], ("2", "1.5")),
        ("stop", [""], True),
        ("stop", ["bang"], True),
        ("tap", [0.0], False),
        ("say", ["pi", "is", 3.140000104904175], "pi is 3.14"),
    ],
)
def test_values_are_read_as_people_send_them(name, arguments, value):
    assert parse(INPUTS[name], arguments, STYLES) == value


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("tempo", []),
        ("tempo", [1, 2, 3]),
        ("tempo", ["1,5"]),
        ("level", [1, -2]),
        ("key", ["H4"]),
        ("timbre", ["../af_heart"]),
        ("timbre", ["a" * 33]),
        ("mood", ["angre"]),
        ("mood", ["anger=0,7"]),
        ("chord", ["C", "major"]),
        ("tempo", [10**400]),
        ("seed", [1.5]),
        ("grid", ["1/5"]),
        ("lang", ["klingon"]),
        ("style", ["sermon", 0]),
        ("style", ["sermon", -2, "sport", 3]),
        ("morph", ["sermon", "sport", 2]),
        ("morph", ["sermon", "sport"]),
    ],
)
def test_a_refusal_names_the_control(name, arguments):
    with pytest.raises(InputError, match=f"^{name}: "):
        parse(INPUTS[name], arguments, STYLES)


def test_the_table_the_settings_and_the_languages_agree():
    assert [field.name for field in fields(Settings)] == [*CONTROLS, "fits_scale"]
    assert set(CONTROLS["lang"].choices) == {"auto", *LANGUAGES}


@pytest.mark.parametrize("name", sorted(set(CONTROLS) - {"style", "follow"}))
def test_every_fader_position_is_a_valid_value(name):
    values = [
        parse(CONTROLS[name], [CONTROLS[name].from_fraction(step / 127)], STYLES) for step in range(128)
    ]
    assert values[0] != values[-1]


@settings(max_examples=600)
@given(st.sampled_from(list(INPUTS.values())), ARGUMENTS)
@example(INPUTS["freeze"], [-1e-9])
@pytest.mark.slow
def test_any_arguments_give_one_clear_line_or_a_value_that_can_be_sent_back(control, arguments):
    try:
        value = parse(control, arguments, STYLES)
    except InputError as error:
        assert str(error).isprintable() and len(str(error)) < 300
        return
    if not control.command:
        atoms = to_atoms(control, value)
        assert all(isinstance(atom, str) or math.isfinite(atom) for atom in atoms)
        assert to_atoms(control, parse(control, atoms, STYLES)) == pytest.approx(atoms)


VALID = [
    ("say", "One two, three."), ("feed", "la la, la "), ("type", "la"), ("interrupt", "Now"),
    ("flush",), ("stop",),
    ("pause",), ("resume",), ("again",), ("tap",), ("pick", 2), ("remove",), ("panic",),
    ("loop", 1), ("loop", 0),
    ("mode", "tap"), ("mode", "auto"), ("grid", 3), ("bpm", 200), ("tempo", 3), ("alternatives", 2),
    ("morph", "sermon", "sport", 1, 1), ("scale", "blues"),
]  # fmt: skip
MESSAGE = st.sampled_from(VALID) | st.tuples(st.sampled_from(list(INPUTS)), PLAIN)


@settings(max_examples=150)
@given(
    st.lists(
        st.tuples(st.sampled_from(["main", "b", "*"]), MESSAGE, st.sampled_from([0, 0.1, 0.7])), max_size=40
    )
)
async def test_after_any_messages_every_note_ends_and_every_voice_finishes(messages):
    clock = VirtualClock()
    async with Engine(clock=clock, planner=FakePlanner(), lang="en", seed=1) as engine:
        heard = Recorder(engine)
        for voice, message, wait in messages:
            engine.send(voice, *message)
            if wait:
                clock.advance(wait)
        for message in [("loop", 0), ("mode", "auto"), ("grid", 0), ("tempo", 10), ("flush",), ("resume",)]:
            engine.send("*", *message)
        clock.advance(200)
        assert not any(voice.busy for voice in engine._voices.by_name.values())
    for voice in ("main", "b"):
        notes = [e for e in heard.of(events.SyllableEvent, events.ReleaseEvent) if e.voice == voice]
        assert [type(note) for note in notes] == [events.SyllableEvent, events.ReleaseEvent] * (
            len(notes) // 2
        )
    assert all(s.duration > 0 and s.pause >= 0 and 0 <= s.pitch <= 127 for s in heard.syllables)
    assert not [error for error in heard.errors if error.startswith("skipped")]

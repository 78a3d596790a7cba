import zipfile

import mido
import pytest
from hypothesis import given
from hypothesis import strategies as st

from melos_live.errors import InputError
from melos_live.formats.performance import read_performance
from tests.melodies.files import midi_file, notes_of, score_file, xml_note

TUNE = [(3, 1, 65), (4, 2, 68), (6, 1, 67), (7, 1, 70), (8, 1, 72), (9, 3, 65)]
FORWARD = '<barline location="left"><repeat direction="forward"/></barline>'
BACKWARD = '<barline><repeat direction="backward"/></barline>'


def ending(number, bar):
    marks = [f'<barline><ending number="{number}" type="{kind}"/></barline>' for kind in ("start", "stop")]
    return bar.join(marks)


def test_a_midi_melody_has_its_key_meter_tempo_and_pickup(tmp_path):
    marks = [
        (0, mido.MetaMessage("key_signature", key="Fm")),
        (0, mido.MetaMessage("time_signature", numerator=2, denominator=2)),
        (0, mido.MetaMessage("set_tempo", tempo=1_000_000)),
    ]
    late = [(start + 8, length, pitch) for start, length, pitch in TUNE]
    plan = read_performance(midi_file(tmp_path, {"": late}, marks))
    assert notes_of(plan) == TUNE
    assert (plan.written.bpm, plan.written.meter, plan.written.scale) == (60, "2/2", "F minor")
    assert plan.duration == 15


def test_the_melody_is_found_among_drums_bass_and_chords(tmp_path):
    under = [
        (start + late, length / 2, pitch - 5) for start, length, pitch in TUNE for late in (0, length / 2)
    ]
    parts = {"Kit": [(it, 1, 90, 9) for it in range(12)], "Bass": [(it, 1, 40) for it in range(12)]}
    plan = read_performance(midi_file(tmp_path, parts | {"Bell": [(0, 1, 99)], "Piano": TUNE + under}))
    assert notes_of(plan, 120) == TUNE
    assert plan.written.choice == "tune.mid has 3 parts; the melody is taken from Piano."


def test_legato_overlaps_and_mpe_channels_are_one_line(tmp_path):
    played = [(start, length + 0.1, pitch, 7 + at) for at, (start, length, pitch) in enumerate(TUNE)]
    assert notes_of(read_performance(midi_file(tmp_path, {"": played})), 120)[:-1] == TUNE[:-1]


def test_tempo_changes_are_followed_and_a_short_first_bar_is_a_pickup(tmp_path):
    marks = [
        (0, mido.MetaMessage("time_signature", numerator=1, denominator=4)),
        (1, mido.MetaMessage("time_signature", numerator=3, denominator=4)),
        (2, mido.MetaMessage("set_tempo", tempo=1_000_000)),
    ]
    plan = read_performance(midi_file(tmp_path, {"": [(it, 1, 60 + it) for it in range(4)]}, marks))
    assert [it.start for it in plan.syllables] == [1, 1.5, 2, 3]
    assert plan.written.meter == "3/4" and plan.written.quarters_at(3) == 5


def test_lyrics_in_a_track_of_their_own_make_words_and_melismas(tmp_path):
    words = [(3, "A"), (4, "ma"), (7, "zing "), (9, "grace ")]
    marks = [(place, mido.MetaMessage("lyrics", text=text)) for place, text in words]
    plan = read_performance(midi_file(tmp_path, {"": TUNE, "High": [(it, 4, 90) for it in (0, 4)]}, marks))
    assert plan.text == "Amazing grace" and [len(it.notes) for it in plan.syllables] == [0, 2, 2, 0]
    assert notes_of(plan, 120) == TUNE


@pytest.mark.parametrize("parts", [{}, {"Kit": [(0, 1, 36, 9)]}])
def test_a_file_with_no_notes_gets_one_line(tmp_path, parts):
    with pytest.raises(InputError, match="There are no notes in"):
        read_performance(midi_file(tmp_path, parts))


def test_a_score_has_its_pickup_ties_chords_and_words(tmp_path):
    bars = [
        xml_note("C4", 1, lyric=("begin", "A")),
        xml_note("F4", 3, '<tie type="start"/>', ("end", "way")) + xml_note("A3", 3, "<chord/>"),
        xml_note("F4", 1, '<tie type="stop"/>') + xml_note("G4", 0, "<grace/>") + xml_note("F4", 1),
    ]
    path = score_file(tmp_path, bars)
    with zipfile.ZipFile(tmp_path / "tune.mxl", "w") as packed:
        packed.writestr("META-INF/container.xml", '<container><rootfile full-path="a.xml"/></container>')
        packed.write(path, "a.xml")
    for plan in map(read_performance, (path, tmp_path / "tune.mxl")):
        assert notes_of(plan) == [(2, 1, 60), (3, 4, 65), (7, 1, 65)]
        assert (plan.text, plan.written.meter, plan.written.scale) == ("Away", "3/4", "F major")


@pytest.mark.parametrize(
    ("form", "order"),
    [
        (["{}", FORWARD + "{}", "{}" + BACKWARD, "{}"], "CDEDEF"),
        (["{}" + BACKWARD, "{}", "{}" + BACKWARD], "CCDEDE"),
        (["{}", ending(1, "{}" + BACKWARD), ending(2, "{}"), "{}", "{}" + BACKWARD], "CDCEFGFG"),
        (["{}", '{}<sound fine="yes"/>', '{}<sound dacapo="yes"/>'], "CDECD"),
        (
            [
                "{}",
                '<sound segno="s"/>{}<sound tocoda="c"/>',
                '{}<sound dalsegno="s"/>',
                '<sound coda="c"/>{}',
            ],
            "CDEDF",
        ),
    ],
)
def test_repeats_are_played_out(tmp_path, form, order):
    bars = [bar.format(xml_note(f"{step}4", 3)) for bar, step in zip(form, "CDEFG", strict=False)]
    names = dict(zip((60, 62, 64, 65, 67), "CDEFG", strict=True))
    assert "".join(names[it.pitch] for it in read_performance(score_file(tmp_path, bars)).syllables) == order


@given(st.booleans(), st.lists(st.tuples(st.integers(0, 999), st.integers(0, 255)), max_size=4))
def test_a_damaged_file_gives_a_melody_or_one_line(tmp_path_factory, is_midi, damage):
    folder = tmp_path_factory.getbasetemp()
    path = midi_file(folder, {"": TUNE}) if is_midi else score_file(folder, [xml_note("C4", 3) + BACKWARD])
    data = bytearray(path.read_bytes())
    for place, byte in damage:
        data[place % len(data)] = byte
    path.write_bytes(data)
    try:
        assert all(it.duration > 0 for it in read_performance(path).syllables)
    except InputError as error:
        assert "\n" not in str(error)

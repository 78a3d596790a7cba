import mido
import pytest

from melos_live.formats.midi_file import write_midi
from melos_live.music.notes import NoteForm
from tests.support.plans import plan_of, syllable

PLAN = plan_of(
    syllable(0.0, pitch=60.3, rise=4, text="cœur"),
    syllable(0.25, pitch=64.0, pause=0.5, text="l’an"),
    syllable(1.0, pitch=55.0, pause=0.25),
)


def written(path, *arguments):
    write_midi(PLAN, path / "plan.mid", *arguments)
    now, timed = 0.0, []
    for message in mido.MidiFile(path / "plan.mid", charset="utf-8"):
        now += message.time
        timed.append((round(now, 2), message))
    return timed


def notes(timed):
    return [(time, it.type[5:], it.note) for time, it in timed if it.type.startswith("note")]


@pytest.mark.parametrize("bpm", [120, 77])
def test_notes_fall_at_their_seconds_whatever_the_tempo(tmp_path, bpm):
    timed = written(tmp_path, NoteForm(), bpm)
    assert notes(timed) == [
        (0.0, "on", 60), (0.25, "off", 60), (0.25, "on", 64), (0.5, "off", 64),
        (1.0, "on", 55), (1.25, "off", 55),
    ]  # fmt: skip
    assert timed[-1][0] == 1.5


def test_legato_holds_across_syllables_but_not_across_a_pause(tmp_path):
    assert notes(written(tmp_path, NoteForm(legato=True)))[1:4] == [
        (0.25, "on", 64),
        (0.25, "off", 60),
        (0.5, "off", 64),
    ]


def test_lyrics_are_utf8(tmp_path):
    assert [it.text for _, it in written(tmp_path) if it.type == "lyrics"] == ["cœur", "l’an", "la"]


def test_bends_trace_the_contour(tmp_path):
    bends = [(time, it.pitch) for time, it in written(tmp_path) if it.type == "pitchwheel" and time < 0.25]
    assert len(bends) == 25
    for time, bend in bends:
        assert 60 + bend / 8192 * 12 == pytest.approx(PLAN.syllables[0].pitch_at(time), abs=0.01)

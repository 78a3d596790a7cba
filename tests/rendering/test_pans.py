import io
import random

import mido
import pytest

from melos_live.formats.midi.pans import read_pans


def saved_by_another_program():
    """It has running status, SysEx and a tempo change, and the note comes after half a second."""
    track = [
        mido.MetaMessage("track_name", name="alto"),
        mido.Message("sysex", data=[1, 2, 3]),
        mido.Message("program_change", program=5),
        mido.Message("control_change", control=7, value=10),
        mido.Message("control_change", control=10, value=0),
        mido.Message("note_on", note=60, time=480),
        mido.MetaMessage("set_tempo", tempo=1_000_000),
        mido.Message("pitchwheel", pitch=100, time=240),
        mido.Message("pitchwheel", pitch=200),
        mido.Message("control_change", control=10, value=127, time=240),
    ]
    mido.MidiFile(tracks=[mido.MidiTrack(track)], ticks_per_beat=480).save(file=(file := io.BytesIO()))
    return file.getvalue()


def test_pans_are_read_with_their_times():
    assert read_pans(saved_by_another_program()) == {"alto": [(0, -1), (pytest.approx(1.5), 1)]}


def test_a_damaged_file_gives_only_pans_that_can_be_set():
    whole, dice = saved_by_another_program(), random.Random(0)
    for _ in range(2000):
        data = bytearray(whole[: dice.randint(len(whole) // 2, len(whole))])
        for _ in range(3):
            data[dice.randrange(len(data))] = dice.randrange(256)
        assert all(
            it.time >= 0 and -1 <= it.pan <= 1 for pans in read_pans(bytes(data)).values() for it in pans
        )

import subprocess
from dataclasses import replace
from pathlib import Path

import mido
import numpy as np
import pytest
import soundfile

from melos_live.formats.midi.file import write_midi
from melos_live.formats.midi.writer import MidiWriter
from melos_live.formats.rendition.values import MixPoint, Rendition, TempoPoint, VoiceLine
from melos_live.music.meter import Meter
from melos_live.music.notes import NoteForm
from tests.peers import missing, require
from tests.support.plans import plan_of, syllable

PLAN = plan_of(
    syllable(0.0, pitch=60.3, rise=4, text="cœur"),
    syllable(0.25, pitch=64.0, pause=0.5, text="l’an"),
    syllable(1.0, pitch=55.0, pause=0.25),
)


def written(path, form=None, bpm=120, plan=PLAN):
    write_midi(
        Rendition((VoiceLine("main", plan),), [TempoPoint(0, bpm)]), path / "plan.mid", form or NoteForm()
    )
    return read(path)


def read(path):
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


def test_lyrics_are_utf8_with_hyphens_inside_words_and_spaces_after_them(tmp_path):
    assert [it.text for _, it in written(tmp_path) if it.type == "lyrics"] == ["cœur-", "l’an ", "la "]


def test_bends_trace_the_contour(tmp_path):
    bends = [(time, it.pitch) for time, it in written(tmp_path) if it.type == "pitchwheel" and time < 0.25]
    assert len(bends) == 25
    for time, bend in bends:
        assert 60 + bend / 8192 * 12 == pytest.approx(PLAN.syllables[0].pitch_at(time), abs=0.01)


@pytest.mark.parametrize("mpe", [False, True])
def test_each_voice_has_a_named_track_that_ends_in_tune(tmp_path, mpe):
    lines = (
        VoiceLine("alto", PLAN),
        VoiceLine("ténor", PLAN, 2, [MixPoint(0, 0.5, -1), MixPoint(0.9, 0, -1)]),
    )
    rendition = Rendition(lines, [TempoPoint(0, 90), TempoPoint(0.4, 140)], meter=Meter(3))
    write_midi(rendition, tmp_path / "plan.mid", NoteForm(mpe=mpe))
    alto, tenor = mido.MidiFile(tmp_path / "plan.mid", charset="utf-8").tracks
    assert (alto.name, tenor.name) == ("alto", "ténor")
    assert [it.numerator for it in alto if it.type == "time_signature"] == [3]
    assert [round(mido.tempo2bpm(it.tempo)) for it in alto if it.type == "set_tempo"] == [90, 140]
    assert [time for time, what, _ in notes(read(tmp_path)) if what == "on"] == [0, 0, 0.25, 0.25, 1]
    assert {(7, 64), (10, 0)} <= {(it.control, it.value) for it in tenor if it.type == "control_change"}
    assert set({it.channel: it.pitch for _, it in read(tmp_path) if it.type == "pitchwheel"}.values()) == {0}


def test_a_file_can_be_saved_in_mid_note_and_again_later(tmp_path):
    with MidiWriter() as writer:
        writer.send("main", 0.0, [(0xE0, 0, 80), (0x90, 60, 90), (0xF8,)])
        writer.save(tmp_path / "plan.mid", 0.5)
        assert notes(read(tmp_path)) == [(0, "on", 60), (0.5, "off", 60)]
        assert read(tmp_path)[-2][1].pitch == 0
        writer.send("main", 200_000.0, [(0x80, 60, 64)])
        writer.save(tmp_path / "plan.mid", 200_000.0)
    assert notes(read(tmp_path)) == [(0, "on", 60), (200_000, "off", 60)]


@pytest.mark.parametrize("mpe", [False, True])
@pytest.mark.slow
def test_fluidsynth_plays_the_planned_pitches(tmp_path, mpe):
    font = Path("/usr/share/sounds/sf2/FluidR3_GM.sf2")
    if not font.exists():
        missing("fluid-soundfont-gm is not installed")
    tune = [(57.0, 0), (60.4, 0), (63.7, 0), (66.0, 5), (70.5, -3)]
    sung = [syllable(1.5 * at, 1.0, pitch, rise, 0.5) for at, (pitch, rise) in enumerate(tune)]
    written(tmp_path, NoteForm(mpe=mpe), 97, replace(PLAN, syllables=tuple(sung)))
    dry = ["-ni", "-R0", "-C0", "-r16000", "-F", tmp_path / "a.wav", font, tmp_path / "plan.mid"]
    subprocess.run([require("fluidsynth"), *dry], check=True, capture_output=True, timeout=60)
    sound = soundfile.read(tmp_path / "a.wav")[0].mean(axis=1)
    for note in sung:
        for elapsed in (0.25, 0.75):
            middle = round((note.start + elapsed) * 16000)
            spectrum = np.abs(np.fft.rfft(sound[middle - 800 : middle + 800] * np.hanning(1600), 64000))
            heard = 69 + 12 * np.log2(np.flatnonzero(_peaks(spectrum))[0] / 4 / 440)
            assert heard == pytest.approx(note.pitch_at(elapsed), abs=0.15)


def _peaks(spectrum):
    return (
        (spectrum > 0.2 * spectrum.max())
        & (spectrum > np.roll(spectrum, 1))
        & (spectrum >= np.roll(spectrum, -1))
    )

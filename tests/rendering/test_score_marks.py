"""A score has what a copyist would add to the bare notes."""

from dataclasses import replace
from xml.etree import ElementTree

import mido
import pytest

from melos_live.formats.midi.file import write_midi
from melos_live.formats.musicxml.file import write_musicxml
from melos_live.formats.performance import read_performance
from melos_live.formats.rendition.values import ChordPoint, Rendition, VoiceLine
from melos_live.music.compass import parse_compass
from melos_live.music.harmony.symbols import parse_chord
from melos_live.music.melisma import with_notes
from melos_live.music.meter import Meter
from melos_live.music.notes import NoteForm
from melos_live.music.scale import parse_scale
from tests.melodies.files import notes_of
from tests.support.plans import plan_of, syllable


@pytest.fixture
def score(tmp_path):
    def written(*lines, **more):
        write_musicxml(Rendition(lines, **more), tmp_path / "a.musicxml")
        return ElementTree.parse(tmp_path / "a.musicxml")

    return written


def line(*syllables, name="main", **more):
    return VoiceLine(name, plan_of(*syllables), steps=2, **more)


def test_a_pickup_is_a_short_bar_that_the_last_one_completes(score, tmp_path):
    sung = line(syllable(1, 0.5, 60), with_notes(syllable(1.5, 1), [(0, 65), (1 / 6, 67), (1 / 3, 69)]))
    bars = score(sung, meter=Meter(3)).findall(".//measure")
    assert [(it.get("number"), it.get("implicit")) for it in bars] == [("0", "yes"), ("1", None)]
    assert not any(it.findall(".//rest") or it.findall(".//glissando") for it in bars)
    assert [it.get("type") for it in bars[1].iter("slur")] == ["start", "stop"]
    assert [it.text for it in bars[1].iter("actual-notes")] == ["3"] * 3
    assert len(bars[1].findall(".//lyric/extend")) == 1
    assert notes_of(read_performance(tmp_path / "a.musicxml")) == notes_of(sung.plan)


def test_a_glide_is_notes_with_a_glissando_however_short(score):
    glide = replace(with_notes(syllable(0, 0.25), [(0, 60), (0.5, 67)]), contour=(60, 62, 64, 65.5, 67))
    found = score(line(glide, syllable(0.25, 0.25, 60)))
    assert [it.text for it in found.iter("step")] == ["C", "G", "C"]
    assert [it.get("type") for it in found.iter("glissando")] == ["start", "stop"]


def test_dynamics_mark_clear_changes_only(score):
    levels = enumerate((0.4, 0.45, 0.9))
    sung = [replace(syllable(2 * at, 1, pause=1), velocity=it, phrase=at) for at, it in levels]
    assert [it[0].tag for it in score(line(*sung)).iter("dynamics")] == ["p", "ff"]


def test_a_choir_stands_in_order_with_its_clefs_key_and_chords(score):
    found = score(
        line(replace(syllable(0, 2, 72, text=""), chord=(77, 81)), name="keys", role="chords"),
        line(syllable(0, 2, 60), name="low", role="tenor"),
        line(syllable(0, 2, 69), scale=parse_scale(["F", "major"]), compass=parse_compass(["viola"])),
        chords=[ChordPoint(0, parse_chord("F")), ChordPoint(1, parse_chord("Bbm7/Db"))],
    )
    assert [it.text for it in found.iter("part-name")] == ["main", "low", "keys"]
    assert ["".join(it.itertext()) for it in found.iter("clef")] == ["C3", "G2-1", "G2"]
    assert {it.text for it in found.iter("fifths")} == {"-1"} and len(found.findall(".//chord")) == 2
    symbols = [" ".join(it.itertext()) for it in found.find("part").iter("harmony")]
    assert symbols == ["F major", "B -1 minor-seventh D -1 4"]


@pytest.mark.parametrize(("scale", "key"), [("F minor", "Fm"), ("Ab minor", "Abm"), ("D dorian", "C")])
def test_a_midi_file_has_its_key_and_time_signature(tmp_path, scale, key):
    rendition = Rendition((line(syllable(0), scale=parse_scale(scale.split())),), meter=Meter(6, 8))
    write_midi(rendition, tmp_path / "a.mid", NoteForm())
    marks = {it.type: it for it in mido.MidiFile(tmp_path / "a.mid")}
    assert marks["key_signature"].key == key
    assert (marks["time_signature"].numerator, marks["time_signature"].denominator) == (6, 8)

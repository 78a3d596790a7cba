import tempfile
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from melos_live.formats.musicxml.file import write_musicxml
from melos_live.formats.musicxml.pitches import clef_for, signature, spelled
from melos_live.formats.rendition.values import Rendition, VoiceLine
from melos_live.music.keys import key_of_notes, key_of_scale
from melos_live.music.meter import Meter
from melos_live.music.scale import parse_scale
from tests.peers import missing
from tests.support.plans import plan_of, syllable

QUARTERS = {
    name: Fraction(4, 2**at)
    for at, name in enumerate(["whole", "half", "quarter", "eighth", "16th", "32nd", "64th"])
}
LETTERS = dict(zip("CDEFGAB", (0, 2, 4, 5, 7, 9, 11), strict=True))


def xml_of(*lines, meter=4):
    with tempfile.TemporaryDirectory() as folder:
        write_musicxml(Rendition(lines, meter=Meter.of(meter)), Path(folder, "a.musicxml"))
        return Path(folder, "a.musicxml").read_text("utf-8")


def line_of(lengths, steps=None, name="main"):
    """Each length is a note's and its rest's, in steps of a beat at 120 bpm, or in seconds with no steps."""
    unit, time, sung = 0.5 / steps if steps else 1, 0, []
    for at, (length, rest) in enumerate(lengths):
        sung.append(syllable(time * unit, length * unit, 55 + at * 5 % 13, pause=rest * unit))
        time += length + rest
    return VoiceLine(name, plan_of(*sung), steps=steps)


def read_back(xml, meter):
    """(start, end, pitch) in beats, with ties joined, from the note values as a player would count them."""
    part, heard, time = ElementTree.fromstring(xml).find("part"), [], Fraction(0)
    divisions = int(part.findtext(".//divisions"))
    for number, bar in enumerate(part.iterfind("measure"), 1):
        for note in bar.iterfind("note"):
            length = QUARTERS.get(note.findtext("type"), meter) * Fraction(2 + len(note.findall("dot")), 2)
            length *= Fraction(
                int(note.findtext(".//normal-notes", 1)), int(note.findtext(".//actual-notes", 1))
            )
            assert length * divisions == int(note.findtext("duration"))
            if note.find("tie[@type='stop']") is not None:
                assert note.find("lyric") is None
                heard[-1][1] += length
            elif step := note.findtext(".//step"):
                octave, alter = int(note.findtext(".//octave")), int(note.findtext(".//alter", 0))
                heard.append([time, time + length, 12 * (octave + 1) + LETTERS[step] + alter])
            time += length
        assert time == number * meter
        for path, start, stop in (("beam[.='{}']", "begin", "end"), ("tuplet[@type='{}']", "start", "stop")):
            assert len(bar.findall(f".//{path.format(start)}")) == len(bar.findall(f".//{path.format(stop)}"))
    return heard


@given(
    st.lists(st.tuples(st.integers(1, 20), st.sampled_from([0, 0, 0, 1, 2, 5, 40])), min_size=1, max_size=20),
    st.integers(1, 16),
    st.integers(1, 7),
)
def test_music_on_a_grid_is_written_exactly(lengths, steps, meter):
    line = line_of(lengths, steps)
    expected = [pytest.approx([2 * it.start, 2 * it.end, it.pitch]) for it in line.plan.syllables]
    assert [list(map(float, note)) for note in read_back(xml_of(line, meter=meter), meter)] == expected


@given(
    st.lists(st.tuples(st.integers(1, 30), st.sampled_from([0, 0, 0, 1, 2, 5, 40])), min_size=1, max_size=20),
    st.sampled_from([4, 8]),
    st.sampled_from(["6/8", "9/8", "12/8", "3/8", "5/8", "7/8", "4/8", "2/2", "3/2", "6/16", "5/16"]),
)
def test_music_in_any_time_signature_is_written_exactly(lengths, steps, meter):
    line = line_of(lengths, steps)
    expected = [pytest.approx([2 * it.start, 2 * it.end, it.pitch]) for it in line.plan.syllables]
    found = read_back(xml_of(line, meter=meter), 4 * Fraction(meter))
    assert [list(map(float, note)) for note in found] == expected


def test_eighths_in_compound_time_are_beamed_in_threes():
    xml = xml_of(line_of([(1, 0)] * 6, 2), meter="6/8")
    assert "<beats>6</beats><beat-type>8</beat-type>" in xml
    assert [it.text for it in ElementTree.fromstring(xml).iter("beam")] == ["begin", "continue", "end"] * 2


def test_free_speech_keeps_every_syllable_near_its_time():
    line = line_of([(0.21, 0), (0.05, 0), (0.06, 0), (0.19, 0), (0.33, 0.41)] * 20)
    xml = xml_of(line)
    starts = [float(start) / 2 for start, _, _ in read_back(xml, 4)]
    assert starts == pytest.approx([it.start for it in line.plan.syllables], abs=0.13)
    assert "32nd" not in xml


def test_lyrics_are_hyphenated_and_stay_text():
    words = [("Long", 0), ("temps", 0), ("peut-", 5), ("ê", 5), ("tre", 5), ("<a&\x07", 9)]
    sung = [
        replace(syllable(at / 4, text=text), span=(word, word + 2)) for at, (text, word) in enumerate(words)
    ]
    lyrics = ElementTree.fromstring(xml_of(VoiceLine("main", plan_of(*sung)))).iterfind(".//lyric")
    assert [(it.findtext("text"), it.findtext("syllabic")) for it in lyrics] == [
        ("Long", "begin"), ("temps", "end"), ("peut", "begin"), ("ê", "middle"), ("tre", "end"),
        ("<a&", "single"),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("scale", "key"),
    [
        ("D dorian", 0),
        ("E major", 4),
        ("G minor", -2),
        ("Eb pentatonic", -3),
        ("C blues", -3),
        ("Eb minor", -6),
        ("Gb major", -6),
        ("Ab minor", -7),
        ("F# major", 6),
        ("D# minor", 6),
        ("Fm", -4),
        ("E harmonic-minor", 1),
        ("A# major", -2),
    ],
)
def test_the_key_is_that_of_the_scale(scale, key):
    assert key_of_scale(parse_scale(scale.split())).fifths == key


def test_speech_has_no_key_and_each_voice_its_clef():
    assert key_of_notes(range(50, 62)) is None
    assert [clef_for([note]) for note in (46, 58, 69)] == [("F", 4, 0), ("G", 2, -1), ("G", 2, 0)]


@pytest.mark.parametrize("key", range(-7, 8))
def test_a_keys_own_notes_need_no_accidental(key):
    for note in range(48, 72):
        step, alter, octave = spelled(note, key)
        assert 12 * (octave + 1) + LETTERS[step] + alter == note and abs(alter) <= 1
        assert (alter == signature(key)[step]) == ((note - 7 * key) % 12 in LETTERS.values())


def test_a_minor_key_raises_its_fourth_and_seventh():
    assert [spelled(note, 3, True)[:2] for note in (60, 65, 67)] == [("B", 1), ("E", 1), ("G", 0)]


def test_verovio_engraves_every_part_and_syllable(capfd):
    try:
        import verovio
    except ImportError:
        missing("verovio is not installed")
    alto, bass = line_of([(1, 0), (2, 0), (7, 2)] * 3, 3, "alto"), line_of([(3, 0), (1, 9)] * 2, 4, "bass")
    engraver = verovio.toolkit()
    assert engraver.loadData(xml_of(alto, bass))
    page = ElementTree.fromstring(engraver.renderToSVG(1))
    assert capfd.readouterr().err == ""
    assert len(page.findall(".//*[@class='syl']")) == 13 and page.findall(".//*[@class='tie']")
    assert {"alto", "bass"} <= {text.strip() for text in page.itertext()}

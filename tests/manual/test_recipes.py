"""The commands of the README and of each recipe are taken from the page, and run in order."""

import re
import shutil
import sys
from xml.etree import ElementTree

import mido
import numpy as np
import pytest
import soundfile

from tests.formats.test_recordings import encoded
from tests.manual.reader import CHECKOUT, Reader
from tests.peers import missing
from tests.support.jack import MidiPeer
from tests.support.namespace import Namespace, NoNamespaceError
from tests.support.speech import RATE, recording, spoken
from tests.support.waiting import wait_for

pytestmark = pytest.mark.slow
CHOIR = ("main", "alto", "tenor", "bass")
G_MAJOR, D_MINOR = {7, 9, 11, 0, 2, 4, 6}, {2, 4, 5, 7, 9, 10, 0}


@pytest.fixture
def read(tmp_path, closing):
    return lambda page: Reader(page, tmp_path, closing)


@pytest.fixture
def memo(tmp_path):
    """The speaking voice stands in for a voice memo. Its second sentence lies where the recipe cuts."""
    first, second = spoken("The tide comes in tonight."), spoken("Will we ever forget it?")
    path = recording(tmp_path / "memo.wav", 0.5, first, 3.4 - len(first) / RATE, second, 1.5)
    encoded(tmp_path / "memo.m4a", "aac", soundfile.read(path)[0], RATE)


def degrees(pitches):
    return {round(pitch, 2) % 12 for pitch in pitches}


def notes(path):
    return [message.note for message in mido.MidiFile(path) if message.type == "note_on"]


def staves(path):
    """Gives the lyrics under each staff of a score."""
    return [[it.text for it in part.iter("text")] for part in ElementTree.parse(path).iter("part")]


def seconds_of_sound(path):
    sound, rate = soundfile.read(path)
    assert np.abs(sound).max() > 0.05
    return len(sound) / rate


def test_every_recipe_has_a_test():
    pages = (CHECKOUT / "docs" / "recipes").glob("*.md")
    assert [page.stem for page in pages if f"test_{page.stem.replace('-', '_')}" not in globals()] == []


@pytest.mark.usefixtures("memo")
def test_readme(read, tmp_path):
    shutil.copytree(CHECKOUT / "examples", tmp_path / "examples")
    reader = read("README.md")
    # Installing is left to .ci/run, which has to hold those lines as they are.
    script = (CHECKOUT / ".ci" / "run").read_text("utf-8")
    assert [it for it in reader.commands if not it.startswith("melos") and it not in script] == []
    lines = [*reader.commands, *re.findall(r"`([^`\n]*melos play [^`\n]*)`", reader.page)]
    reader.commands = [found[0] for line in lines if (found := re.search(r"\bmelos \w+.*", line))]

    poem = reader.play(*CHOIR)
    assert degrees(poem[0]) <= G_MAJOR and np.all(np.diff(poem, axis=0) <= 0)
    assert np.all(np.diff(reader.play(*CHOIR), axis=0) <= 0)
    reader.play(syllables=3)
    reader.play(syllables=3)
    assert not reader.commands


def test_choir(read, tmp_path):
    reader = read("docs/recipes/choir.md")
    assert not degrees(*reader.play()) <= set(range(12))
    for _ in ("major", "its relative minor"):
        [tune] = reader.play()
        assert degrees(tune) <= G_MAJOR and min(tune) >= 60
    reader.play(*CHOIR)
    assert degrees(np.array(reader.play(*CHOIR))[:, 1]) <= {7, 11, 2}, "bar 1 is the given G major"
    reader.run("render")
    lyrics = staves(tmp_path / "choir.musicxml")
    assert len(lyrics) == 4 and all(len(it) == 28 and it[1] == "moon" for it in lyrics)
    assert seconds_of_sound(tmp_path / "choir.wav") > 20
    assert not reader.commands


@pytest.mark.usefixtures("memo")
def test_voice_memo(read, tmp_path):
    reader = read("docs/recipes/voice-memo.md")
    assert degrees(*reader.play()) <= set(range(12))
    reader.play(*CHOIR)
    heading, *phrases = reader.run("phrases")
    assert heading.split()[:2] == ["from", "to"] and phrases
    for tuned in (False, True):
        [loop] = reader.play(syllables=9)
        assert loop[0] in loop[1:] and (degrees(loop) <= set(range(12))) == tuned
    reader.run("render")
    assert len(staves(tmp_path / "piece.musicxml")) == 2
    assert 15 < seconds_of_sound(tmp_path / "piece.wav") < 60, "the last cue ends the piece"
    voice, strings = reader.play("main", "strings")
    assert strings == pytest.approx(np.add(voice, 12), abs=0.01)
    assert not reader.commands


def test_set(read, tmp_path):
    reader = read("docs/recipes/set.md")
    server = reader.serve("--web", 0)
    server.send("/melos/record", 1)
    server.send("/melos/recall", "speech")
    server.osc.wait("/melos/main/syllable", 4)
    server.send("/melos/freeze", 1)
    server.send("/melos/store", "mine")
    server.send("/melos/recall", "song")
    wait_for(lambda: [it for it in server.osc.at("/melos/harp/syllable") if it.args[2]], "the harp")
    server.send("/melos/recall", "end", 0.5)
    wait_for(lambda: server.osc.at("/melos/harp/mix")[-1].args[0] == 0, "the fade")
    server.send("/melos/record", 0)
    assert (server.close(), server.errors) == (0, [])
    assert "[scenes.mine" in (tmp_path / "set.toml").read_text("utf-8")

    [file] = tmp_path.glob("takes/*.mid")
    reader.commands = [re.sub(r"(?<=takes/)[\d_-]+", file.stem, it) for it in reader.commands]
    [take] = reader.play()
    assert take == pytest.approx([it.args[0] for it in server.osc.at("/melos/main/syllable")[:4]], abs=0.01)
    assert not reader.commands


@pytest.mark.usefixtures("memo")
def test_installation(read):
    reader = read("docs/recipes/installation.md")
    visitor = ("--microphone-file", "memo.m4a")
    server = reader.serve(*visitor)
    assert server.osc.wait("/melos/mic/turn")[0].time < server.osc.wait("/melos/main/syllable")[0].time
    assert (server.close(), server.errors) == (0, [])
    first_words = []
    for microphone in ((), visitor):
        server = reader.serve(*microphone)
        server.osc.wait("/melos/main/syllable")
        server.osc.wait("/melos/poet/done")
        first_words.append(server.osc.syllables("poet")[0])
        assert (server.close(), server.errors) == (0, [])
    assert first_words[0] == "Who" != first_words[1], "the poem goes on where it was"
    assert not reader.commands


def test_daw(read, tmp_path, jack, closing):
    reader = read("docs/recipes/daw.md")
    reader.run("render")
    draft = mido.MidiFile(tmp_path / "draft.mid")
    for message in draft.tracks[0]:
        if message.type in ("note_on", "note_off") and message.note % 12 == 2:
            message.note += 12
    draft.save(tmp_path / "edited.mid")
    assert degrees(notes(tmp_path / "draft.mid")) <= D_MINOR
    reader.commands[0] += " -o sung.mid"
    reader.run("render")
    assert notes(tmp_path / "sung.mid") == notes(tmp_path / "edited.mid") != notes(tmp_path / "draft.mid")
    assert seconds_of_sound(tmp_path / "vocal.wav") > 5

    track = closing(MidiPeer(jack))
    server = reader.serve("--web", 0, env=jack.env)
    jack.run("jack_connect", "Melos:Melos", "Peer:synth")
    wait_for(lambda: len(track.of("note_on")) > 3, "notes on the track")
    assert degrees(it.note for it in track.of("note_on")) <= D_MINOR and not track.of("pitchwheel")
    assert (server.close(), server.errors) == (0, [])

    try:
        namespace = closing(Namespace())
    except NoNamespaceError as reason:
        missing(str(reason))
    there = ["env", "-C", tmp_path, *(f"{name}={value}" for name, value in jack.env.items())]
    assert "lift" in namespace.run(*there, sys.executable, "-m", "melos_live", *reader.next("melos"))
    assert not reader.commands


def test_python(read, tmp_path):
    reader = read("docs/recipes/python.md")
    osc, printed = reader.python()
    played = [it.args[0] for it in osc.wait("/melos/main/syllable", 16)]
    assert played == notes(tmp_path / "tune.mid") and played[-1] == 62 and printed.startswith("The ")
    osc, printed = reader.python()
    assert printed.splitlines()[-4:] == ["main lift", "bell Begin", "bell to", "bell lift"]
    assert not reader.commands

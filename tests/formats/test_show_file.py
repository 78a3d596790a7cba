import unicodedata
from dataclasses import replace
from pathlib import Path

import pytest

from melos_live.cli.show import show_of
from melos_live.cli.voice_setup import setup_of
from melos_live.errors import InputError
from melos_live.formats.show.file import read_show
from melos_live.formats.show.values import Audio, Destination, Knob, Listening, Midi, Mqtt, Web
from melos_live.live.controls.table import CONTROLS

SAMPLE = Path(__file__).parents[1] / "compatibility" / "show_1.toml"


def show_from(tmp_path, data):
    (tmp_path / "show.toml").write_bytes(data.encode() if isinstance(data, str) else data)
    return read_show(tmp_path / "show.toml", CONTROLS)


def test_format_1_is_still_read():
    show, folder = read_show(SAMPLE, CONTROLS), SAMPLE.parent
    assert show.osc.send[1:] == (
        Destination("127.0.0.1:57120", ahead=0.1),
        Destination("127.0.0.1:7000", 0, 0.02, True, True, True, True),
    )
    knobs = (Knob(1, "variation"), Knob(74, "tempo", "alto", 2, 0.5, 2))
    assert show.midi == Midi("virtual:Voix", "nanoKONTROL", True, True, 24, False, knobs)
    assert show.mqtt == Mqtt(
        "mqtts://localhost:8883", "hall", "sésame", folder / "authority.pem", "hall", "gallery"
    )
    assert (show.audio, show.web) == (Audio(True, "USB"), Web(8000))
    assert show.microphone == Listening("visitor", "2", folder / "rehearsal.wav")
    assert show.voices["main"].text.endswith("heure.\n\nJe m’endors.")
    assert show.voices["alto"].file == folder / "texts/poem.txt"
    assert setup_of(show).voices["alto"]["scale"] == f"D {folder / 'show_1.scl'}"
    assert "sésame" not in repr(show)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_any_ordinary_encoding(tmp_path, encoding, line_end):
    text = SAMPLE.read_text("utf-8")
    assert show_from(tmp_path, text.replace("\n", line_end).encode(encoding)) == show_from(tmp_path, text)


def test_as_a_word_processor_saves_it(tmp_path):
    show = show_from(tmp_path, unicodedata.normalize("NFD", '[voices."écho"]\ntext\xa0= “Oui”\n'))
    assert show.voices["écho"].text == "Oui"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[voices.alto]\ntmepo = 2", r"'voices.alto.tmepo'.*'voices.alto.tempo'"),
        ("[voice.alto]", r"'voice'.*'voices'"),
        ("[osc]\nsend = ['1,ahaed=1']", r"'osc.send.ahaed'.*'osc.send.ahead'"),
        ("[osc]\nsend = [{ahead = 1}]", "osc.send.address is missing"),
        ("[osc]\nsend = '1,ahead=nan'", "osc.send.ahead has to be a number"),
        ("[midi]\nbend_range = 0", "midi.bend_range is out of range; give 1 to 96"),
        ("[midi]\nmpe = 'yes'", "midi.mpe has to be true or false"),
        ("[audio]\nsound = 'x'", "'synth' or 'speech'"),
        ("midi = 'x'", r"\[midi\]"),
        ("voices = 3", r"\[voices\]"),
        ("tempo = 2", r"under \[controls\]"),
        ("format = 2\n[lights]", "newer"),
        ("[voices.a]\ntext = 'a'\nfile = 'b'", "keep one"),
        ("\n\nstyle = sermon", "line 3"),
        ("[voices.alto]\ntempo = 99", "voices.alto.tempo: 99 is out of range"),
        ("[voices.alto]\ntempo = 2020-01-01", "voices.alto.tempo"),
        ("[controls]\nstyle = 'sermom'", "controls.style.*'sermon'"),
        ("[voices.1]", "cannot name a voice"),
    ],
)
def test_a_mistake_is_reported_with_its_key(tmp_path, text, said):
    with pytest.raises(InputError, match=f"show.toml.*{said}"):
        setup_of(show_from(tmp_path, text))


def test_options_override_the_file():
    show = show_of(
        {"config": SAMPLE, "key": "40", "morph": "sermon sport 1", "mpe": False, "osc": ("4000,ascii",)}
    )
    setup = setup_of(show)
    assert show.osc.send == (Destination("4000", ascii=True),)
    assert show.midi == replace(read_show(SAMPLE, CONTROLS).midi, mpe=False)
    assert (setup.settings.key, setup.settings.bpm, setup.settings.style) == (40, 90, (("sport", 1.0),))
    assert not setup.voices["alto"].keys() & {"key", "style"}


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("[web]\nport = 8000", "```toml\n[web]\nport = 8000\n```\n"),
        ("[web]\nport = 8000", "[web]\nport = '8000'"),
        ("[audio]\nenabled = true\nsound = 'speech'", "[audio]\nenabled = 'True'\nsound = 'Speech'"),
        ("[controls]\nscale = 'D a.scl'", "[controls]\nscale = 'D\xa0a.scl'"),
        ("[midi]\nmap = ['1=key,low=40']", "[midi]\nmap = '1 = key, low = 40'"),
    ],
)
def test_as_people_type_it(tmp_path, clean, typed):
    assert show_from(tmp_path, typed) == show_from(tmp_path, clean)


def test_scenes_takes_and_link_are_keys_of_a_show(tmp_path):
    (tmp_path / "set.toml").write_text('scenes = "scenes.toml"\ntakes = "takes"\nrecord = true\nlink = true')
    show = read_show(tmp_path / "set.toml", ())
    assert (show.scenes, show.takes) == (tmp_path / "scenes.toml", tmp_path / "takes")
    assert show.record and show.link

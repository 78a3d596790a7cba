"""The Max panel and the Live device, run in a model of Max against an engine on the virtual clock."""

import pytest

from melos_live.formats.models.shipped import shipped_styles
from melos_live.live.controls.parsing import parse
from melos_live.live.controls.table import INPUTS
from melos_live.ports import addresses
from tests.patches.bench import AWKWARD, OLD_ANSWER, SET_ELSEWHERE, VISIT
from tests.patches.max_model import BANG, Max
from tests.patches.sources import DEVICE, HELP, PACKAGE
from tests.support.engines import virtual_engine
from tests.support.fake_link import fake_session
from tests.support.plans import plan_of, syllable
from tools.patches.menus import HELD

CENTRE = 8192
in_either_order = pytest.mark.parametrize("line", [1, -1], indirect=True)


class Line:
    """Joins Max to an engine as OSC does. While it is `cut`, nothing passes."""

    ahead = 0.0

    def __init__(self, engine, order):
        self.engine, self.max, self.cut = engine, Max(engine.clock, self._send, order), False
        self.sent, self.heard = [], []
        engine.attach(self)

    def wait(self, seconds):
        self.engine.clock.advance(seconds)

    def handle(self, event):
        output = addresses.output_of(event)
        path, atoms = (
            (output.path(event), output.values(event)) if output else addresses.answer_of(event) or ("", ())
        )
        if path and not self.cut:
            self.heard.append([f"/melos/{path}", *atoms])
            self._soon(self.max.receive, self.heard[-1])

    def _send(self, message):
        _, root, *path = message[0].split("/")
        voice, name = addresses.input_of(path)
        assert root == "melos"
        self.sent.append((voice, name, *message[1:]))
        if not self.cut:
            self._soon(self.engine.send, *self.sent[-1])

    def _soon(self, function, *arguments):
        self.engine.clock.call_at(self.engine.clock.now(), lambda: function(*arguments))

    def said(self, name):
        return [message[1:] for message in self.heard if message[0].endswith(f"/{name}")]


@pytest.fixture
async def line(request):
    async with virtual_engine() as (engine, _):
        engine.styles.update(
            dict.fromkeys(shipped_styles().keys() - engine.styles.keys(), engine.styles["neutral"])
        )
        yield Line(engine, getattr(request, "param", 1))


@pytest.fixture
def panel(line):
    panel = line.max.open(PACKAGE / "patchers" / "performance.maxpat")
    line.wait(1)
    return panel


@pytest.fixture
def device(line):
    device = line.max.open(DEVICE)
    device.shown("Words 1").text = "un deux trois quatre"
    line.wait(3)
    return device


def menu_of(panel, item):
    return next(box for box in panel.boxes if box.name == "umenu" and item in box.items)


def comments_of(patch):
    return [box.text for box in patch.boxes if box.name.endswith("comment")]


def played(device):
    """The notes as (start, note, velocity, bend at the start), those still held, and the last bend."""
    notes, held, bend = [], set(), CENTRE
    for (time, status), (_, first), (_, second) in zip(*[iter(device.midi)] * 3, strict=True):
        if status == 0xE0:
            bend = first + 128 * second
        elif status == 0x90 and second:
            assert not held
            held.add(first)
            notes.append((time, first, second, bend))
        elif status == 0x90:
            held.discard(first)
    return notes, held, bend


@in_either_order
def test_loading_the_panel_sets_nothing(line, panel):
    assert {name for _, name, *_ in line.sent} == {"state", "ping"}
    assert "Connected" in comments_of(panel)


def test_the_engine_takes_whatever_the_panel_or_the_device_can_send(line, panel, device):
    for box in (box for box in panel.boxes + device.boxes if box.is_widget):
        if box.items:
            for place in range(len(box.items)):
                box.move(place)
        elif "mmin" in box.parameter and not box.name.endswith("~"):
            box.move(box.parameter["mmax"])
            line.wait(0.05)
            box.move(box.parameter["mmin"])
        elif box.name == "toggle":
            box.move(1)
            box.move(0)
        elif box.name == "textedit":
            box.move("3/4" if box.text == "4" else "C")
        elif box.name in ("textbutton", "message"):
            box.take(0, BANG)
    device.shown("Part").move("off")
    device.shown("Text").move("1")
    device.shown("Say").move(1)
    for kind, outlet, message in (("notein", 0, [60]), ("ctlin", 0, [127]), ("midiin", 0, [0xB0, 64, 127])):
        line.max.named(kind)[0].out(outlet, message)
    for _, name, *atoms in line.sent:
        parse(INPUTS[name], atoms, shipped_styles())
    left_out = {
        "style",
        "grid_strength",
        "follow",
        "channel",
        "verse",
        "seed",
        "lag",
        "patience",
        "alternatives",
    }
    left_out |= {"feed", "type", "flush", "pick", "remove", "forget", "timbre"}
    assert {name for _, name, *_ in line.sent} >= INPUTS.keys() - left_out


@in_either_order
def test_the_panel_plays_and_shows_the_chosen_voice_on_any_root(line, panel):
    line.engine.set("alto", tempo=2, grid=3, loop=1, pan=-1)
    menu_of(panel, "all").move("alto")
    line.wait(0.1)
    assert (panel.shown("tempo").value, panel.shown("alto pan").value, menu_of(panel, 8).value) == (2, -1, 2)
    menu_of(panel, "F#").move("F#")
    menu_of(panel, "dorian").move("dorian")
    for text in ("bang", AWKWARD):
        next(box for box in panel.boxes if box.name == "textedit").move(text)
        assert line.sent[-1] == ("alto", "say", text)
    line.wait(0.1)
    assert line.engine.state()["alto"]["scale"] in (("F# dorian",), ("dorian F#",))
    assert "bang" in comments_of(panel)
    assert line.said("error") == []


@pytest.fixture
def air(line):
    line.engine.clips.add("air", plan_of(*(syllable(at / 2, text="la") for at in range(3))))


def test_the_panel_shows_harmony_and_plays_clips(line, panel, air):
    line.engine.set("alto", **SET_ELSEWHERE)
    menu_of(panel, "all").move("alto")
    line.wait(0.1)
    assert (panel.shown("song").value, panel.shown("engine room").value) == (0.5, 0.25)
    menus = [menu_of(panel, item) for item in ("bell", "cello", "double", "memory")]
    assert [menu.items[menu.value] for menu in menus] == ["bell", "cello", "tenor", "text"]
    fields = {box.text: box for box in panel.boxes if box.name == "textedit"}
    assert {"Dm Bb F A7", "air", "6/8"} <= fields.keys()
    menu_of(panel, "all").move("main")
    menu_of(panel, "dorian").move("auto")
    assert line.sent[-1] == ("main", "scale", "auto")
    fields[""].move("air")
    line.wait(0.5)
    assert line.said("main/syllable") and "Dm" in comments_of(panel) and line.said("error") == []


def test_the_panel_and_the_device_show_a_visitors_turn(line):
    for path in (PACKAGE / "patchers" / "performance.maxpat", DEVICE):
        patch = line.max.open(path)
        line.wait(1)
        for message, text in zip(VISIT, ["A turn of 9 syllables", "bang", AWKWARD], strict=True):
            line.max.receive(message)
            assert text in comments_of(patch)
        patch.close()


def test_the_device_leaves_the_engines_options_until_a_parameter_is_moved(line, device):
    device.shown("Voice").move("alto")
    line.engine.set("alto", song=1, chords="C G", sound="bell", meter="6/8")
    device.shown("Compass").move("cello")
    line.wait(0.1)
    line.engine.set("alto", compass="off")
    line.max.set_playing(1)
    line.wait(0.5)
    names = "song", "chords", "sound", "meter", "compass"
    assert [line.engine.state()["alto"][name][0] for name in names] == [1, "C G", "bell", "6/8", "cello"]
    assert "C" in comments_of(device)
    for name, value in zip(names, (0.0, "off", "synth", "4/4", "off"), strict=True):
        device.shown(name.title()).move(value)
        line.wait(0.1)
        assert line.engine.state()["alto"][name] == (value,)
    assert line.said("error") == []


@in_either_order
def test_one_device_plays_a_clip_and_another_its_bass(line, device, air):
    bass = line.max.open(DEVICE)
    for name, value in (("Voice", "main"), ("Clip", "air"), ("Text", "clip"), ("Chords", "C")):
        device.shown(name).move(value)
    bass.shown("Part").move("bass")
    line.wait(1)
    for count in (3, 6):
        line.max.set_playing(1)
        line.wait(4)
        line.max.set_playing(0)
        line.wait(1)
        assert len(played(device)[0]) == len(played(bass)[0]) == count
    assert line.said("error") == []


@pytest.mark.parametrize("then", ["waits", "asks"])
def test_an_answer_that_a_move_has_overtaken_does_not_undo_it(line, panel, then):
    def shown_after_the_answer():
        for message in OLD_ANSWER:
            line.max.receive(message)
        return panel.shown("tempo").value, panel.shown("alto pan").value, menu_of(panel, 8).value

    line.cut = True
    panel.shown("tempo").move(2.0)
    panel.shown("alto pan").move(1.0)
    assert shown_after_the_answer() == (2, 1, 2)
    line.wait(HELD + 0.1) if then == "waits" else menu_of(panel, "all").move("main")
    assert shown_after_the_answer() == (1, 0, 2)


@pytest.mark.parametrize("path", HELP, ids=lambda path: path.stem)
def test_every_message_of_a_help_file_is_obeyed(line, path):
    for box in line.max.open(path).boxes:
        if box.name == "message" and box.text.startswith("/"):
            box.take(0, BANG)
            line.wait(0.3)
    assert line.said("alto/syllable") and line.said("error") == []


@in_either_order
def test_the_device_follows_the_transport_and_plays_the_engines_notes(line, device):
    assert line.said("syllable") == []
    device.shown("Transpose").move(0.25)
    line.wait(0.1)
    line.max.set_playing(1)
    line.wait(3)
    notes, held, bend = played(device)
    heard = [note + 2 * (bend - CENTRE) / CENTRE for _, note, _, bend in notes]
    assert len(notes) == 4 and heard == pytest.approx(
        [pitch for pitch, *_ in line.said("syllable")], abs=0.01
    )
    assert (held, bend, line.said("error")) == (set(), CENTRE, [])


def test_automating_text_changes_the_words_but_not_while_live_is_stopped(line, device):
    device.shown("Words 2").move("cinq, six")
    device.shown("Text").move("2")
    line.wait(1)
    assert line.said("word") == []
    line.max.set_playing(1)
    line.wait(0.1)
    device.shown("Text").move("1")
    line.wait(0.1)
    device.shown("Text").move("off")
    line.wait(2)
    assert [word.strip(",") for word, *_ in line.said("word")] == ["cinq", "un"]


@pytest.mark.parametrize("end", ["stop", "switch off", "delete", "another voice", "panic", "engine gone"])
def test_no_end_leaves_a_note_or_a_bend(line, device, end):
    for name, value in (("Loop", 1), ("Tempo", 0.25), ("Transpose", 0.25)):
        device.shown(name).move(value)
    line.wait(0.1)
    line.max.set_playing(1)
    line.wait(0.1)
    assert played(device)[1] and played(device)[2] != CENTRE
    {
        "stop": lambda: line.max.set_playing(0),
        "switch off": lambda: [box.out(1, [0]) for box in line.max.named("live.thisdevice")],
        "delete": device.close,
        "another voice": lambda: device.shown("Voice").move("alto"),
        "panic": lambda: line.engine.send("main", "panic"),
        "engine gone": lambda: setattr(line, "cut", True),
    }[end]()
    line.wait(0.6)
    assert played(device)[1:] == (set(), CENTRE)
    assert end != "delete" or line.engine.voices == ("main",)


@pytest.mark.parametrize("only_follows", [False, True])
@pytest.mark.parametrize("end", ["text off", "button", "follow off", "switch off", "delete", "another voice"])
async def test_the_device_never_stops_lives_song(line, device, monkeypatch, only_follows, end):
    port, session = fake_session(monkeypatch, line.engine, only_follows=only_follows)
    async with port:
        device.shown("Loop").move(1)
        session.peer_plays(True)
        line.max.set_playing(1)
        line.wait(2)
        assert line.engine.busy and line.said("syllable")
        {
            "text off": lambda: device.shown("Text").move("off"),
            "button": lambda: device.shown("Stop").move(1),
            "follow off": lambda: device.shown("Follow").move(0),
            "switch off": lambda: [box.out(1, [0]) for box in line.max.named("live.thisdevice")],
            "delete": device.close,
            "another voice": lambda: device.shown("Voice").move("alto"),
        }[end]()
        line.wait(1)
        assert not line.engine.busy and session.starts_and_stops == []


def test_loading_a_preset_does_not_start_the_text_again(line, device):
    line.max.set_playing(1)
    line.wait(3)
    for box in line.max.named("live.thisdevice"):
        box.take(0, BANG)
    line.wait(3)
    assert len(played(device)[0]) == 4


@in_either_order
def test_each_copy_has_its_own_voice_and_outlives_the_one_that_held_the_port(line, device):
    second, third = line.max.open(DEVICE), line.max.open(DEVICE)
    for copy, text, octave in ((second, "cinq six", 12), (third, "sept", -12)):
        copy.shown("Words 1").text = text
        copy.shown("Transpose").move(octave)
    line.wait(1)
    line.max.set_playing(1)
    line.wait(3)
    assert [len(played(copy)[0]) for copy in (device, second, third)] == [4, 2, 1]
    assert played(second)[0][0][1] - played(third)[0][0][1] == 24
    line.max.set_playing(0)
    device.close()
    line.wait(1)
    line.max.set_playing(1)
    line.wait(3)
    assert [len(played(copy)[0]) for copy in (second, third)] == [4, 2]
    assert sum("port" in box.memory for box in line.max.named("udpreceive")) == 1


def test_an_engine_that_starts_after_live_is_given_the_parameters(line):
    line.cut = True
    device = line.max.open(DEVICE)
    device.shown("Voice").move("tenor")
    device.shown("Range").move(3.0)
    line.wait(5)
    assert any("No answer" in box.text for box in device.boxes if box.is_widget)
    line.cut = False
    line.wait(2)
    assert line.engine.settings("tenor").range == 3


def test_the_tracks_notes_tap_and_its_controllers_pass(line, device):
    device.shown("Keys").move("tap")
    line.max.set_playing(1)
    line.wait(1)
    for message in ([0x90, 60, 100], [0x90, 60, 0], [0xB0, 1, 64]):
        line.max.named("midiin")[0].out(0, message)
    line.wait(1)
    assert len(played(device)[0]) == 1
    assert bytes([0xB0, 1, 64]) in bytes(byte for _, byte in device.midi)

"""The Max panel."""

from collections.abc import Sequence

from tools.patches.max_parts import pair, picker, show_news, status
from tools.patches.max_patcher import ONE_LINE, Box, MaxPatcher, Rect, parameter
from tools.patches.menus import (
    FADERS,
    HELD,
    MENUS,
    MOOD_MENU,
    MORE_FADERS,
    MORE_MENUS,
    ROOTLESS,
    ROOTS,
    SCALE_MENU,
    SENTENCE,
    STYLES,
    TITLES,
    VOICES,
    Fader,
)

_widget = MaxPatcher.widget
_TO_VOICE = "s melos.voice"
_ASK = "s melos.ask"


def panel() -> MaxPatcher:
    about = 'Run "melos serve" in a terminal and click the loudspeaker. Then type a sentence and press Enter.'
    it = MaxPatcher(about, 1400, openinpresentation=1, openrect=[60.0, 60.0, 900.0, 730.0])
    it.label("Melos Live", (20, 10, 134, 31), fontsize=22.0, fontface=1)
    it.label(about, (20, 46, 600, 20))
    shown: dict[str, Box] = {}
    for part in (_text, _styles, _faders, _music, _mixer, _scenes, _more, _line, _sound):
        it.new_row()
        part(it, shown)
    return it


def _menu(items: Sequence[str], shown: Rect) -> Box:
    atoms = [atom for item in items for atom in (",", int(item) if item.isdigit() else item)]
    return _widget("umenu", shown, items=atoms[1:], parameter_enable=0)


def _button(text: str, shown: Rect) -> Box:
    return _widget("textbutton", shown, text=text, parameter_enable=0)


def _entry(text: str, shown: Rect) -> Box:
    return _widget("textedit", shown, text=text, fontsize=14.0, parameter_enable=0, **ONE_LINE)


def _fader(kind: str, name: str, fader: Fader, shown: Rect, **properties: object) -> Box:
    curve = {"exponent": 2.32} if fader.logarithmic else {}
    short = name.split()[-1].split("_")[0]
    values = parameter(
        name, fader.start, mmin=fader.low, mmax=fader.high, unitstyle=1, shortname=short, **curve
    )
    return _widget(kind, shown, **values, **properties)


def _title(it: MaxPatcher, text: str, x: int, y: int) -> None:
    it.label(text, (x, y, 70, 22), fontsize=14.0, fontface=1)


def _setting(it: MaxPatcher, name: str, items: Sequence[str], x: int, y: int, width: int = 90) -> Box:
    """A menu under its title."""
    it.label(TITLES.get(name, name), (x, y, width, 20))
    menu = it.one(_menu(items, (x, y + 22, width, 22)))
    it.wire(menu, it.chain(f"prepend /{name}", _TO_VOICE)[0], 1)
    return menu


def _typed(it: MaxPatcher, name: str, title: str, text: str, x: int, y: int, width: int) -> Box:
    """A field under its title."""
    it.label(title, (x, y, width, 20))
    return it.chain(_entry(text, (x, y + 22, width, 24)), f"substitute text /{name} 1", _TO_VOICE)[0]


def _text(it: MaxPatcher, shown: dict[str, Box]) -> None:
    it.chain(
        _button("say", (820, 72, 60, 34)),
        _entry(SENTENCE, (20, 72, 790, 34)),
        "substitute text /say 1",
        _TO_VOICE,
    )
    for place, name in enumerate(("again", "stop", "pause", "resume", "panic", "tap")):
        it.chain(_button(name, (170 + 66 * place, 116, 60, 24)), f">/{name}", _TO_VOICE)
    for x, name in ((730, "loop"), (800, "freeze")):
        shown[name], *_ = it.chain(_widget("toggle", (x, 116, 24, 24)), f"prepend /{name}", _TO_VOICE)
        it.label(name, (x + 26, 118, 42 if name == "loop" else 54, 20))
    _, choice, _, out = it.chain(_widget("toggle", (600, 116, 24, 24)), "sel 0 1", ">/mode auto", _TO_VOICE)
    it.wire(choice, tap := it.one(">/mode tap"), 1)
    it.wire(tap, out)
    it.label("wait for taps", (626, 118, 90, 20))


def _styles(it: MaxPatcher, shown: dict[str, Box]) -> None:
    _title(it, "Style", 20, 152)
    morph, *_ = it.chain("pak neutral sermon 0.", "prepend /morph", _TO_VOICE)
    for inlet, (x, first) in enumerate(((20, "neutral"), (480, "sermon"))):
        _, menu = it.chain(f"loadmess {STYLES.index(first)}", _menu(STYLES, (x, 188, 110, 22)))
        it.wire(menu, morph, 1, inlet)
    slider = it.one(_fader("live.slider", "morph", Fader(0, 1, 0), (140, 176, 330, 42), orientation=1))
    it.wire(slider, morph, 0, 2)
    _title(it, "Mood", 620, 152)
    mood = pair(it, "mood", "pak off 0.7", _TO_VOICE)
    it.wire(it.one(_menu(MOOD_MENU, (620, 188, 100, 22))), mood, 1)
    it.wire(
        it.one(_fader("live.slider", "amount", Fader(0, 1, 0.7), (730, 176, 150, 42), orientation=1)),
        mood,
        0,
        1,
    )


def _faders(it: MaxPatcher, shown: dict[str, Box]) -> None:
    _title(it, "Voice", 20, 228)
    for place, (name, fader) in enumerate(FADERS.items()):
        dial = _fader("live.dial", name, fader, (20 + 64 * place, 254, 58, 48))
        shown[name], *_ = it.chain(dial, f"prepend /{name}", _TO_VOICE)
    it.chain(
        _button("the style's own key and phrasing", (680, 252, 200, 24)),
        ">/key auto, /phrasing auto",
        _TO_VOICE,
    )
    it.chain(_button("the clip's own bpm", (680, 280, 200, 24)), ">/bpm auto", _TO_VOICE)


def _music(it: MaxPatcher, shown: dict[str, Box]) -> None:
    it.label("scale", (20, 314, 60, 20))
    scale = pair(it, "scale", "pak off D", _TO_VOICE, ROOTLESS)
    it.wire(it.chain(f"loadmess {ROOTS.index('D')}", _menu(ROOTS, (20, 336, 56, 22)))[1], scale, 1, 1)
    it.wire(it.one(_menu(SCALE_MENU, (80, 336, 130, 22))), scale, 1)
    _typed(it, "chord", "chord, or off", "off", 220, 314, 130)
    for place, (name, items) in enumerate(MENUS.items()):
        shown[name] = _setting(it, name, items, 360 + 100 * place, 314)
    shown["meter"] = _typed(it, "meter", "meter: 3, or 6/8", "4", 760, 314, 120)
    keys, pack, *_ = it.chain("notein", "pack 0 0", "prepend /note", _TO_VOICE)
    it.wire(keys, pack, 1, 1)
    it.chain("ctlin 64", "expr $i1 / 64", "prepend /pedal", _TO_VOICE)


def _mixer(it: MaxPatcher, shown: dict[str, Box]) -> None:
    _title(it, "Mixer", 20, 372)
    for place, voice in enumerate(VOICES):
        x = 20 + 140 * place
        it.label(voice, (x, 396, 60, 20))
        strip = {
            "level": _fader("live.dial", f"{voice} level", Fader(0, 1, 1), (x, 418, 46, 48)),
            "pan": _fader("live.dial", f"{voice} pan", Fader(-1, 1, 0), (x + 48, 418, 46, 48)),
        }
        for y, name in ((422, "mute"), (444, "solo")):
            values = parameter(f"{voice} {name}", 0, type=2, mmax=1, enum=["off", "on"])
            strip[name] = _widget(
                "live.text", (x + 98, y, 20, 18), text=name[0].upper(), texton=name[0].upper(), **values
            )
        for name, box in strip.items():
            address = f"/melos/{voice}"
            answer = it.chain("r melos.in", f"route {address}/state/{name}", "prepend set")[-1]
            placed, *_ = it.chain(box, f"prepend {address}/{name}", "s melos.out")
            _show_unless_moved(it, answer, placed)


def _scenes(it: MaxPatcher, shown: dict[str, Box]) -> None:
    _title(it, "Scenes", 620, 372)
    order, pack, *_ = it.chain("t i b", "pack 0 0.", "prepend /recall", _TO_VOICE)
    for number in range(1, 9):
        it.wire(it.one(_widget("message", (587 + 33 * number, 398, 28, 22), text=str(number))), order)
    it.label("seconds to glide", (672, 426, 110, 20))
    glide, milliseconds = it.chain(
        _widget("flonum", (620, 426, 50, 22), minimum=0.0), "expr 200. + 1000. * $f1"
    )
    it.wire(glide, pack, 0, 1)
    arrived, *_ = it.chain("delay 200", _ASK)
    it.wire(order, arrived, 1)
    it.wire(milliseconds, arrived, 0, 1)
    it.chain(
        _button("store", (730, 454, 50, 24)),
        _entry("intro", (620, 454, 104, 24)),
        "substitute text /store 1",
        _TO_VOICE,
    )
    it.chain(_widget("toggle", (800, 454, 24, 24)), "prepend /record", _TO_VOICE)
    it.label("record", (826, 456, 54, 20))


def _more(it: MaxPatcher, shown: dict[str, Box]) -> None:
    shown["chords"] = _typed(it, "chords", "chords: Dm Bb F A7, auto or off", "off", 20, 538, 190)
    for place, name in enumerate(("compass", "part", "answer")):
        shown[name] = _setting(it, name, MORE_MENUS[name], 220 + 104 * place, 538, 96)
    shown["melody"] = _typed(it, "melody", "melody of a clip", "off", 532, 538, 110)
    clip = _typed(it, "clip", "clip to play", "", 650, 538, 110)
    it.wire(it.one(_button("play", (766, 560, 50, 24))), clip)
    it.label("the engine's own sound, with --audio:", (440, 508, 214, 20))
    shown["sound"] = _setting(it, "sound", MORE_MENUS["sound"], 660, 484)
    for name, place in {"restyle": (822, 538), "room": (760, 484), "place": (822, 484)}.items():
        dial = _fader("live.dial", f"engine {name}", MORE_FADERS[name], (*place, 58, 48))
        shown[name], *_ = it.chain(dial, f"prepend /{name}", _TO_VOICE)
    chord, visitor = _display((20, 596, 110, 42), fontsize=22.0), _display((20, 670, 860, 22))
    show_news(it, "r melos.in", chord, visitor)


def _line(it: MaxPatcher, shown: dict[str, Box]) -> None:
    # The gate opens late, so that loading the panel changes nothing in the engine.
    *_, ready, gate, _ = it.chain("loadbang", "delay 200", "t 1 b", "gate", "udpsend 127.0.0.1 9000")
    it.wire(it.one("r melos.out"), gate, 0, 1)
    it.wire(ready, it.chain("delay 50", _ASK)[0], 1)
    it.chain("r melos.ask", ">/state", _TO_VOICE)
    _, send, _ = it.chain("r melos.voice", it.part("melos.send", "/melos/main"), "s melos.out")
    it.chain("udpreceive 9001", "s melos.in")
    it.label("play", (20, 118, 36, 20))
    _, chosen, *_ = it.chain(_menu([*VOICES, "all"], (58, 117, 90, 22)), "t b i", _ASK)
    choice = it.one(f"sel {' '.join(map(str, range(len(VOICES) + 1)))}")
    it.wire(chosen, choice, 1)
    followed = [f"state/{name}" for name in shown]
    _, picked = it.chain("r melos.in", picker(["word", "phrase", *followed]).subpatcher("chosen-voice"))
    it.wire(it.one("loadmess /melos/main"), picked, 0, 1)
    # With all voices chosen, the main one stands for them.
    for outlet, (played, seen) in enumerate([*zip(VOICES, VOICES, strict=True), ("*", "main")]):
        for voice, target in ((played, send), (seen, picked)):
            it.wire(choice, address := it.one(f">/melos/{voice}"), outlet)
            it.wire(address, target, 0, 1)
    it.new_row()
    words, _, _ = it.chain(
        "routepass word", "substitute word set 1", _display((140, 596, 620, 42), fontsize=30.0)
    )
    phrases, *_ = it.chain("route phrase", ">set $3", _display((20, 644, 860, 22)))
    it.wire(picked, words)
    it.wire(picked, phrases)
    for name, box in shown.items():
        first, *_, last = it.chain(f"route state/{name}", *_shown_by(box))
        it.wire(picked, first)
        _show_unless_moved(it, last, box)
    it.chain(status("r melos.in", ">/ping", _TO_VOICE).subpatcher("status"), _display((20, 696, 860, 22)))


def _show_unless_moved(it: MaxPatcher, answer: Box, control: Box) -> None:
    moved, gate = it.chain("t 0 b", "gate 1 1")
    wait, release = it.chain(f"delay {1000 * HELD}", "t 1")
    it.wire(control, moved)
    it.wire(moved, wait, 1)
    it.wire(it.one("r melos.ask"), release)
    it.wire(release, gate)
    it.wire(answer, gate, 0, 1)
    it.wire(gate, control)


def _display(shown: Rect, **properties: object) -> Box:
    return _widget("comment", shown, text=" ", textjustification=1, **properties)


def _shown_by(box: Box) -> list[str]:
    """The objects that make a value move this box without its sending it back."""
    if box["maxclass"] == "umenu":
        return ["zl.slice 1", "tosymbol", "prepend setsymbol"]
    if box["maxclass"] == "textedit":
        return ["prepend set"]
    return ["route float" if box["maxclass"] == "live.dial" else "route int", "prepend set"]


def _sound(it: MaxPatcher, shown: dict[str, Box]) -> None:
    source = it.one("r melos.in")
    singers = [it.one(it.part("melos.voice~", f"/melos/{voice}")) for voice in VOICES]
    *_, room = it.chain(_fader("live.dial", "room", Fader(0, 0.6, 0.2), (20, 484, 56, 48)), ">$1 30", "line~")
    wet, soft = it.chain("*~", "onepole~ 2500.")
    it.wire(room, wet, 0, 1)
    values = parameter("volume", -6.0, mmin=-70.0, mmax=6.0, unitstyle=4)
    volume, out = it.chain(
        _widget("live.gain~", (90, 484, 190, 47), orientation=1, channels=2, **values),
        _widget("ezdac~", (295, 484, 45, 45)),
    )
    it.wire(volume, out, 1, 1)
    for singer in singers:
        it.wire(source, singer)
    for side, milliseconds in enumerate((67, 101)):
        echo = it.one(f"comb~ 200 {milliseconds}. 0. 1. 0.45")
        it.wire(soft, echo)
        it.wire(echo, volume, 0, side)
        for singer in singers:
            it.wire(singer, volume, side, side)
            it.wire(singer, wet, side)

"""The Max for Live MIDI device. It holds all its parts, so that it needs no package and no freezing."""

from collections.abc import Sequence

from py2max.m4l import ensure_amxd_project_block, pack_amxd

from melos_live.live.controls.table import CONTROLS
from tools.patches.max_parts import pair, picker, sender, show_news, status
from tools.patches.max_patcher import ONE_LINE, Box, MaxPatcher, Rect, as_text, parameter
from tools.patches.menus import (
    FADERS,
    MENUS,
    MOOD_MENU,
    MORE_FADERS,
    MORE_MENUS,
    ROOTLESS,
    ROOTS,
    SCALE_MENU,
    STYLES,
    VOICES,
    Fader,
)

_widget = MaxPatcher.widget
# A name that starts with --- is this device's own. Any other is shared by every device of the set.
_TO_VOICE = "s ---voice"
_TEXTS = 6
_METERS = ["4/4", "2/4", "3/4", "5/4", "6/4", "7/4", "2/2", "3/8", "5/8", "6/8", "7/8", "9/8", "12/8"]
_MADE = 3_880_000_000  # A fixed date, in seconds from 1904, so that a rebuild gives the same bytes.


def device() -> bytes:
    it = MaxPatcher(
        "Melos Live: plays one voice of the engine into this track.",
        1400,
        openinpresentation=1,
        devicewidth=900.0,
    )
    for part in (_texts, _transport, _voice, _manner, _music, _more, _midi):
        part(it)
        it.new_row()
    it.one(_receiver().subpatcher("one-receiver-for-all"))
    data = ensure_amxd_project_block(it.as_data(), "midi_effect", _MADE)
    return pack_amxd(
        as_text(data), device_type="midi_effect", patcher_filename="Melos Live.amxd", mtime=_MADE
    )


def _choice(
    kind: str, name: str, items: Sequence[str], shown: Rect, about: str, start: str = "", **more: object
) -> Box:
    first = items.index(start) if start else 0
    values = parameter(name, first, about, type=2, enum=list(items), mmax=len(items) - 1, unitstyle=9, **more)
    return _widget(kind, shown, **values)


def _switch(name: str, shown: Rect, about: str, start: str = "off") -> Box:
    return _choice("live.text", name, ["off", "on"], shown, about, start) | {"text": name, "texton": name}


def _dial(name: str, fader: Fader, place: tuple[int, int], about: str, **more: object) -> Box:
    curve = {"exponent": 2.32} if fader.logarithmic else {}
    values = parameter(
        name, fader.start, about, mmin=fader.low, mmax=fader.high, **{"unitstyle": 1} | curve | more
    )
    return _widget("live.dial", (*place, 52, 48), **values)


def _kept(it: MaxPatcher, box: Box, *after: str) -> Box:
    """A parameter that is sent again whenever the engine may have lost it."""
    return it.chain("r ---resend", box, *after)[1]


def _entry(name: str, text: str, shown: Rect, about: str) -> Box:
    stored = parameter(name, None, about, type=3, invisible=1)
    return _widget("textedit", shown, text=text, fontsize=10.0, **ONE_LINE, **stored)


def _optional(it: MaxPatcher, name: str, box: Box, start: str) -> None:
    """A parameter that is not sent again while it is at its `start`.

    So it undoes neither the engine's options, nor what another copy of the device has set for all voices.
    """
    is_typed, is_dial, is_menu = (box["maxclass"] == kind for kind in ("textedit", "live.dial", "live.menu"))
    _, resend = it.chain("r ---resend", f"t 1 {'b' if is_typed else 'outputvalue'} 2")
    *_, value = it.chain(box, *["route text"] * is_typed)
    again, message, *_ = it.chain("gate 2 1", *["speedlim 20"] * is_dial, f"prepend /{name}", _TO_VOICE)
    at_start = it.one(f"route {start}")
    it.wire(resend, again, 2)
    it.wire(resend, box, 1)
    it.wire(resend, again)
    it.wire(value, again, int(is_menu), 1)
    it.wire(again, at_start, 1)
    it.wire(at_start, message, 1)


def _texts(it: MaxPatcher) -> None:
    """Live cannot automate words, so it automates the choice among texts that the set stores."""
    about = "Which text is said. A change while Live plays starts that text at once."
    items = ["off", *map(str, range(1, _TEXTS + 1)), "clip"]
    _, order = it.chain(_choice("live.tab", "Text", items, (6, 6, 246, 16), about, "1"), "t b i")
    while_playing, _ = it.chain("gate", "s ---say")
    it.wire(order, while_playing, 0, 1)
    it.wire(it.one("r ---playing"), while_playing)
    # A voice that plays a part takes no text. It only comes back in.
    _, _, role, chosen, which = it.chain(
        "r ---part", "expr 1 + ($i1 > 0)", "gate 2 1", "i 1", f"sel {' '.join(map(str, range(len(items))))}"
    )
    it.wire(it.one("r ---say"), role, 0, 1)
    it.wire(role, it.chain(">/resume", _TO_VOICE)[0], 1)
    it.wire(order, chosen, 1, 1)
    it.wire(which, it.one("s ---stop"))
    said, _ = it.chain("substitute text /interrupt 1", _TO_VOICE)
    played, *_ = it.chain("t l b", "substitute text /clip 1", _TO_VOICE)
    it.wire(played, it.one("s ---stop"), 1)
    about, first = (
        "Enter says it, if it is the chosen one.",
        "The tide comes in, and the boats begin to lift.",
    )
    lines = [
        (_entry(f"Words {number}", first * (number == 1), (6, 5 + 20 * number, 246, 19), about), said)
        for number in range(1, _TEXTS + 1)
    ]
    clip = _entry("Clip", "", (800, 127, 94, 19), "The clip that is played when Text is set to clip.")
    for number, (entry, way_out) in enumerate([*lines, (clip, played)], 1):
        it.one(entry)
        test, gate = it.chain(f"== {number}", f"gate 1 {int(number == 1)}")
        it.wire(order, test, 1)
        it.wire(which, entry, number)
        it.wire(entry, gate, 0, 1)
        it.wire(gate, way_out)


def _transport(it: MaxPatcher) -> None:
    # Nothing leaves until the set has given every parameter its value.
    here, loaded, path = it.chain("live.thisdevice", "t b b 1 b", "live.path live_set")
    # The first round only settles the voice's address, which the second needs.
    for outlet, name in ((3, "send-all"), (2, "loaded"), (1, "send-all")):
        it.wire(loaded, it.one(f"s ---{name}"), outlet)
    observer, state, _, _, order, choice, start, _ = it.chain(
        *("live.observer is_playing", "pak 0 1 1", "expr $i1 * $i2 * $i3", "change", "t i i"),
        *("sel 1 0", "t b b", "s ---say"),
    )
    it.wire(path, observer, 0, 1)
    it.wire(here, state, 1, 1)
    about = "Start the text when Live starts, and stop it when Live stops."
    it.wire(it.one(_switch("Follow", (6, 148, 50, 16), about, "on")), state, 0, 2)
    it.wire(order, it.one("s ---playing"), 1)
    it.wire(start, it.one("s ---send-all"), 1)
    it.wire(choice, it.one("s ---stop"), 1)
    switched_off, _ = it.chain("sel 0", "s ---stop")
    it.wire(here, switched_off, 1)
    it.chain("r ---send-all", ">outputvalue", "s ---resend")
    # Under --link, /stop would stop Live's song too.
    _, stop, *_ = it.chain("r ---stop", "t b b", ">/hush", _TO_VOICE)
    it.wire(stop, it.one("s ---silence"), 1)
    for x, name in ((60, "Say"), (104, "Stop")):
        button = _choice(
            "live.text", name, ["off", "on"], (x, 148, 40, 16), f"{name} the text now.", invisible=2
        )
        it.chain(button | {"text": name, "mode": 0}, "t b", f"s ---{name.lower()}")


def _voice(it: MaxPatcher) -> None:
    about = (
        "The engine's voice. With own, each copy of the device has one to itself. Scenes need a fixed one."
    )
    menu = _choice("live.menu", "Voice", ["own", *VOICES], (260, 6, 70, 15), about, invisible=1)
    _, _, _, order, _ = it.chain("r ---resend", menu, "change -1", "t b i b", "s ---send-all")
    it.wire(order, it.one("s ---stop"), 2)
    choice = it.one(f"sel {' '.join(map(str, range(len(VOICES) + 1)))}")
    it.wire(order, choice, 1)
    # Max turns --- into a number that no other device has, and a voice's name must start with a letter.
    own, _, _ = it.chain(">---live", "sprintf /melos/v%s", "s ---address")
    it.wire(choice, own)
    for outlet, name in enumerate(VOICES, 1):
        it.wire(choice, it.chain(f">/melos/{name}", "s ---address")[0], outlet)
    _, gate, _ = it.chain("r ---loaded", "gate", "udpsend 127.0.0.1 9000")
    _, send = it.chain("r ---voice", sender().subpatcher("address"))
    it.wire(it.one("r ---address"), send, 0, 1)
    it.wire(send, gate, 0, 1)
    _, leaving, _, remove = it.chain("freebang", "t b b", ">---live", "sprintf /melos/v%s/remove")
    it.wire(leaving, it.one("s ---stop"), 1)
    it.wire(remove, gate, 0, 1)
    watch, _ = it.chain(
        status("r melos.live.in", ">/ping", _TO_VOICE).subpatcher("status"),
        _widget("live.comment", (148, 147, 486, 18), text="No answer yet"),
    )
    it.wire(watch, it.chain("sel 1", "s ---send-all")[0], 1)


def _manner(it: MaxPatcher) -> None:
    morph, *_ = it.chain("pak neutral sermon 0.", "speedlim 20", "prepend /morph", _TO_VOICE)
    styles = (
        ("Style", 34, "neutral", "The style at Morph 0."),
        ("Morph To", 54, "sermon", "The style at Morph 1."),
    )
    for inlet, (name, y, first, about) in enumerate(styles):
        menu = _choice("live.menu", name, STYLES, (260, y, 96, 15), about, first)
        it.wire(_kept(it, menu), morph, 1, inlet)
    position = _dial("Morph", Fader(0, 1, 0), (360, 28), "From the first style to the second.")
    it.wire(_kept(it, position), morph, 0, 2)
    mood = pair(it, "mood", "pak off 0.7", _TO_VOICE)
    menu = _choice("live.menu", "Mood", MOOD_MENU, (260, 108, 96, 15), "An emotion on top of the style.")
    it.wire(_kept(it, menu), mood, 1)
    amount = _dial("Amount", Fader(0, 1, 0.7), (360, 90), "How much of the mood.")
    *_, slowed = it.chain("r ---resend", amount, "speedlim 20")
    it.wire(slowed, mood, 0, 1)
    places = {"tempo": (416, 28), "range": (470, 28), "transpose": (416, 90), "variation": (470, 90)}
    for name, place in places.items():
        whole = {"unitstyle": 7, "steps": 49} if name == "transpose" else {}
        dial = _dial(name.title(), FADERS[name], place, CONTROLS[name].help, **whole)
        _kept(it, dial, "speedlim 20", f"prepend /{name}", _TO_VOICE)
    for x, name in ((416, "loop"), (470, "freeze")):
        _kept(it, _switch(name.title(), (x, 6, 50, 15), CONTROLS[name].help), f"prepend /{name}", _TO_VOICE)


def _music(it: MaxPatcher) -> None:
    scale = pair(it, "scale", "pak off C", _TO_VOICE, ROOTLESS)
    it.wire(
        _kept(it, _choice("live.menu", "Root", ROOTS, (530, 6, 40, 15), "The root of the scale.")),
        scale,
        1,
        1,
    )
    it.wire(
        _kept(it, _choice("live.menu", "Scale", SCALE_MENU, (530, 26, 104, 15), "The scale to sing on.")),
        scale,
        1,
    )
    about = "Steps a beat. Start the engine with --link-follow to put them on Live's beat."
    grid = _kept(it, _choice("live.menu", "Grid", MENUS["grid"], (574, 54, 60, 15), about))
    it.wire(grid, it.chain("prepend /grid", _TO_VOICE)[0], 1)
    about = "What the track's notes do: tap, set the chord or the key, or play the syllables."
    keys = _kept(it, _choice("live.menu", "Keys", ["off", *MENUS["keys"]], (574, 80, 60, 15), about))
    choice = it.one(f"sel {' '.join(map(str, range(len(MENUS['keys']) + 1)))}")
    it.wire(keys, choice)
    for outlet, name in enumerate(["off", *MENUS["keys"]]):
        message = f">/keys {'tap' if name == 'off' else name}, /mode {'tap' if name == 'tap' else 'auto'}"
        it.wire(choice, it.chain(message, _TO_VOICE)[0], outlet)
    for y, name in ((52, "Grid"), (78, "Keys"), (104, "Bend")):
        it.label(name, (530, y, 42, 18), "live.comment")


def _more(it: MaxPatcher) -> None:
    for place, (name, fader) in enumerate({"song": FADERS["song"], **MORE_FADERS}.items()):
        at = 644 + 54 * (place % 2), 4 + 50 * (place // 2)
        _optional(it, name, _dial(name.title(), fader, at, CONTROLS[name].help), "0.")
    for place, (name, items) in enumerate({**MORE_MENUS, "meter": _METERS}.items()):
        it.label(name.title(), (756, 4 + 20 * place, 56, 18), "live.comment")
        menu = _choice("live.menu", name.title(), items, (814, 6 + 20 * place, 80, 15), CONTROLS[name].help)
        _optional(it, name, menu, items[0])
        if name == "part":
            it.wire(menu, it.one("s ---part"))
    for name, shown in (("chords", (690, 106, 144, 19)), ("melody", (690, 127, 72, 19))):
        it.label(name.title(), (644, shown[1], 44, 18), "live.comment")
        _optional(it, name, _entry(name.title(), "off", shown, CONTROLS[name].help), "off")
    it.label("Clip", (768, 127, 30, 18), "live.comment")
    chord, visitor = (
        _widget("live.comment", at, text=" ") for at in ((838, 106, 56, 18), (644, 147, 250, 18))
    )
    show_news(it, "r melos.live.in", chord, visitor)


def _midi(it: MaxPatcher) -> None:
    _, parsed, *_ = it.chain("midiin", "midiparse", "prepend /note", _TO_VOICE)
    controllers, *_ = it.chain("route 64", "expr $i1 / 64", "prepend /pedal", _TO_VOICE)
    it.wire(parsed, controllers, 2)
    _, picked, notes, out = it.chain(
        "r melos.live.in",
        picker(["syllable", "pitch", "cut", "done"]).subpatcher("my-voice"),
        _notes().subpatcher("notes"),
        "midiout",
    )
    it.wire(it.one("r ---address"), picked, 0, 1)
    about = "Set this to the instrument's pitch bend range, in semitones. 0 plays plain notes."
    bend = parameter("Bend", 2, about, type=1, mmin=0, mmax=48, unitstyle=7, invisible=1)
    it.wire(_kept(it, _widget("live.numbox", (574, 106, 60, 15), **bend)), notes, 0, 1)
    # The notes and the pedal are the engine's. Other controllers, programs and pressure pass.
    others = it.one("midiformat")
    it.wire(controllers, others, 1, 2)
    for port in (3, 4):
        it.wire(parsed, others, port, port)
    it.wire(others, out)


def _notes() -> MaxPatcher:
    it = MaxPatcher(
        "A note for each syllable, bent along its contour. Every note ends, even if the engine has gone.",
        1300,
    )
    inlet = _widget("inlet", comment="the voice's messages")
    _, kinds, order = it.chain(inlet, "route syllable pitch cut done", "t b l b")
    parts, pitch = it.chain("unpack f f f", "t f f")
    it.wire(order, parts, 1)
    span = it.one(_widget("inlet", comment="bend range"))
    # In turn: the old note ends, the bend is set, and the new note starts.
    note, held, both, formatted = it.chain("i", "flush", "pack 0 0", "midiformat")
    it.wire(order, held, 2)
    it.wire(order, note)
    it.wire(held, both, 1, 1)
    nearest = it.one("expr int($f1 + 0.5)")
    it.wire(pitch, nearest, 1)
    it.wire(nearest, note, 0, 1)
    # A muted voice has velocity 0, which is a note-off.
    velocity = it.one("expr int($f1 * 126. + 0.999)")
    it.wire(parts, velocity, 2)
    it.wire(velocity, held, 0, 1)
    bend, limited, _, bent = it.chain(
        "expr int(8192.5 + 8192. * ($f1 - $i2) * ($i3 > 0) / ($i3 + ($i3 == 0)))",
        "clip 0 16383",
        "change 8192",
        "xbendout",
    )
    it.wire(pitch, bend)
    it.wire(nearest, bend, 0, 1)
    it.wire(span, bend, 0, 2)
    contour, lost = it.chain("t b f", "delay 500")
    it.wire(kinds, contour, 1)
    it.wire(contour, bend, 1)
    length, ending = it.one("* 1000."), it.one("delay 500")
    it.wire(parts, length, 1)
    it.wire(length, ending, 0, 1)
    it.wire(order, ending)
    it.wire(ending, held)
    cut = it.one("t b")
    it.wire(kinds, cut, 2)
    it.wire(cut, held)
    _, silence = it.chain("r ---silence", "t 8192 b")
    it.wire(kinds, silence, 3)
    it.wire(lost, silence)
    it.wire(silence, held, 1)
    it.wire(silence, limited)
    out = it.one(_widget("outlet", comment="MIDI"))
    it.wire(formatted, out)
    it.wire(bent, out)
    return it


def _receiver() -> MaxPatcher:
    it = MaxPatcher(
        "Only one device can hold the port, and it passes on to all what comes. The holder keeps a shared "
        "count moving. A device that finds it standing still five times takes over.",
        1000,
    )
    *_, order = it.chain("live.thisdevice", "t 1", "qmetro 100", "v melos.live.count 0", "t i i i")
    still, misses, _, take, *_ = it.chain(
        "== -1", "expr $i1 * ($i2 + 1)", "sel 5", "t b 1", ">port 9001", "udpreceive", "s melos.live.in"
    )
    holding, *_ = it.chain("gate", "expr ($i1 + 1) % 1000", "v melos.live.count")
    it.wire(order, still, 2)
    it.wire(order, still, 1, 1)
    it.wire(order, holding, 0, 1)
    it.wire(misses, misses, 0, 1)
    it.wire(take, holding, 1)
    return it

"""This module writes the Pure Data panel, and the subpatches that work behind its controls."""

from tools.patches.menus import (
    FADERS,
    HELD,
    MENUS,
    MOOD_MENU,
    MORE_FADERS,
    MORE_MENUS,
    ROOTS,
    SCALE_MENU,
    SENTENCE,
    STYLES,
    UNITS,
    VISITOR,
    VOICES,
)
from tools.patches.pd_canvas import PdCanvas, symbol
from tools.patches.pd_layout import ROW, main_window, name_of, second_window

_TO_ENGINE = "s $0-engine"
_NUMBERS = {"freeze": 0, "loop": 0} | {name: fader.start for name, fader in (FADERS | MORE_FADERS).items()}
_MENUS = MENUS | MORE_MENUS | {"mode": ["auto", "tap"]}
_TYPED = ("chords", "melody")
_FOLLOWED = [*_NUMBERS, *_MENUS, "morph", "mood", "scale", "meter"]
_STRIP = ("level", "pan", "mute", "solo")


def panel() -> str:
    pd = main_window()
    pd.wire(
        pd.add(250, 708, "obj", "melos.connect 127.0.0.1 9000 9001"),
        pd.box(250, 736, "melos.show melos-status"),
    )
    x = 520
    for part in (_text, _controls, _pairs, _scenes, _mixer, _follow, _news, _sound, _start):
        pd.subpatch(x, 708, part.__name__[1:], part())
        x += 7 * len(part.__name__) + 34
    pd.subpatch(520, 736, "melos-more", second_window())
    return pd.text(max(764, 235 + ROW * len(STYLES)))


def _text() -> PdCanvas:
    pd = PdCanvas(
        900, "The text is one symbol, so that commas, semicolons, dollar signs and numbers stay as typed."
    )
    _, typed, kept, _, _ = pd.chain("r melos-typed", "t b s b", "symbol", "list prepend say", _TO_ENGINE)
    pd.wire(*pd.chain("r melos-say"), kept)
    _, both = pd.chain("r $0-text", "t s s")
    pd.wire(typed, both, 1)
    pd.wire(both, kept, 0, 1)
    pd.wire(both, *pd.chain("melos.show melos-text"), 1)
    pd.wire(typed, pd.chain("symbol", "list prepend set", "list trim", "s melos-box")[0], 2)
    heard = pd.chain("r $0-shown", "melos.receive main")[1]
    pd.wire(heard, *pd.chain("melos.show melos-word"), 3)
    pd.wire(heard, pd.chain(">symbol $3", "melos.show melos-phrase")[0], 4)
    return pd


def _controls() -> PdCanvas:
    pd = PdCanvas(
        title="Each control has a name, such as melos-tempo. Send it a number from a MIDI controller."
    )
    for name in _NUMBERS:
        pd.chain(f"r melos-{name_of(name)}", "route float", f">{name} $1", _TO_ENGINE)
    for name in ("again", "stop", "pause", "resume", "panic", "tap"):
        pd.chain(f"r melos-{name}", f">{name}", _TO_ENGINE)
    pd.chain("r melos-auto", ">key auto, phrasing auto", _TO_ENGINE)
    pd.chain("r melos-auto-bpm", ">bpm auto", _TO_ENGINE)
    pd.chain("r melos-chord", "list prepend chord", _TO_ENGINE)
    for name in _TYPED:
        _, order, *_ = pd.chain(f"r melos-{name}", "t b a", "delay 100", "s $0-ask")
        pd.wire(order, pd.chain(f"list prepend {name}", _TO_ENGINE)[0], 1)
    _, clip, *_ = pd.chain("r melos-clip", "symbol", "list prepend clip", _TO_ENGINE)
    pd.wire(*pd.chain("r melos-play"), clip)
    pd.chain("r melos-more", ">; pd-melos-more vis 1")
    for name, items in _MENUS.items():
        pd.chain(f"r melos-{name}", "route float", f"text get $0-{name}", f">{name} $1", _TO_ENGINE)
        pd.table(name, items)
    keys, pack, *_ = pd.chain("notein", "pack", ">note $1 $2", _TO_ENGINE)
    pd.wire(keys, pack, 1, 1)
    pd.chain("ctlin 64", "div 64", ">pedal $1", _TO_ENGINE)
    *_, out = pd.chain("r $0-engine", "melos.send main")
    pd.wire(pd.chain("r melos-voice", "route float", "text get $0-voice", "symbol")[-1], out, 0, 1)
    pd.table("voice", [*VOICES, "*"])
    return pd


def _pairs() -> PdCanvas:
    pd = PdCanvas(title="Controls that go together are sent together, so that a restarted engine follows.")

    def together(controls: dict[str, str], *message: str) -> list[int]:
        """`controls` name the table of each, if any. A "set" changes what is kept, and sends nothing."""
        kinds = " ".join("s" if table else "f" for table in controls.values())
        pack, *rest = pd.chain(f"pack f {kinds}", *message, _TO_ENGINE)
        for inlet, (name, table) in enumerate(controls.items(), 1):
            _, route, order = pd.chain(f"r melos-{name}", "route float set", "t b f")
            pd.wire(order, pack)
            look = pd.chain(f"text get $0-{table}", "symbol") if table else pd.chain("f")
            pd.wire(order, look[0], 1)
            pd.wire(route, look[0], 1)
            pd.wire(look[-1], pack, 0, inlet)
        return rest

    together({"from": "styles", "to": "styles", "morph": ""}, ">morph $2 $3 $4")
    # "off" and "auto" go alone.
    for first, second, table in (("scale", "root", "roots"), ("mood", "amount", "")):
        route = together({first: f"{first}s", second: table}, ">$2 $3", "route off auto", f">{first} off")[1]
        order = "$2 $1" if first == "scale" else "$1 $2"
        pd.wire(route, pd.chain(f">{first} auto", _TO_ENGINE)[0], 1)
        pd.wire(route, pd.chain("list", f">{first} {order}", _TO_ENGINE)[0], 2)
    # So does a number of quarter notes.
    quarters = together({"meter": "", "unit": ""}, ">$3 $2", "route 0", "i", ">meter $1")[1]
    both, _, signature, *_ = pd.chain(
        "unpack f f", "text get $0-units", "pack f f", ">meter $2/$1", _TO_ENGINE
    )
    [count] = pd.chain("i")
    pd.wire(quarters, both, 1)
    pd.wire(both, count, 1)
    pd.wire(count, signature, 0, 1)
    pd.table("units", UNITS)
    for name, items in {"styles": STYLES, "scales": SCALE_MENU, "roots": ROOTS, "moods": MOOD_MENU}.items():
        pd.table(name, items)
    return pd


def _scenes() -> PdCanvas:
    pd = PdCanvas(800, "Scenes and takes. The panel asks for the controls again when a scene has arrived.")
    _, _, order, _, pack, *_ = pd.chain(
        "r melos-recall", "route float", "t f b", "+ 1", "pack", ">recall $1 $2", _TO_ENGINE
    )
    [glide] = pd.chain("r melos-glide")
    pd.wire(glide, pack, 0, 1)
    wait, _ = pd.chain("delay 200", "s $0-ask")
    pd.wire(order, wait, 1)
    [milliseconds] = pd.chain("expr 200 + 1000 * $f1")
    pd.wire(glide, milliseconds)
    pd.wire(milliseconds, wait, 0, 1)
    pd.chain("r melos-store", "list prepend store", _TO_ENGINE)
    pd.chain("r melos-record", "route float", ">record $1", _TO_ENGINE)
    return pd


def _mixer() -> PdCanvas:
    pd = PdCanvas(title="A strip sets its own voice, whichever the panel plays.")
    for voice in VOICES:
        for name in _STRIP:
            pd.chain(f"r melos-{voice}-{name}", "route float", f">{name} $1", f"melos.send {voice}")
    return pd


def _follow() -> PdCanvas:
    pd = PdCanvas(
        title="Shows what the engine says of the chosen voice. A voice that is not made yet has the defaults."
    )
    *_, order, _ = pd.chain("r melos-voice", "route float", f"% {len(VOICES)}", "t b f b", "s $0-ask")
    pd.wire(order, pd.chain("text get $0-voice", "symbol", "s $0-shown")[0], 1)
    defaults = _NUMBERS | dict.fromkeys([*_MENUS, "scale", "mood", "morph"], 0)
    own = {name_of(name): value for name, value in defaults.items() if name not in ("bpm", "swing")}
    pd.wire(order, *pd.chain(">" + "".join(f"; melos-{name} set {value}" for name, value in own.items())), 2)
    pd.wire(order, pd.chain(">symbol off", "melos.show melos-melody-now")[0], 2)
    pd.chain("r $0-ask", ">state", _TO_ENGINE)

    *_, voices, chosen, _, names = pd.chain(
        *("r melos.in", "list trim", "route melos", "t a a", "route main", "route state"),
        f"route {' '.join([*_FOLLOWED, *_TYPED])}",
    )
    for outlet, name in enumerate(_TYPED, len(_FOLLOWED)):
        pd.wire(names, pd.chain("list", f"melos.show melos-{name}-now")[0], outlet)
    pd.wire(*pd.chain("r $0-shown"), chosen, 0, 1)

    moves = pd.chain("r $0-engine", f"route {' '.join(_FOLLOWED)}")[1]
    answers = {name: _unless_moved(pd, (names, at), (moves, at)) for at, name in enumerate(_FOLLOWED)}

    def show(control: str, name: str, place: int = 0, table: str = "") -> None:
        """Shows the atom at this place of the control's value: a number, or an item of a table."""
        first, split = pd.chain("list", f"list split {place}")
        steps = [f"text search $0-{table}", "moses 0"] if table else ["route float"]
        head, *_, last = pd.chain("list split 1", *steps)
        pd.wire(answers[control], first)
        pd.wire(split, head, 1)
        pd.wire(last, *pd.chain(f">; melos-{name} set $1"), int(bool(table)))

    for name in [*_NUMBERS, *_MENUS]:
        show(name, name_of(name), table=name if name in _MENUS else "")
    show("morph", "from", 0, "styles")
    show("morph", "to", 1, "styles")
    show("morph", "morph", 2)
    show("mood", "mood", 0, "moods")
    show("mood", "amount", 1)
    show("scale", "scale", 0, "scales")
    show("meter", "meter")
    pd.wire(answers["meter"], pd.chain("route float", ">; melos-unit set 0")[0])

    def show_both(control: str, rows: list[list[str]], first: str, second: str, start: int = 0) -> None:
        """Shows a value that the engine spells as one symbol, by its row and column in a table."""
        atoms, _, known = pd.chain("list", f"text search $0-spelled-{control}", "moses 0")
        pd.wire(answers[control], atoms)
        for formula, name in ((f"{start} + $i1 / {len(rows[0])}", first), (f"$i1 % {len(rows[0])}", second)):
            pd.wire(known, pd.chain(f"expr {formula}", f">; melos-{name} set $1")[0], 1)
        pd.table(f"spelled-{control}", [symbol(item) for row in rows for item in row])

    show_both("scale", [[f"{root} {mode}" for mode in SCALE_MENU] for root in ROOTS], "root", "scale")
    show_both("meter", [[f"{count}/{unit}" for unit in UNITS] for count in range(1, 33)], "meter", "unit", 1)
    for voice in VOICES:
        first, _, strip = pd.chain(f"route {voice}", "route state", f"route {' '.join(_STRIP)}")
        pd.wire(voices, first, 1)
        for outlet, name in enumerate(_STRIP):
            move = pd.chain(f"r melos-{voice}-{name}", "route float")[1]
            answer = _unless_moved(pd, (strip, outlet), (move, 0))
            pd.wire(answer, *pd.chain(f">; melos-{voice}-{name} set $1"))
    first, *_ = pd.chain(
        "route take", "list", "list fromsymbol", "list length", "!= 0", ">; melos-record set $1"
    )
    pd.wire(voices, first, 1)
    return pd


def _news() -> PdCanvas:
    pd = PdCanvas(
        900, f"Shows the chord that is sounding, and what the visitor at the voice {VISITOR} has said."
    )
    # Only the address is routed, so that a word such as "bang" is not obeyed.
    _, both, _, _, _, route, kinds = pd.chain(
        "r melos.in", "t l l", "list split 3", "list trim", "route melos", f"route {VISITOR} harmony",
        "route turn text",
    )  # fmt: skip
    for source, outlet, *steps in (
        (route, 1, ">symbol $3", "melos.show melos-harmony"),
        (kinds, 0, ">$5", "makefilename A\\ turn\\ of\\ %d\\ syllables", "melos.show melos-visitor"),
        (kinds, 1, ">symbol $4", "melos.show melos-visitor"),
    ):
        first, kept, *_ = pd.chain("t b", "list", *steps)
        pd.wire(source, first, outlet)
        pd.wire(both, kept, 1, 1)
    return pd


def _unless_moved(pd: PdCanvas, answer: tuple[int, int], move: tuple[int, int]) -> int:
    """A box that passes the answer on, but not while a move holds it. Each is a box and its outlet."""
    moved, _, release = pd.chain("t b", f"delay {1000 * HELD}", ">1")
    [hold], [asked], [gate] = pd.chain(">0"), pd.chain("r $0-ask"), pd.chain("spigot 1")
    pd.wire(move[0], moved, move[1])
    pd.wire(moved, hold)
    pd.wire(asked, release)
    for switch in (hold, release):
        pd.wire(switch, gate, 0, 1)
    pd.wire(answer[0], gate, answer[1])
    return gate


def _sound() -> PdCanvas:
    pd = PdCanvas(
        900, "The voices, the volume, and a small stereo room made of two echoes that feed each other."
    )
    singers = [pd.chain(f"melos.voice~ {voice}")[0] for voice in VOICES]
    *_, volume = pd.chain("r melos-volume", ">$1 30", "line~")
    *_, room = pd.chain("r melos-room", ">$1 30", "line~")
    sides = [pd.chain("*~")[0] for _ in range(2)]
    wet, _, into = pd.chain("*~ 0.7", "*~", "lop~ 2500", "delwrite~ $0-left 200")[:3]
    pd.wire(room, wet + 1, 0, 1)
    left, *_ = pd.chain("delread~ $0-left 67", "*~ 0.8", "delwrite~ $0-right 200")
    right, back = pd.chain("delread~ $0-right 101", "*~ 0.6")
    pd.wire(back, into)
    [out] = pd.chain("dac~")
    for channel, (side, echo) in enumerate(zip(sides, (left, right), strict=True)):
        for singer in singers:
            pd.wire(singer, side, channel)
        pd.wire(volume, side, 0, 1)
        pd.wire(side, wet)
        pd.wire(side, out, 0, channel)
        pd.wire(echo, out, 0, channel)
    return pd


def _start() -> PdCanvas:
    pd = PdCanvas(900, "Where the panel starts. Nothing is set in the engine until you move something.")
    shown = {name_of(name): value for name, value in _NUMBERS.items()} | {"meter": 4, "unit": 0}
    shown |= {"from": 0, "to": STYLES.index("sermon"), "root": ROOTS.index("D"), "amount": 0.7}
    shown |= (
        {"scale": 0, "mood": 0}
        | {f"{voice}-level": 1 for voice in VOICES}
        | {f"{voice}-pan": 0 for voice in VOICES}
    )
    messages = [f"melos-{name} set {value}" for name, value in shown.items()]
    messages += [
        "melos-volume 0.7",
        "melos-room 0.2",
        *(f"melos-{name} label empty" for name in ("word", "phrase", "harmony", "visitor")),
        "pd dsp 1",
    ]
    start, _ = pd.chain("loadbang", ">; " + "; ".join(messages))
    pd.wire(start, pd.chain("delay 100", "s $0-ask")[0])
    sentence = pd.add(400, 300, "msg", f"symbol {symbol(SENTENCE)}")
    pd.wire(start, sentence)
    pd.wire(sentence, pd.box(400, 330, "s $0-text"))
    return pd


def voice() -> str:
    """The abstraction melos.voice~."""
    pd = PdCanvas(
        760, "melos.voice~ VOICE sings that voice in stereo, at its pan. Needs a melos.connect somewhere."
    )
    heard, synth = pd.chain("melos.receive $1", "melos.synth~")
    pd.wire(heard, synth, 1, 1)
    *_, mine, _, mix = pd.chain(
        "r melos.in", "list trim", "route melos", "route main", "route mix", "unpack f f"
    )
    pd.wire(pd.chain("loadbang", "list append $1", "route 0")[-1], name := pd.chain("symbol")[0], 1)
    pd.wire(name, mine, 0, 1)
    [sound] = pd.chain("*~")
    pd.wire(synth, sound)
    # The level is in each note's velocity already. This makes a mute act in mid-note.
    [start] = pd.chain("loadbang")
    unmuted, _, ramp = pd.chain("!= 0", ">$1 30", "line~")
    pd.wire(mix, unmuted)
    pd.wire(ramp, sound, 0, 1)
    one, centre = (pd.chain(text)[0] for text in (">1", ">0"))
    pd.wire(start, one)
    pd.wire(start, centre)
    pd.wire(one, unmuted)
    for side in ("cos", "sin"):
        law, _, _, gain, _ = pd.chain(f"expr {side}(($f1 + 1) * 0.7854)", ">$1 30", "line~", "*~", "outlet~")
        pd.wire(mix, law, 1)
        pd.wire(centre, law)
        pd.wire(sound, gain, 0, 1)
    return pd.text(520)

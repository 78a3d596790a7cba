"""The parts of the Max package that the panel and the Live device share, and every part's help file."""

from collections.abc import Sequence

from tools.patches.max_patcher import Box, MaxPatcher
from tools.patches.menus import VISITOR

_widget = MaxPatcher.widget


def sender(voice: str = "") -> MaxPatcher:
    """Turns "/tempo 1.5" into "/melos/VOICE/tempo 1.5". `voice` is its address at first."""
    it = MaxPatcher(
        "melos.send: puts a voice's address before a control or a command, as in /tempo 1.5.", 760
    )
    _, both, readdress, _ = it.chain(
        _widget("inlet", comment="a control or a command, as in /tempo 1.5"),
        "t l l",
        "substitute /say /melos/main/say 1",
        _widget("outlet", comment="to udpsend"),
    )
    head, names, address = it.chain("zl.slice 1", "t l l", "sprintf %s %s%s")
    it.wire(both, head, 1)
    it.wire(names, address, 1, 2)
    it.wire(address, readdress, 0, 1)
    it.wire(it.one(_widget("inlet", comment="the voice's address, as in /melos/alto")), address, 0, 1)
    if voice:
        it.wire(it.one(f"loadmess {voice}"), address, 0, 1)
    return it


def picker(names: Sequence[str]) -> MaxPatcher:
    """Passes these messages of one voice, each under its bare name."""
    it = MaxPatcher(
        "Passes the messages of the voice whose address came to the right inlet.", 220 * len(names) + 420
    )
    source, outlet = it.one(_widget("inlet", comment="OSC")), 0
    voice = it.one(_widget("inlet", comment="the voice's address"))
    found = []
    for name in names:
        change, swap = it.one(f"sprintf %s/{name} {name}"), it.one(f"substitute none {name} 1")
        it.wire(voice, change)
        it.wire(change, swap, 0, 1)
        it.wire(source, swap, outlet)
        source, outlet = swap, 1
        found.append(swap)
    out = it.one(_widget("outlet", comment="its messages"))
    for swap in found:
        it.wire(swap, out)
    return it


def pair(it: MaxPatcher, name: str, pak: str, way_out: str, alone: Sequence[str] = ("off",)) -> Box:
    """Sends the two values of the `pak` together, unless the first is one that goes `alone`."""
    both, route = it.chain(pak, f"route {' '.join(alone)}")
    for outlet, message in enumerate([*(f">/{name} {word}" for word in alone), f"prepend /{name}"]):
        it.wire(route, it.chain(message, way_out)[0], outlet)
    return both


def show_news(it: MaxPatcher, way_in: str, chord: Box, visitor: Box) -> None:
    """Makes two comments show the chord that is sounding, and what a visitor has said."""
    for address, comment in (("/melos/harmony", chord), (f"/melos/{VISITOR}/text", visitor)):
        it.chain(way_in, f"routepass {address}", "zl.slice 2", f"substitute {address} set 1", comment)
    it.wire(it.chain(way_in, f"route /melos/{VISITOR}/turn", ">set A turn of $2 syllables")[-1], visitor)


def status(way_in: str, *way_out: str) -> MaxPatcher:
    """Its outlets are a message for a comment, and 1 or 0 as the engine comes or goes."""
    it = MaxPatcher("Pings the engine every second, and shows what it refuses for a moment.", 1300)
    it.chain("loadmess 1", "qmetro 1000", *way_out)
    _, answers, pong, _, there = it.chain(
        way_in, "routepass /melos/pong /melos/error", "t b b", "t 1", "change -1"
    )
    _, silence, gone = it.chain("loadbang", "delay 2500", "t 0")
    it.wire(pong, silence, 1)
    it.wire(gone, there)
    choice, connected = it.chain("sel 1 0", ">set Connected")
    missing = it.one(">set No answer. Start: melos serve")
    it.wire(there, choice)
    it.wire(choice, missing, 1)
    refusal, said = it.chain("t l b", "substitute /melos/error set 1")
    wait = it.one("delay 5000")
    it.wire(answers, refusal, 1)
    it.wire(refusal, wait, 1)
    it.wire(wait, connected)
    it.new_row()
    text, state = it.one(_widget("outlet", comment="text")), it.one(_widget("outlet", comment="there"))
    for source in (connected, missing, said):
        it.wire(source, text)
    it.wire(there, state)
    return it


def voice() -> MaxPatcher:
    it = MaxPatcher("melos.voice~ #1: sings that voice in stereo, at its pan.", 1000)
    osc, heard, synth, sound = it.chain(
        _widget("inlet", comment="OSC: from udpreceive"),
        it.part("melos.receive", "#1"),
        it.part("melos.synth~"),
        "*~",
    )
    it.wire(heard, synth, 1, 1)
    # The level is in each note's velocity already. This makes a mute act in mid-note.
    mine, mix, _, _, unmuted = it.chain("route #1/mix", "unpack f f", "expr $f1 > 0.", ">$1 30", "line~")
    it.wire(osc, mine)
    it.wire(it.one("loadmess 1. 0."), mix)
    it.wire(unmuted, sound, 0, 1)
    for side, name in (("cos", "left"), ("sin", "right")):
        law, _, _, gain, _ = it.chain(
            f"expr {side}(($f1 + 1.) * 0.7854)", ">$1 30", "line~", "*~", _widget("outlet", comment=name)
        )
        it.wire(mix, law, 1)
        it.wire(sound, gain, 0, 1)
    return it


def help_files() -> dict[str, MaxPatcher]:
    return {
        "melos.send": _send_help(),
        "melos.receive": _receive_help(),
        "melos.synth~": _synth_help(),
        "melos.voice~": _voice_help(),
    }


def _help(text: str, *messages: str) -> tuple[MaxPatcher, Box]:
    """A help patch that can already make the voice alto speak, and its melos.send."""
    it = MaxPatcher(f'{text} Run "melos serve" in a terminal, and click a message.', 900)
    sources = [
        it.one(f">{message}") for message in ('/say "The tide comes in, and the boats lift."', *messages)
    ]
    it.new_row()
    send, _ = it.chain(it.part("melos.send", "/melos/alto"), "udpsend 127.0.0.1 9000")
    for source in sources:
        it.wire(source, send)
    return it, send


def _send_help() -> MaxPatcher:
    it, send = _help(
        "melos.send addresses any control or command to one voice. Its right inlet changes the voice.",
        *(
            "/style sermon",
            "/morph sermon sport 1. 8.",
            "/scale F# dorian",
            "/freeze 1",
            "/level 0. 4.",
            "/stop",
        ),
    )
    for name in ("alto", "tenor"):
        it.wire(it.one(f">/melos/{name}"), send, 0, 1)
    return it


def _receive_help() -> MaxPatcher:
    it, _ = _help(
        "melos.receive gives what one voice sings. One udpreceive can feed any number of them.", "/stop"
    )
    _, heard = it.chain("udpreceive 9001", it.part("melos.receive", "/melos/alto"))
    it.new_row()
    outlets = [
        "pitch: a MIDI note with a fraction, 100 times a second",
        "level: 0 to 1 as a note starts, 0 as it ends",
        "syllable: pitch, seconds, velocity, accent, boundary, text",
        "word",
        "phrase: syllables, seconds, text",
        "rest: seconds",
        "done",
    ]
    for outlet, about in enumerate(outlets):
        shown = it.one(_widget("button") if about == "done" else ">" + " " * 50)
        it.wire(heard, shown, outlet, int(about != "done"))
        it.one(_widget("comment", text=about))
        it.new_row()
    return it


def _synth_help() -> MaxPatcher:
    it, _ = _help("melos.synth~ sings vowels, from a pitch and a level. Click the loudspeaker.", "/stop")
    _, heard, synth, out = it.chain(
        "udpreceive 9001", it.part("melos.receive", "/melos/alto"), it.part("melos.synth~"), _widget("ezdac~")
    )
    it.wire(heard, synth, 1, 1)
    it.wire(synth, out, 0, 1)
    return it


def _voice_help() -> MaxPatcher:
    about = "melos.voice~ sings one voice in stereo, and obeys the mixer. Click the loudspeaker."
    it, _ = _help(about, "/pan -1.", "/pan 1. 4.", "/mute 1", "/mute 0")
    _, singer, out = it.chain("udpreceive 9001", it.part("melos.voice~", "/melos/alto"), _widget("ezdac~"))
    it.wire(singer, out, 1, 1)
    return it

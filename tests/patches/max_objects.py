"""The Max objects that the patches use, each as a function of its box, an inlet and a message.

Where the reference gives no default, the model assumes none, or else the one that is worst for a patch.
"""

import re

BANG = ["bang"]
BY_NAME = {}


def does(*names):
    return lambda function: BY_NAME.update(dict.fromkeys(names, function))


def _stored(box, inlet, message):
    """Keeps the atoms from this inlet on, over the arguments, and returns them all."""
    atoms = box.memory.setdefault("atoms", list(box.arguments))
    if message != BANG:
        atoms[inlet : inlet + len(message)] = message
    return atoms[: len(box.arguments)]


@does("inlet", "outlet", "r", "loadbang")
def _pass(box, inlet, message):
    box.out(0, message)


@does("comment", "live.comment")
def _comment(box, inlet, message):
    assert message[0] == "set"
    box.text = " ".join(map(str, message[1:]))


@does("button", "textbutton")
def _button(box, inlet, message):
    box.out(0, BANG)


@does("message")
def _message(box, inlet, message):
    if inlet or message[0] == "set":
        return
    for part in re.split(r',(?=(?:[^"]*"[^"]*")*[^"]*$)', box.text):
        box.out(0, [message[int(atom[1]) - 1] if str(atom)[0] == "$" else atom for atom in box.atoms(part)])


@does("textedit")
def _textedit(box, inlet, message):
    if message[0] == "set":
        box.text = " ".join(map(str, message[1:]))
    else:
        box.out(0, ["text", box.text] if box.text else ["text"])


@does(
    "toggle",
    "flonum",
    "live.dial",
    "live.slider",
    "live.numbox",
    "live.text",
    "live.menu",
    "live.tab",
    "umenu",
)
def _widget(box, inlet, message):
    if message[0] == "setsymbol":
        names = [str(item) for item in box.items]
        message = ["set", names.index(message[1]) if message[1] in names else box.value]
    if message[0] != "outputvalue":
        assert not isinstance(message[-1], str), (box.data, message)
        box.memory["value"] = message[-1]
    if message[0] != "set":
        if box.items:
            box.out(1, [box.items[box.value]])
        box.out(
            0,
            [
                box.value
                if box.items or box.name == "toggle" or box.parameter.get("type")
                else float(box.value)
            ],
        )


@does("s")
def _send(box, inlet, message):
    for receiver in box.app.named("r", box.arguments[0])[:: box.app.order]:
        receiver.out(0, message)


@does("v")
def _value(box, inlet, message):
    """Until it is given a value, as an argument or a message, it holds nothing and sends nothing."""
    name = box.arguments[0]
    if message != BANG:
        box.app.values[name] = message
    elif name in box.app.values:
        box.out(0, box.app.values[name])


@does("loadmess")
def _loadmess(box, inlet, message):
    box.out(0, box.arguments)


@does("t")
def _trigger(box, inlet, message):
    number = 0 if isinstance(message[0], str) else message[0]
    for outlet, kind in reversed(list(enumerate(box.arguments))):
        box.out(outlet, {"b": BANG, "l": message, "i": [int(number)], "f": [float(number)]}.get(kind, [kind]))


@does("prepend")
def _prepend(box, inlet, message):
    box.out(0, box.arguments + message)


@does("tosymbol")
def _tosymbol(box, inlet, message):
    box.out(0, [" ".join(map(str, message))])


@does("route", "routepass", "sel")
def _route(box, inlet, message):
    kind = type(message[0]).__name__ if len(message) == 1 else None
    if kind in ("int", "float") and kind in box.arguments:
        return box.out(box.arguments.index(kind), message)
    if message[0] not in box.arguments:
        return box.out(len(box.arguments), message)
    return box.out(box.arguments.index(message[0]), message if box.name == "routepass" else message[1:])


@does("substitute")
def _substitute(box, inlet, message):
    old, new, _ = _stored(box, 0, message if inlet else BANG)
    if not inlet and old in message:
        message[message.index(old)] = new
        box.out(0, message)
    elif not inlet:
        box.out(1, message)


@does("sprintf")
def _sprintf(box, inlet, message):
    form = box.text.removeprefix("sprintf ")
    parts = box.memory.setdefault("parts", ["unset"] * form.count("%"))
    [parts[inlet]] = message
    if not inlet:
        box.out(0, box.atoms(form % tuple(parts)))


@does("zl.slice")
def _slice(box, inlet, message):
    box.out(0, message[: box.arguments[0]])


@does("pack", "pak")
def _pack(box, inlet, message):
    atoms = _stored(box, inlet, message)
    if box.name == "pak" or not inlet:
        box.out(0, [type(kind)(atom) for kind, atom in zip(box.arguments, atoms, strict=True)])


@does("unpack")
def _unpack(box, inlet, message):
    for outlet, atom in reversed(list(enumerate(message[: len(box.arguments)]))):
        box.out(outlet, [atom])


@does("gate")
def _gate(box, inlet, message):
    opened = box.memory.setdefault("open", box.arguments[1] if len(box.arguments) > 1 else 0)
    if not inlet:
        [box.memory["open"]] = message
    elif opened:
        box.out(opened - 1, message)


@does("i")
def _int(box, inlet, message):
    if message != BANG:
        box.arguments = message
    if not inlet:
        box.out(0, box.arguments or [0])


@does("change")
def _change(box, inlet, message):
    if message != (box.arguments or [0]):
        box.arguments = message
        box.out(0, message)


@does("expr", "*", "==", "clip")
def _arithmetic(box, inlet, message):
    formulas = {"*": "$f1 * $f2", "==": "$i1 == $i2", "clip": "min(max($i1, $i2), $i3)"}
    inputs = box.memory.setdefault(
        "inputs", dict(enumerate(box.arguments, 1)) if box.name in formulas else {}
    )
    inputs.update(enumerate(message, inlet))
    if not inlet:
        result = box.evaluate(formulas.get(box.name, box.text.removeprefix("expr ")), inputs)
        box.out(0, [result])


@does("delay", "qmetro")
def _timer(box, inlet, message):
    def ring():
        if box.name == "qmetro":
            wait()
        box.out(0, BANG)

    def wait():
        box.memory["timer"] = box.app.clock.call_at(box.app.clock.now() + box.arguments[0] / 1000, ring)

    if isinstance(message[0], int | float) and box.name == "delay":
        box.arguments = message
    if not inlet:
        if "timer" in box.memory:
            box.memory["timer"].cancel()
        if message != ["stop"]:
            ring() if box.name == "qmetro" else wait()


@does("speedlim")
def _speedlim(box, inlet, message):
    def release():
        box.memory["busy"] = "held" in box.memory
        if box.memory["busy"]:
            box.app.clock.call_at(box.app.clock.now() + box.arguments[0] / 1000, release)
            box.out(0, box.memory.pop("held"))

    box.memory["held"] = message
    if not box.memory.get("busy"):
        release()


@does("udpsend")
def _udpsend(box, inlet, message):
    box.app.sent(message)


@does("udpreceive")
def _udpreceive(box, inlet, message):
    assert message[0] == "port"
    box.memory["port"] = message[1]


@does("live.thisdevice")
def _device(box, inlet, message):
    box.out(0, BANG)


@does("live.path")
def _path(box, inlet, message):
    box.out(0, ["id", 1])


@does("live.observer")
def _observer(box, inlet, message):
    assert (inlet, message[0]) == (1, "id")
    box.out(0, [box.app.playing])


@does("flush")
def _flush(box, inlet, message):
    held = box.memory.setdefault("held", set())
    if inlet:
        [box.memory["velocity"]] = message
        return
    for note in sorted(held) if message == BANG else message:
        velocity = 0 if message == BANG else box.memory["velocity"]
        (held.add if velocity else held.discard)(note)
        box.out(1, [velocity])
        box.out(0, [note])


@does("midiformat", "xbendout")
def _format(box, inlet, message):
    bend = [0xE0, message[0] & 127, message[0] >> 7] if box.name == "xbendout" else None
    for byte in bend or [0x90 + 16 * inlet, *message]:
        box.out(0, [byte])


@does("midiparse")
def _parse(box, inlet, message):
    """Here it is given a whole message at once."""
    box.out((message[0] >> 4) - 9, message[1:])


@does("midiout")
def _midiout(box, inlet, message):
    box.document.midi.append((box.app.clock.now(), *message))

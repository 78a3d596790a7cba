"""Headless Pure Data, with a patch that lets a test send to any name, overhear some, and record."""

import socket
import subprocess

from tests.peers import require
from tests.support.osc import OscReceiver, send_osc
from tests.support.waiting import PATIENCE, free_port, wait_for

_OVERHEARD = ("melos-status", "melos-text", "melos-word", "melos-phrase", "test-clock", "test-out")
_OVERHEARD += ("melos-tempo", "melos-root", "melos-scale", "melos-grid", "melos-to", "melos-alto-pan")
_OVERHEARD += tuple(
    f"melos-{name}" for name in ("harmony", "visitor", "chords-now", "melody-now", "meter", "unit")
)
_OVERHEARD += tuple(f"melos-{name}" for name in ("song", "engine-room", "sound", "compass", "part", "answer"))
_RECORDER = """#N canvas 0 0 300 200 12;
#X obj 10 10 inlet~; #X obj 90 10 inlet~; #X obj 170 10 r test-recorder; #X obj 10 50 writesf~ 2;
#X connect 0 0 3 0; #X connect 1 0 3 1; #X connect 2 0 3 0;
"""


class PureData:
    """Runs `patches` from `folder`. Their `dac~` becomes a recorder, and `heard` gets what is overheard."""

    def __init__(self, folder, *patches):
        self._folder, self._port, self._log = folder, free_port(socket.SOCK_DGRAM), folder / "pd.log"
        program = require("pd")
        self.heard = OscReceiver()
        for name in patches:
            text = (folder / name).read_text(encoding="utf-8")
            (folder / name).write_text(text.replace(" dac~;", " recorder~;"), encoding="utf-8")
        (folder / "recorder~.pd").write_text(_RECORDER)
        (folder / "remote.pd").write_text(self._remote())
        with self._log.open("w") as log:
            flags = ["-nogui", "-nosound", "-nomidi", "-noprefs", "-nostdpath", "-nrt", "-stderr"]
            self._process = subprocess.Popen([program, *flags, "remote.pd", *patches], cwd=folder, stderr=log)
        self.heard.wait("/ready")

    @property
    def complaints(self):
        return [line for line in self._log.read_text().splitlines() if "error" in line or "create" in line]

    def send(self, name, *message):
        send_osc(self._port, f"/{name}", *message)

    def shows(self, name):
        """Every label that a display of the panel has been given."""
        return [message.args[1].strip() for message in self.heard.at(f"/melos-{name}")]

    def position(self, name):
        """Where a control was last put, by a hand or by the engine's answer."""
        return [None, *(message.args[-1] for message in self.heard.at(f"/melos-{name}"))][-1]

    def record(self):
        self.send("melos-room", 0)
        self.send("test-recorder", "open", "-bytes", 4, "take.wav")
        self.send("test-recorder", "start")
        self.wait(0.1)

    def recording(self):
        self.wait(0.5)
        self.send("test-recorder", "stop")
        take = self._folder / "take.wav"
        # The header gets its length when the file is closed, by a thread of its own.
        wait_for(
            lambda: int.from_bytes(take.read_bytes()[4:8], "little") + 8 == take.stat().st_size, "the take"
        )
        return take

    def wait(self, seconds):
        """On Pd's clock, which is that of the recording."""
        rings = len(self.heard.at("/test-clock"))
        self.send("test-alarm", seconds * 1000)
        self.heard.wait("/test-clock", rings + 1)

    def close(self):
        self._process.kill()
        self._process.wait(PATIENCE)
        self.heard.close()

    def _remote(self):
        boxes, cords = [], []

        def chain(*texts):
            first = len(boxes)
            boxes.extend(f"#X {text[:3]} 0 0 {text[4:]};" for text in texts)
            cords.extend((box, 0, box + 1, 0) for box in range(first, len(boxes) - 1))
            return len(boxes) - 1

        out = chain("obj loadbang", f"msg connect 127.0.0.1 {self.heard.port}", "obj netsend -u -b")
        ear = chain("obj loadbang", f"msg listen {self._port} 127.0.0.1", "obj netreceive -u -b")
        split = chain("obj oscparse", "obj list split 1")
        message = chain("obj list", "obj list trim", "obj send")
        trigger = chain("obj t b s")
        cords += [(ear, 0, split - 1, 0), (split, 1, message - 2, 1), (split, 0, trigger, 0)]
        cords += [(trigger, 1, message, 1), (trigger, 0, message - 2, 0)]
        chain("obj r test-alarm", "obj delay", "obj s test-clock")
        cords.append((chain("obj loadbang", "obj delay 1", "obj oscformat ready"), 0, out, 0))
        for name in _OVERHEARD:
            cords.append((chain(f"obj r {name}", "obj list", f"obj oscformat {name}"), 0, out, 0))
        wires = ["#X connect {} {} {} {};".format(*cord) for cord in cords]
        return "\n".join(["#N canvas 0 0 300 200 12;", *boxes, *wires, ""])

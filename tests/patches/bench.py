"""What the tests of every program's patches share: an engine, and a copy of the patches that talks to it."""

import socket

import pytest

import melos_live
from melos_live.resources import PATCHES
from tests.support.osc import send_osc
from tests.support.waiting import free_port, wait_for

SENTENCE = "Longtemps, je me suis couché de bonne heure."
AWKWARD = "En 1984, à 3.50 $ ou $1; <b>set</b> symbol, bang"
# As a scene or another program leaves them, and as a panel then has to show them.
SET_ELSEWHERE = {
    "song": 0.5, "room": 0.25, "sound": "bell", "compass": "cello", "part": "tenor main", "answer": "text",
    "chords": "Dm Bb F A7", "melody": "air", "meter": "6/8", "scale": "auto",
}  # fmt: skip
VISIT = [["/melos/mic/turn", 2.5, 9], ["/melos/mic/text", "bang", "en"], ["/melos/mic/text", AWKWARD, "fr"]]
OLD_ANSWER = [
    ["/melos/main/state/morph", "neutral", "sermon", 0.0],
    ["/melos/main/state/tempo", 1.0],
    ["/melos/alto/state/pan", 0.0],
    ["/melos/main/state/grid", 3],
]


class Bench:
    """`server` is a real engine that also sends to the patch's port, in the `form` given."""

    def __init__(self, serve, form=""):
        self._serve, self._form = serve, form
        self.engine_port, self.patch_port = free_port(socket.SOCK_DGRAM), free_port(socket.SOCK_DGRAM)
        self.server = None

    def start_engine(self, *arguments):
        to_patch = f"127.0.0.1:{self.patch_port}{self._form}"
        self.server = self._serve("--osc", to_patch, "--lang", "fr", *arguments, port=self.engine_port)
        return self.server

    def start_with_a_clip(self, folder):
        """The clip is called air."""
        melos_live.plan(SENTENCE, seed=1).save(folder / "air.json")
        return self.start_engine("--clip", f"air={folder / 'air.json'}")

    def set_elsewhere(self):
        for name, value in SET_ELSEWHERE.items():
            self.server.send(f"/melos/alto/{name}", value)
        self.expect("scale", "auto", voice="alto")

    def copy(self, program, folder):
        for path in (PATCHES / program).iterdir():
            text = path.read_text(encoding="utf-8")
            for pair in ("{} {}", "{}, {}"):
                text = text.replace(pair.format(9000, 9001), pair.format(self.engine_port, self.patch_port))
            (folder / path.name).write_text(text, encoding="utf-8")

    def answer_as_before_any_move(self):
        for message in OLD_ANSWER:
            send_osc(self.patch_port, *message)

    def expect(self, control, *atoms, voice="main"):
        """Waits until the engine itself says that the control has this value."""
        address = f"/melos/{voice}/state/{control}"

        def is_set():
            answers = len(self.server.osc.at(address))
            self.server.send("/melos/state")
            return self.server.osc.wait(address, answers + 1)[-1].args == pytest.approx(list(atoms), abs=0.01)

        try:
            wait_for(is_set, f"{control} to be {atoms}")
        except AssertionError as error:
            error.add_note(f"it is {[it.args for it in self.server.osc.at(address)[-1:]]}")
            raise

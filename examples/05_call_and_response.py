"""Say something to the microphone, and the engine answers in your key, your range and your pace.

This script drives a running `melos serve` over OSC, with messages that Max, Pure Data or any other program
can send. Wear headphones, since the engine also hums along with you, and start it first:

    melos serve --audio --microphone visitor --lang en
"""

import sys
from itertools import cycle

from pythonosc.dispatcher import Dispatcher
from pythonosc.osc_server import BlockingOSCUDPServer
from pythonosc.udp_client import SimpleUDPClient

ANSWERS = cycle(["Is that so?", "I would never have thought it.", "And then what happened?", "Tell me more."])
# The ports of the engine's --listen and --osc. Give two others on the command line if you have moved them.
TO_ENGINE, FROM_ENGINE = map(int, sys.argv[1:] or (9000, 9001))

engine = SimpleUDPClient("127.0.0.1", TO_ENGINE)


def answer(*_: object) -> None:
    # It is deaf while it speaks, so that it does not answer its own answer.
    engine.send_message("/melos/visitor/pause", [])
    engine.send_message("/melos/main/follow", "visitor")
    engine.send_message("/melos/main/say", next(ANSWERS))


def listen(*_: object) -> None:
    engine.send_message("/melos/visitor/resume", [])
    print("Your turn.", flush=True)


dispatcher = Dispatcher()
dispatcher.map("/melos/visitor/rest", answer)
dispatcher.map("/melos/main/done", listen)
with BlockingOSCUDPServer(("127.0.0.1", FROM_ENGINE), dispatcher) as server:
    listen()
    server.serve_forever()

"""Prints what the port `Peer:synth` receives, and sends what it reads from `Keys:keyboard`."""

import json
import sys

import mido

from melos_live.ports.midi.devices import backend_name

if __name__ == "__main__":
    mido.set_backend(backend_name())
    synth = mido.open_input("synth", client_name="Peer", callback=lambda it: print(it.bytes(), flush=True))
    keys = mido.open_output("keyboard", client_name="Keys")
    print("ready", flush=True)
    for line in sys.stdin:
        keys.send(mido.Message.from_bytes(json.loads(line)))
    synth.close()
    keys.close()

"""This runs a script with every engine's sound card replaced by OSC, and with further controls.

python quietly.py '{"osc": 9001, "tempo": 2}' SCRIPT ARGUMENTS
"""

import json
import runpy
import sys

from melos_live import Engine

if __name__ == "__main__":
    _, keywords, *sys.argv = sys.argv
    make = Engine.__init__

    def make_quietly(engine, **given):
        assert given.get("audio"), "an example has to make sound"
        make(engine, **given | json.loads(keywords) | {"audio": False})

    Engine.__init__ = make_quietly
    runpy.run_path(sys.argv[0], run_name="__main__")

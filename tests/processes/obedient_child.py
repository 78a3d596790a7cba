"""This child echoes what it is sent, and hangs in whichever way it is told to."""

import threading
import time

from melos_live.processes.child import run_child


def _work(parent, setup):
    def hang_in_a_thread():
        with parent.deadline(0.5):
            time.sleep(600)

    if setup == "never ready":
        time.sleep(600)
    parent.send("ready")
    while True:
        match message := parent.receive():
            case "hang":
                time.sleep(600)
            case "hang in a thread":
                threading.Thread(target=hang_in_a_thread, daemon=True).start()
            case "work":
                time.sleep(0.02)
            case _:
                parent.send(message)


if __name__ == "__main__":
    run_child(_work)

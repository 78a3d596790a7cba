"""This process codes phrases as INTSINT tones."""

from melos_live.contour.intsint import code_syllables
from melos_live.processes.child import Parent, run_child


def _work(parent: Parent, _setup: object) -> None:
    parent.send("ready")
    while True:
        voice, due, syllables = parent.receive()
        coding = code_syllables(syllables)
        tones = " ".join(tone.symbol for tone in coding.tones)
        parent.send((voice, due, (float(coding.key), float(coding.span), tones)))


if __name__ == "__main__":
    run_child(_work)

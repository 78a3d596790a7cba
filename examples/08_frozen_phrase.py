"""A piece from one frozen phrase: speech, then a tune, then chords under it, then a fade.

python 08_frozen_phrase.py
"""

from remote import Remote

CHORDS = ["D F A", "Bb D F", "G Bb D", "A C# E"]

with Remote("--key", "D4", "--range", "2", "--bpm", "132", "--launch", "bar") as melos:

    def turns(count: int) -> None:
        """Returns as the last of these turns of the phrase ends, in time to change the next."""
        for _ in range(count):
            melos.wait_for("/melos/main/rest")

    melos.send("/melos/say", "and the boats begin to lift")
    melos.send("/melos/freeze", 1)
    turns(2)

    # The same syllables, drawn more and more to a scale and a beat.
    melos.send("/melos/scale_strength", 0)
    melos.send("/melos/scale", "D minor")
    melos.send("/melos/scale_strength", 1, 2)
    melos.send("/melos/grid", 4)
    turns(2)

    for chord in CHORDS:
        print(chord, flush=True)
        melos.send("/melos/chord", chord)
        turns(1)

    melos.send("/melos/chord", CHORDS[0])
    melos.send("/melos/level", 0, 4)
    turns(2)
    melos.send("/melos/freeze", 0)
    melos.wait_for("/melos/main/done")

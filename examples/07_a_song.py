"""A line of speech becomes a small song, with an echo and a cadence. It is played, and saved for a DAW."""

from dataclasses import replace

import melos_live

line = melos_live.plan(
    "The tide comes in, // and the boats begin to lift.", seed=7, key="F4", range=2, scale="D minor", grid=2
)

# The last words come back twice, softer each time.
echoes = [replace(syllable, velocity=level) for level in (0.4, 0.2) for syllable in line.syllables[-4:]]
# The second time, the line comes home to its keynote and holds it.
ending = line.edit(-2, pitch="C#4", duration=0.5).edit(-1, pitch="D4", duration=2)
song = replace(line, syllables=(*line.syllables, *echoes, *ending.syllables))

song.save("song.mid")
song.save("song.musicxml", grid=2)
song.play(sound="speech")

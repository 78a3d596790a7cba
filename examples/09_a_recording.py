"""The melody of a spoken recording is played as it is, then as a slow tune, then backwards.

Record a sentence on your phone, and name the file:  python 09_a_recording.py memo.m4a
"""

import sys
from dataclasses import replace

import melos_live

if len(sys.argv) != 2:
    sys.exit(__doc__)

speech = melos_live.load(sys.argv[1])
backwards = replace(speech, syllables=speech.syllables[::-1])
tune = {"key": "A4", "range": 1.5, "scale": "A minor", "grid": 4, "tempo": 0.7}

speech.play()
speech.play(**tune)
backwards.play(**tune)

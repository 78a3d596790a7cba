"""These are the words that the tests of `song` sing: Emily Dickinson's."""

import melos_live

STANZA = """We passed the school, where children strove
At recess, in the ring;
We passed the fields of gazing grain,
We passed the setting sun."""
SECOND = """We slowly drove, he knew no haste,
And I had put away
My labor, and my leisure too,
For his civility."""


def sung(text=STANZA, **controls):
    return melos_live.plan(text, **{"song": 1, "seed": 1, "lang": "en"} | controls)


def pitches(syllables):
    return [round(it.pitch, 6) for it in syllables]


def quarters(syllables):
    """Gives the onsets at 120 beats a minute."""
    return [round(2 * it.start, 4) for it in syllables]

"""Undoes the linking of two words when a pause falls between them."""

from dataclasses import replace

from melos_live.text.sentence import SpokenSyllable


def parted(last: SpokenSyllable, first: SpokenSyllable) -> tuple[SpokenSyllable, SpokenSyllable]:
    """Two neighbouring syllables, as they are said with a pause between them.

    A word's last consonant goes back to it (tɑ̃.pɛ te becomes tɑ̃.pɛt e), and a liaison is not made.
    """
    if not first.linked:
        return last, first
    return (
        replace(last, phones=last.phones + first.owed),
        replace(
            first,
            phones=first.phones[first.linked :],
            nucleus=first.nucleus - first.linked,
            linked=0,
            owed=(),
        ),
    )

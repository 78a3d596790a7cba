"""This module holds MIDI's messages for clock and transport."""

from melos_live.music.notes import Message

SONG_POSITION, CLOCK, START, CONTINUE, STOP = 0xF2, 0xF8, 0xFA, 0xFB, 0xFC
_SIXTEENTHS = 1 << 14  # Song Position can count this many.


def running_from(position: float, meter: float) -> list[Message]:
    """Gives the messages that start a follower at this beat. A count too high to send loses whole bars.

    >>> running_from(0, 4) == [(START,)]
    True
    >>> running_from(40.25, 4) == [(SONG_POSITION, 33, 1), (CONTINUE,)]
    True
    """
    sixteenths = round(position * 4) % (_SIXTEENTHS - _SIXTEENTHS % round(4 * meter))
    return [(SONG_POSITION, sixteenths & 127, sixteenths >> 7), (CONTINUE,)] if position else [(START,)]

"""A draft follows a text box whose words are said while they are being written."""

from bisect import bisect_left

from melos_live.live.text_input.stream_buffer import StreamBuffer
from melos_live.live.voice.voice import Voice

_BACKSPACE = "\b"


class Draft:
    """A draft turns each new state of the box into keys for one voice's stream.

    It takes back only what has not sounded, and ignores an edit further back, so that no word is said twice.
    `said` is a start of the text that has sounded already, as before a restart.
    """

    def __init__(self, said: str = "") -> None:
        self._text, self._said = said, len(said)
        self._broken = bool(said)  # Whether the stream no longer ends as the text does.
        self._buffer: StreamBuffer | None = None
        self._length = 0  # Of the buffer, after this draft's last keys.

    @property
    def said(self) -> str:
        """Gives the text up to the end of the last word that has begun to sound."""
        held = max(self._length - self._buffer.sounded, 0) if self._buffer else 0
        return self._text[: max(self._said, len(self._text) - held)]

    def edit(self, text: str, voice: Voice) -> None:
        """Raises InputError, and then nothing has changed."""
        text = text.encode(errors="replace").decode().replace(_BACKSPACE, " ").replace("\x7f", " ")
        old, said, broken, buffer = self._text, len(self.said), self._broken, voice.stream_buffer
        if buffer is not self._buffer or (buffer and buffer.length != self._length):
            said, broken = len(old), True  # The stream was ended, or somebody else has written to it.
        held, head = old[said:], _shared(old, text)
        if head < said:
            tail = _shared(old[head:][::-1], text[head:][::-1])
            if tail and len(old) - tail <= said:
                said += len(text) - len(old)
            else:
                said, broken = head, True
        starts_anew = broken and len(text) > said
        if starts_anew and text[said - 1 : said].strip() and text[said].strip():
            # The end of a word cannot be said alone, so one that is mended after it sounded is said again.
            said -= len(text[:said].rsplit(maxsplit=1)[-1])
        same = 0 if starts_anew else _shared(held, text[said:])
        voice.feed(_BACKSPACE * (len(held) - same) + " " * starts_anew + text[said + same :])
        self._text, self._said, self._broken = text, said, broken and not starts_anew
        self._buffer = voice.stream_buffer
        self._length = self._buffer.length if self._buffer else 0


def _shared(one: str, other: str) -> int:
    """Gives how many characters both texts start with. Comparing halves keeps a long text quick.

    >>> _shared("boats", "board"), _shared("boat", "boats"), _shared("", "a")
    (3, 4, 0)
    """
    return bisect_left(range(len(one)), True, key=lambda last: not other.startswith(one[: last + 1]))

"""Messages between the engine and its own planning process, over a socket pair that only they hold."""

import io
import pickle
import struct
from dataclasses import fields
from operator import attrgetter

from melos_live.score import Syllable

HEADER = struct.Struct("!I")
_FIELDS = attrgetter(*(field.name for field in fields(Syllable)))


def pack(message: object) -> bytes:
    buffer = io.BytesIO()
    pickler = pickle.Pickler(buffer, pickle.HIGHEST_PROTOCOL)
    # Several times faster than the way in which dataclasses pickle themselves.
    pickler.dispatch_table = {Syllable: lambda syllable: (Syllable, _FIELDS(syllable))}
    pickler.dump(message)
    return HEADER.pack(buffer.tell()) + buffer.getvalue()

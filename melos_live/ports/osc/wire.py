"""This module packs and unpacks OSC packets, with the help of python-osc.

Its whole-packet parser refuses text that is not UTF-8, skips types that it does not know, and never returns
from a bundle with a negative size. So sizes and types are checked here, and it reads one field at a time.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from pythonosc.osc_message_builder import OscMessageBuilder
from pythonosc.parsing import osc_types

from melos_live.errors import InputError
from melos_live.live.events import Atom
from melos_live.text.decoding import decode

Message = tuple[str, list[object]]

_BUNDLE = b"#bundle\0"
_DEEPEST_BUNDLE = 8
_LONGEST_TEXT = 4000  # Bytes. macOS refuses datagrams over 9 kB, and Pure Data reads little more.
_SECONDS_FROM_1900 = 2_208_988_800
_NUMBERS = {
    "i": osc_types.get_int,
    "h": osc_types.get_int64,
    "f": osc_types.get_float,
    "d": osc_types.get_double,
}


def pack(address: str, arguments: Sequence[Atom]) -> bytes:
    """Packs one message, with only the types i, f and s, which every receiver understands."""
    if len(arguments) == 1 and isinstance(arguments[0], float):
        # This is the pitch stream. The builder takes 14 µs a message against 1 µs, so 16 voices would hold
        # the clock for 0.2 ms a hundred times a second: twice the p95 of the onset error.
        return _float_head(address) + osc_types.write_float(arguments[0])
    builder = OscMessageBuilder(address)
    for argument in arguments:
        if isinstance(argument, float):
            builder.add_arg(argument, "f")
        elif not isinstance(argument, str) and -(2**31) <= argument < 2**31:
            builder.add_arg(argument, "i")
        else:
            builder.add_arg(_sendable(str(argument)), "s")
    return builder.build().dgram


@lru_cache(maxsize=1024)
def _float_head(address: str) -> bytes:
    return osc_types.write_string(address) + osc_types.write_string(",f")


def bundle(message: bytes, wall_time: float) -> bytes:
    # Timetags wrap round in 2036, where python-osc's writer would raise.
    timetag = (round((wall_time + _SECONDS_FROM_1900) * 2**32) % 2**64).to_bytes(8)
    return _BUNDLE + timetag + osc_types.write_int(len(message)) + message


def unpack(packet: bytes) -> list[Message]:
    """Gives every message in a packet, and ignores timetags. Raises InputError if any part is malformed."""
    try:
        return list(_messages(packet, 0))
    except InputError:
        raise
    except (ValueError, osc_types.ParseError) as error:
        raise InputError(
            f"a packet of {len(packet)} bytes is not valid OSC; send OSC 1.0 messages or bundles"
        ) from error


def _sendable(text: str) -> str:
    return text.encode(errors="replace").replace(b"\0", b" ")[:_LONGEST_TEXT].decode(errors="ignore")


def _messages(packet: bytes, depth: int) -> Iterator[Message]:
    if packet.startswith(b"/"):
        yield _message(packet)
        return
    if not packet.startswith(_BUNDLE) or len(packet) < 16 or depth >= _DEEPEST_BUNDLE:
        raise ValueError("neither a message nor a bundle")
    place = 16
    while place < len(packet):
        element, place = _read_blob(packet, place)
        yield from _messages(element, depth + 1)


def _message(packet: bytes) -> Message:
    address, place = _read_string(packet, 0)
    tags, place = _read_string(packet, place) if place < len(packet) else (b",", place)
    if not tags.startswith(b","):
        raise ValueError("no type tags")
    arguments: list[object] = []
    for tag in tags[1:].decode("ascii"):
        if tag in _NUMBERS:
            number, place = _NUMBERS[tag](packet, place)
            if place > len(packet):
                raise ValueError("a number is cut short")
            # The sender meant 0.3, not the nearest 32-bit float.
            arguments.append(float(f"{number:.7g}") if tag == "f" and number % 1 else number)
        elif tag in "sSb":
            data, place = _read_blob(packet, place) if tag == "b" else _read_string(packet, place)
            arguments.append(decode(data))
        elif tag in "TF":
            arguments.append(int(tag == "T"))
        elif tag not in "NI[]":
            raise InputError(f"the OSC type {tag!r} is not understood; send numbers or text")
    return address.decode(errors="replace"), arguments


def _read_string(packet: bytes, place: int) -> tuple[bytes, int]:
    """Reads a string as bytes. python-osc takes UTF-8 only, and Max on Windows may send Windows-1252."""
    end = packet.index(b"\0", place)
    return packet[place:end], end + 4 - end % 4


def _read_blob(packet: bytes, place: int) -> tuple[bytes, int]:
    """Reads a blob, or an element of a bundle."""
    if not 0 <= osc_types.get_int(packet, place)[0] <= len(packet) - place - 4:
        raise ValueError("a size reaches outside the packet")
    return osc_types.get_blob(packet, place)

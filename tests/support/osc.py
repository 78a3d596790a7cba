"""An OSC peer built on python-osc's whole-packet parser, which is stricter than the product."""

import socket
import struct
import threading
import time
from typing import NamedTuple

from pythonosc.osc_bundle import OscBundle
from pythonosc.osc_message import OscMessage
from pythonosc.osc_message_builder import build_msg

from tests.support.waiting import wait_for

_SO_TIMESTAMP, _TIMEVAL = 29, struct.Struct("ll")  # Linux's


class Received(NamedTuple):
    address: str
    args: list
    types: str
    time: float
    timetag: float | None


def send_packet(port, packet):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        sender.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 1 << 17)
        sender.sendto(packet, ("127.0.0.1", port))


def send_osc(port, address, *args):
    send_packet(port, build_msg(address, list(args)).dgram)


class OscReceiver:
    """Collects in `messages` what is sent to `address`. `time` is on the wall clock, as timetags are.

    With `stamped`, Linux notes that time as the packet arrives, however late this thread is to read it.
    """

    def __init__(self, port=0, stamped=False):
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 21)
        if stamped:
            self._socket.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMP, 1)
        self._stamped = stamped
        self._socket.bind(("127.0.0.1", port))
        self.port = self._socket.getsockname()[1]
        self.address = f"127.0.0.1:{self.port}"
        self.messages = []
        self._closed = False
        self._thread = threading.Thread(target=self._collect, daemon=True)
        self._thread.start()

    def at(self, address):
        return [message for message in list(self.messages) if message.address == address]

    def wait(self, address, count=1):
        """All the messages to this address, once there are `count` of them."""
        wait_for(lambda: len(self.at(address)) >= count, f"{count} of {address}")
        return self.at(address)

    def syllables(self, voice="main"):
        return [message.args[5] for message in self.at(f"/melos/{voice}/syllable")]

    def close(self):
        if not self._closed:
            self._closed = True
            send_packet(self.port, b"")
            self._thread.join()
            self._socket.close()

    def _receive(self):
        if not self._stamped:
            return self._socket.recv(65536), time.time()
        packet, [(_, _, stamp)], *_ = self._socket.recvmsg(65536, socket.CMSG_SPACE(_TIMEVAL.size))
        seconds, micros = _TIMEVAL.unpack(stamp)
        return packet, seconds + micros / 1e6

    def _collect(self):
        for packet, now in iter(self._receive, None):
            if not packet or self._closed:
                return
            bundle = OscBundle(packet) if OscBundle.dgram_is_bundle(packet) else None
            for message in bundle or [OscMessage(packet)]:
                types = message.dgram.split(b",", 1)[1].split(b"\0")[0].decode()
                timetag = bundle.timestamp if bundle else None
                self.messages.append(Received(message.address, message.params, types, now, timetag))

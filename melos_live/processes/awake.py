"""This module keeps macOS and Windows from sleeping, or from slowing a program with no window in front."""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

_ES_CONTINUOUS, _ES_SYSTEM_REQUIRED = 0x8000_0000, 0x1
_POWER_THROTTLING, _EXECUTION_SPEED, _TIMER_RESOLUTION = 4, 0x1, 0x4
_USER_INITIATED, _LATENCY_CRITICAL = 0x00FF_FFFF, 0xFF_0000_0000  # The first also forbids idle sleep.


@contextmanager
def awake() -> Iterator[None]:
    """The screen may still turn off, and closing a laptop's lid still sends it to sleep."""
    request = {"win32": _on_windows, "darwin": _on_macos}.get(sys.platform)
    with ExitStack() as stack:
        if request:
            with suppress(OSError, AttributeError):
                request(stack)
        yield


def _on_windows(stack: ExitStack) -> None:
    kernel = getattr(ctypes, "windll").kernel32  # noqa: B009  It exists on Windows only.
    kernel.SetThreadExecutionState(ctypes.c_uint32(_ES_CONTINUOUS | _ES_SYSTEM_REQUIRED))
    stack.callback(kernel.SetThreadExecutionState, ctypes.c_uint32(_ES_CONTINUOUS))
    # Windows 11 ignores timeBeginPeriod in the background, unless both kinds of throttling are turned off.
    version, taken_over, turned_on = 1, _EXECUTION_SPEED | _TIMER_RESOLUTION, 0
    state = (ctypes.c_uint32 * 3)(version, taken_over, turned_on)
    kernel.SetProcessInformation(ctypes.c_void_p(-1), _POWER_THROTTLING, state, ctypes.sizeof(state))


def _on_macos(stack: ExitStack) -> None:
    """Begins an NSProcessInfo activity, which holds off App Nap."""
    ctypes.CDLL("/System/Library/Frameworks/Foundation.framework/Foundation")
    objc, pointer = ctypes.CDLL("/usr/lib/libobjc.A.dylib"), ctypes.c_void_p
    objc.objc_getClass.restype = objc.sel_registerName.restype = pointer

    def send(receiver: int, selector: bytes, *arguments: Any) -> Any:
        # On Apple silicon, objc_msgSend has to be called with its exact argument types.
        call = objc["objc_msgSend"]
        call.restype, call.argtypes = pointer, [pointer, pointer, *map(type, arguments)]
        return call(receiver, objc.sel_registerName(selector), *arguments)

    process = send(objc.objc_getClass(b"NSProcessInfo"), b"processInfo")
    reason = send(
        objc.objc_getClass(b"NSString"), b"stringWithUTF8String:", ctypes.c_char_p(b"Playing music")
    )
    options = ctypes.c_uint64(_USER_INITIATED | _LATENCY_CRITICAL)
    activity = send(send(process, b"beginActivityWithOptions:reason:", options, pointer(reason)), b"retain")
    stack.callback(send, process, b"endActivity:", pointer(activity))

"""Windows and macOS, on mocks: what is asked of each system, not that it obeys."""

import ctypes
import os
import sys
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest

from melos_live.ports.audio.devices import device_names, find_device
from melos_live.processes.awake import awake


@pytest.fixture
def windows_cards(monkeypatch):
    systems = ["MME", "Windows WDM-KS", "Windows WASAPI", "ASIO"]
    channels = {"max_output_channels": 2, "max_input_channels": 2, "default_samplerate": 48000}
    cards = [{"index": at, "hostapi": at, "name": "Scarlett 2i2", **channels} for at in range(4)]
    sounddevice = SimpleNamespace(
        query_devices=lambda: cards,
        query_hostapis=lambda at: {"name": systems[at]},
        default=SimpleNamespace(device={"input": 0, "output": 0}),
    )
    monkeypatch.setitem(sys.modules, "sounddevice", sounddevice)
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(os, "environ", dict(os.environ))


def test_wdm_ks_outputs_are_not_offered(windows_cards):
    assert [name[0] for name in device_names("output")] == ["0", "2", "3"]


def test_asio_is_loaded_only_when_it_is_asked_for(windows_cards):
    assert find_device("scarlett wasapi", "output")["index"] == 2 and "SD_ENABLE_ASIO" not in os.environ
    assert find_device("Scarlett ASIO", "output")["index"] == 3 and "SD_ENABLE_ASIO" in os.environ


def test_windows_is_kept_awake_and_unthrottled(monkeypatch):
    kernel = MagicMock()
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    monkeypatch.setattr(sys, "platform", "win32")
    with awake():
        _, kind, state, size = kernel.SetProcessInformation.call_args.args
        assert (kind, list(state), size) == (4, [1, 5, 0], 12)
    states = [call.args[0].value for call in kernel.SetThreadExecutionState.call_args_list]
    assert states == [0x80000001, 0x80000000]


def test_macos_holds_an_activity(monkeypatch):
    sent, objc = [], MagicMock()
    objc.sel_registerName = lambda name: name
    objc.__getitem__.return_value = lambda _, selector, *arguments: sent.append(selector) or 1
    monkeypatch.setattr(ctypes, "CDLL", lambda path: objc)
    monkeypatch.setattr(sys, "platform", "darwin")
    with awake():
        assert sent[-2:] == [b"beginActivityWithOptions:reason:", b"retain"]
    assert sent[-1] == b"endActivity:"


def test_a_system_that_refuses_does_not_stop_the_show(monkeypatch):
    monkeypatch.setattr(ctypes, "CDLL", refusal := MagicMock(side_effect=OSError))
    monkeypatch.setattr(sys, "platform", "darwin")
    with awake():
        assert refusal.called

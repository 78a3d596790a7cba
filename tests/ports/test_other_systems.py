"""Windows and macOS, on mocks: what is asked of each system, not that it obeys."""

import builtins
import ctypes
import os
import sys
import tempfile
import tomllib
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest
from packaging.requirements import Requirement

from melos_live import extras
from melos_live.errors import MelosError, unforeseen
from melos_live.ports import link
from melos_live.ports.audio import devices
from melos_live.ports.audio.devices import device_names, find_device
from melos_live.ports.microphone import process as microphone
from melos_live.processes.awake import awake
from melos_live.text.phonetics import espeak_data
from melos_live.text.syntax import Parser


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


def test_asio_is_asked_for_before_the_microphone_loads_portaudio(windows_cards, monkeypatch):
    asked, load = [], devices.load_sounddevice

    def load_and_look(*wanted):
        load(*wanted)
        asked.append("SD_ENABLE_ASIO" in os.environ)
        return MagicMock()

    monkeypatch.setattr(microphone, "load_sounddevice", load_and_look)
    microphone._open_device("Scarlett ASIO", MagicMock())
    assert asked == [True]


@pytest.mark.parametrize(
    ("module", "use"),
    [
        ("ufal", lambda: Parser(Path("any.udpipe"))),
        ("link", lambda: link._new_link(120)),
    ],
)
def test_without_the_visual_c_runtime_the_cure_is_named(module, use, monkeypatch):
    real_import = builtins.__import__

    def failing(name, *arguments, **options):
        if name == module:
            raise ImportError(f"DLL load failed while importing _{name}: Das Modul wurde nicht gefunden.")
        return real_import(name, *arguments, **options)

    monkeypatch.setattr(builtins, "__import__", failing)
    with pytest.raises(MelosError, match=r"Visual C\+\+ runtime: https://\S+$"):
        use()


def test_any_other_library_that_lacks_the_runtime_names_it_too():
    assert "Visual C++" in unforeseen(ImportError("DLL load failed while importing soxr_ext"), "Debug.")
    assert "Visual C++" in unforeseen(OSError("Could not find module 'a.dll' (or one of its dependencies)."))
    assert unforeseen(ImportError("No module named 'a'"), "Debug.").endswith("'a'. Debug.")


@pytest.mark.parametrize("has_short_names", [True, False])
def test_espeak_gets_a_plain_path_from_a_profile_with_an_accent(has_short_names, tmp_path, monkeypatch):
    profile, shared = tmp_path / "José Dvořák", tmp_path / "ProgramData"
    for folder in (profile / "data", profile / "Temp", shared):
        folder.mkdir(parents=True)
    for name in espeak_data._TABLES:
        (profile / "data" / name).touch()

    def short_name(name):
        name = name.replace(str(tmp_path), "C:")  # Under Wine, that has an accent of its own.
        return name.replace(profile.name, "JOSDVO~1") if has_short_names else name

    monkeypatch.setenv("PROGRAMDATA", str(shared))
    monkeypatch.setattr(tempfile, "tempdir", str(profile / "Temp"))
    monkeypatch.setattr(espeak_data, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(espeak_data, "_link", MagicMock(side_effect=OSError))
    monkeypatch.setattr(espeak_data, "_short_name", short_name)
    folder = espeak_data.DataFolder(str(profile / "data"))
    assert ("JOSDVO~1" if has_short_names else "ProgramData") in folder.encoded.decode("ascii")
    assert len(list(shared.rglob("phontab"))) == (not has_short_names)
    assert not any((profile / "Temp").iterdir())


@pytest.mark.parametrize(
    ("machine", "release", "python", "is_left_out"),
    [
        ("x86_64", "24.6.0", (3, 14), True),
        ("arm64", "22.6.0", (3, 14), True),
        ("arm64", "23.0.0", (3, 14), False),
        ("x86_64", "22.6.0", (3, 13), False),
    ],
)
def test_a_mac_without_onnxruntime_installs_the_rest_and_is_told_why(
    machine, release, python, is_left_out, monkeypatch
):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))["project"]
    mac = {"sys_platform": "darwin", "platform_machine": machine, "platform_release": release}
    mac["python_version"] = f"{python[0]}.{python[1]}"
    wanted = map(Requirement, project["optional-dependencies"]["natural"])
    installed = {it.name for it in wanted if not it.marker or it.marker.evaluate(mac)}
    assert ("onnxruntime" not in installed) == is_left_out
    monkeypatch.setattr(extras, "is_installed", lambda _: False)
    monkeypatch.setattr(extras, "sys", SimpleNamespace(platform="darwin", version_info=python))
    monkeypatch.setattr(extras, "platform", SimpleNamespace(machine=lambda: machine, release=lambda: release))
    with pytest.raises(MelosError, match="Python 3.13" if is_left_out else "pip install"):
        extras.check_installed("natural", "The natural voice")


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

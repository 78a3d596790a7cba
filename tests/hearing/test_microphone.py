from types import SimpleNamespace

import numpy as np
import pytest
import soundfile

from melos_live.hearing.heard import Ended, Trouble
from melos_live.ports.microphone import process as microphone_process
from tests.hearing.voices import babble

NO_WAITING = SimpleNamespace(perf_counter=lambda: 0.0, sleep=lambda _: None)


def sent(device=None, file=None):
    """All that the process tells the engine after its source's name."""
    messages = []

    def receive(timeout=None):
        """The engine is gone by the time that the process has nothing to do but wait for it."""
        if timeout is None:
            raise EOFError

    with pytest.raises(EOFError):
        microphone_process._work(SimpleNamespace(send=messages.append, receive=receive), (device, file))
    return [item for message in messages[1:] for item in message]


@pytest.mark.parametrize(("sound", "warnings"), [(np.zeros(64000), 1), (babble(lead=1.0, pause=4.0)[0], 0)])
def test_on_macos_a_microphone_that_only_ever_gives_zeros_is_reported_once(monkeypatch, sound, warnings):
    blocks = iter(np.split(sound, range(160, len(sound), 160)))
    monkeypatch.setattr(microphone_process, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setattr(microphone_process, "_open_device", lambda *_: ("Built-in", 16000, blocks))
    assert sum(isinstance(item, Trouble) for item in sent()) == warnings


def test_a_file_is_cut_on_the_frames_at_a_rate_that_they_do_not_divide(monkeypatch, tmp_path):
    monkeypatch.setattr(microphone_process, "time", NO_WAITING)
    soundfile.write(tmp_path / "a.wav", np.zeros(44100), 22050)
    ends = np.cumsum([len(piece) for piece in microphone_process._play_file(tmp_path / "a.wav")[2]])
    assert ends[:200] == pytest.approx(220.5 * np.arange(1, 201), abs=0.51)


def test_a_file_that_breaks_off_is_heard_up_to_there_and_then_named(monkeypatch, tmp_path):
    monkeypatch.setattr(microphone_process, "time", NO_WAITING)
    soundfile.write(path := tmp_path / "a.flac", babble(phrases=(12,))[0], 16000)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    *heard, last = sent(file=path)
    assert any(isinstance(item, float) for item in heard)
    assert isinstance(last, Ended) and "cut short" in last.problem


def test_blocks_come_in_pairs_only_while_the_ear_is_idle_and_none_is_lost():
    arrivals = microphone_process._BlockQueue()
    for block, arrivals.idle in zip(b"abcdef", [False, True, True, True, False, False], strict=True):
        arrivals.take(bytes([block]))
    assert [arrivals.queue.get_nowait() for _ in range(4)] == [b"a", b"bc", b"de", b"f"]

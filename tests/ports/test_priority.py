import os
import subprocess
import sys

import pytest

from melos_live.processes.priority import real_time

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux is asked")


def level():
    return os.sched_getparam(0).sched_priority


@pytest.mark.slow
def test_it_is_given_back_and_not_inherited():
    script = "import os; print(os.sched_getparam(0).sched_priority)"
    with real_time():
        if not level():
            pytest.skip("this user may not have real-time priority")
        assert subprocess.check_output([sys.executable, "-c", script], text=True) == "0\n"
    assert level() == 0


@pytest.fixture
def asked(monkeypatch):
    """The levels that are asked for, on a system that grants none."""
    levels = []

    def refuse(_process, _policy, parameters):
        levels.append(parameters.sched_priority)
        raise PermissionError

    monkeypatch.delenv("MELOS_REALTIME", raising=False)
    monkeypatch.setattr(os, "sched_setscheduler", refuse)
    return levels


def test_a_refusal_is_no_error(asked):
    with real_time():
        pass
    assert asked == [1]


def test_it_can_be_turned_off(monkeypatch, asked):
    monkeypatch.setenv("MELOS_REALTIME", "0")
    with real_time():
        pass
    assert asked == []

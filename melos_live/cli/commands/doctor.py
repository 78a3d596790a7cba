"""`melos doctor` says what works on this machine, in words that can be pasted into a bug report."""

import getpass
import os
import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path

import click

from melos_live.cli import checkup
from melos_live.cli.terminal import printable
from melos_live.errors import MelosError
from melos_live.processes.one_call import NoAnswer, call_in_child

Check = Callable[[], str]

_SECONDS = 45.0  # The first load of a library can wait long for a virus scanner.
_AT_ONCE = 4
_SECRET = re.compile("TOKEN|PASSWORD|SECRET|_KEY", re.IGNORECASE)


@click.command()
def command() -> None:
    """Say what works on this machine, and how to mend the rest.

    Paste its lines into a bug report. It plays nothing, records nothing and uses no network.
    """
    libraries: dict[str, Check] = {
        package: partial(checkup.library, module) for module, package in checkup.LIBRARIES.items()
    }
    rows: dict[str, dict[str, Check]] = {
        "System": {"": checkup.system},
        "Libraries": libraries | {"WORLD": checkup.vocoder},
        "Text": {"": checkup.text},
        "Sound out": {"": checkup.sound_out},
        "Sound in": {"": checkup.sound_in},
        "MIDI": {"": checkup.midi},
        "Ports": {"": partial(checkup.ports, checkup.PORTS)},
        "Natural voice": {"": checkup.natural_voice},
        "Recogniser": {"": checkup.recogniser},
    }
    with ThreadPoolExecutor(_AT_ONCE) as pool:
        # One row at a time: a sound card that one check has open would be hidden from the next.
        for title, checks in rows.items():
            outcomes = dict(zip(checks, pool.map(_outcome, checks.values()), strict=True))
            for line in _lines(outcomes):
                print(f"{title:14}{printable(anonymous(line))}", flush=True)


def _outcome(check: Check) -> str | MelosError:
    """A library that crashes or hangs takes only its own process with it."""
    try:
        return call_in_child(check, _SECONDS)
    except NoAnswer as error:
        return MelosError(f"No answer, as {error}. Suspect a device's driver, or install Melos Live again.")
    except MelosError as error:
        return error


def _lines(outcomes: dict[str, str | MelosError]) -> list[str]:
    """What works shares a line, and each failure has its own."""
    working = [it for it in outcomes.values() if isinstance(it, str)]
    failures = [
        f"NO  {name}{': ' * bool(name)}{it}" for name, it in outcomes.items() if isinstance(it, MelosError)
    ]
    return [f"ok  {', '.join(working)}"] * bool(working) + failures


def anonymous(line: str) -> str:
    """Takes out the user's name and the secrets of the environment, which a library's message may quote."""
    for name, value in os.environ.items():
        if _SECRET.search(name) and len(value) > 3:
            line = line.replace(value, "***")
    line = line.replace("\\\\", "\\")  # As Python quotes a path.
    with suppress(RuntimeError):
        if (home := Path.home()).name:
            line = re.sub(rf"{re.escape(str(home))}(?!\w)", "~", line, flags=re.IGNORECASE)
    # Other spellings of a home folder, such as Windows's short name for it.
    line = re.sub(r"(?i)([\\/](?:users|home)[\\/])[^\\/]+(?=[\\/])", r"\1USER", line)
    with suppress(OSError, KeyError, ImportError):
        line = re.sub(rf"(?i)(?<=[\\/-]){re.escape(getpass.getuser())}(?!\w)", "USER", line)
    return line

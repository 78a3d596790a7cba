"""Writes the tables of the manual from the code. After changing a control, an option or a format, run

python docs/tables.py [PAGE.md]
"""

import re
import sys
from pathlib import Path

import click

from melos_live.cli.commands import serve
from melos_live.formats.catalogue import FILE_FORMATS
from melos_live.live.controls.table import COMMANDS, CONTROLS
from melos_live.live.events import PongEvent
from melos_live.ports.addresses import OUTPUTS

DOCS = Path(__file__).parent
_TAKES = {"switch": "0 or 1", "text": "text", "trigger": "", "voice": "a voice's name"}
_TAKES |= {"style": "names and weights", "morph": "two styles and a position", "grid": "1 to 16"}
_TAKES |= {"mood": "names and amounts", "chord": "notes", "language": "`auto`, or a code", "scene": "a name"}
_TAKES |= {"note": "a note and a velocity", "progression": "chord symbols, `auto`"}
_TAKES |= {"compass": "two notes or a name", "part": "a role and a voice"}


def _takes(control):
    if control.kind in ("number", "integer"):
        whole = "whole, " if control.kind == "integer" else ""
        values = f"{whole}{control.low:.10g} to {control.high:.10g}"
    elif control.kind == "choice":
        values = ", ".join(f"`{choice}`" for choice in control.choices)
    else:
        values = _TAKES.get(control.kind, f"a {control.kind}")
    can_be_unset = control.unset and control.unset not in control.choices
    return values + (f", or `{control.unset}`" if can_be_unset else "")


def controls():
    yield "Control", "Takes", "Default", "Glides", "Meaning"
    for it in CONTROLS.values():
        default = it.unset or "" if it.default is None else str(it.default).removesuffix(".0")
        yield f"`{it.name}`", _takes(it), default, "yes" * it.glides, it.help


def commands():
    yield "Command", "Takes", "Effect"
    for it in COMMANDS.values():
        yield f"`{it.name}`", _takes(it), it.help + (" (whole engine)" if it.shared else "")


def outputs():
    yield "Address", "Arguments", "Meaning"
    for it in OUTPUTS.values():
        arguments = ", ".join(f"`{tag}` {field}" for tag, field in zip(it.types, it.fields, strict=True))
        yield f"`/melos/{it.path(PongEvent('VOICE', 0))}`", arguments, it.help


def options():
    yield "Option", "Meaning"
    context = click.Context(serve.command)
    for it in serve.command.params:
        if isinstance(it, click.Option) and it.name not in CONTROLS:
            yield f"`{it.get_help_record(context)[0]}`", " ".join(it.help.split())


def formats():
    yield "Extension", "Holds", "Read", "Written"
    for it in FILE_FORMATS:
        suffixes = ", ".join(f"`{suffix}`" for suffix in it.suffixes)
        yield suffixes, it.holds, "yes" * bool(it.reader), "yes" * bool(it.writer)


PAGES = {"protocol.md": (controls, commands, outputs, options), "files.md": (formats,)}


def _markdown(table):
    head, *rows = ("| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |\n" for row in table)
    return head + "|---" * head.count(" |") + "|\n" + "".join(rows)


def current_page(name):
    page = (DOCS / name).read_text("utf-8")
    for table in PAGES[name]:
        before, opening, rest = page.partition(f"<!-- tables.py: {table.__name__} -->\n")
        assert opening, f"{name} has no place for the {table.__name__}"
        page = before + opening + _markdown(table()) + re.sub(r"\A(\|.*\n)*", "", rest)
    return page


if __name__ == "__main__":
    for name in sys.argv[1:] or PAGES:
        (DOCS / name).write_text(current_page(name), "utf-8", newline="\n")

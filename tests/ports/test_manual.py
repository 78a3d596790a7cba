"""protocol.md and installations.md say what the code does."""

import json
import re
import shlex
from dataclasses import fields

import pytest

from docs.tables import DOCS, PAGES, current_page
from melos_live.cli import main
from melos_live.cli.show import show_of
from melos_live.cli.voice_setup import setup_of
from melos_live.formats.show import values as show
from melos_live.live.controls.parsing import parse
from melos_live.live.controls.table import INPUTS
from melos_live.ports.mqtt.payloads import arguments_of
from tests.support.waiting import wait_for

PROTOCOL = (DOCS / "protocol.md").read_text("utf-8")
INSTALLATIONS = (DOCS / "installations.md").read_text("utf-8")
SHOWS = re.findall(r"```toml\n(.*?)```", INSTALLATIONS, re.DOTALL)


@pytest.mark.parametrize("page", PAGES)
def test_the_tables_are_current(page):
    assert current_page(page) == (DOCS / page).read_text("utf-8"), "run: python docs/tables.py"


def test_every_command_is_named():
    assert [name for name in main.COMMANDS if f"`melos {name}" not in PROTOCOL] == []


def test_every_key_of_a_plan_is_named(capsys):
    main.run(["plan", "Oui", "--json"])
    plan = json.loads(capsys.readouterr().out)
    page = (DOCS / "files.md").read_text("utf-8")
    assert [key for key in [*plan, *plan["syllables"][0]] if not re.search(f'[`"]{key}[`"]', page)] == []


def test_every_key_of_a_show_is_named():
    kinds = (
        show.Osc,
        show.Destination,
        show.Midi,
        show.Knob,
        show.Mqtt,
        show.Audio,
        show.Web,
        show.Listening,
    )
    assert [it.name for kind in kinds for it in fields(kind) if f"`{it.name}`" not in INSTALLATIONS] == []


@pytest.mark.parametrize("line", re.findall(r"^melos (\w+ .*?)(?: &)?$", PROTOCOL, re.MULTILINE))
def test_a_command_line_is_valid(line):
    name, *arguments = shlex.split(line)
    options = main.melos.get_command(None, name).make_context(name, arguments).params
    assert setup_of(show_of(options)).settings


@pytest.mark.parametrize(
    ("name", "cell"), re.findall(r"^\| `melos/(?:\w+/)?(\w+)` \| (`.*)", PROTOCOL, re.MULTILINE)
)
def test_the_payloads_of_a_row_mean_the_same(name, cell):
    payloads = re.findall("`(.*?)`", cell)
    first, *others = (
        parse(INPUTS[name], arguments_of(name, it.encode()), ["sermon", "sport"]) for it in payloads
    )
    assert others and all(other == first for other in others)


def test_the_show_for_several_machines_is_read(tmp_path):
    (tmp_path / "show.toml").write_text(next(show for show in SHOWS if "[mqtt]" in show), "utf-8")
    assert show_of({"config": tmp_path / "show.toml"}).mqtt.common == "gallery/all"


def test_the_first_show_plays_and_takes_up_a_new_poem(serve, tmp_path):
    (tmp_path / "show.toml").write_text(SHOWS[0], "utf-8")
    (tmp_path / "poem.txt").write_text("Oui")
    server = serve("--config", tmp_path / "show.toml", "--no-audio", "--tempo", 8)
    server.osc.wait("/melos/main/word")
    (tmp_path / "new.txt").write_text("Non")
    (tmp_path / "new.txt").replace(tmp_path / "poem.txt")
    wait_for(lambda: "Non" in server.osc.syllables())
    assert [it.args[0] for it in server.osc.wait("/melos/chorus/word", 7)][5:7] == ["wind", "Who"]

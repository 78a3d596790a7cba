"""The `melos` command: finds a subcommand, and turns every failure into one line and an exit status."""

import gc
import importlib.util
import os
import re
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click

from melos_live.cli.terminal import complain, prepare_streams
from melos_live.errors import InputError, InputWarning, MelosError, nearest, unforeseen
from melos_live.processes.starting import RARE_COLLECTIONS

COMMANDS = (
    "play", "serve", "plan", "render", "listen", "analyze", "phrases", "train", "evaluate", "styles",
    "languages", "devices", "patches", "fetch", "doctor",
)  # fmt: skip


class _LazyGroup(click.Group):
    """Imports only the command that was asked for, since start-up time is budgeted."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        from melos_live.cli.help import CommandWithTopics

        module = importlib.import_module(f"melos_live.cli.commands.{cmd_name}")
        return CommandWithTopics.like(cmd_name, module.command)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in COMMANDS and not ctx.resilient_parsing:
            near = nearest(args[0], COMMANDS, only_close=True)
            cure = f"Did you mean {near}?" if near else f"Choose from {', '.join(COMMANDS)}."
            raise InputError(f"There is no command {args[0][:40]!r}. {cure}")
        name, command, rest = super().resolve_command(ctx, args)
        return name, command, _dialogue_last(command, rest) if command else rest


def _dialogue_last(command: click.Command, arguments: list[str]) -> list[str]:
    """A text that opens with a dash, as dialogue does, would be taken for an option unless it follows --."""
    options = (it for it in command.params if isinstance(it, click.Option) and not it.is_flag)
    valued = {name for option in options for name in option.opts}
    for place, argument in enumerate(arguments):
        if (
            "--" not in arguments
            and re.match(r"-[^=]*\s", argument)
            and [None, *arguments][place] not in valued
            and not (argument[:2] in valued and re.match(r"\S*[/\\]", argument))  # "-omy/a b.mid"
        ):
            return [*arguments[:place], *arguments[place + 1 :], "--", argument]
    return arguments


@click.group(
    cls=_LazyGroup,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    epilog='Try: melos play "Longtemps, je me suis couché de bonne heure."',
)
@click.version_option(package_name="melos-live", message="melos %(version)s")
@click.pass_context
def melos(context: click.Context) -> None:
    """Melos Live turns language into music."""
    if context.invoked_subcommand is None:
        click.echo(context.get_help())


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Shows a warning about the user's input as one line, with no place in the code."""
    with warnings.catch_warnings(action="always", category=InputWarning):
        show = warnings.showwarning

        def show_plainly(message: Warning | str, *details: Any) -> None:
            if isinstance(message, InputWarning):
                complain(str(message))
            else:
                show(message, *details)

        warnings.showwarning = show_plainly  # type: ignore[assignment]
        yield


def run(arguments: Sequence[str]) -> int:
    """Runs one command line and returns its exit status."""
    try:
        # Not melos.main(): on Windows it would expand the ? and * of a text as a file pattern.
        with _plain_warnings(), melos.make_context("melos", list(arguments)) as context:
            melos.invoke(context)
        sys.stdout.flush()
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "melos"
        problem = error.format_message().rstrip(".")
        complain(f"{problem}{'' if problem.endswith(('?', '?)')) else '.'} See `{command} --help`.")
        return 2
    except click.ClickException as error:
        complain(error.format_message())
        return error.exit_code
    except MelosError as error:
        complain(str(error))
        return 2 if isinstance(error, InputError) else 1
    except BrokenPipeError:
        # Whoever read the output has seen enough. Python would flush again on its way out, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (KeyboardInterrupt, click.Abort):
        complain("Interrupted before the end.")
        return 1
    except Exception as error:
        if os.environ.get("MELOS_DEBUG"):
            raise
        complain(unforeseen(error, "Run again with MELOS_DEBUG=1 set to see where."))
        return 1
    return 0


def main() -> None:
    # The matrices are tiny, and a pool of spinning BLAS threads takes the cores from the clock.
    for name in ("OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")
    gc.set_threshold(RARE_COLLECTIONS)
    prepare_streams()
    if sys.version_info >= (3, 15) and not importlib.util.find_spec("ufal"):
        complain(
            "Melos Live needs Python 3.11 to 3.14, for its parser. Install it again with one of those, "
            "as in: uv tool install --python 3.13 ."
        )
        sys.exit(1)
    sys.exit(run(sys.argv[1:]))

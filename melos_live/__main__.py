"""The `melos` command starts here, so that the planner's process is under way before anything is imported."""

import sys

from melos_live.live.planning.launch import announce_texts, head_start


def main() -> None:
    if sys.argv[1:2] in (["play"], ["serve"], ["listen"]) and not {"-h", "--help"} & set(sys.argv):
        # The models load on another core while this process does its imports.
        head_start()
        if sys.argv[1] != "play":  # That may know its texts.
            announce_texts(None)
    from melos_live.cli.main import main as run_command

    run_command()


if __name__ == "__main__":
    main()

"""`melos patches`"""

from pathlib import Path

import click

from melos_live.cli.terminal import printable
from melos_live.errors import InputError, MelosError
from melos_live.formats.atomic import replacing
from melos_live.resources import PATCHES


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path, readable=False))
def command(folder: Path) -> None:
    """Copy the Max, Live, Pure Data and SuperCollider patches into DIR.

    A file that is already there is never overwritten.
    """
    folder = folder.expanduser()
    sources = sorted(path for path in PATCHES.rglob("[!.]*") if path.is_file())
    if not sources:
        raise MelosError(f"The patches are missing from {PATCHES}. Install Melos Live again.")
    copies = {folder / source.relative_to(PATCHES): source for source in sources}
    # The Max patchers also lie loose, for those who keep their own patches beside them.
    copies |= {folder / "max" / source.name: source for source in sources if source.suffix == ".maxpat"}
    copied = 0
    for target, source in copies.items():
        try:
            copied += _copy(source.read_bytes(), target)
        except OSError as error:
            raise InputError(
                f"Cannot write {target}: {error.strerror}. Choose a folder that you can write to."
            ) from error
    click.echo(printable(f"Copied {copied} of {len(copies)} files. Start with {folder / 'README.md'}"))


def _copy(content: bytes, target: Path) -> bool:
    if not (target.exists() or target.is_symlink()):
        target.parent.mkdir(parents=True, exist_ok=True)
        with replacing(target) as draft:
            draft.write_bytes(content)
        return True
    if not target.is_file() or target.read_bytes() != content:
        click.echo(printable(f"Kept your {target}, which differs. Move it away to get a fresh copy."))
    return False

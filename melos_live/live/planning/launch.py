"""The planning process can be started early from here, since this module imports nothing slow."""

from melos_live.processes.starting import start_early

MODULE = "melos_live.live.planning.worker"
# The parsers' tables are read at random, which is quicker from huge pages. Only glibc looks at this.
ENVIRONMENT = {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}


def head_start() -> None:
    """Starts the next engine's planning process now."""
    start_early(MODULE, ENVIRONMENT)

"""The planning process can be started early from here, since this module imports nothing slow."""

from collections.abc import Sequence
from typing import NamedTuple

from melos_live.processes.starting import start_early, tell_early

MODULE = "melos_live.live.planning.worker"
# The parsers' tables are read at random, which is quicker from huge pages. Only glibc looks at this.
ENVIRONMENT = {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}
_OPENING_LENGTH = 1000  # Characters.
_MOST_OPENINGS = 8  # Sending waits for the planner once its socket is full, so the message is kept small.


class Openings(NamedTuple):
    """These are the starts of a show's texts, each with its `lang`; or None, if any text may come."""

    texts: tuple[tuple[str, str], ...] | None


def head_start() -> None:
    """Starts the next engine's planning process now."""
    start_early(MODULE, ENVIRONMENT)


def announce_texts(texts: Sequence[tuple[str, str]] | None) -> None:
    """Has that process load the languages of these texts at once; or, with None, French and English."""
    from melos_live.processes.framing import pack

    if texts is None or len(texts) > _MOST_OPENINGS:
        tell_early(MODULE, pack(Openings(None)))
    else:
        tell_early(MODULE, pack(Openings(tuple((text[:_OPENING_LENGTH], lang) for text, lang in texts))))

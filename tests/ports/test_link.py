import json
import sys
from statistics import median

import pytest

from tests.peers import missing
from tests.support.namespace import Namespace, NoNamespaceError

# Seconds from the peer's grid, for the median of several onsets and for a single one.
USUAL, SINGLE = 0.001, 0.005


@pytest.mark.slow
def test_a_second_peer_shares_tempo_bars_start_and_stop(closing):
    try:
        namespace = closing(Namespace())
    except NoNamespaceError as reason:
        missing(str(reason))
    seen = json.loads(namespace.run(sys.executable, "-m", "tests.support.link_session", 1.5, "--stamped"))
    for stage in ("steady", "after the peer's change", "after the engine's change"):
        assert median(map(abs, seen[stage])) < USUAL, (stage, seen[stage])
    assert abs(seen["from the bar"]) < SINGLE and abs(seen["from the bar, after a stop"]) < SINGLE
    assert (seen["bpm"], seen["while stopped"], seen["plays on"]) == (133, 0, True)
    assert (seen["exit status"], seen["errors"]) == (0, [])

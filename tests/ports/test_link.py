import json
import sys
from statistics import median

import pytest

from tests.support.namespace import Namespace, NoNamespaceError

NEAR = 0.04  # Far less than a step, so that a wrong phase fails. benchmarks/sync.py measures how near.


def test_a_second_peer_shares_tempo_bars_start_and_stop(closing):
    try:
        namespace = closing(Namespace())
    except NoNamespaceError as reason:
        pytest.skip(str(reason))
    seen = json.loads(namespace.run(sys.executable, "-m", "tests.support.link_session", 1.5))
    for stage in ("steady", "after the peer's change", "after the engine's change"):
        assert median(map(abs, seen[stage])) < NEAR, stage
    assert abs(seen["from the bar"]) < 3 * NEAR and abs(seen["from the bar, after a stop"]) < 3 * NEAR
    assert (seen["bpm"], seen["while stopped"], seen["plays on"]) == (133, 0, True)
    assert (seen["exit status"], seen["errors"]) == (0, [])

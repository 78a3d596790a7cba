import json
import sys
from statistics import median

import pytest

from tests.peers import missing
from tests.support.namespace import Namespace, NoNamespaceError

# Seconds from the peer's grid, for the median of several onsets and for a single one.
USUAL, SINGLE = 0.001, 0.005


@pytest.fixture
def session(closing):
    try:
        namespace = closing(Namespace())
    except NoNamespaceError as reason:
        missing(str(reason))
    return lambda *options: json.loads(
        namespace.run(sys.executable, "-m", "tests.support.link_session", *options)
    )


@pytest.mark.slow
def test_a_follower_leaves_a_second_peers_transport_and_tempo_alone(session, tmp_path):
    (tmp_path / "scenes.toml").write_text("[scenes.slow.controls]\nbpm = 60\n")
    assert session(tmp_path / "scenes.toml", "--link-follow") == {
        "started the peer": False, "plays on": True, "bpm": 97, "tempo": pytest.approx(97, abs=0.01),
        "errors": [],
    }  # fmt: skip


@pytest.mark.slow
def test_a_second_peer_shares_tempo_bars_start_and_stop(session):
    seen = session(1.5, "--stamped")
    for stage in ("steady", "after the peer's change", "after the engine's change"):
        assert median(map(abs, seen[stage])) < USUAL, (stage, seen[stage])
    assert abs(seen["from the bar"]) < SINGLE and abs(seen["from the bar, after a stop"]) < SINGLE
    assert (seen["bpm"], seen["while stopped"], seen["plays on"]) == (133, 0, True)
    assert (seen["exit status"], seen["errors"]) == (0, [])

"""The cheapest way through a chain of states with explicit durations (a hidden semi-Markov model)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from melos_live.contour.units import Floats

Indices = NDArray[np.intp]
# The cost of each of a range of states at each of a range of frames, (states, frames).
Costs = Callable[[slice, slice], Floats]

LONGEST_STATE = 24
SHORTEST_PAUSE = 5
_WINDOW, _SETTLED = 1600, 1100
_STATES_A_FRAME = 0.8
_STIFFNESS = 2.0
_LOG_LENGTHS = np.log(np.arange(LONGEST_STATE, 0, -1))


@dataclass(frozen=True, slots=True)
class Chain:
    """`lengths` are the frames expected in each state. A `pause` may be left out, or held for a `toll`.

    The first and last states are pauses.
    """

    lengths: Floats
    pause: NDArray[np.bool_]
    toll: Floats


def best_path(chain: Chain, costs: Costs, frames: int) -> Indices | None:
    """The frame at which each state starts, then `frames`; None if the states cannot fit.

    A long recording is decoded a window at a time, of which only the start is kept, so that time grows in
    line with its length and memory not at all.
    """
    count = len(chain.lengths)
    edges = np.zeros(count + 1, np.intp)
    state = frame = 0
    while frames - frame > _WINDOW:
        states = slice(state, min(count, state + round(_WINDOW * _STATES_A_FRAME)))
        found = _decode(chain, states, costs(states, slice(frame, frame + _WINDOW)), whole=False)
        assert found is not None
        last = int(np.flatnonzero(chain.pause[states][: len(found) - 1] & (found[:-1] <= _SETTLED))[-1])
        if not last and found[1] < SHORTEST_PAUSE:
            return None
        edges[state + 1 : state + last + 1] = frame + found[1 : last + 1]
        # The next window starts within that pause, so that it can go on for as long as it needs to.
        frame += int(max(found[last], min(found[last + 1] - SHORTEST_PAUSE, _SETTLED), not last))
        state += last
    states = slice(state, count)
    if np.count_nonzero(~chain.pause[states]) > frames - frame:
        return None
    found = _decode(chain, states, costs(states, slice(frame, frames)), whole=True)
    if found is None:
        return None
    edges[state + 1 :] = frame + found[1:]
    return edges


def _decode(chain: Chain, states: slice, costs: Floats, *, whole: bool) -> Indices | None:
    """Edges that cover every frame: with all the states if `whole`, else with as many as suits best."""
    count, frames = costs.shape
    totals = np.zeros((count, frames + 1))
    np.cumsum(costs, axis=1, out=totals[:, 1:])
    stretching = _STIFFNESS * (_LOG_LENGTHS - np.log(chain.lengths[states])[:, None]) ** 2
    # best[s, t] is the least cost of spending the first t frames in the first s states.
    best = np.full((count + 1, frames + 1), np.inf)
    best[0, 0] = 0.0
    entering = np.full(LONGEST_STATE + frames + 1, np.inf)
    recent = sliding_window_view(entering, frames + 1)[:-1]
    pause, toll = chain.pause[states], chain.toll[states].copy()
    toll[0] = 0.0
    for state in range(count):
        entering[LONGEST_STATE:] = best[state] - totals[state]
        if pause[state]:
            held = np.minimum.accumulate(recent[-SHORTEST_PAUSE]) + totals[state] + toll[state]
            best[state + 1] = np.minimum(best[state], held)
        else:
            best[state + 1] = (recent + stretching[state, :, None]).min(axis=0) + totals[state]
    last = count if whole else int(np.argmin(best[:, -1]))
    if not np.isfinite(best[last, -1]):
        return None
    edges = np.full(last + 1, frames, np.intp)
    for state in reversed(range(last)):
        end = edges[state + 1]
        before = best[state, :end] - totals[state, :end]
        if not pause[state]:
            tail = before[-LONGEST_STATE:]
            edges[state] = end - len(tail) + np.argmin(tail + stretching[state, -len(tail) :])
        elif best[state + 1, end] == best[state, end]:
            edges[state] = end
        else:
            edges[state] = np.argmin(before[: end - SHORTEST_PAUSE + 1])
    return edges

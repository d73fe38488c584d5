"""The mean time in each state of a large chain, by Grassmann, Taksar and Heyman's elimination.

A way back to the same state is dropped and the rate of leaving is summed afresh from what
remains, so nothing cancels however stiff the chain is. Many states go at once, in array products.
"""

from typing import Any

import numpy as np
from scipy.linalg import solve_triangular
from scipy.sparse import csr_array, diags_array
from scipy.sparse.csgraph import connected_components

from rbd.budget import checkpoint, memory_limit
from rbd.errors import LimitError
from rbd.laws.chance import Array

_BLOCK = 200
_MOST_DENSE = 7000
_TASK = "eliminating the states of a Markov chain"


def sojourns(rates: Any, exits: Array, start: Array) -> Array:
    """The mean total time in each state until one of the `exits`, which every state can reach.

    Classes of states that lead to each other are solved one after another, in the order of flow.
    """
    labels = connected_components(rates, connection="strong")[1]
    order = flow_order(rates, labels)
    rates, exits, entering = rates[order][:, order], exits[order], start[order]
    ends = [*(np.flatnonzero(np.diff(labels[order])) + 1).tolist(), len(order)]
    times = np.empty(len(order))
    first = classes = 0
    for end, following in zip(ends, [*ends[1:], np.inf], strict=True):
        classes += 1
        if following - first <= _BLOCK:
            continue
        checkpoint(_TASK, first / len(order))
        rows = rates[first:end]
        within, onward = rows[:, first:end], rows[:, end:]
        out = exits[first:end] + onward.sum(axis=1)
        solve = _without_cycles if classes == end - first else _sparse
        times[order[first:end]] = found = solve(within, out, entering[first:end])
        entering[end:] += found @ onward
        first, classes = end, 0
    return times


def flow_order(rates: Any, labels: Any) -> Any:
    """The states, class by class, each class after all that lead to it.

    scipy numbers the classes against the flow without promising to, so that is checked, and
    otherwise `labels` is changed to one class for all.
    """
    old, new = rates.nonzero()
    if (labels[old] < labels[new]).any():
        labels[:] = 0
    return np.argsort(-labels, kind="stable")


def _without_cycles(rates: Any, exits: Array, start: Array) -> Array:
    matrix = np.diag(exits + rates.sum(axis=1)) - rates.toarray()
    return np.asarray(solve_triangular(matrix, start, trans="T", check_finite=False))


def _sparse(rates: Any, exits: Array, start: Array) -> Array:
    """Take out states that are not neighbours, cheapest first, until what is left is dense."""
    rounds = []
    shuffle = np.random.default_rng(0)
    while len(start) > _BLOCK and rates.nnz < min(0.04 * len(start) ** 2, 4e6):
        checkpoint(_TASK)
        old, new = rates.nonzero()
        costs = np.bincount(old, minlength=len(start)) * np.bincount(new, minlength=len(start))
        costs = costs + shuffle.random(len(start))
        gone = costs <= 2 * np.quantile(costs, 0.3)
        both = gone[old] & gone[new]
        gone[np.where(costs[old] > costs[new], old, new)[both]] = False
        kept = ~gone
        stay = 1 / (exits + rates.sum(axis=1))[gone]
        into, onward = rates[kept][:, gone], diags_array(stay) @ rates[gone][:, kept]
        rounds.append((gone, into, start[gone], stay))
        start = start[kept] + start[gone] @ onward
        exits = exits[kept] + into @ (stay * exits[gone])
        rates = rates[kept][:, kept] + into @ onward
        rates = csr_array(rates - diags_array(rates.diagonal()))
    if len(start) > _MOST_DENSE or 24 * len(start) ** 2 > memory_limit():
        raise LimitError(f"its equations leave {len(start):,} states that all bear on each other")
    times = _dense(rates.toarray(), exits.copy(), start.copy())
    for gone, into, entering, stay in reversed(rounds):
        known, times = times, np.empty(len(gone))
        times[~gone], times[gone] = known, (entering + known @ into) * stay
    return times


def _dense(rates: Array, exits: Array, start: Array) -> Array:
    """Overwrites its arguments. The diagonal of `rates` is never read."""
    blocks = []
    for first in range(0, len(start), _BLOCK):
        checkpoint(_TASK, first / len(start))
        block, rest = slice(first, first + _BLOCK), slice(first + _BLOCK, None)
        stays = _stays(rates[block, block], exits[block] + rates[block, rest].sum(axis=1))
        onward = stays @ rates[block, rest]
        start[rest] += start[block] @ onward
        exits[rest] += rates[rest, block] @ (stays @ exits[block])
        rates[rest, rest] += rates[rest, block] @ onward
        blocks.append((block, rest, stays))
    for block, rest, stays in reversed(blocks):
        start[block] = (start[block] + start[rest] @ rates[rest, block]) @ stays
    return start


def _stays(rates: Array, exits: Array) -> Array:
    """The mean time in each state (by column) from each state (by row), by halves."""
    if len(exits) == 1:
        return 1 / exits[:, None]
    a, b = slice(len(exits) // 2), slice(len(exits) // 2, None)
    first = _stays(rates[a, a], exits[a] + rates[a, b].sum(axis=1))
    across, back = first @ rates[a, b], rates[b, a] @ first
    stays = np.empty(rates.shape)
    stays[b, b] = _stays(rates[b, b] + rates[b, a] @ across, exits[b] + back @ exits[a])
    stays[b, a] = stays[b, b] @ back
    stays[a, b] = across @ stays[b, b]
    stays[a, a] = first + across @ stays[b, a]
    return stays

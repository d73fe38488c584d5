# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""Single passes of arithmetic over votes, decision diagrams and families of sets.

A row of `chances` belongs to one time and holds the probability of every literal: at an even
index that something has failed, and at the next that it works.
"""

import cython
import numpy as np

if cython.compiled:
    from cython.cimports.libc.math import exp, log1p
else:
    from math import exp, log1p

# Smaller numbers are denormal: slow, and without full precision anyway.
TINY = cython.declare(cython.double, 2.3e-308)
INFINITY = cython.declare(cython.double, float("inf"))


def place_pairs(
    pairs: cython.double[:, :, ::1],
    columns: cython.int[::1],
    kinds: cython.int[::1],
    losses: cython.double[:, ::1],
    works: cython.double[:, ::1],
) -> None:
    """Give each column the pair of its kind. `losses` are the chances of failure, negated."""
    time: cython.Py_ssize_t
    index: cython.Py_ssize_t
    with cython.nogil:
        for time in range(pairs.shape[0]):
            for index in range(len(columns)):
                pairs[time, columns[index], 0] = -losses[time, kinds[index]]
                pairs[time, columns[index], 1] = works[time, kinds[index]]


def votes(
    chances: cython.double[:, ::1],
    slot: cython.Py_ssize_t,
    thresholds: cython.int[::1],
    starts: cython.int[::1],
    inputs: cython.int[::1],
) -> None:
    """Fill the slots from `slot` on with the chance that at least k independent inputs failed.

    Counts failures up to k, or working inputs if fewer of those decide. Both outcomes are summed
    separately, and only the counts that have not underflowed are kept up.
    """
    time: cython.Py_ssize_t
    vote: cython.Py_ssize_t
    index: cython.Py_ssize_t
    count: cython.Py_ssize_t
    least: cython.Py_ssize_t
    most: cython.Py_ssize_t
    k: cython.Py_ssize_t
    flip: cython.int
    hit: cython.double
    miss: cython.double
    reached: cython.double
    short: cython.double
    exactly: cython.double[::1] = np.zeros(np.max(thresholds) + 1).data
    with cython.nogil:
        for time in range(chances.shape[0]):
            for vote in range(len(thresholds)):
                k = starts[vote + 1] - starts[vote] - thresholds[vote] + 1
                flip = k < thresholds[vote]
                k = min(k, thresholds[vote])
                if k == 1:  # Series and parallel, which most votes are, need no table.
                    reached, short = 0.0, 1.0
                    for index in range(starts[vote], starts[vote + 1]):
                        reached += short * chances[time, inputs[index] ^ flip]
                        short *= chances[time, inputs[index] ^ flip ^ 1]
                else:
                    exactly[0] = 1
                    reached = 0
                    least = most = 0
                    for index in range(starts[vote], starts[vote + 1]):
                        hit = chances[time, inputs[index] ^ flip]
                        miss = chances[time, inputs[index] ^ flip ^ 1]
                        exactly[most + 1] = exactly[most] * hit
                        for count in range(most, least, -1):
                            exactly[count] = exactly[count] * miss + exactly[count - 1] * hit
                        exactly[least] *= miss
                        if most + 1 == k:
                            reached += exactly[k]
                        elif exactly[most + 1] >= TINY:
                            most += 1
                        while least < most and exactly[least] < TINY:
                            least += 1
                    short = 0
                    for count in range(least, most + 1):
                        short += exactly[count]
                # Dividing by the total takes out the rounding that could push a result past 1.
                chances[time, 2 * (slot + vote) + flip] = reached / (reached + short)
                chances[time, 2 * (slot + vote) + 1 - flip] = short / (reached + short)


def diagram_chances(
    root: cython.int,
    level: cython.int[::1],
    low: cython.int[::1],
    high: cython.int[::1],
    inputs: cython.double[:, :, ::1],
    edges: cython.double[::1],
    result: cython.double[:, ::1],
) -> None:
    """Fill in the root's pair for each row of pairs by level.

    `edges` is left with the last row's chance that each edge ends in failure.
    """
    time: cython.Py_ssize_t
    node: cython.Py_ssize_t
    p: cython.double
    q: cython.double
    edges[0], edges[1] = 0.0, 1.0
    with cython.nogil:
        for time in range(inputs.shape[0]):
            for node in range(1, len(level)):
                q, p = inputs[time, level[node], 0], inputs[time, level[node], 1]
                edges[2 * node] = p * edges[low[node]] + q * edges[high[node]]
                edges[2 * node + 1] = p * edges[low[node] ^ 1] + q * edges[high[node] ^ 1]
            result[time, 0], result[time, 1] = edges[root], edges[root ^ 1]


def mark_reached(low: cython.int[::1], high: cython.int[::1], reached: cython.uchar[::1]) -> None:
    """Mark everything below what is marked, in a graph whose nodes 0 and 1 are terminals."""
    node: cython.Py_ssize_t
    for node in range(len(low) - 1, 1, -1):
        if reached[node]:
            reached[low[node]] = reached[high[node]] = 1


def least_costs(
    head: cython.int[::1],
    low: cython.int[::1],
    high: cython.int[::1],
    costs: cython.double[:, ::1],
) -> None:
    """Fill the last rows with the cost of each family's cheapest set, in a column for each size."""
    first: cython.Py_ssize_t = costs.shape[0] - len(head)
    node: cython.Py_ssize_t
    size: cython.Py_ssize_t
    share: cython.Py_ssize_t
    own: cython.double
    with cython.nogil:
        for node in range(len(head)):
            for size in range(costs.shape[1]):
                costs[first + node, size] = costs[low[node], size]
            for share in range(costs.shape[1]):
                own = costs[head[node], share]
                if own < INFINITY:
                    for size in range(share, costs.shape[1]):
                        costs[first + node, size] = min(
                            costs[first + node, size], own + costs[high[node], size - share]
                        )


def total_costs(
    head: cython.int[::1], low: cython.int[::1], high: cython.int[::1], costs: cython.double[::1]
) -> None:
    """Fill the last entries with −log Σ exp(−cost) over the sets of each family.

    In logarithms, because 2¹⁰⁰⁰⁰ sets of probability 2⁻¹⁰⁰⁰⁰ are an ordinary case.
    """
    first: cython.Py_ssize_t = len(costs) - len(head)
    node: cython.Py_ssize_t
    a: cython.double
    b: cython.double
    with cython.nogil:
        for node in range(len(head)):
            a, b = costs[head[node]] + costs[high[node]], costs[low[node]]
            if a > b:
                a, b = b, a
            costs[first + node] = a - log1p(exp(a - b)) if b < a + 40 else a

"""The search for a cheap order of joins: least fill for a start, then simulated annealing."""

import math
import time
from collections.abc import Iterator
from random import Random

import numpy as np

from rbd.budget import cores, memory_limit
from rbd.reduction.plan import Core
from rbd.solvers.elimination import states
from rbd.solvers.elimination.circuit import Circuit, circuit_of
from rbd.solvers.elimination.contraction import Contraction
from rbd.solvers.kernels import COMPILED
from rbd.solvers.kernels.joins import JoinTree, least_fill
from rbd.solvers.race import Runner

# No pause between two steps of the search is longer than this many tries.
_TRIES_AT_ONCE = 100_000
_MOST_SWEEPS = 4000
_MOST_ATTEMPTS = 14
# Rough times, which steer the search and nothing else: of a product, and of handling a table.
_PRODUCT, _TABLE = (0.3e-9, 3e-6) if COMPILED else (0.3e-6, 1e-4)
# A tree that would take more seconds than this is not run.
_LONGEST = 3600


class Planner:
    """Keeps the cheapest tree found for a core, and can take up the search again."""

    def __init__(self, core: Core) -> None:
        self._circuit = circuit_of(core)
        self._best: JoinTree | None = None
        self._cost, self._spent = math.inf, 0.0
        # The two tables of a join, its result, and those that wait must all fit.
        room = max(64, memory_limit() // (8 * 5))
        self._search = trees(self._circuit, 0, room) if self._circuit else iter(())

    def seconds(self, rows: int) -> float:
        """About how long the best tree takes for so many rows."""
        if self._best is None:
            return math.inf
        tables = 2 * self._best.leaves * 2.0 ** np.count_nonzero(self._best.arrays["modes"])
        return rows * (self._cost * _PRODUCT / min(cores(), 8) + tables * _TABLE)

    def runner(self, rows: int, longest: float) -> Runner["Planner"]:
        """Search for as long as it pays, and once there is a usable tree no more than `longest`."""
        start, end = time.thread_time() - self._spent, time.monotonic() + longest
        for tree in self._search:
            if tree and cost(tree) < self._cost:
                self._best, self._cost = tree, cost(tree)
            self._spent, needed = time.thread_time() - start, self.seconds(rows)
            if self._spent > _patience(needed) or (time.monotonic() > end and needed < _LONGEST):
                break
            yield
        return self if self.seconds(rows) < _LONGEST else None

    def contraction(self) -> Contraction:
        assert self._circuit and self._best
        return Contraction(self._circuit, self._best)


def _patience(needed: float) -> float:
    """How long to search, given the seconds that the best tree needs. The gains fade soon."""
    return min(0.7 * needed, 1 + 0.15 * needed)


def cost(tree: JoinTree) -> float:
    """The number of products, over all the slices, or what takes as long."""
    slices = 2.0 ** np.count_nonzero(tree.arrays["modes"])
    return slices * float(tree.arrays["costs"][:-2].sum())


def trees(circuit: Circuit, seed: int, room: int) -> Iterator[JoinTree | None]:
    """Trees whose tables have at most `room` entries, from ever longer searches; None to pause."""
    random = Random(seed)
    for attempt in range(_MOST_ATTEMPTS):
        starts = []
        for _ in range(min(1 + attempt, 6)):
            noise = np.array([1 + random.random() for _ in range(circuit.nodes)])
            tree = JoinTree(circuit, states.SIZES, states.TERM_COUNTS, random.randrange(1, 1 << 30))
            if tree.follow(least_fill(circuit.wires.data, noise.data).data):
                yield from _anneal(tree, 10 * 2 ** min(attempt, 3), 4, 16)
                starts.append(tree)
            yield None
        if starts:
            tree = min(starts, key=cost)
            sweeps = min(_MOST_SWEEPS, 10 * 3**attempt)
            yield from _anneal(tree, sweeps, 3, 24)
            while cost(tree) < 2**50 and _largest(tree) > room and _slice(tree):
                yield from _anneal(tree, sweeps // 10, 12, 24)
            if cost(tree) < 2**50 and _largest(tree) <= room:
                yield tree
        if attempt > 3 and not (starts and cost(tree) < 2**60):
            return


def _largest(tree: JoinTree) -> float:
    return float(tree.arrays["sizes"][:-2].max())


def _anneal(tree: JoinTree, sweeps: int, warm: float, cold: float) -> Iterator[None]:
    at_once = max(1, min(sweeps // 5, _TRIES_AT_ONCE // tree.leaves))
    steps = sweeps // at_once
    for step in range(steps):
        tree.anneal(at_once, warm * (cold / warm) ** (step / max(1, steps - 1)))
        yield None


def _slice(tree: JoinTree) -> bool:
    """Fix one more node of the largest table, to shrink it at the least cost, if any is free.

    The work is then done once for each value. Planning assumes false, which leaves more states.
    """
    arrays = tree.arrays
    modes, largest = arrays["modes"], arrays["sizes"][:-2].argmax()
    result = arrays["entries"][-3, 0] >> 40
    scores = {}
    for node in arrays["entries"][largest, : arrays["widths"][largest]] >> 40:
        if modes[node] == states.FREE and node != result:
            modes[node] = states.FALSE
            tree.refresh()
            scores[node] = cost(tree) * np.square(arrays["sizes"][:-2]).sum() ** 0.5
            modes[node] = states.FREE
    if scores:
        modes[min(scores, key=scores.__getitem__)] = states.FALSE
    tree.refresh()
    return bool(scores)

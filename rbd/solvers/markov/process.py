"""A chain of numbers in sparse arrays, with any states left or kept, and where it ends up."""

from __future__ import annotations

from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from rbd.errors import LimitError
from rbd.laws.chance import Array
from rbd.solvers.markov.elimination import sojourns

Mask: TypeAlias = NDArray[np.bool_]


class Process:
    """`rates[i, j]` leads from state i to another state j; `start` is the first distribution."""

    def __init__(self, rates: Any, start: Array) -> None:
        self.rates = csr_array(rates)
        self.rates.eliminate_zeros()
        self.start = start
        self.size = len(start)
        self.leaving: Array = self.rates.sum(axis=1)
        if not self.leaving.max() < 1e300:
            raise LimitError("its rates are too large to compute with")

    def stopped(self, at: Mask, start: Array) -> Process:
        """The same chain from another start, never leaving the states `at`."""
        return Process(self.rates.multiply(~at[:, None]), start)

    @cached_property
    def classes(self) -> NDArray[np.intp]:
        """For each state, the number of the set of states that it can reach and come back from."""
        labels: NDArray[np.intp] = connected_components(self.rates, connection="strong")[1]
        return labels

    @cached_property
    def recurrent(self) -> Mask:
        """The states of the classes that are never left."""
        old, new = (self.classes[ends] for ends in self.rates.nonzero())
        return ~np.isin(self.classes, old[old != new])

    @cached_property
    def stays(self) -> Array:
        """The mean time spent in each state before a recurrent one is reached."""
        return self._times_in(~self.recurrent, self.start)

    @cached_property
    def long_run(self) -> Array:
        """The limit of the distribution."""
        arrivals = (self.start + self.stays @ self.rates) * self.recurrent
        masses = np.bincount(self.classes, arrivals)
        # Each state's share of its class is its time between two visits to a chosen state.
        # Seen from a very unlikely state that time overflows, so both ends of a class are tried.
        states = np.flatnonzero(self.recurrent)
        for order in (states, states[::-1]):
            chosen = np.zeros(self.size, bool)
            chosen[order[np.unique(self.classes[order], return_index=True)[1]]] = True
            try:
                shares = chosen + self._times_in(self.recurrent & ~chosen, chosen @ self.rates)
            except LimitError:
                if order is not states:
                    raise
            else:
                break
        totals = np.bincount(self.classes, shares)
        limit = shares * np.divide(masses, totals, where=totals > 0, out=masses)[self.classes]
        return np.asarray(limit / limit.sum())

    def _times_in(self, inside: Mask, entering: Array) -> Array:
        times = np.zeros(self.size)
        if inside.any():
            rows = self.rates[inside]
            with np.errstate(all="ignore"):
                times[inside] = sojourns(rows[:, inside], rows @ (1.0 * ~inside), entering[inside])
                if not np.isfinite(times.sum()):
                    raise LimitError(
                        "its mean times lie beyond the range of floating-point numbers"
                    )
        return times

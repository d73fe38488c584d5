"""The lives of single units as tables, and how a unit behaves that has waited as a spare."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rbd.errors import LimitError
from rbd.laws.chance import Array, Chance
from rbd.laws.law import Law
from rbd.laws.parameters import Value
from rbd.solvers.convolution.group import at_the_ends, gained
from rbd.solvers.convolution.integral import Clock
from rbd.solvers.convolution.table import Table
from rbd.solvers.convolution.tabulation import EARLIEST, FLOOR, LATEST, seeds_around, tabulate
from rbd.solvers.sensitivity import birnbaum
from rbd.solvers.solution import Solution

_MOST_LANDMARKS = 200
#: A table that misses more of the probability than this is of no use.
_WORST_ERROR = 1e-4


@lru_cache(maxsize=256)
def table_of(law: Law) -> Table:
    """The law's density. Integrals read it millions of times, and some laws are slow."""
    if isinstance(own := getattr(law, "_table", None), Table):
        return own

    def flow(times: Array) -> tuple[Array, Array]:
        with np.errstate(all="ignore"):
            values = times * law._density(times)
        # A pole itself holds no probability.
        values[~np.isfinite(values)] = 0
        return values, law._error * values

    def mass(starts: Array, ends: Array) -> Array:
        with np.errstate(all="ignore"):
            return gained(law._chance(starts), law._chance(ends))

    start, end = at_the_ends(law)
    total = gained(start, end)[0]
    marks = np.array([time for time in law._landmarks() if 0 < time < np.inf] or [1.0])
    seeds = seeds_around(np.sort(marks)[:: 1 + len(marks) // _MOST_LANDMARKS], EARLIEST, LATEST)

    def reach(times: Array, limit: float) -> float:
        """The first of the times beyond which nothing happens; later ones may be costly."""
        for time in times[:, None]:
            beyond = mass(np.minimum(time, limit), np.maximum(time, limit))
            if beyond[0] <= 1e-13 * total and flow(time)[0][0] < FLOOR:
                return float(time[0])
        return limit

    earliest = reach(seeds[seeds < marks.min()][::-1], 0)
    latest = reach(seeds[seeds > marks.max()], np.inf)
    table = tabulate(flow, seeds[(seeds >= earliest) & (seeds <= latest)], mass)
    rounding = 1e-15 * min(start.works[0], end.fails[0]) + FLOOR
    table.error += law._error + misfit(table, total, rounding)
    return table


def misfit(table: Table, total: float, rounding: float) -> float:
    """By what share the table misses the probability that it should hold."""
    share = max(abs(table.mass - total) - rounding, 0) / max(total, table.mass, FLOOR)
    if not share <= _WORST_ERROR:
        raise LimitError(f"a tabulated density misses its probability by {share:.1e} of it")
    return share


class Spare(ABC):
    """A unit that waits, then runs. It keeps the age that it has gained while waiting."""

    #: Its life if it runs from the start.
    law: Law

    @abstractmethod
    def chance(self, waits: Array) -> Chance:
        """Whether it is still there after waiting."""

    @abstractmethod
    def flow(self, waits: Array, runs: Array) -> Array:
        """The run times the density of a failure after this wait and this run."""

    @property
    @abstractmethod
    def speeds(self) -> list[tuple[Law, Value]]:
        """What ages in it, each with its speed while the unit waits."""

    def clocks(self) -> list[Clock]:
        return [(table_of(law), speed, 1.0) for law, speed in self.speeds]


@dataclass(frozen=True)
class EvenSpare(Spare):
    """All of it ages at one speed while it waits."""

    law: Law
    speed: Value

    def chance(self, waits: Array) -> Chance:
        return self.law._chance(self.speed * waits)

    def flow(self, waits: Array, runs: Array) -> Array:
        if not self.speed:
            return table_of(self.law).flow(runs)
        ages = self.speed * waits + runs
        return table_of(self.law).flow(ages) * (runs / ages)

    @property
    def speeds(self) -> list[tuple[Law, Value]]:
        return [(self.law, self.speed)]


@dataclass(frozen=True)
class UnevenSpare(Spare):
    """A block whose elements age at different speeds while it waits, so it has no single age."""

    law: Law
    solution: Solution
    #: By element of the solution's plan.
    elements: tuple[EvenSpare, ...]

    def _pairs(self, waits: Array, runs: Array) -> Array:
        with np.errstate(over="ignore"):
            chances = [each.law._chance(each.speed * waits + runs)[::-1] for each in self.elements]
        return np.ascontiguousarray(np.transpose(chances, (2, 0, 1)))

    def chance(self, waits: Array) -> Chance:
        structure, result = self.solution.structure, np.empty((2, len(waits)))
        for rows in structure.batches(len(waits)):
            result[:, rows] = structure.chance(self._pairs(waits[rows], np.zeros(1)))
        return Chance(*result)

    def flow(self, waits: Array, runs: Array) -> Array:
        structure, flows = self.solution.structure, np.empty(waits.size)
        for rows in structure.batches(waits.size):
            moments = waits.ravel()[rows], runs.ravel()[rows]
            own = np.transpose([each.flow(*moments) for each in self.elements])
            flows[rows] = (birnbaum(structure, self._pairs(*moments)) * own).sum(axis=1)
        return flows.reshape(waits.shape)

    @property
    def speeds(self) -> list[tuple[Law, Value]]:
        return list(dict.fromkeys((each.law, each.speed) for each in self.elements))

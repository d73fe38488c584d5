"""The time to the first failure of a whole system, as a law."""

from functools import cached_property
from typing import Any

import numpy as np

from rbd.laws.chance import Array, Chance
from rbd.laws.law import Law
from rbd.model.component import Component
from rbd.model.model import Model
from rbd.model.part import Part
from rbd.reduction.reducer import reduce
from rbd.solvers.solution import Solution


class Lifetime(Law):
    def __init__(self, solution: Solution) -> None:
        solution.require_first_failure()
        self._solution = solution
        self._timed = solution.timed

    @cached_property
    def _laws(self) -> set[Law]:
        return set(self._solution.laws)

    def _chance(self, times: Array) -> Chance:
        return self._solution.chance(times)

    def _density(self, times: Array) -> Array:
        """Each element's density, weighted by the chance that the element is critical."""
        from rbd.solvers.sensitivity import birnbaum

        structure, leaves = self._solution.structure, self._solution.leaves
        density = np.empty(len(times))
        for rows in structure.batches(len(times)):
            critical = birnbaum(structure, leaves.pairs(times[rows]))
            density[rows] = (critical * leaves.densities(times[rows])).sum(axis=1)
        return density

    def _landmarks(self) -> list[float]:
        return sorted({time for law in self._laws for time in law._landmarks()})

    def _mttf(self) -> float:
        slot, negated = divmod(self._solution.plan.top, 2)
        if 0 < slot < self._solution.plan.first_step and not negated:
            return self._solution.laws[slot - 1]._mttf()
        return super()._mttf()

    @cached_property
    def _free(self) -> set[Any]:
        return {symbol for law in self._laws for symbol in law._symbols()}

    def _symbols(self) -> set[Any]:
        return self._free


def life_of(part: Part) -> Law:
    """The law of a part that runs from the start, is not repaired and shares nothing."""
    if isinstance(part, Component) and part._life is not None:
        return part._life
    model = Model(part)
    return Lifetime(Solution(model, reduce(model)))

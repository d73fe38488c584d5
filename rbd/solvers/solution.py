"""A model with its plan: the law of each element, and the structure above them."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from rbd.errors import ModelError, UnsupportedError, listed
from rbd.laws.chance import Array, Chance, as_times
from rbd.laws.law import Law
from rbd.model.component import Component
from rbd.model.model import Model
from rbd.reduction.plan import Plan
from rbd.solvers.diagram import Diagram
from rbd.solvers.leaves import Leaves
from rbd.solvers.structure import Structure

if TYPE_CHECKING:
    from rbd.solvers.zdd.family import Family


class Solution:
    def __init__(self, model: Model, plan: Plan) -> None:
        self.model = model
        self.plan = plan
        self.structure = Structure(plan)
        self._families: dict[bool, Family] = {}

    @cached_property
    def has_data(self) -> bool:
        """Whether every component has a law, and every law numbers."""
        laws = {component._life for component in self.model.components}
        return all(law is not None and not law._symbols() for law in laws)

    @cached_property
    def timed(self) -> bool:
        """Whether anything depends on time."""
        components = self.model.components
        return self.repairable or any(each.law and each.law._timed for each in components)

    @cached_property
    def repairable(self) -> bool:
        return any(component.repair is not None for component in self.model.components)

    @cached_property
    def laws(self) -> list[Law]:
        """The law of each element of the plan."""
        if lacking := [each.name for each in self.model.components if each.law is None]:
            raise ModelError(
                f"a number needs failure data for {listed(lacking)}; "
                "give each a rate, a law or a probability"
            )
        laws = []
        for element in self.plan.elements:
            law = element.part._life if isinstance(element.part, Component) else None
            if law is None:
                from rbd.solvers.groups import solve_group

                law = solve_group(element.part, self.model)
            laws.append(law)
        return laws

    @cached_property
    def leaves(self) -> Leaves:
        return Leaves(self.laws)

    def require_first_failure(self) -> None:
        """Refuse where being down at t is not the same as having failed by t."""
        if self.repairable:
            raise UnsupportedError(
                "a model with repair is not supported; leave out the repair data"
            )
        if self.timed and not self.plan.coherent:
            raise UnsupportedError(
                "with negations, a failed system can work again as time passes, so the time to its "
                "first failure is not defined here; ask for the unavailability"
            )

    def chance(self, times: Array) -> Chance:
        """The chance that the top is up and that it is down, given the laws of the elements."""
        result = np.empty((2, len(times)))
        for rows in self.structure.batches(len(times)):
            result[:, rows] = self.structure.chance(self.leaves.pairs(times[rows]))
        return Chance(*result)

    def diagram(self, index: int) -> Diagram:
        """The decision diagram of a step that is no plain vote."""
        return self.structure.solver(index).diagram

    def element_pairs(self, t: ArrayLike | None) -> Array:
        """(down, up) by time and element, for the time or times of a user's question."""
        if self.repairable:
            raise UnsupportedError(
                "a model with repair is not supported; leave out the repair data"
            )
        for law in set(self.laws):
            law._require_numbers()
        if t is None and self.timed:
            raise ModelError("the answer depends on time; give a time")
        return self.leaves.pairs(as_times(0 if t is None else t))

    def family(self, cuts: bool) -> Family:
        """The minimal cuts, or the minimal paths."""
        from rbd.solvers.zdd.family import Family

        if cuts not in self._families:
            self._families[cuts] = Family(self.structure, cuts)
        return self._families[cuts]

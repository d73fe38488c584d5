"""Variants of one system, which share whatever work their differences leave in common."""

from dataclasses import replace
from functools import cached_property

from rbd.laws.law import Law
from rbd.laws.parameters import as_fraction
from rbd.model.capacity import Capacity
from rbd.model.component import Component
from rbd.model.model import Model
from rbd.model.part import Part
from rbd.reduction.plan import Element, Plan
from rbd.reduction.reducer import reduce
from rbd.solvers.solution import Solution
from rbd.system import System


class Variants:
    """`renumbered` tells that the variants differ from the system in their numbers alone."""

    def __init__(self, system: System, renumbered: bool = True) -> None:
        self._system = system
        self._renumbered = renumbered
        self._structure = system._solution.structure
        #: The laws of the groups that the variants have left as they were.
        self._groups: dict[Part, Law] = {}

    def system(self, model: Model) -> System:
        variant = System._of(model)
        solution = Solution(variant._lowered, self._plan(model, variant._lowered))
        if _shape(solution.plan) == _shape(self._structure.plan):
            solution.structure = self._structure
        self._structure = solution.structure
        if self._are_groups_alone and solution.has_data and not solution.repairable:
            solution.laws = [self._law(part, solution.model) for _, part in solution.plan.elements]
        variant._solution = solution
        return variant

    def _plan(self, model: Model, lowered: Model) -> Plan:
        if not self._is_static or _capacities(model) != self._capacities:
            return reduce(lowered)
        plan = self._system._solution.plan
        elements = [Element(name, lowered.named[name]) for name, _ in plan.elements]
        return replace(plan, elements=elements)

    @cached_property
    def _is_static(self) -> bool:
        """Whether no number but a capacity can change the plan."""
        solution = self._system._solution
        is_plain = all(isinstance(part, Component) for _, part in solution.plan.elements)
        return self._renumbered and is_plain and not solution.model.rules

    @cached_property
    def _capacities(self) -> list[object]:
        return _capacities(self._system._model)

    @cached_property
    def _are_groups_alone(self) -> bool:
        """Whether there are groups, and each one's law follows from its own parts."""
        solution = self._system._solution
        model = solution.model
        has_groups = any(part._dynamic for part in model.parts) and not solution._chains
        is_repaired = solution.repairable or model.stop_when_down
        return self._renumbered and has_groups and not (model.rules or is_repaired)

    @cached_property
    def _own_groups(self) -> set[Part]:
        return {part for _, part in self._system._solution.plan.elements}

    def _law(self, part: Part, model: Model) -> Law:
        from rbd.solvers.groups import solve_group

        if isinstance(part, Component) and part._life is not None:
            return part._life
        law = self._groups.get(part) or solve_group(part, model)
        if part in self._own_groups:
            self._groups[part] = law
        return law


def _shape(plan: Plan) -> tuple[object, ...]:
    """All that a `Structure` knows of its plan."""
    return plan.first_step, plan.top, plan.steps


def _capacities(model: Model) -> list[object]:
    blocks = (part for part in model.parts if isinstance(part, Capacity))
    return [as_fraction(x) for block in blocks for x in (block.demand, *block.capacities)]

"""The chance that each part of a solved system is down, for the parts that have one."""

from collections.abc import Sequence

import numpy as np

from rbd.budget import checkpoint
from rbd.laws.chance import Array
from rbd.model.component import Component
from rbd.model.gates import Or
from rbd.model.house import HouseEvent
from rbd.model.model import Model
from rbd.model.part import Part
from rbd.reduction.dependencies import descend, static_dependencies, triggers_of
from rbd.reduction.reducer import reduce
from rbd.solvers.solution import Solution
from rbd.solvers.structure import Structure


class Chances:
    """(down, up) at one time.

    A part inside a dynamic group has none: solved alone, it would lose what the rest of its group
    does to it. Any other part is a static function of the plan's elements.
    """

    def __init__(self, solution: Solution, t: float | None) -> None:
        solution = solution.independent
        plan, self._model = solution.plan, solution.model
        self._pairs = solution.element_pairs(t)
        table = solution.structure.literals(self._pairs)[0]
        self.top: Array = table[[plan.top, plan.top ^ 1]]
        self._elements = {name: index for index, (name, _) in enumerate(plan.elements)}
        self._called = {part: name for name, part in plan.elements}
        self._triggers = triggers_of(static_dependencies(self._model))
        slots = {name: slot for slot, name in plan.names.items()}
        slots |= {name: index + 1 for name, index in self._elements.items()}
        self._known = {name: table[2 * slot : 2 * slot + 2] for name, slot in slots.items()}
        self._static = self._over_elements()

    def _over_elements(self) -> dict[Part, Part]:
        """Each part that is a static function of elements, with a plain component for each."""
        static: dict[Part, Part] = {}
        for part in descend(self._model.parts, lambda each: self._triggers.get(each, each.parts)):
            name = self._called.get(part, part.name)
            inputs = [static.get(each) for each in self._triggers.get(part, part.parts)]
            known = tuple(each for each in inputs if each is not None)
            if part in self._triggers:
                if name in self._elements and len(known) == len(inputs):
                    static[part] = Or(Component(str(name)), *known)
            elif name in self._elements:
                static[part] = Component(str(name))
            elif isinstance(part, HouseEvent):
                static[part] = part
            elif inputs and len(known) == len(inputs) and not part._dynamic:
                static[part] = part._with(parts=known)
        return static

    def of(self, parts: Sequence[Part]) -> dict[Part, Array]:
        """The pairs of those parts that have one. A part is known by its name, if it has one."""
        pairs = {}
        for done, part in enumerate(parts):
            checkpoint("solving each part of the diagram", done / len(parts))
            name = self._called.get(part, part.name)
            solved = self._model.named.get(name, part) if name else part
            # The element of a dependent is its own failure only, without that of its triggers.
            if name in self._known and part not in self._triggers:
                pairs[part] = self._known[name]
            elif static := self._static.get(solved):
                pairs[part] = self._solved(static)
        return pairs

    def _solved(self, part: Part) -> Array:
        plan = reduce(Model(part))
        columns = [self._elements[name] for name, _ in plan.elements]
        works, fails = Structure(plan).chance(self._pairs[:, columns])
        return np.array([fails[0], works[0]])

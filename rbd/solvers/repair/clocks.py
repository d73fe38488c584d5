"""The laws of life and repair in a model, as rows of phases that a generator can follow."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from rbd.laws.exponential import Exponential
from rbd.laws.law import Law
from rbd.laws.parameters import Value
from rbd.laws.phases import exact_phases
from rbd.model.component import Component
from rbd.model.part import Part
from rbd.solvers.repair.layout import Layout


class Step(NamedTuple):
    """A way out of a phase. Its rate is `weight` times the fitted rate in `slot`, 1 for slot 0."""

    ends: bool
    weight: Value
    slot: int


#: For each phase, the ways out of it.
Clock = list[list[Step]]


def likeness(law: Law | None) -> Hashable:
    """A key that is equal for laws of one kind with the same parameters."""
    if isinstance(law, Exponential):
        return Exponential, law.rate
    if law is None or not law._parameters:
        return law
    values = [likeness(x) if isinstance(x, Law) else x for x in law._parameters.values()]
    if not all(isinstance(value, Hashable) for value in values):
        return law
    return type(law), law._constructor, *law._parameters, *values


class Clocks:
    """With `named`, every law that ages is one phase whose rate is its own component's hazard."""

    def __init__(
        self, layout: Layout, number: Callable[[Value], Value], named: bool = False
    ) -> None:
        self._layout, self._number, self._named = layout, number, named
        #: The laws that need a fit, each with the components that use it for life or repair.
        self.fitted: dict[Hashable, tuple[Law, list[tuple[Component, bool]]]] = {}
        self.ageless: set[Part] = set()
        self._laws = [(each._life, each.repair) for each in layout.components]
        for component, laws in zip(layout.components, self._laws, strict=True):
            for is_repair, law in zip((False, True), laws, strict=True):
                if law is None:
                    continue
                phases = exact_phases(law)
                if phases is not None and len(phases.out) == 1:
                    if not is_repair:
                        self.ageless.add(component)
                elif phases is None or named:
                    users = self.fitted.setdefault(self._key(component, law, is_repair), (law, []))
                    users[1].append((component, is_repair))

    def _key(self, component: Component, law: Law, is_repair: bool) -> Hashable:
        return (component, is_repair) if self._named else (likeness(law), is_repair)

    def data(self, component: Component) -> Hashable:
        """Equal for components that can stand for each other."""
        if (component, False) in self.fitted or (component, True) in self.fitted:
            return component
        return likeness(component._life), likeness(component.repair), component.dormancy

    def of_order(self, order: int) -> list[tuple[Clock, Clock]]:
        """Each component's life and repair. A fit's slots are its onward rates, then the rest."""
        firsts = {key: 1 + 2 * order * index for index, key in enumerate(self.fitted)}

        def clock(component: Component, law: Law | None, is_repair: bool) -> Clock:
            if law is None:
                return [[]]
            if (first := firsts.get(self._key(component, law, is_repair))) is not None:
                onward = [[Step(False, 1, first + phase)] for phase in range(order - 1)] + [[]]
                return [[*each, Step(True, 1, first + order + i)] for i, each in enumerate(onward)]
            phases = exact_phases(law)
            assert phases is not None
            return [
                [Step(ends, self._number(x), 0) for ends, x in ((False, a), (True, b)) if x != 0]
                for a, b in zip(phases.onward, phases.out, strict=True)
            ]

        pairs = zip(self._layout.components, self._laws, strict=True)
        return [(clock(c, life, False), clock(c, repair, True)) for c, (life, repair) in pairs]

"""How fast each part ages in a state: dormancy, load rules and the stop."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import cast

from rbd.laws.parameters import Value, is_symbolic
from rbd.model.blocks import Standby
from rbd.model.component import Component
from rbd.model.dynamic import Spare
from rbd.model.part import Part, walk
from rbd.solvers.repair.layout import Layout, State, units_of


class Ageing:
    def __init__(self, layout: Layout, number: Callable[[Value], Value]) -> None:
        self._layout, self._number = layout, number
        self._in_tree = set(walk([layout.model.top]))
        self._loaded = [(rule, walk([rule.part])) for rule in layout.loads]

    def speeds(self, state: State, down: set[Part]) -> list[Value]:
        """Of each component, and then of each chain, while the parts `down` are down."""
        layout, model = self._layout, self._layout.model
        speeds = {} if model.stop_when_down and model.top in down else self._asked(state, down)
        for rule, inside in self._loaded:
            has_failed = rule.while_failed is None or rule.while_failed in down
            if has_failed and rule.while_working not in down:
                for part in speeds.keys() & inside:
                    speeds[part] = speeds[part] * self._number(rule.factor)
        return [speeds.get(part, 0) for part in (*layout.components, *layout.chains)]

    def _asked(self, state: State, down: set[Part]) -> dict[Part, Value]:
        """The fastest speed that any of its places asks of each part."""
        layout, parts = self._layout, self._layout.model.parts
        # For each part, the speed asked by places that run (False) and that wait (True).
        asked: dict[Part, dict[bool, Value]] = defaultdict(dict)
        outside = (part for part in parts if part not in self._in_tree)
        for root in (layout.model.top, *outside):
            if root in self._in_tree or not any(each._nests for each in layout.holders[root]):
                asked[root][False] = 1
        for part in reversed(parts):
            idle: set[Part] = set()
            inputs: Sequence[Part] = part.parts
            if isinstance(part, Standby | Spare):
                idle = {unit for unit in units_of(part) if not state[layout.cells[part, unit]]}
                if part in layout.repaired:
                    idle.update(down.intersection(units_of(part)))
                elif isinstance(part, Standby):
                    inputs = [] if part in down else [each for each in inputs if each not in down]
            if part not in self._in_tree:
                inputs = [each for each in inputs if each not in self._in_tree]
            for waiting, speed in asked[part].items():
                for each in inputs:
                    key, value = waiting, speed
                    if each in idle:
                        key, value = True, speed * self._number(cast("Spare", part).dormancy)
                    asked[each][key] = _fastest(asked[each].get(key, 0), value)
        speeds = {}
        for part in (*layout.components, *layout.chains):
            running, waiting_speed = asked[part].get(False, 0), asked[part].get(True, 0)
            if isinstance(part, Component) and part.dormancy is not None and True in asked[part]:
                waiting_speed = self._number(part.dormancy)
            speeds[part] = _fastest(running, waiting_speed)
        return speeds


def _fastest(one: Value, other: Value) -> Value:
    """Of two speeds between 0 and 1."""
    if one == 0 or other == 1:
        return other
    if other == 0 or one == 1:
        return one
    if is_symbolic(one) or is_symbolic(other):
        import sympy

        return sympy.Max(one, other)
    return max(one, other)

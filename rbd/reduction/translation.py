"""From the parts of a model to the Boolean logic of their failures."""

from rbd.errors import UnsupportedError
from rbd.model.blocks import Standby, Voter
from rbd.model.component import Component
from rbd.model.gates import Not, Xor, failures_needed
from rbd.model.house import HouseEvent
from rbd.model.network import Network
from rbd.model.part import Part, walk
from rbd.reduction.logic import Logic
from rbd.reduction.plan import FAILED, WORKS, Element


class Translation:
    """The logic of `top`, whose variables are its components and the named `groups`."""

    def __init__(self, top: Part, groups: dict[Part, str]) -> None:
        self.logic = Logic()
        self.elements: list[Element] = []
        self.dead_ends: list[str] = []
        self.literals: dict[Part, int] = {}
        for part in walk([top], groups):
            if isinstance(part, HouseEvent):
                self.literals[part] = FAILED if part.failed else WORKS
            elif part in groups or isinstance(part, Component):
                self.elements.append(Element(groups.get(part) or str(part.name), part))
                self.literals[part] = self.logic.variable(2 * len(self.elements))
            else:
                inputs = [self.literals[each] for each in part.parts]
                self.literals[part] = self._literal(part, inputs)

    def _literal(self, part: Part, inputs: list[int]) -> int:
        logic = self.logic
        if (k := failures_needed(part)) is not None:
            return logic.at_least(k, inputs)
        if isinstance(part, Voter):
            count = len(part.channels)
            outvoted = logic.at_least(count - part.k + 1, inputs[:count])
            return logic.any_of([outvoted, *inputs[count:]])
        if isinstance(part, Not):
            return inputs[0] ^ 1
        if isinstance(part, Xor):
            return logic.exactly_one(*inputs)
        if isinstance(part, Network):
            from rbd.reduction.networks import reduce_network

            return reduce_network(part, self.literals, logic, self.dead_ends)
        if isinstance(part, Standby):
            # Reached only when groups are expanded: what has failed counts, and not when.
            count = len(part.units)
            exhausted = logic.at_least(count - part.active + 1, inputs[:count])
            stuck = logic.all_of(map(logic.any_of, (inputs[count:], inputs[: part.active])))
            return logic.any_of([exhausted, stuck])
        raise UnsupportedError(f"{part._title} has no static meaning")

"""From a model to its program."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np

from rbd.errors import UnsupportedError
from rbd.laws.chance import Array
from rbd.laws.parameters import complement
from rbd.model.blocks import Standby, Voter
from rbd.model.component import Component
from rbd.model.dynamic import PriorityAnd, PriorityGate, Spare
from rbd.model.gates import Not, Xor, failures_needed
from rbd.model.model import Model
from rbd.model.network import Network
from rbd.model.part import Part
from rbd.model.rules import FailureSequence, FunctionalDependency, LoadRule, MutualExclusion
from rbd.solvers.simulation.codes import Kind
from rbd.solvers.simulation.laws import identity, tabulated
from rbd.solvers.simulation.leaves import Habits, number_in, restricted_parts
from rbd.solvers.simulation.pacing import pacing_of
from rbd.solvers.simulation.program import Program
from rbd.solvers.simulation.rows import indices, packed, starts

_PLAIN_KINDS = {
    Not: Kind.NOT,
    Xor: Kind.XOR,
    FailureSequence: Kind.SEQUENCE,
    MutualExclusion: Kind.EXCLUSION,
}


@dataclass
class _Node:
    kind: Kind
    inputs: tuple[int, ...] = ()
    need: int = 0
    coin: float = 0
    dormancy: float = -1
    running: tuple[int, ...] = ()
    targets: tuple[int, ...] = ()
    mends: bool = False

    @property
    def voters(self) -> int:
        return len(self.inputs) - (self.coin < 0)

    @property
    def quorum(self) -> int:
        """A negation counts as failed already, and a network as beyond reach."""
        return {
            Kind.VOTE: self.need,
            Kind.NOT: 0,
            Kind.XOR: 1,
            Kind.PRIORITY_OR: 1,
            Kind.STANDBY: len(self.inputs) - len(self.running) + 1,
            Kind.NETWORK: len(self.inputs) + 1,
        }.get(self.kind, len(self.inputs))


def program_of(model: Model, habits: Mapping[Part, Habits], mirrored: bool = False) -> Program:
    """`habits` gives the leaves in order. A mirrored program breaks every tie the other way."""
    return _Builder(model, habits, mirrored).program()


def _floats(values: Iterable[float]) -> Array:
    return np.fromiter(values, float)


class _Builder:
    def __init__(self, model: Model, habits: Mapping[Part, Habits], mirrored: bool) -> None:
        self.model, self.habits, self.direction = model, habits, -1 if mirrored else 1
        self.nodes: list[_Node] = []
        self.slots = 0
        self.vertex_input: list[int] = []
        self.arcs: list[list[tuple[int, int]]] = []
        self.moves: list[list[tuple[int, float]]] = []
        self.phase_down: list[bool] = []
        self.index = {leaf: self._add(self._leaf(leaf)) for leaf in habits}
        self.nodes_of = {leaf: range(node, node + 1) for leaf, node in self.index.items()}
        depths: dict[Part, int] = {}
        for part in model.parts:
            depths[part] = 1 + max((depths[each] for each in part.parts), default=0)
        gates = sorted(
            [p for p in model.parts if p not in habits][:: self.direction], key=depths.__getitem__
        )
        rules = [rule for rule in model.rules if not isinstance(rule, LoadRule)]
        for part in (*gates, *rules[:: self.direction]):
            first = len(self.nodes)
            self.index[part] = self._add(self._gate(part))
            self.nodes_of[part] = range(first, len(self.nodes))

    def _add(self, node: _Node) -> int:
        negates = node.kind in (Kind.NOT, Kind.XOR)
        node.mends |= negates or any(self.nodes[each].mends for each in node.inputs)
        self.nodes.append(node)
        self.slots += len(node.inputs)
        return len(self.nodes) - 1

    def _leaf(self, leaf: Part) -> _Node:
        habits = self.habits[leaf]
        node = _Node(Kind.COMPONENT, coin=habits.miss, mends=habits.repair is not None)
        if isinstance(leaf, Component) and leaf.dormancy is not None:
            node.dormancy = number_in(leaf, leaf.dormancy)
        if chain := habits.chain:
            phase = {state: len(self.moves) + i for i, state in enumerate(chain.states)}
            self.moves += [[] for _ in phase]
            self.phase_down += [state not in chain.up for state in phase]
            for old, new, rate in chain.transitions:
                if number_in(leaf, rate):
                    self.moves[phase[old]].append((phase[new], float(rate)))
            node.kind, node.need, node.mends = Kind.CHAIN, phase[chain.initial], chain._repaired
        return node

    def _gate(self, part: Part) -> _Node:
        inputs = tuple(self.index[each] for each in part.parts)
        if (need := failures_needed(part)) is not None:
            return _Node(Kind.VOTE, inputs, need)
        if isinstance(part, Voter):
            count = len(part.channels)
            channels = self._add(_Node(Kind.VOTE, inputs[:count], count - part.k + 1))
            return _Node(Kind.VOTE, (channels, *inputs[count:]), 1)
        if isinstance(part, Network):
            return self._network(part, inputs)
        if isinstance(part, Standby):
            return self._standby(part, inputs)
        if isinstance(part, Spare):
            return _Node(Kind.SPARE, inputs, dormancy=number_in(part, part.dormancy), running=(0,))
        if isinstance(part, PriorityGate):
            kind = Kind.PRIORITY_AND if isinstance(part, PriorityAnd) else Kind.PRIORITY_OR
            return _Node(kind, inputs, need=int(not part.inclusive))
        if isinstance(part, FunctionalDependency):
            coin, targets = number_in(part, part.probability), inputs[1:][:: self.direction]
            return _Node(Kind.DEPENDENCY, inputs[:1], coin=coin, targets=targets)
        for each, kind in _PLAIN_KINDS.items():
            if isinstance(part, each):
                return _Node(kind, inputs)
        raise UnsupportedError(f"{part._title}, a {type(part).__name__}, cannot be simulated")

    def _standby(self, group: Standby, inputs: tuple[int, ...]) -> _Node:
        node = _Node(Kind.STANDBY, inputs, dormancy=number_in(group, group.dormancy))
        node.running = tuple(range(group.active))
        if isinstance(group.switch, Part):
            node.coin = -1
            node.running += (len(inputs) - 1,)
            return node
        number_in(group, group.switch)
        node.coin = float(complement(group.switch))
        if node.coin and any(self.nodes[each].mends for each in inputs):
            raise UnsupportedError(
                f"{group._title} has a switch probability and parts that work again; "
                "make the switch a component"
            )
        if 0 < node.coin < 1 and group in restricted_parts(self.model):
            raise UnsupportedError(
                f"{group._title} has a switch probability and is in a sequence or a mutual "
                "exclusion; make the switch a component"
            )
        return node

    def _network(self, network: Network, inputs: tuple[int, ...]) -> _Node:
        def slot(position: int | None) -> int:
            return -1 if position is None else self.slots + position

        first = len(self.arcs)
        places = dict.fromkeys([network.source, network.target, *network._nodes])
        vertex = {place: first + i for i, place in enumerate(places)}
        self.vertex_input += [slot(network._nodes[place]) for place in places]
        self.arcs += [[] for _ in places]
        for u, v, position in network._links:
            self.arcs[vertex[u]].append((vertex[v], slot(position)))
            if not network.directed:
                self.arcs[vertex[v]].append((vertex[u], slot(position)))
        return _Node(Kind.NETWORK, inputs, len(places), targets=(first,))

    def program(self) -> Program:
        nodes, model = self.nodes, self.model
        gate_of = [gate for gate, node in enumerate(nodes) for _ in node.inputs]
        input_start, inputs = packed([node.inputs for node in nodes])
        uses: list[list[int]] = [[] for _ in nodes]
        for slot, node in enumerate(inputs.tolist()):
            uses[node].append(slot)
        running = np.zeros(len(inputs), np.intc)
        for start, each in zip(input_start, nodes, strict=False):
            running[[start + position for position in each.running]] = 1
        use_start, all_uses = packed(uses)
        target_start, targets = packed([node.targets for node in nodes])
        return Program(
            leaves=len(self.habits),
            top=self.index[model.top],
            crews=min(model.crews or len(nodes), len(nodes)),
            stop_when_down=model.stop_when_down,
            pacing=pacing_of(model, self.nodes_of, len(self.habits)),
            kind=indices(node.kind for node in nodes),
            need=indices(node.need for node in nodes),
            coin=_floats(node.coin for node in nodes),
            dormancy=_floats(node.dormancy for node in nodes),
            mends=indices(node.mends for node in nodes),
            quorum=indices(node.quorum for node in nodes),
            voters=indices(node.voters for node in nodes),
            input_start=input_start,
            inputs=inputs,
            use_start=use_start,
            uses=all_uses,
            target_start=target_start,
            targets=targets,
            dynamic=indices(i for i, node in enumerate(nodes) if node.kind > Kind.NETWORK),
            gate_of=indices(gate_of),
            running=running,
            vertex_input=indices(self.vertex_input),
            arc_start=starts(self.arcs),
            arc_head=indices(head for row in self.arcs for head, _ in row),
            arc_input=indices(slot for row in self.arcs for _, slot in row),
            move_start=starts(self.moves),
            move_to=indices(to for row in self.moves for to, _ in row),
            move_rate=_floats(x for row in self.moves for x in accumulate(rate for _, rate in row)),
            phase_down=indices(self.phase_down),
            **self._leaf_tables(),
        )

    def _leaf_tables(self) -> dict[str, Any]:
        leaves = self.habits.values()
        laws = {identity(law): law for each in leaves for law in (each.life, each.repair) if law}
        numbers = {key: number for number, key in enumerate(laws)}
        return {
            "laws": tabulated(list(laws.values())),
            "life": indices(numbers[identity(each.life)] for each in leaves),
            "repair": indices(numbers[identity(e.repair)] if e.repair else -1 for e in leaves),
            "duty": _floats(each.duty for each in leaves),
            "first_test": _floats(each.first_test for each in leaves),
            "interval": _floats(each.interval for each in leaves),
        }

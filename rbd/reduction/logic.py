# cython: annotation_typing=False
"""A Boolean graph of failures, kept in a normal form as it is built."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from rbd.reduction.plan import FAILED, WORKS, Gate, Parity, Vote, Wiring


def is_conjunction(gate: Gate | None) -> bool:
    return type(gate) is Vote and gate.k == len(gate.inputs)


class Logic:
    """Nodes that are variables or gates, referred to by literals as in a plan.

    Node 0 never fails, and a gate comes after its inputs. Equal gates are one node, constants are
    propagated, and "any of" is stored as the negation of "all of the negations", so that each
    rewriting rule is needed once.
    """

    def __init__(self) -> None:
        #: None for node 0 and for variables.
        self.gates: list[Gate | None] = [None]
        #: The plan's slot that each variable stands for.
        self.slots: dict[int, int] = {}
        self._known: dict[object, int] = {}

    def variable(self, source: int) -> int:
        """The literal that stands for a literal of the plan."""
        if source <= FAILED:
            return source
        literal = self._node(source >> 1, None)
        self.slots[literal >> 1] = source >> 1
        return literal ^ (source & 1)

    def all_of(self, inputs: Iterable[int]) -> int:
        distinct = dict.fromkeys(inputs)
        distinct.pop(FAILED, None)
        if WORKS in distinct or len({literal >> 1 for literal in distinct}) < len(distinct):
            return WORKS
        if len(distinct) <= 1:
            return next(iter(distinct), FAILED)
        return self._node(frozenset(distinct), Vote(tuple(distinct), len(distinct)))

    def any_of(self, inputs: Iterable[int]) -> int:
        return self.all_of([literal ^ 1 for literal in inputs]) ^ 1

    def at_least(self, k: int, inputs: Sequence[int]) -> int:
        if k == len(inputs):
            return self.all_of(inputs)
        k -= inputs.count(FAILED)
        open_inputs = [literal for literal in inputs if literal > FAILED]
        if not 0 < k <= len(open_inputs):
            return FAILED if k <= 0 else WORKS
        if k == 1:
            return self.any_of(open_inputs)
        if k == len(open_inputs):
            return self.all_of(open_inputs)
        return self._node((k, *sorted(open_inputs)), Vote(tuple(open_inputs), k))

    def exactly_one(self, first: int, second: int) -> int:
        negated = (first ^ second) & 1
        first, second = first & ~1, second & ~1
        if first == second or WORKS in (first, second):
            return first ^ second ^ negated
        gate = Parity((first, second))
        return self._node(gate, gate) ^ negated

    def like(self, gate: Gate, inputs: Sequence[int]) -> int:
        """A gate of the same kind over other inputs."""
        if isinstance(gate, Vote):
            return self.at_least(gate.k, inputs)
        if isinstance(gate, Parity):
            return self.exactly_one(*inputs)
        if max(inputs, default=WORKS) <= FAILED:
            return _settled(gate.wiring, inputs)
        gate = replace(gate, inputs=tuple(inputs))
        return self._node(gate, gate)

    def _node(self, key: object, gate: Gate | None) -> int:
        literal = self._known.setdefault(key, 2 * len(self.gates))
        if literal == 2 * len(self.gates):
            self.gates.append(gate)
        return literal


def _settled(wiring: Wiring, inputs: Sequence[int]) -> int:
    """The constant that a mesh is when all its inputs are constants."""
    down = {node for node, position in wiring.nodes if inputs[position] == FAILED}
    arcs = [
        arc
        for u, v, position, one_way in wiring.links
        if position is None or inputs[position] == WORKS
        for arc in [(u, v), (v, u)][: 2 - one_way]
    ]
    reached = {0}
    while more := {v for u, v in arcs if u in reached} - down - reached:
        reached |= more
    return WORKS if 1 in reached else FAILED


class Cone:
    """The part of a logic that one literal depends on, from one depth-first walk."""

    def __init__(self, logic: Logic, root: int) -> None:
        self.logic = logic
        self.root = root
        #: The gates by node, each after its inputs.
        self.gates: dict[int, Gate] = {}
        self.variables: list[int] = []
        #: How many inputs of gates refer to each node.
        self.uses: dict[int, int] = {}
        #: When the walk first met each node, last met it, and was done with all below it.
        self.first: dict[int, int] = {}
        self.last: dict[int, int] = {}
        self.done: dict[int, int] = {}
        self._walk()

    def _walk(self) -> None:
        gates, uses, first, last = self.logic.gates, self.uses, self.first, self.last
        clock = 0
        path: list[tuple[int, Gate]] = []
        pending = [iter((self.root,))]
        while pending:
            for literal in pending[-1]:
                if literal <= FAILED:
                    continue
                node = literal >> 1
                clock += 1
                last[node] = clock
                if node in uses:
                    uses[node] += 1
                    continue
                uses[node] = 1
                first[node] = clock
                gate = gates[node]
                if gate is not None:
                    path.append((node, gate))
                    pending.append(iter(gate.inputs))
                    break
                self.variables.append(node)
            else:
                pending.pop()
                if path:
                    node, gate = path.pop()
                    self.gates[node] = gate
                    self.done[node] = clock

    @property
    def size(self) -> int:
        return sum(self.uses.values())

    def fresh(self) -> tuple[Logic, dict[int, int]]:
        """An empty logic with this cone's variables, and the new literal of each old node."""
        logic = Logic()
        slots = self.logic.slots
        return logic, {0: WORKS} | {
            node: logic.variable(2 * slots[node]) for node in self.variables
        }


def mapped(literals: Iterable[int], new: dict[int, int]) -> list[int]:
    """The literals with each node replaced by its new literal."""
    return [new[literal >> 1] ^ (literal & 1) for literal in literals]

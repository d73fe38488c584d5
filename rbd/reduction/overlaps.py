"""Taking out the inputs that several gates of a core have in common.

The result has fewer wires, which helps the solvers, but its gates are none that a reader of the
model would know. So this is no part of the plan, and is done only for cores that prove hard.
"""

from collections import Counter, defaultdict
from dataclasses import replace
from graphlib import TopologicalSorter
from heapq import heappop, heappush

from rbd.reduction.logic import Cone, Logic, is_conjunction, mapped
from rbd.reduction.plan import Core, Gate, Vote

# The search stops after this many comparisons.
_MOST_COMPARISONS = 3_000_000


def without_overlaps(core: Core) -> Core:
    """An equal core over the same inputs."""
    logic = Logic()
    new = {slot: logic.variable(2 * slot) for slot in range(len(core.inputs) + 1)}
    for gate in core.gates:
        new[len(new)] = logic.like(gate, mapped(gate.inputs, new))
    cone = Cone(logic, new[len(new) - 1])
    if len(cone.variables) < len(core.inputs) or not cone.gates:
        return core
    sets = {node: set(gate.inputs) for node, gate in cone.gates.items() if is_conjunction(gate)}
    _Overlaps(sets, len(logic.gates)).take_out()
    changed = cone.gates | {node: Vote(tuple(sorted(x)), len(x)) for node, x in sets.items()}
    below = {node: [literal >> 1 for literal in gate.inputs] for node, gate in changed.items()}
    new = {slot: 2 * slot for slot in range(len(core.inputs) + 1)}
    gates: list[Gate] = []
    for node in TopologicalSorter(below).static_order():
        if node in changed:
            gates.append(replace(changed[node], inputs=tuple(mapped(changed[node].inputs, new))))
            new[node] = 2 * len(new)
    return Core(core.inputs, (*gates, Vote(tuple(mapped([cone.root], new)), 1)))


class _Overlaps:
    """Gives inputs that several gates share a gate of their own, the largest saving first.

    Where m gates share n inputs, m + n wires replace m·n.
    """

    def __init__(self, gates: dict[int, set[int]], unused: int) -> None:
        self._gates, self._unused = gates, unused
        self._users: defaultdict[int, set[int]] = defaultdict(set)
        for node, inputs in gates.items():
            for literal in inputs:
                self._users[literal].add(node)
        self._queue: list[tuple[int, tuple[int, ...]]] = []
        self._queued: set[tuple[int, ...]] = set()
        self._comparisons = 0

    def take_out(self) -> None:
        for node in self._gates:
            self._propose(node)
        while self._queue:
            promised, common = heappop(self._queue)
            self._queued.remove(common)
            saving, users = self._saving(common)
            if saving >= -promised:
                self._replace(set(common), users)
            else:
                self._offer(common)

    def _propose(self, node: int) -> None:
        inputs = self._gates[node]
        self._comparisons += sum([len(self._users[literal]) for literal in inputs])
        if self._comparisons < _MOST_COMPARISONS:
            shared = Counter([other for literal in inputs for other in self._users[literal]])
            for other, count in shared.items():
                if count > 1 and other != node:
                    self._comparisons += 10 * count
                    self._offer(tuple(sorted(inputs & self._gates[other])))

    def _offer(self, common: tuple[int, ...]) -> None:
        if common not in self._queued and (saving := self._saving(common)[0]) > 0:
            self._queued.add(common)
            heappush(self._queue, (-saving, common))

    def _saving(self, common: tuple[int, ...]) -> tuple[int, set[int]]:
        users = set.intersection(*[self._users[literal] for literal in common])
        exists = any(len(self._gates[node]) == len(common) for node in users)
        return (len(users) - 1) * (len(common) - 1) - 1 + 2 * exists * (len(users) > 1), users

    def _replace(self, common: set[int], users: set[int]) -> None:
        owner = next((node for node in users if self._gates[node] == common), self._unused)
        self._unused += 1
        self._gates[owner] = common
        users.discard(owner)
        for literal in common:
            self._users[literal] -= users
            self._users[literal].add(owner)
        for node in users:
            self._gates[node] = self._gates[node] - common | {2 * owner}
        self._users[2 * owner] |= users
        for node in (owner, *users):
            self._propose(node)

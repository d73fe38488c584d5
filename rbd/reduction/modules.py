# cython: annotation_typing=False
"""Finding modules: gates whose inputs, at any depth, nothing outside the gate uses."""

from rbd.reduction.logic import Cone
from rbd.reduction.plan import FAILED


class Modules:
    """The linear-time test of Dutuit and Rauzy (1996).

    A gate is a module if a depth-first walk meets everything below it only between entering it
    and leaving it.
    """

    def __init__(self, cone: Cone) -> None:
        self._cone = cone
        #: The first and the last time that the walk met a node or anything below it.
        self._earliest = earliest = dict(cone.first)
        self._latest = latest = dict(cone.last)
        self.gates: set[int] = set()
        for node, gate in cone.gates.items():
            below = [literal >> 1 for literal in gate.inputs if literal > FAILED]
            start = min([earliest[each] for each in below], default=earliest[node] + 1)
            end = max([latest[each] for each in below], default=0)
            if self._encloses(node, start, end):
                self.gates.add(node)
            earliest[node] = min(earliest[node], start)
            latest[node] = max(latest[node], end)

    def _encloses(self, node: int, start: int, end: int) -> bool:
        return self._cone.first[node] < start and end <= self._cone.done[node]

    def closed_groups(self, node: int) -> list[list[int]]:
        """Groups of a gate's inputs that share nothing with the rest of the graph."""
        runs: list[tuple[int, list[int]]] = []
        ends: list[int] = []
        inputs = self._cone.gates[node].inputs
        for literal in sorted(inputs, key=lambda each: self._earliest[each >> 1]):
            start, end = self._earliest[literal >> 1], self._latest[literal >> 1]
            if runs and start <= ends[-1]:
                runs[-1][1].append(literal)
                ends[-1] = max(ends[-1], end)
            else:
                runs.append((start, [literal]))
                ends.append(end)
        return [
            members
            for (start, members), end in zip(runs, ends, strict=True)
            if self._encloses(node, start, end)
        ]


def independent_inputs(cone: Cone) -> list[list[int]]:
    """The root gate's inputs, in the finest groups that share nothing with each other."""
    leader = {node: node for node in cone.uses}

    def find(node: int) -> int:
        while leader[node] != node:
            leader[node] = leader[leader[node]]
            node = leader[node]
        return node

    *inner, (_, top) = cone.gates.items()
    for node, gate in inner:
        for literal in gate.inputs:
            if literal > FAILED:
                leader[find(literal >> 1)] = node
    groups: dict[int, list[int]] = {}
    for literal in top.inputs:
        groups.setdefault(find(literal >> 1), []).append(literal)
    return list(groups.values())

"""Reducing a network with networkx, down to the meshes that no simple rule can fold.

Every rule is an identity of Boolean logic, so it holds even where links share parts.
"""

import warnings
from collections import defaultdict
from typing import Any, NamedTuple

import networkx as nx

from rbd.errors import ModelWarning, listed, quoted
from rbd.model.network import Network
from rbd.model.part import Part
from rbd.reduction.logic import Logic
from rbd.reduction.plan import FAILED, WORKS, Mesh, Wiring


def reduce_network(
    network: Network, literals: dict[Part, int], logic: Logic, dead_ends: list[str]
) -> int:
    """The literal of the network's failure. What is on no path is told of in `dead_ends`."""
    reducer = _Reducer(network, literals, logic)
    if not nx.has_path(reducer.graph, reducer.source, reducer.target):
        warnings.warn(
            f"{network._title} never works: no route leads from {quoted(network.source)} to "
            f"{quoted(network.target)}" + " along the directions of its links" * network.directed,
            ModelWarning,
            stacklevel=2,
        )
        return FAILED
    result = reducer.result()
    useless = [part for part in network.parts if literals[part] not in reducer.used]
    if useless:
        names = listed(part.name or part._title for part in useless)
        dead_ends.append(
            f"{names} cannot help to connect {quoted(network.source)} with "
            f"{quoted(network.target)} in {network._title}"
        )
    return result


class _Run(NamedTuple):
    """Literals in series or in parallel. It stays open so that a chain becomes one step."""

    in_series: bool
    literals: list[int]


class _Reducer:
    """A simple graph whose links and nodes each carry a `run`; an empty series is perfect."""

    def __init__(self, network: Network, literals: dict[Part, int], logic: Logic) -> None:
        self.logic = logic
        self.directed = network.directed
        self.used: set[int] = set()
        self.graph = nx.DiGraph() if self.directed else nx.Graph()

        def run(part: Part | None) -> _Run:
            return _Run(True, [] if part is None else [literals[part]])

        number = self._numbered(network)
        self.source, self.target = number[network.source], number[network.target]
        for node, part in network.nodes.items():
            self.graph.add_node(number[node], run=run(part))
        for u, v, part in network.links:
            self._connect(number[u], number[v], run(part))

    @staticmethod
    def _numbered(network: Network) -> dict[Any, int]:
        """A number for each node; perfect nodes that are wired together both ways share one."""
        wires = nx.DiGraph() if network.directed else nx.Graph()
        nodes = network.nodes
        wires.add_nodes_from(nodes)
        wires.add_edges_from(
            (u, v) for u, v, part in network.links if not (part or nodes[u] or nodes[v])
        )
        find = nx.strongly_connected_components if network.directed else nx.connected_components
        return {node: index for index, same in enumerate(find(wires)) for node in same}

    def result(self) -> int:
        if self.source == self.target:
            return WORKS
        while True:
            size = len(self.graph), self.graph.number_of_edges()
            self._drop_dead_ends()
            self._fold_chains()
            self._fold_twins()
            if size == (len(self.graph), self.graph.number_of_edges()):
                break
        # What is left is a chain of biconnected blocks, joined at nodes that every path passes.
        plain = nx.Graph(self.graph.edges)
        route = {
            node: i for i, node in enumerate(nx.shortest_path(plain, self.source, self.target))
        }
        joints = sorted({self.source, self.target, *nx.articulation_points(plain)})
        stages = [self._closed(self.graph.nodes[node]["run"]) for node in joints]
        for block in nx.biconnected_components(plain):
            on_route = sorted((node for node in block if node in route), key=route.__getitem__)
            start, end = on_route[0], on_route[-1]
            inner = nx.connected_components(plain.subgraph(block - {start, end}))
            branches = [self._mesh(start, end, nodes) for nodes in inner]
            if self.graph.has_edge(start, end):
                branches.append(self._closed(self.graph.edges[start, end]["run"]))
            stages.append(self.logic.all_of(branches))
        return self.logic.any_of(stages)

    def _closed(self, run: _Run) -> int:
        self.used.update(run.literals)
        return self._literal(run)

    def _literal(self, run: _Run) -> int:
        return (self.logic.any_of if run.in_series else self.logic.all_of)(sorted(run.literals))

    def _join(self, in_series: bool, *runs: _Run) -> _Run:
        if not in_series and not all(run.literals for run in runs):
            return _Run(True, [])
        fallible = [run for run in runs if run.literals]
        if len(fallible) == 1:
            return fallible[0]
        lists = [
            run.literals
            if run.in_series == in_series or len(run.literals) == 1
            else [self._closed(run)]
            for run in fallible
        ]
        lists.sort(key=len)
        longest = lists.pop() if lists else []
        for each in lists:
            longest.extend(each)
        return _Run(in_series, longest)

    def _connect(self, u: int, v: int, run: _Run) -> None:
        if u == v or (self.directed and (v == self.source or u == self.target)):
            return
        if self.graph.has_edge(u, v):
            run = self._join(False, self.graph.edges[u, v]["run"], run)
        self.graph.add_edge(u, v, run=run)

    def _drop_dead_ends(self) -> None:
        """A link is on a path only if a cycle passes it and an imagined source–target link."""
        graph, ends = self.graph, {self.source, self.target}
        if self.directed:
            between = nx.descendants(graph, self.source) & nx.ancestors(graph, self.target)
            graph.remove_nodes_from(set(graph) - between - ends)
        closed = nx.Graph([*graph.edges, (self.source, self.target)])
        useful = next(block for block in nx.biconnected_components(closed) if ends <= block)
        graph.remove_nodes_from(set(graph) - useful)

    def _sides(self, node: int) -> tuple[Any, Any]:
        """The links into the node and out of it, by neighbour."""
        graph = self.graph
        return (graph.pred[node], graph.succ[node]) if self.directed else (graph[node], graph[node])

    def _fold_chains(self) -> None:
        graph = self.graph
        pending = list(graph)
        while pending:
            node = pending.pop()
            if node not in graph or node in (self.source, self.target):
                continue
            before, after = self._sides(node)
            if self.directed and len(before) == len(after) == 1:
                (u,), (v,) = before, after
            elif not self.directed and len(before) == 2:
                u, v = before
            else:
                continue
            run = self._join(True, before[u]["run"], graph.nodes[node]["run"], after[v]["run"])
            graph.remove_node(node)
            self._connect(u, v, run)
            pending += [u, v]

    def _fold_twins(self) -> None:
        """Nodes that are wired to the same neighbours are in parallel."""
        twins = defaultdict(list)
        for node in self.graph:
            sides = self._sides(node)
            wired = not any(link["run"].literals for side in sides for link in side.values())
            if wired and node not in (self.source, self.target):
                twins[tuple(map(frozenset, sides))].append(node)
        for first, *others in twins.values():
            runs = [self.graph.nodes[node]["run"] for node in (first, *others)]
            self.graph.nodes[first]["run"] = self._join(False, *runs)
            self.graph.remove_nodes_from(others)

    def _mesh(self, start: int, end: int, inner: set[int]) -> int:
        number = {node: index for index, node in enumerate([start, end, *sorted(inner)])}
        inputs: list[int] = []

        def position(run: _Run) -> int | None:
            if (literal := self._closed(run)) == WORKS:
                return None
            inputs.append(literal)
            return len(inputs) - 1

        ends = list(self.graph.edges(sorted(inner)))
        if self.directed:
            ends += [(start, node) for node in sorted(inner) if self.graph.has_edge(start, node)]
        links = tuple(
            (number[u], number[v], position(self.graph.edges[u, v]["run"]), self.directed)
            for u, v in ends
            if not (self.directed and v == start)
        )
        places = [(number[node], position(self.graph.nodes[node]["run"])) for node in sorted(inner)]
        nodes = tuple((node, place) for node, place in places if place is not None)
        return self.logic.like(Mesh((), Wiring(links, nodes)), inputs)

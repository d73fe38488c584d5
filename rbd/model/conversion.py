"""A model in other terms: as a fault tree, or as a graph."""

import heapq
from collections.abc import Hashable, Iterable
from itertools import combinations, count, product
from typing import Any, TypeAlias

from rbd.budget import checkpoint
from rbd.errors import LimitError
from rbd.model.blocks import KofN, Parallel, Series, Voter
from rbd.model.gates import And, AtLeast, Or
from rbd.model.house import HouseEvent
from rbd.model.lowering import changed, without_capacities
from rbd.model.model import Model
from rbd.model.network import Network
from rbd.model.part import Part, walk

MOST_GATES = 1_000_000
#: The event that a connection is lost, or None for one that never is.
Loss: TypeAlias = Part | None


def to_fault_tree(model: Model) -> Model:
    """The model with its static blocks and networks as gates. Dynamic parts stay as they are."""
    # A part on no path of a network can still occupy a crew or claim a spare.
    keep_all = model.crews is not None or any(part._dynamic for part in model.parts)
    constants = (name for n in count(1) if (name := f"constant_{n}") not in model.named)

    def gate(part: Part) -> Part:
        naming: dict[str, Any] = {"name": part.name, "label": part.label}
        if isinstance(part, Series):
            return Or(*part.parts, **naming)
        if isinstance(part, Parallel):
            return And(*part.parts, **naming)
        if isinstance(part, KofN):
            return AtLeast(len(part.parts) - part.k + 1, *part.parts, **naming)
        if isinstance(part, Voter):
            k = len(part.channels) - part.k + 1
            if part.voter is None:
                return AtLeast(k, *part.channels, **naming)
            return Or(AtLeast(k, *part.channels), part.voter, **naming)
        if not isinstance(part, Network):
            return part
        loss = _loss(part)
        if isinstance(loss, bool):
            loss = HouseEvent(next(constants), loss)
        if keep_all and (idle := set(part.parts) - set(walk([loss], set(part.parts)))):
            return Or(loss, And(loss, *(each for each in part.parts if each in idle)), **naming)
        if loss in part.parts or isinstance(loss, HouseEvent):
            return Or(loss, **naming)
        return loss._with(**naming)

    return changed(without_capacities(model), gate)


def _loss(network: Network) -> Part | bool:
    """The event that no path works, or whether that is so in every state.

    Nodes are eliminated one by one, as in Gaussian elimination: each pair of neighbours gains the
    route through the node. The gates grow with the square of the network's width, not with the
    number of its paths.
    """
    nodes, ends = network.nodes, (network.source, network.target)
    after: dict[Hashable, dict[Hashable, Loss]] = {node: {} for node in nodes}
    before = {node: dict[Hashable, Loss]() for node in nodes} if network.directed else after

    def connect(u: Hashable, v: Hashable, loss: Loss) -> None:
        if u != v:
            if v in after[u]:
                loss = loss and after[u][v] and _joined(And, [after[u][v], loss])
            after[u][v] = before[v][u] = loss

    def cost(node: Hashable) -> int:
        return len(before[node]) * len(after[node])

    for link in network.links:
        connect(*link)
    rank = {node: index for index, node in enumerate(nodes) if node not in ends}
    queue = sorted((cost(node), index, node) for node, index in rank.items())
    gates = 0
    while queue:
        priority, _, node = heapq.heappop(queue)
        if node not in after or priority != cost(node):
            continue
        checkpoint("writing a network as gates", 1 - len(after) / len(nodes))
        if (gates := gates + priority) > MOST_GATES:
            raise LimitError(
                f"{network._title} needs more than {MOST_GATES:,} gates as a fault tree; "
                "keep it as a network"
            )
        entries, exits = before[node], after[node]
        pairs = product(entries, exits) if network.directed else combinations(exits, 2)
        for u, v in pairs:
            connect(u, v, _joined(Or, [entries[u], nodes[node], exits[v]]))
        for table in (before, after):
            table.pop(node, None)
        for neighbour in entries | exits:
            before[neighbour].pop(node, None)
            after[neighbour].pop(node, None)
            if neighbour in rank:
                heapq.heappush(queue, (cost(neighbour), rank[neighbour], neighbour))
    source, target = ends
    if target not in after[source]:
        return True
    return _joined(Or, [nodes[source], after[source][target], nodes[target]]) or False


def _joined(gate: type[And | Or], losses: Iterable[Loss]) -> Loss:
    inputs = list(dict.fromkeys(each for each in losses if each is not None))
    return gate(*inputs) if len(inputs) > 1 else next(iter(inputs), None)


def to_networkx(model: Model) -> Any:
    """A `DiGraph` with an edge from each block, gate or rule to each of its parts.

    Nodes are names, made up for parts without one, and carry `part` and `kind`. Edges carry the
    `position` of the input, and the graph the name of its `top`.
    """
    import networkx

    graph = networkx.DiGraph(name=model.name or "")
    numbers = count(1)
    names: dict[Part, str] = {}
    for part in (*model.parts, *model.rules):
        kind = type(part).__name__
        made_up = (name for n in numbers if (name := f"{kind}_{n}") not in model.named)
        names[part] = name = part.name or next(made_up)
        graph.add_node(name, part=part, kind=kind)
        for position, each in enumerate(part.parts):
            graph.add_edge(name, names[each], position=position)
    graph.graph["top"] = names[model.top]
    return graph

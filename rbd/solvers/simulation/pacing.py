"""Which speeds of ageing can change, and on what they depend.

Parts whose speeds are worked out together form a zone, such as a standby group with all that is
inside it. An event then costs only the zones that it touches, however large the plant is.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from rbd.laws.chance import Array
from rbd.model.blocks import Standby
from rbd.model.dynamic import Spare
from rbd.model.model import Model
from rbd.model.part import Part, walk
from rbd.model.rules import LoadRule
from rbd.solvers.simulation.leaves import number_in, restricted_parts
from rbd.solvers.simulation.rows import Indices, indices, packed, starts


class Pacing(NamedTuple):
    #: The nodes of each zone, every gate before its inputs.
    zone_start: Indices
    zone_nodes: Indices
    #: By node: the zones on which its state bears, and whether it runs whatever happens.
    steer_start: Indices
    steers: Indices
    always: Indices
    #: Whether it is a plain gate outside the tree, which wakes nothing.
    watches: Indices
    #: By leaf: whether a rule may bar its failure, and its loads.
    restricted: Indices
    load_start: Indices
    #: By load: the factor, and the nodes that must be down and up for it, or -1.
    factor: Array
    while_failed: Indices
    while_working: Indices

    def products(self, factors: Array) -> Array:
        """By leaf, the product of a number for each of its loads."""
        products = np.ones(len(self.restricted))
        np.multiply.at(products, np.arange(len(products)).repeat(np.diff(self.load_start)), factors)
        return products


def pacing_of(model: Model, nodes_of: Mapping[Part, range], leaves: int) -> Pacing:
    """`nodes_of` gives the nodes that stand for each part, the last of which has its state."""
    count = max(nodes.stop for nodes in nodes_of.values())

    def node(part: Part | None) -> int:
        return -1 if part is None else nodes_of[part][-1]

    loads: list[list[LoadRule]] = [[] for _ in range(leaves)]
    for rule in (each for each in model.rules if isinstance(each, LoadRule)):
        for leaf in map(node, walk([rule.part])):
            if leaf < leaves:
                loads[leaf].append(rule)
    restricted = restricted_parts(model)
    alone = [
        part
        for part in nodes_of
        if node(part) < leaves and (model.stop_when_down or loads[node(part)])
    ]
    zones = [
        sorted((each for part in zone for each in nodes_of[part]), reverse=True)
        for zone in _zones(model, restricted, alone)
    ]
    steers: list[dict[int, None]] = [{} for _ in range(count)]
    for zone, members in enumerate(zones):
        rules = [rule for leaf in members if leaf < leaves for rule in loads[leaf]]
        watched = [part for rule in rules for part in (rule.while_failed, rule.while_working)]
        watched.append(model.top if model.stop_when_down else None)
        for each in (*members, *map(node, filter(None, watched))):
            steers[each][zone] = None
    outside = set(model.parts).difference(walk([model.top]))
    always = {each for part in _always_running(model, outside) for each in nodes_of[part]}
    watching = (part for part in outside if not isinstance(part, Standby | Spare))
    watches = {each for part in watching for each in nodes_of[part]}
    rules = [rule for each in loads for rule in each]
    barrable = set(map(node, restricted))
    return Pacing(
        *packed(zones),
        *packed([list(each) for each in steers]),
        indices(each in always for each in range(count)),
        indices(each in watches for each in range(count)),
        indices(leaf in barrable for leaf in range(leaves)),
        starts(loads),
        np.array([number_in(rule, rule.factor) for rule in rules], float),
        indices(node(rule.while_failed) for rule in rules),
        indices(node(rule.while_working) for rule in rules),
    )


def _zones(model: Model, restricted: list[Part], alone: list[Part]) -> list[list[Part]]:
    groups = [part for part in model.parts if isinstance(part, Standby | Spare)]
    neighbours: dict[Part, list[Part]] = {part: [] for part in (*walk(groups), *restricted, *alone)}
    pairs = [(part, each) for part in neighbours for each in part.parts]
    for one, other in (*pairs, *((restricted[0], each) for each in restricted)):
        neighbours[one].append(other)
        neighbours[other].append(one)
    zones: list[list[Part]] = []
    seen: set[Part] = set()
    for first in (part for part in neighbours if part not in seen):
        zones.append([first])
        seen.add(first)
        for part in zones[-1]:
            fresh = [each for each in dict.fromkeys(neighbours[part]) if each not in seen]
            seen.update(fresh)
            zones[-1] += fresh
    return zones


def _always_running(model: Model, outside: set[Part]) -> list[Part]:
    """From the top down to the standby groups, and what is `outside` the tree and all groups."""
    groups = {part for part in model.parts if isinstance(part, Standby | Spare)}
    held = walk(each for group in groups for each in group.parts)
    return [*walk([model.top], groups), *outside.difference(held)]

"""Variable orders. No one rule is good for every tree, so several are raced."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

import numpy as np

from rbd.reduction.plan import Core
from rbd.solvers.diagram import Diagram


def orders(core: Core, meshes: dict[int, Diagram]) -> Iterator[list[int]]:
    """Distinct orders of the core's input positions, the most promising first."""
    first = len(core.inputs) + 1
    below: list[Sequence[int]] = [()] * first
    weight = [1.0] * first
    for slot, gate in enumerate(core.gates, first):
        slots = [literal >> 1 for literal in gate.inputs]
        below.append([slots[each] for each in meshes[slot].order] if slot in meshes else slots)
        weight.append(sum([weight[each] for each in slots]))
    uses = Counter(each for slots in below for each in slots)
    rules: list[Callable[[int], Any]] = [
        lambda slot: (weight[slot], -uses[slot]),
        lambda slot: (-weight[slot], -uses[slot]),
        lambda slot: (-uses[slot], weight[slot]),
        lambda slot: 0,
    ]
    lightest = _depth_first(below, first, rules[0], meshes)
    yield lightest
    seen = [lightest]
    relaxed = lightest if meshes else _relaxed(below, first, lightest)
    others = (_depth_first(below, first, rule, meshes) for rule in rules[1:])
    for order in chain([relaxed], islice(others, 1), [] if meshes else [relaxed[::-1]], others):
        if order not in seen:
            seen.append(order)
            yield order


def _relaxed(below: list[Sequence[int]], first: int, order: list[int]) -> list[int]:
    """Pull each node, again and again, to the centre of its gates (FORCE; Aloul et al., 2003)."""
    places = [0.0] * first
    for place, position in enumerate(order):
        places[position + 1] = place
    for slots in below[first:]:
        places.append(sum([places[each] for each in slots]) / len(slots))
    pins = [
        (index, x) for index, slots in enumerate(below[first:]) for x in (*slots, first + index)
    ]
    gates, nodes = np.array(pins).T
    sizes, degrees = np.bincount(gates), np.maximum(1, np.bincount(nodes))
    ranks = np.array(places)
    for _ in range(30):
        centres = np.bincount(gates, ranks[nodes]) / sizes
        ranks = np.argsort(np.argsort(np.bincount(nodes, centres[gates]) / degrees, kind="stable"))
    return np.argsort(ranks[1:first]).tolist()


def _depth_first(
    below: list[Sequence[int]], first: int, rule: Callable[[int], Any], fixed: dict[int, Diagram]
) -> list[int]:
    order = []
    seen = {0}
    pending = [len(below) - 1]
    while pending:
        slot = pending.pop()
        if slot in seen:
            continue
        seen.add(slot)
        if slot < first:
            order.append(slot - 1)
        else:
            inputs = below[slot] if slot in fixed else sorted(below[slot], key=rule)
            pending.extend(reversed(inputs))
    return order

"""How many states a chain has at least, found without listing them."""

import math
from collections import Counter
from collections.abc import Callable, Hashable
from typing import TypeAlias

from rbd.budget import checkpoint
from rbd.laws.fixed import Fixed
from rbd.model.chain import MarkovChain
from rbd.model.component import Component
from rbd.model.gates import failures_needed
from rbd.model.part import Part, walk
from rbd.solvers.repair.layout import Layout, has_perfect_switch

#: States with more components down than this are not counted.
_MOST_DOWN = 40
_MOST_TRIALS = 150

Kind: TypeAlias = Callable[[Component], Hashable]


def least_states(
    layout: Layout,
    mortal: list[Component],
    kind: Kind,
    survives: Callable[[list[Component]], bool] | None,
    limit: int,
) -> int:
    """The states in which only components are down that can fail whatever else has happened.

    `mortal` have a way to fail in time, and those of one `kind` may be merged. `survives` says
    if the system works without some of them, and is None where the chain goes on regardless.
    A count that cannot pass the `limit` is not worked out.
    """
    model = layout.model
    if layout.dependencies or layout.negated:
        return 1
    resting = set(walk(rule.part for rule in layout.loads if rule.factor == 0))
    # With a crew for each, all the units of a gate can fail in turn, and any of them come back.
    restless = {c for c in mortal if c.repair and not (survives or layout.crews)} - resting
    for gate in layout.gates:
        if not (has_perfect_switch(gate) and restless.issuperset(gate.parts)):
            resting.update(walk([gate]))
    # What has failed for good may be forgotten with its block, and takes no place in a queue.
    kept = set() if layout.crews or survives is None else set(model.top.parts)
    free = [c for c in mortal if c not in resting and (c.repair is not None or c in kept)]
    if survives is None:
        return _count(free, kind, layout.crews, len(free))
    if _count(free, kind, layout.crews, len(free)) <= limit:
        return 1
    dispensable: list[Component] = []
    for each in sorted(free, key=lambda each: len(layout.holders[each]))[:_MOST_TRIALS]:
        checkpoint("counting the states of a Markov chain")
        if len(dispensable) < _MOST_DOWN and survives([*dispensable, each]):
            dispensable.append(each)
    return max(
        _count(free, kind, layout.crews, _fewest_failures(layout) - 1),
        _count(dispensable, kind, layout.crews, len(dispensable)),
    )


def _count(free: list[Component], kind: Kind, crews: int | None, most: int) -> int:
    """The states with up to `most` of these components down."""
    most = max(0, min(most, _MOST_DOWN))
    # By the number that are down: which kinds they are, and the same in the order of failure.
    sets, queues = [1] + [0] * most, [1] + [0] * most
    for count in Counter(map(kind, free)).values():
        for down in range(most, 0, -1):
            own = range(1, min(count, down) + 1)
            sets[down] += sum(sets[down - n] for n in own)
            queues[down] += sum(queues[down - n] * math.comb(down, n) for n in own)
    return sum(
        max(sets[down], queues[down] // math.factorial(min(down, crews or down)))
        for down in range(most + 1)
    )


def _fewest_failures(layout: Layout) -> int:
    """No fewer failed components than this bring the system down."""
    parts = walk([layout.model.top])
    is_tree = sum(len(part.parts) for part in parts) < len(parts)
    fewest: dict[Part, int] = {}
    for part in parts:
        if isinstance(part, Component):
            fewest[part] = 0 if isinstance(part.law, Fixed) else 1
        elif isinstance(part, MarkovChain):
            fewest[part] = 0
        else:
            least = sorted(fewest[each] for each in part.parts)[: failures_needed(part) or 1]
            is_apart = is_tree or not any(each.parts for each in part.parts)
            fewest[part] = sum(least) if is_apart else max(least, default=0)
    return fewest[layout.model.top]

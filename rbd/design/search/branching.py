"""The front of any coherent step, by branching and bounding over the designs of its inputs.

The inputs are ranked by importance. A design's children each upgrade one input that ranks after
all that it has upgraded, so every design comes up once. Its descendants are passed over if they
would be no use even with all that is left of the budget spent on each of those inputs at once.
"""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from rbd.design.questions import hazards
from rbd.design.search.fronts import BATCH, Effort, Front, Goal, Indices, Options, undominated
from rbd.laws.chance import Array
from rbd.reduction.plan import Plan, Step
from rbd.solvers.sensitivity import birnbaum
from rbd.solvers.structure import Structure

#: The most budgets at which a design's descendants are bounded.
_MOST_PROBES = 64
#: Batches grow until one takes about this many seconds.
_BATCH_TIME = 0.1


def alone(step: Step) -> Structure:
    """The structure of one step, whose elements are its inputs."""
    count = len(step.inputs)
    elements: list[Any] = [None] * count
    inputs = tuple(range(2, 2 * count + 2, 2))
    return Structure(Plan(elements, [replace(step, inputs=inputs)], 2 * count + 2, {}, []))


class Branching:
    """With `is_top`, only the design that answers the goal is sought, and not the whole front."""

    def __init__(
        self, structure: Structure, inputs: Sequence[Front], goal: Goal, is_top: bool
    ) -> None:
        self._structure, self._inputs = structure, tuple(inputs)
        self._goal, self._is_top = goal, is_top
        self._options = Options(inputs)
        #: The best designs so far: the option of each input, the cost and the pair.
        self._designs: Indices = np.empty((0, len(inputs)), np.intp)
        self._costs, self._pairs = np.empty(0), np.empty((0, 2))
        self._rows = 16

    def front(self, effort: Effort) -> Front:
        self._greedy(effort)
        options = self._options
        ends = np.append(options.starts[1:], len(options.costs)) - 1
        promise = self._gains(options.starts)[ends]
        movable = np.flatnonzero(ends > options.starts)
        self._order = movable[np.argsort(-promise[movable], kind="stable")]
        self._ranks = np.full(len(ends), -1)
        self._ranks[self._order] = np.arange(len(movable))
        upgrades = np.flatnonzero(options.costs > 0)
        self._upgrades = upgrades[np.argsort(self._ranks[options.owners[upgrades]], kind="stable")]

        pending = [self._children(options.starts[None], np.array([-1]))]
        while pending:
            if (batch := next(pending[-1], None)) is None:
                pending.pop()
            elif effort.is_spent():
                effort.exhaustive = False
                break
            else:
                pending.append(self._children(*self._visited(*batch)))
        return Front(self._costs, self._pairs, self._inputs, self._designs - options.starts)

    def _greedy(self, effort: Effort) -> None:
        """Good designs to start from: each time, the upgrade that gains most for its cost."""
        path = []
        chosen: Indices | None = self._options.starts
        while chosen is not None:
            effort.is_spent()
            path.append(chosen)
            chosen = self._options.best_upgrade(chosen, self._gains(chosen), self._goal.budget)
        self._record(np.array(path))

    def _gains(self, chosen: Indices) -> Array:
        """By how much each option alone would lower the unreliability of this design."""
        options = self._options
        critical = birnbaum(self._structure, options.pairs[chosen][None])[0]
        change = options.pairs - options.pairs[chosen][options.owners]
        better = np.where(options.pairs[:, 0] < 0.5, -change[:, 0], change[:, 1])
        return critical[options.owners] * better

    def _evaluate(self, designs: Indices) -> Array:
        return np.stack(self._structure.chance(self._options.pairs[designs])[::-1], axis=1)

    def _record(self, designs: Indices) -> None:
        costs = np.concatenate([self._costs, self._options.costs[designs].sum(axis=1)])
        pairs = np.concatenate([self._pairs, self._evaluate(designs)])
        kept = undominated(costs, hazards(pairs))
        self._designs = np.concatenate([self._designs, designs])[kept]
        self._costs, self._pairs = costs[kept], pairs[kept]

    def _children(self, designs: Indices, lasts: Indices) -> Iterator[tuple[Indices, Indices]]:
        """Batches of the children, each with the rank of the input that it upgraded."""
        options, upgrades = self._options, self._upgrades
        ranks = self._ranks[options.owners[upgrades]]
        size = 1 + BATCH // (1 + len(upgrades))
        for first in range(0, len(designs), size):
            some = slice(first, first + size)
            spent = options.costs[designs[some]].sum(axis=1, keepdims=True)
            fits = (ranks > lasts[some, None]) & (
                spent + options.costs[upgrades] <= self._goal.budget
            )
            parents, changes = np.nonzero(fits)
            while len(parents):
                rows = min(self._rows, len(parents))
                children, made = designs[some][parents[:rows]], upgrades[changes[:rows]]
                children[np.arange(rows), options.owners[made]] = made
                parents, changes = parents[rows:], changes[rows:]
                yield children, self._ranks[options.owners[made]]

    def _visited(self, designs: Indices, lasts: Indices) -> tuple[Indices, Indices]:
        """Record the designs, and give those whose descendants may be of use."""
        started = time.monotonic()
        self._record(designs)
        spent = self._options.costs[designs].sum(axis=1)
        cheapest = self._options.costs[self._upgrades].min()
        left = len(self._order) - 1 - lasts
        probes = self._probes()
        # With one input to go, trying its options takes no more rows than bounding them.
        useful = (left == 1) & (len(probes) > 1)
        for budget, risk in probes:
            if len(rows := np.flatnonzero(~useful & (left > 0) & (spent + cheapest <= budget))):
                hopes = self._hopes(designs[rows], lasts[rows], budget - spent[rows])
                useful[rows] = hazards(self._evaluate(hopes)) < risk
        if len(designs) == self._rows and time.monotonic() - started < _BATCH_TIME:
            self._rows = min(2 * self._rows, 1 + BATCH // len(self._inputs))
        return designs[useful], lasts[useful]

    def _probes(self) -> list[tuple[float, float]]:
        """Pairs of a budget and a hazard. A design is of use only if it beats one of them."""
        budget, most = self._goal
        risks = hazards(self._pairs)
        if self._is_top and most is None:
            return [(budget, risks[-1])]
        if self._is_top and most is not None:
            cheapest = self._costs[risks <= most].min(initial=budget)
            return [(cheapest * (1 + 1e-14), np.nextafter(most, np.inf))]
        marks = np.unique(np.linspace(0, len(risks) - 1, _MOST_PROBES).astype(np.intp))
        budgets = [*np.nextafter(self._costs[marks[1:]], 0), budget]
        return list(zip(budgets, risks[marks], strict=True))

    def _hopes(self, designs: Indices, lasts: Indices, money: Array) -> Indices:
        """The designs with each later input given the best that the money left can buy."""
        amounts, which = np.unique(money, return_inverse=True)
        best = np.array([np.searchsorted(x.costs, amounts, "right") - 1 for x in self._inputs]).T
        return np.where(self._ranks > lasts[:, None], self._options.starts + best[which], designs)

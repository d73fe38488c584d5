"""Modules that only one trigger couples, by integration over the moment of its failure.

Given that moment they are independent, so they add to the work instead of multiplying the states.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import NDArray

from rbd.budget import checkpoint
from rbd.errors import LimitError
from rbd.laws.chance import Array, Chance
from rbd.laws.law import Law
from rbd.model.component import Component
from rbd.model.gates import And
from rbd.model.model import Model
from rbd.model.part import Part, walk
from rbd.model.rules import FunctionalDependency, Rule
from rbd.reduction.groups import rules_of
from rbd.reduction.reducer import reduce
from rbd.solvers.convolution.group import GroupLaw, at_the_ends, gained
from rbd.solvers.lifetime import Lifetime, life_of
from rbd.solvers.order.branches import Branch, branch_of
from rbd.solvers.order.conditioning import unused_names
from rbd.solvers.sensitivity import birnbaum
from rbd.solvers.solution import Solution

#: Up to about this many states, one chain of the whole group is faster.
FEWEST_STATES = 5000
_MOST_TRIGGERS = 4
_ORDERS = 8, 12, 18, 27, 40, 60, 90, 135
_TOLERANCE, _NEGLIGIBLE = 1e-8, 1e-200
_TIMES_AT_ONCE = 32


def triggered_law(group: Part, rules: Sequence[Rule], title: str) -> Law | None:
    """The law of a group of exponential, Erlang and fixed components, if a trigger splits it."""
    by_trigger: dict[Part, list[FunctionalDependency]] = {}
    for rule in rules:
        if isinstance(rule, FunctionalDependency):
            by_trigger.setdefault(rule.trigger, []).append(rule)
    widest = sorted(by_trigger.values(), key=lambda its: -sum(len(x.dependents) for x in its))
    laws = (_split(group, rules, its, title) for its in widest[:_MOST_TRIGGERS])
    return next((law for law in laws if law is not None), None)


def _split(
    group: Part, rules: Sequence[Rule], its: list[FunctionalDependency], title: str
) -> Law | None:
    trigger, others = its[0].trigger, tuple(rule for rule in rules if rule not in its)
    if any(rule.probability != 1 for rule in its):
        if len(its) > 1:
            return None
        name = next(unused_names("coin", [group, *rules]))
        trigger = And(trigger, Component(name, unreliability=its[0].probability))
    inside = set(walk([trigger]))
    dependents = dict.fromkeys(each for rule in its for each in rule.dependents)
    if not inside.isdisjoint([*dependents, *walk(others)]):
        return None
    model = Model(group, rules=others)
    # Static gates may look at the trigger itself, since they ask only if it has failed by now.
    solution = Solution(model, reduce(model, ties=[[each] for each in dependents]))
    branches: dict[int, Branch] = {}
    place = None
    for index, (_, element) in enumerate(solution.plan.elements):
        acting = rules_of(element, model)
        parts = walk([element, *acting])
        if element is trigger:
            place = index
        elif not inside.isdisjoint(parts):
            return None
        elif reached := [each for each in parts if each in dependents]:
            if (branch := branch_of(element, acting, reached)) is None:
                return None
            branches[index] = branch
    if math.prod(branch.size - 1 for branch in branches.values()) <= FEWEST_STATES:
        return None
    law = life_of(trigger)
    # A failure from the start may tie with others, which the branches would not see.
    if at_the_ends(law)[0].fails.any():
        return None
    return Triggered(title, law, solution, branches, place)


class Triggered(GroupLaw):
    """`solution` is the group without the trigger's rules; `branches` are some of its elements.

    `place` is the element that is the trigger itself, if there is one.
    """

    _method = "integration over the moment of its trigger"

    def __init__(
        self,
        title: str,
        trigger: Law,
        solution: Solution,
        branches: dict[int, Branch],
        place: int | None,
    ) -> None:
        super().__init__(title, [trigger, Lifetime(solution)])
        self._trigger, self._solution = trigger, solution
        self._branches, self._place = branches, place

    def _landmarks(self) -> list[float]:
        rates = [rate for branch in self._branches.values() for rate in branch.leaving]
        stays = [1 / max(rates), 1 / min(rates)] if rates else []
        return sorted({*super()._landmarks(), *stays})

    @cached_property
    def _scales(self) -> tuple[float, float]:
        """A time in which little can happen, and one by which everything has."""
        marks = self._landmarks() or [1.0]
        longest = max(branch.size for branch in self._branches.values())
        return marks[0] / len(self._branches), marks[-1] * (2000 + 4 * longest)

    def _chance(self, times: Array) -> Chance:
        def chance(pairs: Array, _: Array) -> Array:
            return np.array(self._solution.structure.chance(pairs))

        works, fails = self._mean(chance, np.minimum(times, self._scales[1]))
        return Chance(works / (works + fails), fails / (works + fails))

    def _density(self, times: Array) -> Array:
        structure = self._solution.structure

        def density(pairs: Array, densities: Array) -> Array:
            return np.asarray((birnbaum(structure, pairs) * densities).sum(axis=1)[None])

        times = np.minimum(times, self._scales[1])
        plain = self._untriggered(times)
        just_triggered, _ = self._given(plain, times, np.zeros_like(times))
        at_once = gained(structure.chance(plain[0]), structure.chance(just_triggered))
        return np.asarray(self._mean(density, times)[0] + self._trigger._density(times) * at_once)

    def _untriggered(self, times: Array) -> tuple[Array, Array]:
        """(down, up) and the density, by time and element, while the trigger works."""
        leaves = self._solution.leaves
        pairs, densities = leaves.pairs(times).copy(), leaves.densities(times).copy()
        if self._place is not None:
            pairs[:, self._place], densities[:, self._place] = (0, 1), 0
        return pairs, densities

    def _given(
        self, plain: tuple[Array, Array], before: Array, after: Array
    ) -> tuple[Array, Array]:
        """The same at each time `before + after`, if the trigger has failed at `before`."""
        pairs, densities = (each.copy() for each in plain)
        if self._place is not None:
            pairs[:, self._place] = 1, 0
        for index, branch in self._branches.items():
            checkpoint("integrating over the moment of a trigger")
            works, fails, densities[:, index] = branch.at(before, after)
            pairs[:, index] = np.minimum(np.column_stack([fails, works]), 1)
        return pairs, densities

    def _mean(self, measure: Callable[[Array, Array], Array], times: Array) -> Array:
        """Rows of a measure of the elements, by time, averaged over the trigger's moments."""
        batches = np.array_split(times, 1 + len(times) // _TIMES_AT_ONCE)
        return np.hstack([self._settled(measure, batch) for batch in batches])

    def _settled(self, measure: Callable[[Array, Array], Array], times: Array) -> Array:
        pairs, densities = plain = self._untriggered(times)
        trigger = self._trigger._chance(times)
        spared = measure(*plain) * trigger.works
        values, open_ = np.full_like(spared, np.inf), np.arange(len(times))
        for order in _ORDERS:
            if not open_.size:
                break
            at, before, after, weights = _nodes(times[open_], self._scales[0], order)
            rows = open_[at]
            given = measure(*self._given((pairs[rows], densities[rows]), before, after))
            weights *= self._trigger._density(before)
            new = spared[:, open_] + [np.bincount(at, row * weights) for row in given]
            # Two orders would also agree if both had missed a narrow peak of the trigger's density.
            is_whole = _agree(np.bincount(at, weights).astype(float), trigger.fails[open_])
            is_open = ~(is_whole & _agree(values[:, open_], new).all(axis=0))
            values[:, open_] = new
            open_ = open_[is_open]
        if open_.size:
            raise LimitError(
                f"{self._title} cannot be integrated over the moment of its trigger; estimate the "
                'answer with simulate("unreliability", t, runs=100000, seed=1)'
            )
        return values

    def _estimated_error(self) -> float:
        return _TOLERANCE + super()._estimated_error()


def _agree(one: Array, other: Array) -> NDArray[np.bool_]:
    return np.isclose(one, other, _TOLERANCE, _NEGLIGIBLE)


def _nodes(
    times: Array, shortest: float, order: int
) -> tuple[NDArray[np.intp], Array, Array, Array]:
    """Gauss nodes up to each time: which time, how long before and after each node, its weight.

    The panels narrow toward both ends, where the fast rates of a stiff chain act.
    """
    points, weights = leggauss(order)
    counts = 1 + np.ceil(np.log(np.maximum(times / 2 / shortest, 1)) / np.log(3)).astype(int)
    at = np.repeat(np.arange(len(times)), counts)
    depths = np.concatenate([np.arange(count) for count in counts])
    ends = times[at] / 2 / 3.0**depths
    widths = ends * np.where(depths == counts[at] - 1, 1, 2 / 3)
    near = (ends[:, None] - np.outer(widths, (1 + points) / 2)).ravel()
    at = np.repeat(at, order)
    far, shares = times[at] - near, np.outer(widths, weights / 2).ravel()
    return np.tile(at, 2), np.r_[near, far], np.r_[far, near], np.tile(shares, 2)

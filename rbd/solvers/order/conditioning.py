"""Independent modules that only static gates of a group look at.

The group is solved once for each state that such modules can be in at the time asked for, so they
add to the work instead of multiplying the states of its chain. Where such a module is all that
holds the group together, as a common power supply does, each case falls apart into small groups.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import count, pairwise
from math import prod
from typing import NamedTuple

import numpy as np

from rbd.laws.chance import Array, Chance
from rbd.laws.exponential import Exponential
from rbd.laws.fixed import Fixed
from rbd.laws.law import Law
from rbd.model.gates import AtLeast, failures_needed
from rbd.model.house import HouseEvent
from rbd.model.part import Part, walk
from rbd.model.rules import Rule
from rbd.solvers.convolution.group import GroupLaw, gained
from rbd.solvers.markov.behaviour.layout import Layout

_MOST_CASES = 128


class Pocket(NamedTuple):
    """Modules of which the group sees only how many have failed."""

    modules: tuple[Part, ...]
    #: The counts at which that makes a difference, rising.
    steps: range


def conditioned(
    title: str,
    group: Part,
    rules: Sequence[Rule],
    layout: Layout,
    life: Callable[[Part], Law],
    only_shared: bool,
) -> Law | None:
    """The group's law by cases, or None where it has no such modules or too many."""
    found = _pockets(rules, layout)
    pockets = [pocket for pocket in found if len(layout.parents[pocket.modules[0]]) > 1]
    if not (only_shared or 1 < _cases(pockets) <= _MOST_CASES):
        pockets = [pocket for pocket in found if not _is_light(pocket)]
    if not 1 < _cases(pockets) <= _MOST_CASES:
        return None
    names = unused_names("case", [group, *rules])
    thresholds = [[life(AtLeast(k, *each.modules)) for k in each.steps] for each in pockets]

    def law(level: int, states: dict[Part, bool]) -> Law:
        if level == len(pockets):
            return life(_replaced(group, states, names))
        modules, steps = pockets[level]
        cases = []
        for failed in (0, *steps):
            fixed = {each: at < failed for at, each in enumerate(modules)}
            cases.append(law(level + 1, states | fixed))
        return ByCases(title, thresholds[level], cases)

    return law(0, {})


def unused_names(stem: str, parts: Sequence[Part]) -> Iterator[str]:
    """Names for made-up parts, which nothing in `parts` has."""
    taken = {part.name for part in walk(parts)}
    return (name for number in count() if (name := f"{stem} {number}") not in taken)


def _cases(pockets: list[Pocket]) -> int:
    return prod(len(pocket.steps) + 1 for pocket in pockets)


def _replaced(group: Part, states: dict[Part, bool], names: Iterator[str]) -> Part:
    """The group with a house event in each place of these modules, so that none is shared."""
    new: dict[Part, Part] = {}
    for part in walk([group], states):
        if part not in states:
            parts = tuple(
                HouseEvent(next(names), states[each]) if each in states else new[each]
                for each in part.parts
            )
            new[part] = part if parts == part.parts else part._with(parts=parts)
    return new[group]


def _pockets(rules: Sequence[Rule], layout: Layout) -> list[Pocket]:
    """The outermost independent modules that no dynamic part or rule looks at."""
    inner = dict.fromkeys(part for part in layout.parts[:-1] if part in layout.closed)
    core = set(walk(layout.parts[-1:], inner))
    bound = [part for part in core if part._dynamic and part not in inner]
    seen_in_time = set(walk([*bound, *rules]))
    pockets: list[Pocket] = []
    private: dict[Part, list[Part]] = {}
    for module in inner:
        parents = layout.parents[module]
        if module not in core or not seen_in_time.isdisjoint([*parents, module]):
            continue
        if len(parents) == 1 and failures_needed(parents[0]) is not None:
            private.setdefault(parents[0], []).append(module)
        else:
            pockets.append(Pocket((module,), range(1, 2)))
    for gate, modules in private.items():
        k, others = failures_needed(gate) or 1, len(gate.parts) - len(modules)
        pockets.append(Pocket(tuple(modules), range(max(1, k - others), min(k, len(modules)) + 1)))
    return [each for each in pockets if not all(isinstance(x, HouseEvent) for x in each.modules)]


def _is_light(pocket: Pocket) -> bool:
    """Whether a chain has no more than two states for it."""
    laws = [getattr(module, "law", None) for module in pocket.modules]
    return pocket.steps == range(1, 2) and all(isinstance(x, Exponential | Fixed) for x in laws)


class ByCases(GroupLaw):
    """`cases[j]` holds while exactly j of the `thresholds` have failed, which they do in order."""

    _method = "conditioning on independent modules"

    def __init__(self, title: str, thresholds: Sequence[Law], cases: Sequence[Law]) -> None:
        super().__init__(title, [*thresholds, *cases])
        self._thresholds, self._cases = thresholds, cases

    def _weights(self, times: Array) -> list[Array]:
        passed = [law._chance(times) for law in self._thresholds]
        between = [gained(higher, lower) for lower, higher in pairwise(passed)]
        return [passed[0].works, *between, passed[-1].fails]

    def _chance(self, times: Array) -> Chance:
        cases = np.array([law._chance(times) for law in self._cases])
        return Chance(*np.minimum(np.einsum("ct,cst->st", self._weights(times), cases), 1))

    def _density(self, times: Array) -> Array:
        within = np.array([law._density(times) for law in self._cases]) * self._weights(times)
        density: Array = within.sum(axis=0)
        chances = [law._chance(times) for law in self._cases]
        for threshold, (before, after) in zip(self._thresholds, pairwise(chances), strict=True):
            critical = gained(before, after)
            density += np.where(critical > 0, threshold._density(times), 0) * critical
        return density

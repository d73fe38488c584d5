"""The best placing of spares, and the cheapest design that meets a target."""

import math
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from types import MappingProxyType
from typing import Any

import numpy as np

from rbd.design.questions import (
    ROUNDING,
    Target,
    as_system,
    by_component,
    flag,
    hazards,
    included,
    numeric,
    one_time,
    pair_at,
    require_coherent,
    shown,
)
from rbd.design.redundancy import require_sparable, solved, with_spares
from rbd.design.search.elements import ladders_of
from rbd.design.search.fronts import Effort, Goal
from rbd.design.search.ladders import Ladder
from rbd.design.search.placement import Placement
from rbd.errors import LimitError, ModelError, ModelWarning, listed
from rbd.laws.parameters import as_fraction, non_negative, positive, whole
from rbd.markup import html_table
from rbd.model.model import Model
from rbd.model.part import Part
from rbd.reduction.plan import Plan
from rbd.render.numbers import counted
from rbd.solvers.structure import Structure
from rbd.system import System

#: Costs with more decimals than this are added up as floats.
_FINEST = 10**9
_MOST_SHOWN = 6


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """A system with spares added."""

    #: By name, for every component that could have had one.
    spares: Mapping[str, int]
    #: What the spares cost; without costs, their number.
    cost: float
    reliability: float
    unreliability: float
    #: Whether it is proven that no design is better.
    optimal: bool
    system: System

    @property
    def _verdict(self) -> str:
        return "optimal" if self.optimal else "the best found, not proven optimal"

    def __repr__(self) -> str:
        count = counted(sum(self.spares.values()), "spare")
        placed = [f"{name} {number}" for name, number in self.spares.items() if number]
        if 0 < len(placed) <= _MOST_SHOWN:
            count += f" ({', '.join(placed)})"
        reliability = shown(np.array([self.unreliability, self.reliability]))
        return f"<Design with {count}: reliability {reliability}, {self._verdict}>"

    def _repr_html_(self) -> str:
        facts = self.reliability, self.unreliability, self.cost, self._verdict
        placed = ((name, count) for name, count in self.spares.items() if count)
        summary = html_table(["Reliability", "Unreliability", "Cost", "Search"], [facts])
        return summary + html_table(["Component", "Spares"], placed)


def optimize(
    system: System | Part,
    t: float | None = None,
    *,
    spares: int | None = None,
    budget: float | None = None,
    target: Any = None,
    costs: Mapping[Any, Any] | None = None,
    cold: bool = False,
    exclude: Iterable[str | Part] = (),
    time_limit: float = 10,
) -> Design:
    """The most reliable design with up to so many `spares`, or within a `budget`; or the
    cheapest design that meets a `target`.

    A spare is a copy of one component, which serves wherever that component does. `costs` are
    those of one spare, by component. Components in `exclude` get none. After `time_limit`
    seconds the search gives up its proof, and finishes greedily.
    """
    system, time, cold = as_system(system), one_time(t), flag(cold, "cold")
    _check_question(spares, budget, target, costs)
    prices = _prices(system._model, costs, exclude)
    require_coherent(system._solution.plan, "placing spares")
    seconds = time_limit if time_limit == math.inf else positive(time_limit, "time_limit")
    before = pair_at(system, time)

    # In whole numbers of the finest unit, sums are exact: 0.1 and 0.2 fit a budget of 0.3.
    unit = math.lcm(*(price.denominator for price in prices.values()))
    unit = unit if unit <= _FINEST else 1
    effort = Effort(seconds)
    plan, ladders = ladders_of(system, time, cold, {k: float(x * unit) for k, x in prices.items()})
    placement = Placement(plan, ladders, effort)
    found: Mapping[str, int]
    if target is None:
        most = float(as_fraction(budget if spares is None else spares) * unit)
        found = placement.best(Goal(min(most * (1 + 1e-14), _ceiling(ladders)))) or {}
    elif (goal := Target.of(target)).is_met(before):
        found = {}
    else:
        _require_within_reach(plan, ladders, goal)
        found = _cheapest(placement, goal, float(min(prices.values()) * unit), _ceiling(ladders))
        if not found:
            best: Mapping[str, int] = placement.best(Goal(_ceiling(ladders))) or {}
            reached = solved(with_spares(system._model, best, cold), time)
            raise LimitError(
                f"the target {shown(np.array(goal))} cannot be reached by any design that was "
                f"tried; the best has {counted(sum(best.values()), 'spare')} and gives "
                f"{shown(reached)}"
            )

    placed = {name: found.get(name, 0) for name in prices}
    winner = System._of(with_spares(system._model, placed, cold))
    fails, works = map(float, pair_at(winner, time))
    cost = float(sum(prices[name] * count for name, count in placed.items()))
    is_proven = effort.exhaustive and effort.neglected <= ROUNDING * min(fails, works)
    return Design(MappingProxyType(placed), cost, works, fails, is_proven, winner)


def _check_question(spares: Any, budget: Any, target: Any, costs: Any) -> None:
    if sum(each is not None for each in (spares, budget, target)) != 1:
        raise ModelError("give exactly one of spares, budget and target")
    if spares is not None:
        whole(spares, "spares", least=0)
        if costs is not None:
            raise ModelError("costs play no part in placing a number of spares; give a budget")
    if budget is not None:
        non_negative(numeric(budget, "budget"), "budget")
        if costs is None:
            raise ModelError("a budget needs costs; to count each spare as 1, give spares")


def _prices(model: Model, costs: Any, exclude: Any) -> dict[str, Fraction]:
    """The cost of a spare for each component that may have one."""
    components = included(model, exclude)
    given = {each.name: 1 for each in components}
    if costs is not None:
        given = by_component(model, costs, "cost")
        if lacking := [each.name for each in components if each.name not in given]:
            warnings.warn(f"no cost is given, so no spare, for {listed(lacking)}", ModelWarning, 3)
    components = [each for each in components if each.name in given]
    if not components:
        raise ModelError("there is no component left to give a spare to")
    require_sparable(model, components, "exclude them, or ")
    return {each.name: as_fraction(given[each.name]) for each in components}


def _ceiling(ladders: list[Ladder]) -> float:
    """A budget beyond which more would buy nothing that the ladders offer."""
    return 2 * sum(ladder.ceiling for ladder in ladders)


def _require_within_reach(plan: Plan, ladders: list[Ladder], goal: Target) -> None:
    limits = np.array([ladder.limit for ladder in ladders]).reshape(1, -1, 2)
    limit = np.concatenate(Structure(plan).chance(limits)[::-1])
    if hazards(limit) >= goal.hazard * (1 - ROUNDING):
        raise goal.out_of_reach(
            f"however many spares are added, the reliability cannot pass {shown(limit)}"
        )


def _cheapest(
    placement: Placement, goal: Target, budget: float, ceiling: float
) -> Mapping[str, int]:
    """Budgets double until one is enough, so that no front is much longer than it must be."""
    while (found := placement.best(Goal(budget * (1 + 1e-14), goal.most_hazard))) is None:
        if budget >= ceiling:
            return {}
        budget *= 2
    return found

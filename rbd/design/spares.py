"""How many copies of a unit reach a target, and how many spares to keep in stock."""

import math
import warnings
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from rbd.budget import checkpoint
from rbd.design.questions import Target, as_system, flag, one_time, pair_at, real_components, shown
from rbd.design.redundancy import (
    ages,
    cold_pairs,
    cold_rate,
    copied,
    hot_pairs,
    require_copyable,
)
from rbd.errors import LimitError, ModelError, ModelWarning, UnsupportedError, listed
from rbd.laws.chance import Array
from rbd.laws.parameters import whole
from rbd.laws.renewal_sums import PoissonProcess
from rbd.markup import html_table
from rbd.measures.renewal import Renewal, _pairs, _with_more
from rbd.model.component import Component
from rbd.model.model import Model
from rbd.model.part import Part
from rbd.system import System

#: The most spares that are tried by a closed form, and by solving a model that holds them all.
_MOST, _MOST_SOLVED = 2**52, 128
_MOST_COUNTED = 20_000


class Copies(NamedTuple):
    """The fewest copies that meet a target, and what they achieve."""

    copies: int
    #: The copies beyond those that must work.
    spares: int
    reliability: float
    unreliability: float
    #: The estimated relative error of those two; 0 where they are exact.
    error: float

    def _repr_html_(self) -> str:
        return html_table(["Copies", "Spares", "Reliability", "Unreliability", "Error"], [self])


class Stock(NamedTuple):
    """The fewest spares that last a period at a confidence."""

    spares: int
    #: The chance that they are enough, and the chance that they are not.
    confidence: float
    shortage: float
    #: The expected number of failures.
    failures: float
    #: The estimated relative error of the numerical counting; 0 where there is none.
    error: float

    def _repr_html_(self) -> str:
        return html_table(
            ["Spares", "Confidence", "Shortage", "Expected failures", "Error"], [self]
        )


def copies_needed(
    unit: Any, t: float | None = None, *, target: Any, cold: bool = False, active: int = 1
) -> Copies:
    """The fewest copies of a system, part or law that meet the target, if `active` must work.

    Hot copies all run from the start. Cold ones wait, and take over through a perfect switch.
    """
    system, time, goal = as_system(unit), one_time(t), Target.of(target)
    active = whole(active, "active", least=1)
    require_copyable(system._model)
    alone = pair_at(system, time)

    @cache
    def built(spares: int) -> System:
        return System._of(copied(system._model, active + spares, cold, active))

    if closed_form := _closed_form(system, alone, time, flag(cold, "cold"), active):
        spares, pair = _fewest(closed_form, goal, _MOST)
    else:
        spares, pair = _fewest(lambda n: pair_at(built(n), time), goal, _MOST_SOLVED)
        system = built(spares)
    fails, works = map(float, pair)
    return Copies(active + spares, spares, works, fails, float(system._lifetime._error))


def _closed_form(
    system: System, alone: Array, time: float | None, cold: bool, active: int
) -> Callable[[int], Array] | None:
    """The pair for a number of spares, where no model with the copies need be solved."""
    solution = system._solution
    if solution.repairable:
        return None
    if not (cold and ages(system.top)):
        return lambda n: hot_pairs(alone, np.array(float(n)), active)
    elements = [each.part for each in solution.plan.elements]
    is_series = system._lifetime._in_series.total() == len(elements)
    if not is_series or system._model.rules or (rate := cold_rate(elements)) is None:
        return None
    return lambda n: cold_pairs(active * rate * (time or 0), np.array(float(n)))


def _fewest(evaluate: Callable[[int], Array], goal: Target, most: int) -> tuple[int, Array]:
    """The least number whose pair meets the goal, by doubling and then halving."""
    evaluate = cache(evaluate)
    short, enough = -1, 0
    while not goal.is_met(pair := evaluate(enough)):
        checkpoint("counting spares")
        if enough == most == _MOST and not pair[1]:
            raise goal.out_of_reach("the unit fails for certain, so the reliability stays 0")
        if enough == most:
            raise LimitError(
                f"the target {shown(np.array(goal))} cannot be reached with {most:,} spares, the "
                f"most that are tried here; they give {shown(pair)}"
            )
        # One by one at first, since with repair each copy too many multiplies the states.
        short, enough = enough, enough + 1 if enough < 8 else 2 * enough
    while enough - short > 1:
        middle = (short + enough) // 2
        short, enough = (short, middle) if goal.is_met(evaluate(middle)) else (middle, enough)
    return enough, evaluate(enough)


def spares_to_stock(
    parts: Any, t: float, *, confidence: Any, quantity: int = 1, poisson: bool = False
) -> Stock:
    """The fewest spares that cover every failure up to t, with at least this confidence.

    `parts` is a system or a block, for all its components, or what `Renewal` takes; `quantity`
    of them are in service. Each failed part is replaced at once, and all draw on one stock.
    `poisson` takes the count for a Poisson one of the same mean, as it is for constant rates.
    """
    time, goal = one_time(t), Target.of(confidence, "confidence")
    if time is None:
        raise ModelError("a stock is for a period; give a time")
    quantity = whole(quantity, "quantity", least=1)
    if isinstance(parts, System | Part) and not isinstance(parts, Component):
        parts = _renewed(as_system(parts)._model)
    renewal = Renewal([(part, whole(n, "a quantity") * quantity) for part, n in _pairs(parts)])
    failures = renewal.failures(time)
    constant = all(isinstance(each, PoissonProcess) for each in renewal._processes.values())
    if flag(poisson, "poisson") or constant:
        spares, pair = _fewest(lambda n: cold_pairs(failures, np.array(float(n))), goal, _MOST)
        return Stock(spares, float(pair[1]), float(pair[0]), failures, renewal.error(time))
    return _by_counting(renewal, time, failures, goal)


def _renewed(model: Model) -> list[Component]:
    """The components that wear out and are replaced."""
    if tied := [*(part for part in model.parts if part._dynamic), *model.rules]:
        raise UnsupportedError(
            f"a stock is worked out for parts that age on their own from the start, which those "
            f"of {tied[0]._title} do not; give the components that run"
        )
    components = real_components(model)
    fixed = [each for each in components if each.law and not each.law._timed]
    if len(fixed) == len(components):
        raise UnsupportedError("nothing in the model has a lifetime, so nothing is replaced")
    if fixed:
        names = listed(each.name for each in fixed)
        warnings.warn(f"left out for having a fixed probability: {names}", ModelWarning, 3)
    if any(each.repair for each in components):
        warnings.warn("repair times are left out: a replacement takes no time", ModelWarning, 3)
    return [each for each in components if not each.law or each.law._timed]


def _by_counting(renewal: Renewal, time: float, mean: float, goal: Target) -> Stock:
    """The stock from the distribution of the count, carried on until its tail is negligible."""
    most = math.ceil(mean + 6 * math.sqrt(mean)) + 8
    while most <= _MOST_COUNTED:
        chances, upper = _counts(renewal, time, most)
        if chances.sum() > 0.999 and chances[-1] <= 1e-10 * goal.fails:
            enough = np.cumsum(chances)
            shortage, worst = (np.append(np.cumsum(x[:0:-1])[::-1], 0) for x in (chances, upper))
            # The numerical error counts against the stock, never for it.
            cautious = np.stack([worst, enough], axis=1)
            spares = next(n for n, pair in enumerate(cautious) if goal.is_met(pair))
            lasts, short, feared = float(enough[spares]), float(shortage[spares]), worst[spares]
            error = float(feared / short - 1) if short else 0.0
            return Stock(spares, lasts / (lasts + short), short / (lasts + short), mean, error)
        most *= 2
    raise LimitError(
        f"about {mean:,.0f} failures are too many to count exactly; poisson approximates the stock"
    )


def _counts(renewal: Renewal, time: float, most: int) -> list[Array]:
    """The chance of 0 to `most` failures, and the same with each part's error added."""
    totals = [np.eye(1, most + 1)[0]] * 2
    for law, quantity in renewal._quantities.items():
        value, error = renewal._processes[law].counts(most, time)
        sides = zip(totals, (value, value + error), strict=True)
        totals = [_with_more(total, counts, quantity) for total, counts in sides]
    return totals

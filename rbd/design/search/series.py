"""The best choice from fronts in series: a multiple-choice knapsack over cumulative hazards.

Put a price λ on cost, and each front has a cheapest option by hazard + λ·cost. What another
option adds to that is its *regret*. A design that beats a known good one can afford only so much
regret, which rules out most options and most partial designs, whatever the shape of the gains.
"""

import math
from collections.abc import Sequence

import numpy as np

from rbd.design.questions import HOPELESS
from rbd.design.search.fronts import BATCH, Effort, Front, Goal, Indices, Options, undominated
from rbd.laws.chance import Array

_SLACK = 1e-11


def best_in_series(fronts: Sequence[Front], goal: Goal, effort: Effort) -> list[int] | None:
    """The pick from each front; None if no design within the budget is reliable enough."""
    options = Options(fronts)
    price, chosen = _priced(options, goal)
    good = _filled(options, chosen, goal)
    found = [good]
    budget, most = goal.budget, goal.hazard
    if most is None:
        most = options.hazards[good].sum()
    elif options.hazards[good].sum() <= most:
        budget = options.costs[good].sum() * (1 + 1e-14)
    scores = options.hazards + price * options.costs
    least = np.minimum.reduceat(scores, options.starts)
    allowed = (most + price * budget) * (1 + _SLACK) - least.sum()
    if allowed >= 0:
        found += _searched(options, scores - least[options.owners], allowed, goal, effort)
    costs, risks = (
        np.array([x[each].sum() for each in found]) for x in (options.costs, options.hazards)
    )
    best = _winner(costs, risks, goal)
    return None if best is None else (found[best] - options.starts).tolist()


def _winner(costs: Array, risks: Array, goal: Goal) -> int | None:
    if goal.hazard is None:
        return int(np.lexsort((costs, risks))[0]) if len(costs) else None
    fit = np.flatnonzero(risks <= goal.hazard)
    return int(fit[np.lexsort((risks[fit], costs[fit]))[0]]) if len(fit) else None


def _priced(options: Options, goal: Goal) -> tuple[float, Indices]:
    """The lowest price whose choice is within the budget and not yet past the goal; that choice."""
    numbers = np.arange(len(options.costs))

    def choice(power: float) -> Indices:
        scores = options.hazards + math.exp(power) * options.costs
        is_least = scores == np.minimum.reduceat(scores, options.starts)[options.owners]
        return np.minimum.reduceat(np.where(is_least, numbers, len(numbers)), options.starts)

    low, high = -740.0, math.log(2 * HOPELESS / options.costs[options.costs > 0].min(initial=1))
    for _ in range(48):
        chosen = choice(middle := (low + high) / 2)
        is_short = goal.hazard is None or options.hazards[chosen].sum() > goal.hazard
        if is_short and options.costs[chosen].sum() <= goal.budget:
            high = middle
        else:
            low = middle
    return math.exp(high), choice(high)


def _filled(options: Options, chosen: Indices, goal: Goal) -> Indices:
    """The choice, upgraded greedily until the budget is spent or the goal is met."""
    while goal.hazard is None or options.hazards[chosen].sum() > goal.hazard:
        gains = options.hazards[chosen][options.owners] - options.hazards
        if (upgraded := options.best_upgrade(chosen, gains, goal.budget)) is None:
            break
        chosen = upgraded
    return chosen


def _searched(
    options: Options, regrets: Array, allowed: float, goal: Goal, effort: Effort
) -> list[Indices]:
    """The best of the designs whose regret is allowed, if there is one."""
    viable = np.flatnonzero(regrets <= allowed)
    firsts = np.searchsorted(options.owners[viable], np.arange(len(options.starts)))
    chosen = viable[firsts]
    open_ones = [each for each in np.split(viable, firsts[1:]) if len(each) > 1]
    # Those whose second-best option is dearest branch least, so they go first.
    open_ones.sort(key=lambda each: -np.partition(regrets[each], 1)[1])
    values = np.stack([options.costs, options.hazards, regrets], axis=1)
    settled = np.setdiff1d(chosen, [each[0] for each in open_ones])
    states = values[settled].sum(axis=0, keepdims=True)
    reserve = np.cumsum([0, *(options.costs[each[0]] for each in open_ones[::-1])])[::-1]
    trail = []
    for choices, still_to_pay in zip(open_ones, reserve[1:], strict=True):
        new, picks = np.empty((0, 3)), np.empty((0, 2), np.intp)
        for some in np.array_split(choices, 1 + len(choices) * len(states) // BATCH):
            sums = states[:, None] + values[some]
            fits = (sums[..., 0] + still_to_pay <= goal.budget) & (sums[..., 2] <= allowed)
            old, own = np.nonzero(fits)
            new = np.concatenate([new, sums[fits]])
            picks = np.concatenate([picks, np.stack([old, some[own]], axis=1)])
            kept = effort.thinned(undominated(new[:, 0], new[:, 1]))
            new, picks = new[kept], picks[kept]
        states = new
        trail.append(picks.astype(np.int32))
    index = _winner(states[:, 0], states[:, 1], goal)
    if index is None or states[index, 0] > goal.budget:
        return []
    for step in reversed(trail):
        index, option = step[index]
        chosen[options.owners[option]] = option
    return [chosen]

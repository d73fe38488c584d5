"""Bounds from the minimal cuts and paths, found without listing them.

Each method bounds the chance that no set of a family occurs. For the cuts that is the
reliability and for the paths the unreliability, so one function serves both ends.
"""

import math
from collections.abc import Callable
from itertools import islice, takewhile
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rbd.budget import checkpoint
from rbd.errors import one_of
from rbd.laws.chance import Array, shaped_like
from rbd.measures.sets import costs_of
from rbd.solvers.solution import Solution
from rbd.solvers.zdd.disjoint import disjoint_costs
from rbd.solvers.zdd.listing import cheapest_first

# After this many factors below a half, a product has underflowed.
_HALVINGS = 1100


class Bounds(NamedTuple):
    """Floats, or arrays for an array of times."""

    lower: Any
    upper: Any


def _log_miss(cost: float) -> float:
    """log(1 − exp(−cost)): that a set of this cost does not occur."""
    if cost > math.log(2):
        return math.log1p(-math.exp(-cost))
    return math.log(-math.expm1(-cost)) if cost else -math.inf


def _as_if_independent(solution: Solution, cuts: bool, costs: Array) -> float:
    """Σ log(1 − q) over all sets, as −Σₖ Sₖ/k with Sₖ = Σ qᵏ, each one pass over the family.

    The sets with q > ½ are taken out and summed directly, so that the series converges fast.
    """
    family = solution.family(cuts)
    if family.total_cost(costs) < -math.log(_HALVINGS):
        return -math.inf
    ranked = (cost for cost, _ in cheapest_first(family, costs))
    likely = list(islice(takewhile(lambda cost: cost < math.log(2), ranked), _HALVINGS))
    if len(likely) == _HALVINGS:
        return -math.inf
    total = math.fsum(map(_log_miss, likely))
    for k in range(1, 60):
        checkpoint("summing over the minimal sets")
        rest = math.exp(-family.total_cost(k * costs)) - math.fsum(math.exp(-k * c) for c in likely)
        if rest <= -1e-17 * total:
            break
        total -= rest / k
    return total


def _likeliest(solution: Solution, cuts: bool, costs: Array) -> float:
    family = solution.family(cuts)
    return _log_miss(family.least_costs(costs)[family.root, 0])


def _disjoint(solution: Solution, cuts: bool, costs: Array) -> float:
    return math.fsum(map(_log_miss, disjoint_costs(solution.plan, solution.family(cuts), costs)))


#: The log of the chance that no set occurs, and whether that is too low rather than too high.
_METHODS: dict[str, tuple[Callable[[Solution, bool, Array], float], bool]] = {
    "esary-proschan": (_as_if_independent, True),
    "min-max": (_likeliest, False),
    "disjoint": (_disjoint, False),
}


def bounds(solution: Solution, t: ArrayLike | None, method: str, of: str) -> Bounds:
    one_of("method", method, [*_METHODS, "best"])
    one_of("of", of, ["reliability", "unreliability"])
    solution.require_bounds_hold()
    elements = solution.element_pairs(t)
    lower, upper = np.zeros(len(elements)), np.ones(len(elements))
    for name in _METHODS if method == "best" else [method]:
        estimate, too_low = _METHODS[name]
        for cuts in (True, False):
            sides = elements if cuts else elements[:, :, ::-1]
            logs = np.array([estimate(solution, cuts, costs_of(pairs)) for pairs in sides])
            direct = cuts == (of == "reliability")
            values = np.exp(logs) if direct else 0.0 - np.expm1(logs)
            if direct == too_low:
                lower = np.maximum(lower, values)
            else:
                upper = np.minimum(upper, values)
    # Where both ends are the exact value, rounding could cross them.
    return Bounds(
        shaped_like(t, np.minimum(lower, upper)), shaped_like(t, np.maximum(lower, upper))
    )

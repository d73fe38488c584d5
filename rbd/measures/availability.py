"""The chance of being up, or down, at a moment."""

import math
from typing import Any

from numpy.typing import ArrayLike

from rbd.errors import UnsupportedError
from rbd.laws.chance import Chance, as_times, shaped_like
from rbd.solvers.solution import Solution


def availability(solution: Solution, t: ArrayLike | None) -> Any:
    return shaped_like(t, _state(solution, t).works)


def unavailability(solution: Solution, t: ArrayLike | None) -> Any:
    return shaped_like(t, _state(solution, t).fails)


def _state(solution: Solution, t: ArrayLike | None) -> Chance:
    if solution.repairable:
        raise UnsupportedError("a model with repair is not supported; leave out the repair data")
    for law in set(solution.laws):
        law._require_numbers()
    return solution.chance(as_times(math.inf if t is None else t))

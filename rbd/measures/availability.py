"""The chance of being up, or down, at a moment, and how often that changes."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rbd.budget import checkpoint
from rbd.errors import UnsupportedError, listed, one_of
from rbd.laws.chance import Array, Chance, as_times, shaped_like
from rbd.model.house import HouseEvent
from rbd.model.repair import is_repaired
from rbd.solvers.lifetime import Lifetime
from rbd.solvers.solution import Solution

_STARTS = ("long-run", "new")
_END = np.array([math.inf])


def availability(solution: Solution, t: ArrayLike | None) -> Any:
    return shaped_like(t, _state(solution, t).works)


def unavailability(solution: Solution, t: ArrayLike | None) -> Any:
    return shaped_like(t, _state(solution, t).fails)


def _state(solution: Solution, t: ArrayLike | None) -> Chance:
    solution.independent.require_numbers()
    return solution.chance(_END if t is None else as_times(t))


def failure_frequency(solution: Solution, t: ArrayLike | None) -> Any:
    """Each element's failures, weighted by the chance that the element is critical."""
    from rbd.solvers.sensitivity import birnbaum

    solution.require_plain_failures("the frequency of its failures")
    times = _END if t is None else as_times(t)
    if not solution.repairable:
        return shaped_like(t, Lifetime(solution).density(times))
    solution = solution.independent
    solution.require_numbers()
    frequency = np.empty(len(times))
    for rows in solution.structure.batches(len(times)):
        critical = birnbaum(solution.structure, solution.leaves.pairs(times[rows]))
        flows = np.where(critical > 0, solution.leaves.densities(times[rows]), 0)
        frequency[rows] = (critical * flows).sum(axis=1)
    return shaped_like(t, frequency)


def mtbf(solution: Solution) -> float:
    up, _, frequency = _long_run(solution, "MTBF")
    return up / frequency if frequency else math.inf


def mttr(solution: Solution) -> float:
    _, down, frequency = _long_run(solution, "MTTR")
    if _may_stay_down(solution.independent):
        raise UnsupportedError(
            f"the system may go down for good, {_for_want_of_repair(solution)}, so it has no "
            "MTTR; give those parts a repair time"
        )
    if not frequency:
        raise UnsupportedError(
            "in the long run the system does not fail, or too rarely for floating-point numbers, "
            "so it has no MTTR"
        )
    return down / frequency


def _long_run(solution: Solution, measure: str) -> tuple[float, float, float]:
    """Availability, unavailability and frequency of a system that keeps coming back."""
    frequency = failure_frequency(solution, None)
    if not solution.repairable:
        raise UnsupportedError(
            f"nothing in the model is repaired, so it has no {measure}; give components an mttr, "
            "or ask for the MTTF"
        )
    up, down = (float(each[0]) for each in _state(solution, None))
    if not up:
        raise UnsupportedError(
            f"the system ends up down for good, {_for_want_of_repair(solution)}, so it has no "
            "MTBF or MTTR; give those parts a repair time, or ask for the MTTF"
        )
    return up, down, frequency


def _for_want_of_repair(solution: Solution) -> str:
    leaves = (part for part in solution.model.parts if not (part.parts or is_repaired(part)))
    names = [part.name for part in leaves if part.name and not isinstance(part, HouseEvent)]
    return f"with no repair of {listed(names) or 'some parts'}"


def _may_stay_down(solution: Solution) -> bool:
    from rbd.solvers.repair.laws import Availability

    pairs = solution.leaves.pairs(_END)
    for index, law in enumerate(solution.laws):
        if isinstance(law, Availability):
            # Only whether it can happen matters, so ½ stands for any chance above 0.
            pairs[0, index] = (0.5, 0.5) if law._down_for_ever() else (0, 1)
    return bool(solution.structure.chance(pairs).fails[0] > 0)


def readiness(solution: Solution, t: ArrayLike, start: str) -> Any:
    one_of("start", start, _STARTS)
    solution.require_plain_failures("its readiness")
    times = as_times(t)
    if not solution.repairable:
        raise UnsupportedError(
            "nothing in the model is repaired, so it has no readiness; give components an mttr, "
            "or ask for the reliability"
        )
    up = _state(solution, None).works
    if start == "new":
        return shaped_like(t, up * Lifetime(solution.first_failure).reliability(times))
    return shaped_like(t, _from_long_run(solution, times) if up[0] else np.zeros(len(times)))


def _from_long_run(solution: Solution, times: Array) -> Array:
    """Independent modules in series are ready each on its own."""
    from rbd.reduction.reducer import reduce
    from rbd.reduction.repair import series_modules
    from rbd.solvers.repair.elements import availability_law, title_of

    ready = np.ones(len(times))
    for module in series_modules(solution.model):
        checkpoint("finding the readiness")
        if (own := Solution(module, reduce(module))).repairable:
            ready *= availability_law(module, title_of(module.top))._readiness(times)
        else:
            ready *= own.chance(_END).works
    return ready

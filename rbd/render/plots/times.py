"""The times at which a curve is worked out: how far they reach, and where they are dense."""

import math
from collections.abc import Iterable
from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from rbd.errors import LimitError, ModelError, RbdError, UnsupportedError
from rbd.laws.chance import Array, as_times
from rbd.measures.availability import unavailability
from rbd.measures.safety import _breaks
from rbd.model.chain import MarkovChain
from rbd.solvers.lifetime import Lifetime
from rbd.solvers.solution import Solution

#: The measures that follow a system through its repairs and tests.
STATES = ("availability", "unavailability")
_POINTS = 161
# A law that is solved by fitting phases needs a new fit for each range of early times.
_FITTED_START = 1 / 32
#: Shares of the axis. A repair may settle, and a log scale cross decades, within the first step.
_EARLY = np.geomspace(1e-4, 0.05, 20)
#: Shares of a stretch between two proof tests, close together where a repair may be under way.
_IN_STRETCH = np.array([1e-9, 1e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 0.6, 1 - 1e-9])
_MOST_STRETCHES = 5000
_ROUND = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)


def given_times(t: ArrayLike) -> Array:
    """A user's end of the axis, or its points in order."""
    times = np.unique(as_times(t))
    if np.ndim(t) and len(times) < 2:
        raise ModelError("a curve needs two different times or more, or one number for their end")
    if not 0 < times[-1] < math.inf:
        raise ModelError(f"the time axis must end at a finite time above 0, not at {times[-1]:g}")
    return times


def times_up_to(end: float, solutions: Iterable[Solution], of: str) -> Array:
    """Enough times for smooth curves, with one on either side of each jump."""
    solutions = list(solutions)
    if any(map(is_fitted, solutions)):
        times = np.append(0, np.linspace(_FITTED_START * end, end, _POINTS // 2))
    else:
        times = np.union1d(np.linspace(0, end, _POINTS), _EARLY * end)
    for solution in solutions if of in STATES else ():
        solution.independent.require_numbers()
        edges = _breaks(solution, end)
        if len(edges) > _MOST_STRETCHES:
            raise LimitError(
                f"the {len(edges) - 2:,} jumps at proof tests up to {end:g} cannot be told apart "
                "in a plot; give a shorter time"
            )
        if has_tests(solution):
            # The ends and the edges themselves could fall on either side of a jump.
            times = times[(times < end) & ~np.isin(times, edges[1:])]
            times = np.union1d(times, edges[:-1, None] + np.outer(np.diff(edges), _IN_STRETCH))
    return times


def has_tests(solution: Solution) -> bool:
    """Whether a law brings its own tests or repair."""
    return solution._restored is not None


def is_fitted(solution: Solution) -> bool:
    try:
        return solution.first_failure.whole_life is not solution.first_failure
    except RbdError:
        # Each curve meets this for itself, and tells of it.
        return False


def suitable_end(solution: Solution, of: str) -> float:
    """Twice the mission time, or else the whole life; with repair, until the state has settled."""
    mission = solution.model.mission_time
    if of in STATES and not solution.stays_down:
        solution.independent.require_numbers()
        if mission and has_tests(solution):
            # A second mission would only repeat the teeth of the first.
            return mission
        end = 2 * mission if mission else _rounded_up(3 * longest_life(solution))
        return _settled(solution, end) if solution.repairable else end
    return 2 * mission if mission else _rounded_up(_whole_life(solution))


def longest_life(solution: Solution) -> float:
    """The longest of the typical times that the model's laws and chains have."""
    model = solution.model
    laws = {law for each in model.components for law in (each._life, each.repair) if law}
    marks = [[time for time in law._landmarks() if 0 < time < math.inf] for law in laws]
    times = [float(np.median(each)) for each in marks if each]
    for chain in (part for part in model.parts if isinstance(part, MarkovChain)):
        times += [1 / rate for *_, rate in chain.transitions if rate]
    if has_tests(solution):
        # The tests set the rhythm, however long the other parts live.
        times = [max(law._landmarks(), default=0) for law in laws if not law._monotone] or times
    if not 0 < (longest := max(times, default=0)) < math.inf:
        raise ModelError("nothing in the model suggests a length for the time axis; give a time")
    return longest


def _whole_life(solution: Solution) -> float:
    """When all but a hundredth of the failures that will ever come have come."""
    law = Lifetime(solution)
    if is_fitted(solution):
        end = 3 * law.mttf()
    else:
        first, last = law.reliability([0, math.inf])
        end = law.life(last + (first - last) / 100) if first - last > 1e-9 else math.inf
    return end if 0 < end < math.inf else 3 * longest_life(solution)


def _settled(solution: Solution, end: float) -> float:
    """A while after the unavailability has come close to its long-run value, if by `end`."""
    if is_fitted(solution):
        return end
    with suppress(UnsupportedError):
        final = unavailability(solution, None)
        times = np.geomspace(1e-9 * end, end, 64)
        moving = times[np.abs(unavailability(solution, times) - final) > 0.005 * final]
        if moving.size:
            return min(end, _rounded_up(1.5 * moving[-1]))
    return end


def _rounded_up(time: float) -> float:
    decade = 10.0 ** math.floor(math.log10(time))
    return decade * next((each for each in _ROUND if each * decade >= time), 10)

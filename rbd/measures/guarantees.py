"""An answer within a time limit: the exact one if it comes in time, or else true bounds."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rbd.budget import OutOfTime, seconds_left, within
from rbd.errors import LimitError, ModelError, one_of
from rbd.laws.chance import Array, as_times, shaped_like
from rbd.laws.parameters import checked
from rbd.measures.bounds import Bounds
from rbd.solvers.enclosure import UNKNOWN, Enclosure
from rbd.solvers.solution import Solution

_MEASURES = ("reliability", "unreliability", "availability", "unavailability")
# Bounds are widened by this share, which is more than rounding can have taken.
_ROUNDING = 1e-11


class Guarantee(NamedTuple):
    #: By time, the pairs (fails, works) of the best and the worst case.
    cases: Array
    #: Why the two differ; None where they are the exact answer.
    cause: LimitError | None

    def bounds(self, fails: bool) -> tuple[Array, Array]:
        best, worst = self.cases[:, :, int(not fails)].T
        return (best, worst) if fails else (worst, best)


def guaranteed_bounds(solution: Solution, t: ArrayLike | None, seconds: float, of: str) -> Bounds:
    one_of("of", of, _MEASURES)
    seconds = checked(seconds, "time_limit", "a number of seconds above 0", lambda x: x > 0)
    with within(seconds):
        found = guarantee(solution, t, first_failure=of.endswith("reliability"))
    return Bounds(*(shaped_like(t, each) for each in found.bounds(of.startswith("un"))))


def guarantee(solution: Solution, t: ArrayLike | None, first_failure: bool) -> Guarantee:
    """The best that can be had before the deadline.

    Most models are solved at the first, short try. Otherwise bounds come before the long try, so
    that there are some if it fails, and again after it where it gives up early.
    """
    if first_failure:
        solution = solution.first_failure
        solution.require_first_failure()
    solution = solution.independent
    solution.require_numbers()
    if t is None and solution.timed and first_failure:
        raise ModelError("the answer depends on time; give a time")
    times = as_times((np.inf if solution.timed else 0) if t is None else t)
    refiner = _Refiner(solution, times)
    for exact_share, bounds_share in ((0.1, 0.08), (0.97, 0.97)):
        try:
            with within(exact_share * seconds_left()):
                works, fails = solution.chance(times)
            return Guarantee(np.stack([np.stack([fails, works], axis=1)] * 2, axis=1), None)
        except LimitError as error:
            cause = error.with_traceback(None)
        is_hopeless = not isinstance(cause, OutOfTime)
        with within((0.97 if is_hopeless else bounds_share) * seconds_left()):
            cases = refiner.refine()
        if is_hopeless:
            break
    widened = cases * np.where(UNKNOWN, 1 + _ROUNDING, 1 - _ROUNDING)
    return Guarantee(np.minimum(widened, 1), cause)


class _Refiner:
    def __init__(self, solution: Solution, times: Array) -> None:
        self._solution, self._times = solution, times
        self._enclosures: list[Enclosure] = []
        self._effort = 32

    def refine(self) -> Array:
        """Tighten until the deadline, or until more effort would not help."""
        if not self._enclosures:
            structure = self._solution.structure
            self._enclosures = [Enclosure(structure, each) for each in self._elements()]
        while True:
            cases = np.array([each.tighten(self._effort) for each in self._enclosures])
            is_open = any(each.open for each in self._enclosures) and self._effort < 1 << 24
            if seconds_left() <= 0 or not is_open:
                return cases
            self._effort *= 3

    def _elements(self) -> Array:
        """By time, the two cases of each element. A group that is out of reach may be anything."""
        laws = self._solution.laws
        cases = np.empty((len(self._times), 2, len(laws), 2))
        cases[:] = UNKNOWN[:, None]
        for index, law in enumerate(laws):
            with suppress(LimitError), within(seconds_left() / 2):
                cases[:, :, index] = np.stack(law._chance(self._times)[::-1], axis=1)[:, None]
        return cases

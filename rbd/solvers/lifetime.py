"""The time to the first failure of a whole system, as a law."""

from collections import Counter
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from rbd.budget import checkpoint
from rbd.laws.chance import Array, Chance
from rbd.laws.law import Law
from rbd.model.component import Component
from rbd.model.model import Model
from rbd.model.part import Part
from rbd.reduction.plan import Vote
from rbd.reduction.reducer import reduce
from rbd.solvers.doubts import probing
from rbd.solvers.solution import Solution


class Lifetime(Law):
    def __init__(self, solution: Solution) -> None:
        solution = solution.first_failure
        solution.require_first_failure()
        self._solution = solution
        self._timed = solution.timed

    @cached_property
    def _laws(self) -> set[Law]:
        return set(self._solution.laws)

    def _chance(self, times: Array) -> Chance:
        return self._solution.chance(times)

    def _density(self, times: Array) -> Array:
        density = np.empty(len(times))
        for rows in self._solution.structure.batches(len(times)):
            checkpoint("finding the density", rows.start / len(times))
            density[rows] = self._shares(times[rows]).sum(axis=1)
        for index in np.flatnonzero(np.isnan(density)):
            density[index] = self._density_just_after(times[index])
        return density

    def _shares(self, times: Array) -> Array:
        """Each element's density, weighted by the chance that the element is critical."""
        from rbd.solvers.sensitivity import birnbaum

        leaves = self._solution.leaves
        critical = birnbaum(self._solution.structure, leaves.pairs(times))
        with np.errstate(invalid="ignore"):
            return critical * leaves.densities(times)

    def _density_just_after(self, time: float) -> float:
        """The limit where an infinite density meets an element that cannot be critical yet.

        Just after, such a share goes as a power of the time since: a pair of Weibull units starts
        from 0 with a shape above ½, and from infinity with one below.
        """
        steps = np.spacing(time) * np.array([0, 4, 64]) if time else np.array([0, 1e-200, 1e-100])
        at, near, far = self._shares(time + steps)
        limits = np.where(np.abs(near - far) <= 1e-4 * far, near, np.where(near > far, np.inf, 0))
        return float(np.where(np.isnan(at), limits, at).sum())

    @cached_property
    def _in_series(self) -> Counter[Law]:
        """How often each law occurs, if the system is its elements in series; else empty.

        Hazards add up there, even where the reliability underflows.
        """
        plan = self._solution.plan
        is_series = all(isinstance(step, Vote) and step.k == 1 for step in plan.steps)
        literals = [plan.top, *(literal for step in plan.steps for literal in step.inputs)]
        if not is_series or any(literal < 2 or literal & 1 for literal in literals):
            return Counter()
        slots = [literal >> 1 for literal in literals]
        return Counter(self._solution.laws[slot - 1] for slot in slots if slot < plan.first_step)

    @property
    def _only(self) -> Law | None:
        """The law of the one element that is the whole system, if there is such a one."""
        return next(iter(self._in_series)) if self._in_series.total() == 1 else None

    def _summed(self, measure: Callable[[Law], Array]) -> Array:
        return np.asarray(sum(n * measure(law) for law, n in self._in_series.items()))

    def _hazard(self, times: Array) -> Array:
        if self._in_series:
            return self._summed(lambda law: law._hazard(times))
        return super()._hazard(times)

    def _further(self, age: float, times: Array) -> Array:
        if self._in_series:
            return self._summed(lambda law: law._further(age, times))
        return super()._further(age, times)

    def _inverse(self, fails: Array, works: Array) -> Array:
        if self._only:
            return self._only._inverse(fails, works)
        with probing():
            times = super()._inverse(fails, works)
        self._chance(times[np.isfinite(times)])  # For any warning about the times that were found.
        if (last := (works == 0) & (times > 0)).any():
            times[last] = self._end()
        return times

    def _end(self) -> float:
        ends = np.array([law._end() for law in self._solution.laws])
        times = np.unique(ends)
        failed = ends <= times[:, None]
        pairs = np.stack([failed, ~failed], axis=2).astype(np.float64)
        works = self._solution.structure.chance(pairs).works
        return float(times[works == 0].min(initial=np.inf))

    def _landmarks(self) -> list[float]:
        return sorted({time for law in self._laws for time in law._landmarks()})

    def _mttf(self) -> float:
        from rbd.laws.moments import mean_life

        return self._only._mttf() if self._only else mean_life(self._smooth)

    def _require_spread(self) -> None:
        for law in self._laws:
            law._require_spread()

    def _std(self) -> float:
        from rbd.laws.moments import standard_deviation

        self._require_spread()
        return self._only._std() if self._only else standard_deviation(self._smooth)

    @property
    def _smooth(self) -> Law:
        """The same life with one curve for each fitted law, as an integral over all time needs."""
        whole = self._solution.whole_life
        return self if whole is self._solution else Lifetime(whole)

    @property
    def _error(self) -> float:  # type: ignore[override]
        return max((law._error for law in self._laws), default=0.0)

    @cached_property
    def _free(self) -> set[Any]:
        return {symbol for law in self._laws for symbol in law._symbols()}

    def _symbols(self) -> set[Any]:
        return self._free


def life_of(part: Part) -> Law:
    """The law of a part that runs from the start, is not repaired and shares nothing."""
    if isinstance(part, Component) and part._life is not None:
        return part._life
    model = Model(part)
    return Lifetime(Solution(model, reduce(model)))

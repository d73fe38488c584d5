"""The failures of parts that are replaced by new ones at once."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rbd.errors import LimitError, ModelError, UnsupportedError
from rbd.laws.chance import Array, as_times, shaped_like
from rbd.laws.dn import DN
from rbd.laws.exponential import Exponential
from rbd.laws.gamma import Gamma
from rbd.laws.law import Law
from rbd.laws.parameters import checked, complement, is_symbolic, positive, whole
from rbd.laws.renewal_lattice import LatticeProcess
from rbd.laws.renewal_sums import Estimate, PoissonProcess, Process, SummedProcess, poisson
from rbd.laws.scaled import unscaled
from rbd.measures.service_life import first_time_at
from rbd.model.component import Component
from rbd.model.part import Part

#: An answer whose estimated relative error is larger than this is refused.
_WORST = 1e-4
_MOST_FAILURES = 10_000


class Renewal:
    """Each part runs from t = 0, and each failure is followed at once by a new part.

    `parts` is a law or a component; a list of those, or of `(part, quantity)` pairs; or a mapping
    from part to quantity.
    """

    def __init__(self, parts: Any) -> None:
        self._quantities: Counter[Law] = Counter()
        for part, quantity in _pairs(parts):
            self._quantities[_life_of(part)] += whole(quantity, "a quantity", least=1)
        if not self._quantities:
            raise ModelError("a renewal needs at least one part")
        self._processes = {law: _process(law) for law in self._quantities}

    def failures(self, t: ArrayLike) -> Any:
        """The expected number of failures up to t."""
        times = _finite_times(t)
        value, error = self._curves(times)
        return shaped_like(t, _trusted("number of failures", times, value[0], error[0]))

    def flow(self, t: ArrayLike | None = None) -> Any:
        """The expected failures per unit of time, at t or in the long run."""
        return shaped_like(t, self._flow(t, relative=False))

    def mtbf(self, t: ArrayLike | None = None) -> Any:
        """The momentary mean time between failures, 1/flow, at t or in the long run."""
        with np.errstate(divide="ignore", over="ignore"):
            return shaped_like(t, 1 / self._flow(t, relative=True))

    def error(self, t: ArrayLike) -> Any:
        """The estimated relative error of `failures` and `flow`; 0 for closed forms."""
        value, error = self._curves(_finite_times(t))
        with np.errstate(divide="ignore", invalid="ignore"):
            return shaped_like(t, np.where(error > 0, error / value, 0).max(axis=0))

    def probability(self, n: int, t: ArrayLike) -> Any:
        """The chance of exactly n failures up to t."""
        n, times = whole(n, "the number of failures", least=0), _finite_times(t)
        if all(isinstance(each, PoissonProcess) for each in self._processes.values()):
            return self.poisson(n, t)
        if n > _MOST_FAILURES:
            raise LimitError(f"n may be {_MOST_FAILURES:,} at most; poisson() approximates more")
        value, upper = np.array([self._exactly(n, time) for time in times]).reshape(-1, 2).T
        return shaped_like(t, _trusted(f"chance of {n} failures", times, value, upper - value))

    def poisson(self, n: int, t: ArrayLike) -> Any:
        """The Poisson approximation of `probability`, which is exact for constant rates."""
        n = whole(n, "the number of failures", least=0)
        return shaped_like(t, poisson(n, np.ravel(self.failures(t))))

    def service_life(
        self,
        *,
        flow: float | None = None,
        mtbf: float | None = None,
        availability: float | None = None,
        mttr: float | None = None,
    ) -> float:
        """The first time at which the flow reaches a limit; infinite if it never does.

        The limit is a greatest `flow`, a least `mtbf`, or a least `availability` with its `mttr`.
        """
        limit = _limit(flow, mtbf, availability, mttr)
        return first_time_at(limit, self._flow_estimate, self.flow(), list(self._quantities))

    def _curves(self, times: Array) -> Estimate:
        total = np.zeros((2, 2, len(times)))
        for law, quantity in self._quantities.items():
            total += quantity * np.array(self._processes[law].curves(times))
        return Estimate(*total)

    def _flow_estimate(self, times: Array) -> Estimate:
        value, error = self._curves(times)
        return Estimate(value[1], error[1])

    def _flow(self, t: ArrayLike | None, relative: bool) -> Array:
        times = as_times(math.inf if t is None else t)
        flows, finite = np.empty(len(times)), np.isfinite(times)
        if not finite.all():
            flows[:] = sum(n / law._mttf() for law, n in self._quantities.items())
        times = times[finite]
        (failures, flow), (_, error) = self._curves(times)
        if not relative:
            # A flow that is next to nothing beside its own average is right as it stands.
            error = np.where(error * times <= 1e-10 * failures, 0, error)
        flows[finite] = _trusted("failure flow", times, flow, error)
        return flows

    def _exactly(self, n: int, time: float) -> tuple[float, float]:
        """The chance, and the same with each part's error added."""
        totals = [np.eye(1, n + 1)[0]] * 2
        for law, quantity in self._quantities.items():
            value, error = self._processes[law].counts(n, time)
            for side, counts in enumerate((value, value + error)):
                totals[side] = _with_more(totals[side], counts, quantity)
        return totals[0][n], totals[1][n]

    def __repr__(self) -> str:
        count = self._quantities.total()
        return f"<Renewal of {count:,} part{'s' * (count > 1)}>"


def _pairs(parts: Any) -> list[tuple[Any, Any]]:
    if isinstance(parts, Mapping):
        return list(parts.items())
    if isinstance(parts, str) or not isinstance(parts, Iterable):
        return [(parts, 1)]
    entries = list(parts)
    if components := Counter(each for each in entries if isinstance(each, Component)):
        ((component, count),) = components.most_common(1)
        if count > 1:
            raise ModelError(f"{component._title} is listed twice; give it as (part, {count})")
    is_pair = [isinstance(each, tuple | list) and len(each) == 2 for each in entries]
    return [each if pair else (each, 1) for each, pair in zip(entries, is_pair, strict=True)]


def _life_of(part: Any) -> Law:
    if isinstance(part, Component):
        law, title = part._life, part._title
    elif isinstance(part, Law) or hasattr(part, "dist"):
        law = Component("part", part)._life if hasattr(part, "dist") else part
        title = repr(law)
    else:
        found = part._title if isinstance(part, Part) else repr(part)
        raise ModelError(f"a renewal takes laws, components or (part, quantity) pairs, not {found}")
    if law is None or not law._timed:
        raise UnsupportedError(f"{title} has no lifetime to renew; give it a rate or a law")
    law._require_life()
    return law


def _process(law: Law) -> Process:
    plain, speed = unscaled(law)
    if isinstance(plain, Exponential):
        return PoissonProcess(float(plain.rate * speed))
    if isinstance(plain, Gamma):
        return SummedProcess(Gamma(plain.shape, plain.rate * speed))
    if isinstance(plain, DN):
        return SummedProcess(DN(plain.mean / speed, plain.cv))
    return LatticeProcess(law)


def _with_more(total: Array, counts: Array, quantity: int) -> Array:
    """The distribution of a total, once so many independent counts are added to it."""
    while quantity:
        if quantity & 1:
            total = np.convolve(total, counts)[: len(total)]
        counts, quantity = np.convolve(counts, counts)[: len(total)], quantity >> 1
    return total


def _finite_times(t: ArrayLike) -> Array:
    times = as_times(t)
    if np.isinf(times).any():
        raise ModelError("failures are counted up to a finite time; flow() gives the long run")
    return times


def _trusted(subject: str, times: Array, values: Array, errors: Array) -> Array:
    if (poor := ~(errors <= _WORST * values)).any():
        raise LimitError(
            f"the {subject} at t = {times[poor][0]:g} is about {values[poor][0]:.3g}, but cannot "
            f"be found to a relative error of {_WORST:g}; gamma and DN laws have closed forms"
        )
    return values


def _limit(flow: Any, mtbf: Any, availability: Any, mttr: Any) -> float:
    given = [each for each in (flow, mtbf, availability) if each is not None]
    if len(given) != 1 or (availability is None) != (mttr is None):
        raise ModelError("a service life needs one limit: flow, mtbf, or availability with mttr")
    if is_symbolic(given[0]) or is_symbolic(mttr):
        raise ModelError("the limit of a service life must be a number, not a symbol")
    if flow is not None:
        return positive(flow, "flow")
    if mtbf is not None:
        return 1 / positive(mtbf, "mtbf")
    share = checked(availability, "availability", "above 0 and below 1", lambda x: 0 < x < 1)
    return complement(availability) / (share * positive(mttr, "mttr"))

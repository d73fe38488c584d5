"""95 % intervals from the sums of a simulation."""

import math
from typing import NamedTuple

from rbd.solvers.simulation.study import Sums

_TAIL = 0.025
# The squares of smaller scores are lost to underflow.
_LEAST_SCORE = 1e-140


class Interval(NamedTuple):
    value: float
    lower: float
    upper: float

    @property
    def error(self) -> float:
        """The farther end's distance from the value, as a share of the value."""
        if self.lower == self.upper:
            return 0.0
        if not 0 < self.value < math.inf:
            return math.inf
        return max(self.upper - self.value, self.value - self.lower) / self.value

    def times(self, factor: float) -> "Interval":
        return Interval(self.value * factor, self.lower * factor, self.upper * factor)

    @property
    def opposite(self) -> "Interval":
        return Interval(1 - self.value, 1 - self.upper, 1 - self.lower)

    def at_most(self, most: float) -> "Interval":
        return Interval(*(min(each, most) for each in self))


def share(hits: float, runs: int) -> Interval:
    """Clopper and Pearson's interval, which covers at least 95 % for any count, 0 included."""
    from scipy.special import betainccinv, betaincinv

    lower = betaincinv(hits, runs - hits + 1, _TAIL) if hits else 0.0
    upper = betainccinv(hits + 1, runs - hits, _TAIL) if hits < runs else 1.0
    return Interval(hits / runs, float(lower), float(upper))


def effective_hits(sums: Sums) -> float:
    """How many equal scores would be as informative as these."""
    return sums.total**2 / sums.squares if sums.total > _LEAST_SCORE else 0.0


def mean(sums: Sums, runs: int) -> Interval:
    """The gamma interval of Fay and Feuer, for scores that are not negative.

    It allows for one more score as large as the largest. So it stays honest where a few scores
    make up the sum, and tends to the normal interval where many do.
    """
    from scipy.special import gammaincinv

    def quantile(total: float, variance: float, level: float) -> float:
        if variance <= 0:
            return total
        return float(gammaincinv(total**2 / variance, level)) * variance / total

    if runs == 1 or sums.total <= _LEAST_SCORE:
        return Interval(sums.total / runs, 0.0, math.inf)
    variance = _scatter(sums.squares, sums.total, sums.total, runs)
    lower = quantile(sums.total, variance, _TAIL)
    upper = quantile(sums.total + sums.peak, variance + sums.peak**2, 1 - _TAIL)
    return Interval(sums.total / runs, min(lower, sums.total) / runs, upper / runs)


def time_share(sums: Sums, runs: int, longest: float, most: float) -> Interval:
    """For the share of the time that histories without bias were down.

    Many short outages say nothing of a rare long one. So the upper end allows for one that
    covers the share `longest`, where all such outages can add no more than `most`.
    """

    def upper(total: float, squares: float, peak: float) -> float:
        return mean(Sums(max(total, 2 * _LEAST_SCORE), squares, peak), runs).upper

    total, squares, peak = sums
    value, lower, usual = mean(sums, runs)
    highest = min(upper(total, squares, max(peak, longest)), usual + most)
    if value > 0.5:
        # Likewise, histories that were all down say little of one that stays up.
        lower = min(lower, 1 - upper(runs - total, max(0.0, runs - 2 * total + squares), 1.0))
    return Interval(value, max(lower, 0.0), highest).at_most(1.0)


def ratio(above: Sums, below: Sums, cross: float, runs: int) -> Interval:
    """For the ratio of two means above 0: the delta method on its logarithm, with Student's t."""
    from scipy.special import stdtrit

    value = above.total / below.total
    freedom = min(effective_hits(above), effective_hits(below)) - 1
    if freedom < 1:
        return Interval(value, 0.0, math.inf)
    variance = (
        _scatter(above.squares, above.total, above.total, runs) / above.total**2
        + _scatter(below.squares, below.total, below.total, runs) / below.total**2
        - 2 * _scatter(cross, above.total, below.total, runs) / (above.total * below.total)
    )
    factor = math.exp(stdtrit(freedom, 1 - _TAIL) * math.sqrt(max(0.0, variance)))
    return Interval(value, value / factor, value * factor)


def _scatter(products: float, one: float, other: float, runs: int) -> float:
    """The estimated covariance of two sums."""
    return (products - one * other / runs) * runs / (runs - 1)

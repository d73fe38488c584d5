"""What a sample says without any law: Kaplan–Meier, density, hazard, mean and variance."""

import math
from typing import NamedTuple

import numpy as np

from rbd.data.sample import Sample
from rbd.laws.chance import Array


class Point(NamedTuple):
    """The Kaplan–Meier estimate just after a failure, or at the end of an interval."""

    time: float
    at_risk: int
    failures: int
    reliability: float
    unreliability: float
    #: Greenwood's, which is √(R(1 − R)/N) until the first suspension.
    standard_error: float


class Bin(NamedTuple):
    """The mean density in an interval, and that over the reliability at its start."""

    start: float
    end: float
    failures: int
    density: float
    hazard: float


def _steps(sample: Sample) -> tuple[Array, Array]:
    """The reliability after each row, and its drop in the row."""
    at_risk = sample.at_risk
    works = np.cumprod((at_risk - sample.failures) / at_risk, dtype=np.float64)
    return works, np.r_[1, works[:-1]] * sample.failures / at_risk


def kaplan_meier(sample: Sample) -> tuple[Point, ...]:
    """A unit suspended at the time of a failure counts as having outlived it."""
    at_risk, failures = sample.at_risk, sample.failures
    works, drops = _steps(sample)
    fails = np.where(works > 0, np.minimum(np.cumsum(drops), 1), 1)
    errors = works * np.sqrt(np.cumsum(failures / at_risk / np.maximum(at_risk - failures, 1)))
    columns = sample.ends, at_risk.astype(int), failures.astype(int), works, fails, errors
    shown = (failures > 0) | sample.is_grouped
    return tuple(map(Point, *(each[shown].tolist() for each in columns)))


def bins(sample: Sample) -> tuple[Bin, ...]:
    """The sample's own intervals; for single lives, equal ones by Sturges' rule."""
    works, drops = _steps(sample)
    starts, ends, failures = sample.starts, sample.ends, sample.failures
    before = np.r_[1, works[:-1]]
    if not sample.is_grouped:
        times = ends[failures > 0]
        edges = _round_edges(times[0], times[-1], 1 + math.log2(failures.sum()))
        # Each bin is (start, end], as R(t) is the chance of outliving t.
        cuts = np.searchsorted(ends, edges, side="right")
        starts, ends, before = edges[:-1], edges[1:], np.r_[1, works][cuts[:-1]]
        failures, drops = (np.diff(np.r_[0, np.cumsum(each)][cuts]) for each in (failures, drops))
    density = drops / (ends - starts)
    columns = starts, ends, failures.astype(int), density, density / before
    return tuple(map(Bin, *(each.tolist() for each in columns)))


def _round_edges(first: float, last: float, count: float) -> Array:
    """About `count` bins with round ends, from just below `first` to `last` or just above."""
    least = max(last - first, last * 1e-9) / count if last > first else last
    power = math.floor(math.log10(least))
    digit = next(each for each in (1, 2, 5, 10) if each * 10.0**power >= least * 0.7)
    width = digit * 10.0**power
    steps = range(max(math.floor(first / width) - 1, 0), math.ceil(last / width) + 2)
    edges = np.array([float(f"{step * digit}e{power}") for step in steps])
    return edges[np.searchsorted(edges, first) - 1 : np.searchsorted(edges, last) + 1]


def moments(sample: Sample) -> tuple[float | None, float | None]:
    """The mean and the sample variance, with the failures of an interval at its middle.

    While units outlive the last failure, neither is known.
    """
    works, drops = _steps(sample)
    if works[-1] > 0:
        return None, None
    weights = drops if sample.suspended.any() else sample.failures
    failures, mean = sample.failures.sum(), float(np.average(sample.middles, weights=weights))
    if failures < 2:
        return mean, None
    spread = np.average((sample.middles - mean) ** 2, weights=weights)
    return mean, float(spread * failures / (failures - 1))


def plotting_positions(sample: Sample) -> tuple[Array, Array]:
    """Times and unreliabilities for probability paper, all strictly between 0 and 1.

    Lives get Bernard's median ranks, with Johnson's adjustment for suspensions.
    """
    at_risk, failures = sample.at_risk, sample.failures
    if sample.is_grouped:
        works, drops = _steps(sample)
        shown = (failures > 0) & (works > 0)
        return sample.ends[shown], np.cumsum(drops)[shown]
    ranks = (at_risk[0] + 1) * -np.expm1(np.cumsum(np.log1p(-failures / (at_risk + 1))))
    return sample.ends[failures > 0], ((ranks - 0.3) / (at_risk[0] + 0.4))[failures > 0]

"""The maximum of a family's likelihood, and the intervals that its curvature gives."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rbd.budget import checkpoint
from rbd.data.families import Family
from rbd.data.sample import Sample
from rbd.errors import ModelError
from rbd.laws.chance import Array
from rbd.laws.law import Law

#: The step of finite differences, and the last step of a search, both in standard errors.
_STEP, _SETTLED = 3e-3, 1e-5
#: A coordinate with a larger standard error is not determined by the data.
_VAGUE = 100
_MOST_STEPS = 40


class Likelihood:
    """A function of the point (x, ln spread), in the coordinates of `Family.build`."""

    def __init__(self, family: Family, sample: Sample) -> None:
        self.family = family
        self.sample = sample
        weights = sample.failures + sample.suspended * (sample.ends > 0)
        logs = np.log(sample.middles[weights > 0])
        centre = np.average(logs, weights=weights[weights > 0])
        self.typical = math.exp(centre)
        self.spread = math.sqrt(np.average((logs - centre) ** 2, weights=weights[weights > 0]))

    def law(self, point: Array) -> Law:
        return self.family.build(self.typical, float(point[0]), self.width(point))

    def width(self, point: Array) -> float:
        return math.exp(point[1]) if len(point) > 1 else 1.0

    def starts(self) -> list[Array]:
        """A law as narrow as the data, and one like the exponential fit."""
        mean = self.sample.exposure / self.sample.failures.sum()
        points = [0, math.log(self.spread or 1)], [math.log(mean / self.typical), 0]
        return [np.array(each[: self.family.size], dtype=float) for each in points]

    def loss(self, point: Array) -> float:
        """Minus the log-likelihood; infinite where floats cannot hold it."""
        checkpoint("fitting laws")
        try:
            value = -self._of(self.law(point))
        except (ArithmeticError, ModelError):
            return math.inf
        return value if math.isfinite(value) else math.inf

    def _of(self, law: Law) -> float:
        starts, ends, failures, suspended = self.sample
        failed, left = failures > 0, suspended > 0
        if self.sample.is_grouped:
            before, after = (law._cumulative_hazard(each[failed]) for each in (starts, ends))
            terms = np.log(-np.expm1(before - after)) - before
        else:
            terms = self.family.log_density(law, ends[failed])
        # Not dot products: pairwise sums round less, and start no threads.
        total = (failures[failed] * terms).sum()
        return float(total - (suspended[left] * law._cumulative_hazard(ends[left])).sum())


class Maximum(NamedTuple):
    likelihood: Likelihood
    point: Array
    #: Its columns are independent displacements of one standard error.
    axes: Array

    @property
    def law(self) -> Law:
        return self.likelihood.law(self.point)

    @property
    def log_likelihood(self) -> float:
        with np.errstate(all="ignore"):
            return -self.likelihood.loss(self.point)

    def standard_error(self, measure: Callable[[Law], float]) -> float:
        """Of any smooth function of the law, by the delta method."""
        law, point = self.likelihood.law, self.point
        steps = self.axes.T * _STEP / 10
        slopes = [measure(law(point + each)) - measure(law(point - each)) for each in steps]
        return math.hypot(*slopes) / (2 * _STEP / 10)


def maximum(family: Family, sample: Sample) -> Maximum | None:
    """None unless the search ends on a true peak: level, and curved down in every direction."""
    likelihood = Likelihood(family, sample)
    with np.errstate(all="ignore"):
        point = _approach(likelihood)
        return None if point is None else _settle(likelihood, point)


def _approach(likelihood: Likelihood) -> Array | None:
    """A simplex search, which needs no good start."""
    from scipy.optimize import minimize

    start = min(likelihood.starts(), key=likelihood.loss)
    if math.isinf(likelihood.loss(start)):
        return None
    simplex = np.vstack([start, start + _natural_axes(likelihood, start) / 2])
    options = {"initial_simplex": simplex, "xatol": 1e-2, "fatol": 1e-5, "maxfev": 800}
    return minimize(likelihood.loss, start, method="Nelder-Mead", options=options).x


def _natural_axes(likelihood: Likelihood, point: Array) -> Array:
    return np.diag([min(likelihood.width(point), 1), 1][: len(point)])


def _settle(likelihood: Likelihood, point: Array) -> Maximum | None:
    """Newton's method, on axes that each step rescales to make the peak round."""
    failures = likelihood.sample.failures.sum()
    axes = _natural_axes(likelihood, point) / math.sqrt(failures)
    # A sum of very many terms is too rough for small differences.
    noise = 1e-15 * (abs(likelihood.loss(point)) + failures)
    spacing = min(max(_STEP, 300 * math.sqrt(noise)), 1)
    for _ in range(_MOST_STEPS):
        slope, curvature = _derivatives(likelihood.loss, point, axes * spacing)
        if not (np.isfinite(curvature).all() and np.isfinite(slope).all()):
            return None
        sizes, directions = np.linalg.eigh(curvature / spacing**2)
        if not sizes.all():
            return None
        turn = directions / np.sqrt(abs(sizes))
        axes, step = axes @ turn, -turn.T @ slope / spacing
        if abs(axes).max() > _VAGUE:
            return None
        length = float(np.linalg.norm(step))
        is_round = abs(sizes - 1).max() < 0.01
        if is_round and length < max(_SETTLED, 10 * noise / spacing):
            return Maximum(likelihood, point + axes @ step, axes)
        here = likelihood.loss(point)
        while length > spacing and not likelihood.loss(point + axes @ step) < here:
            step, length = step / 2, length / 2
        point = point + axes @ step
    return None


def _derivatives(loss: Callable[[Array], float], point: Array, axes: Array) -> tuple[Array, Array]:
    """The gradient and the Hessian, in steps of one axis."""
    here = loss(point)
    far_back, back, ahead, far_ahead = (
        np.array([loss(point + k * axis) for axis in axes.T]) for k in (-2, -1, 1, 2)
    )
    curvature = np.diag(ahead + back - 2 * here)
    if len(point) > 1:
        both = axes.sum(axis=1)
        diagonal = loss(point + both) + loss(point - both) - 2 * here
        curvature[0, 1] = curvature[1, 0] = (diagonal - curvature.trace()) / 2
    return (8 * (ahead - back) - (far_ahead - far_back)) / 12, curvature

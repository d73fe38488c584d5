"""Renewal of one part with any law, on lattices of times that are refined until they agree.

Each life is shared between the two nearest lattice points so as to keep its mean. The error is
then of second order in the step even where the density is infinite, and Richardson's
extrapolation takes that order out.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from rbd.budget import checkpoint
from rbd.laws.chance import Array
from rbd.laws.law import Law
from rbd.laws.quadrature import integrate_spans
from rbd.laws.renewal_sums import Estimate, long_run

_TOLERANCE = 1e-8
_CURVE_SIZES = [2**k for k in range(10, 19)]
_COUNT_SIZES = [2**k for k in range(8, 14)]
_GAUSS_NODES = 0.5 + math.sqrt(0.15) * np.array([-1, 0, 1])
_GAUSS_WEIGHTS = np.array([5, 8, 5]) / 18


class LatticeProcess:
    def __init__(self, law: Law) -> None:
        self._law = law
        self._solved: dict[tuple[float, int], Array] = {}

    def curves(self, times: Array) -> Estimate:
        """The first failure is exact; the lattice gives only the later ones."""
        value = np.array([self._law._chance(times).fails, self._law._density(times)])
        error = np.zeros(value.shape)
        # A second failure by t needs one of the two lives to be shorter than t/2.
        pending = self._law._chance(times / 2).fails > 1e-14
        slight = ~pending & (value[0] > 0)
        error[1, slight] = 2 * self._law._density(times[slight] / 2) * value[0, slight]
        spans = 4.0 ** np.ceil(np.log2(np.where(pending, times, 1)) / 2)
        for span in np.unique(spans[pending]):
            rows = pending & (spans == span)
            value[:, rows], error[:, rows] = self._within(span, times[rows], value[:, rows])
        return Estimate(value, error)

    def _within(self, span: float, times: Array, first: Array) -> Estimate:
        if span > 64 * self._median and (settled := self._settled) and times.min() > settled[0]:
            value = long_run(times, *settled[1:])
            return Estimate(value, _TOLERANCE * value)
        return self._on_lattices(span, times, first)

    def _on_lattices(self, span: float, times: Array, first: Array) -> Estimate:
        def at_size(size: int) -> Array:
            if (span, size) not in self._solved:
                # A little beyond the span, so that every time has points on both sides.
                self._solved[span, size] = _later_failures(self._law, 1.01 * span / size, size)
            return first + interpolated(self._solved[span, size], times / (1.01 * span) * size)

        # Between the peaks of a narrow law the flow is all but 0, and its digits are out of reach.
        floor = np.array([0 * times, 1e-3 * first[0] / times])
        return _refined(at_size, _CURVE_SIZES, floor)

    @cached_property
    def _median(self) -> float:
        return float(self._law._inverse(np.array([0.5]), np.array([0.5]))[0])

    @cached_property
    def _settled(self) -> tuple[float, float, float] | None:
        """A time from which the long-run line is seen to hold, with the mean and the cv."""
        mean, std = self._law._mttf(), self._law._std()
        if not 0 < std < math.inf:
            return None
        for span in 4.0 ** (math.ceil(math.log2(mean) / 2) + np.arange(2, 7)):
            times = span * np.array([0.5, 0.618, 0.854, 1])
            first = np.array([self._law._chance(times).fails, self._law._density(times)])
            found = self._on_lattices(span, times, first).value
            if np.allclose(found, long_run(times, mean, std / mean), rtol=_TOLERANCE, atol=0):
                return span, mean, std / mean
        return None

    def counts(self, most: int, time: float) -> Estimate:
        works, fails = self._law._chance(np.array([time]))
        if not (most and time and fails[0]):
            return Estimate.exact(works * fails ** np.arange(most + 1))

        def at_size(size: int) -> Array:
            masses, lasting = _lattice(self._law, time / size, size)
            # The chance that a life begun at each point outlasts the time; a tie counts half.
            outlasts = (lasting + np.append(0, lasting[:-1]))[::-1] / 2
            counts, begun = np.append(works, np.zeros(most)), masses
            for count in range(1, most + 1):
                checkpoint("counting renewals", count / most)
                counts[count] = begun @ outlasts
                # Term by term, since a Fourier transform would drown the small ones.
                if count == most or not (begun := np.convolve(begun, masses)[: size + 1]).any():
                    break
            return counts

        return _refined(at_size, _COUNT_SIZES, 0)


def _refined(at_size: Callable[[int], Array], sizes: list[int], floor: Array | float) -> Estimate:
    fine = at_size(sizes[0])
    best = np.full(fine.shape, np.inf)
    for size in sizes[1:]:
        checkpoint("solving the renewal equation")
        coarse, fine = fine, at_size(size)
        earlier, best = best, fine + (fine - coarse) / 3
        error = np.abs(best - earlier)
        if (error <= _TOLERANCE * np.maximum(best, floor)).all():
            break
    return Estimate(np.maximum(best, 0), error)


def _lattice(law: Law, step: float, size: int) -> tuple[Array, Array]:
    """The mass at the points 0 to `size`, and the chance of lasting beyond each."""
    starts = step * np.arange(size + 1)
    times = (starts[:, None] + step * _GAUSS_NODES).ravel()
    works, fails = (each.reshape(-1, 3) @ _GAUSS_WEIGHTS for each in law._chance(times))
    # Three nodes do not suffice near the start, or near a landmark, which may be a kink.
    marks = np.array([0, *law._landmarks()[:16]])
    cells = (marks[marks < starts[-1] + step] // step).astype(int)
    cells = np.unique(np.clip(cells[:, None] + np.arange(-2, 32), 0, size))
    widths, tolerance = np.full(len(cells), step), max(1e-13, law._error)
    fails[cells] = integrate_spans(lambda t: law._chance(t).fails, starts[cells], widths, tolerance)
    fails[cells] /= step
    early = cells[(fails[cells] < 0.999) | (cells == 0)]
    works[early] = 1 - fails[early]
    masses = np.where(fails < 0.5, np.diff(fails, prepend=0), -np.diff(works, prepend=1))
    return np.maximum(masses, 0), works


def _later_failures(law: Law, step: float, size: int) -> Array:
    """Rows of the expected number and the flow of the failures after the first, by point."""
    masses = _lattice(law, step, size - 1)[0]
    renewals = reciprocal(np.append(1 - masses[0], -masses[1:]))
    later = product(product(masses, masses, size), renewals, size)
    return np.array([np.cumsum(later) - later / 2, later / step])


def product(left: Array, right: Array, size: int) -> Array:
    """The first terms of the product of two power series."""
    spectrum = np.fft.rfft(left[:size], 2 * size) * np.fft.rfft(right[:size], 2 * size)
    return np.fft.irfft(spectrum)[:size]


def reciprocal(series: Array) -> Array:
    """By Newton's iteration, which doubles the number of terms; their count is a power of 2."""
    result = 1 / series[:1]
    while (size := len(result)) < len(series):
        excess = product(series, result, 2 * size)[size:]
        result = np.append(result, -product(result, excess, size))
    return result


def interpolated(rows: Array, positions: Array) -> Array:
    """The cubic through the four nearest points."""
    index = positions.astype(int)
    x = positions - index
    weights = [
        -x * (x - 1) * (x - 2) / 6,
        (x + 1) * (x - 1) * (x - 2) / 2,
        -(x + 1) * x * (x - 2) / 2,
        (x + 1) * x * (x - 1) / 6,
    ]
    return (rows[:, index + np.arange(-1, 3)[:, None]] * weights).sum(axis=1)

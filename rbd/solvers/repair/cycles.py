"""One component whose lives and repairs take turns, by the alternating-renewal equation.

The first outage is an integral over the true laws, so early and tiny values keep their digits.
Later ones come from lattices of times that are refined until they agree. A lattice keeps the mean
of each law, and so a repair may be far shorter than its step.
"""

import math
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import leggauss

from rbd.budget import checkpoint
from rbd.errors import LimitError
from rbd.laws.chance import Array
from rbd.laws.law import Law
from rbd.laws.quadrature import integrate_spans
from rbd.laws.renewal_lattice import interpolated, product, reciprocal
from rbd.laws.renewal_sums import Estimate
from rbd.solvers.markov.resolvent import range_end
from rbd.solvers.repair.chains import DOWN, FLOW, UP

TOLERANCE = 1e-6
#: Below this absolute error, a value that is all but 0 need not have any digits.
UNSEEN = 1e-12
_SIZES = [2**k for k in range(8, 20)]
#: Lattices up to this size are kept for the next question.
_MOST_KEPT = 2048
#: The rounding in a Fourier transform, as a share of its largest value.
_NOISE = 2e-15
#: Cumulative hazards between which a law is integrated in one piece.
LEVELS = np.concatenate([4.0 ** np.arange(-30, -1), np.arange(0.25, 4, 0.5), [4, 6, 9, 14, 22, 36]])
_HALVES = 2.0 ** -np.arange(1, 36)
_RULES = [((1 + nodes) / 2, weights / 2) for nodes, weights in map(leggauss, (5, 8))]
_TIMES_AT_ONCE = 500
_MOST_PANELS = 3000
_TASK = "solving the renewal equation"


class Turn:
    """A life or a repair, with the times between which its law is smooth."""

    def __init__(self, law: Law) -> None:
        self.law = law
        levels = np.concatenate([-np.log([1, 0.75, 0.5, 0.25]) + 1e-300, LEVELS])
        found = law._inverse(-np.expm1(-levels), np.exp(-levels))
        origin, lower, self.median, upper = found[:4].tolist()
        #: The standard deviation of a normal law that is as wide in its middle.
        self.spread = (upper - lower) / 1.35 if upper < math.inf else math.inf
        marks = np.array([0, *found, *law._landmarks()[:64]])
        marks = marks[np.isfinite(marks)]
        # A density may be infinite where its law begins, and a tail may be long.
        lengths = marks[marks > origin] - origin
        if lengths.size:
            low = max(lengths.min(), np.median(lengths) * _HALVES[-1])
            marks = np.append(marks, origin + 2 ** np.arange(*np.log2([low, lengths.max()])))
        self.marks = self._with_corners(np.unique(marks))
        #: The length that gives most to the mean.
        self.bulk = float(self.marks[(self.marks * law._chance(self.marks).works).argmax()])

    def _with_corners(self, marks: Array) -> Array:
        """More marks wherever two rules disagree on an area, as they do at a jump in the hazard."""
        starts, widths, mean = marks[:-1], np.diff(marks), 0.0
        while 0 < len(starts) < _MOST_PANELS:
            areas = []
            for nodes, weights in _RULES:
                times = starts[:, None] + np.outer(widths, nodes)
                works = self.law._chance(times.ravel()).works.reshape(times.shape)
                areas.append(widths * (works @ weights))
            mean = mean or areas[1].sum()
            rough = abs(areas[1] - areas[0]) > max(1e-10, self.law._error) * mean
            starts = (starts[rough, None] + np.outer(widths[rough], np.arange(4) / 4)).ravel()
            widths, marks = widths[rough].repeat(4) / 4, np.union1d(marks, starts)
        return marks

    def lattice(self, step: float, size: int) -> tuple[Array, Array, float]:
        """By point, the mass and the chance of lasting until about then; and the mass after 0."""
        checkpoint(_TASK)
        grid = step * np.arange(size + 1)
        marks = np.concatenate([self.marks, step * _HALVES, step * (1 + _HALVES[:1])])
        edges = np.union1d(grid, marks[marks < grid[-1]])
        cells, widths = np.searchsorted(grid, edges[:-1], "right") - 1, np.diff(edges)
        nodes, weights = _RULES[0]
        times = edges[:-1, None] + np.outer(widths, nodes)
        works, fails = (each.reshape(times.shape) for each in self.law._chance(times.ravel()))
        late = works * (times - grid[cells, None]) / step
        by_piece = np.array([works, fails, late]) @ weights * (widths / step)
        works, fails, late = np.add.reduceat(by_piece, np.searchsorted(edges, grid[:-1]), axis=1)
        masses = np.where(fails < 0.5, np.diff(fails, prepend=0), -np.diff(works, prepend=1))
        return np.maximum(masses, 0), works - late + np.append(0, late[:-1]), float(works[0])

    def remaining(self, times: Array) -> Array:
        """The chance that, seen at a random moment of one, a life lasts for these times more."""

        def works(ages: Array) -> Array:
            return self.law._chance(ages).works

        edges = np.union1d(self.marks, times[np.isfinite(times)])
        edges = np.append(edges, 2 * edges[-1])
        while edges[-1] < 1e300 and works(edges[-1:])[0] > 1e-30 * works(edges[-2:-1])[0] > 0:
            edges = np.append(edges, 4 * edges[-1])
        areas = integrate_spans(works, edges[:-1], np.diff(edges), max(1e-12, self.law._error))
        tails = np.append(np.cumsum(areas[::-1])[::-1], [0, 0])
        return np.asarray(tails[np.searchsorted(edges, times)] / tails[0])


class Cycles:
    def __init__(self, life: Turn, repair: Turn) -> None:
        self._life, self._repair = life, repair
        self._lattices: dict[tuple[float, int], Array] = {}
        self._latest: tuple[bytes, Estimate] | None = None

    @cached_property
    def length(self) -> float:
        """Of a typical cycle."""
        return self._life.median + self._repair.median

    @cached_property
    def unseen(self) -> Array:
        """`UNSEEN` for each reading. A frequency is measured against one failure a cycle."""
        return UNSEEN * np.array([[1], [1], [1 / max(self.length, 1e-290)]])

    def at(self, times: Array) -> Estimate:
        """The readings at finite times."""
        if self._latest is None or self._latest[0] != times.tobytes():
            self._latest = times.tobytes(), self._estimate(times.clip(0, 1e100 * self.length or 1))
        return self._latest[1]

    def _estimate(self, times: Array) -> Estimate:
        law = self._life.law
        first = np.array([*law._chance(times), law._density(times)])
        error = np.zeros(first.shape)
        # A second failure by t needs one of the two lives to be shorter than t/2.
        second = 2 * law._chance(times / 2).fails * first[DOWN]
        for start in range(0, len(times), _TIMES_AT_ONCE):
            checkpoint(_TASK, start / len(times))
            rows = slice(start, start + _TIMES_AT_ONCE)
            first[DOWN, rows], error[DOWN, rows] = self._first_outage(times[rows])
        pending = (second > 1e-3 * TOLERANCE * first[DOWN]) | (first[DOWN] > 0.5)
        pending &= times > 0
        value, spans = first.copy(), range_end(times)
        for span in np.unique(spans[pending]).tolist():
            rows = pending & (spans == span)
            value[:, rows], later_error = self._refined(span, times[rows], first[:, rows])
            error[:, rows] += later_error
        # The smaller chance is the one that was computed with all its digits.
        for smaller, other in ((DOWN, UP), (UP, DOWN)):
            rows = (value[DOWN] <= 0.5) == (smaller == DOWN)
            value[other, rows], error[other, rows] = 1 - value[smaller, rows], error[smaller, rows]
        return Estimate(value, error)

    def _first_outage(self, times: Array) -> tuple[Array, Array]:
        """The chance of being in the first repair: of each span of failure times, and lasting."""
        life, repair, t = self._life.law, self._repair.law, times[:, None]
        marks = np.broadcast_to(self._life.marks, (len(times), len(self._life.marks)))
        edges = np.hstack([marks, t - self._repair.marks, t * _HALVES, t - t * _HALVES])
        edges = np.sort(edges.clip(0, t))
        works, fails = (each.reshape(edges.shape) for each in life._chance(edges.ravel()))
        lasts = repair._chance((t - edges).ravel()).works.reshape(edges.shape)
        masses = np.where(fails[:, 1:] < 0.5, np.diff(fails), -np.diff(works))
        means, gaps = (lasts[:, 1:] + lasts[:, :-1]) / 2, np.diff(lasts) / 2
        least = (masses * lasts[:, :-1]).sum(axis=1, keepdims=True)
        uneven = masses * gaps > 1e-4 * TOLERANCE * least
        starts, widths = edges[:, :-1][uneven], np.diff(edges)[uneven]
        found = []
        for nodes, weights in _RULES:
            ages = starts[:, None] + np.outer(widths, nodes)
            waits = np.maximum(times[uneven.nonzero()[0], None] - ages, 0)
            shares = life._density(ages.ravel()).reshape(ages.shape) * weights
            lasting = repair._chance(waits.ravel()).works.reshape(ages.shape)
            with np.errstate(invalid="ignore", over="ignore"):
                found.append((shares * lasting).sum(axis=1) / shares.sum(axis=1))
        sound = np.isfinite(found).all(axis=0)
        means[uneven] = np.where(sound, found[1], means[uneven])
        gaps[uneven] = np.where(sound, abs(found[1] - found[0]), gaps[uneven])
        # The ages at which the repair matters are t − x, which rounds x.
        blur = np.minimum(1, np.spacing(times) / max(self._repair.bulk, 1e-300))
        rounding = 4 * blur * (masses * means).sum(axis=1)
        rounding += np.where(blur > 1e-3, np.minimum(works, fails)[:, -1] * 1e-15, 0)
        at_once = fails[:, 0] * lasts[:, 0]
        return at_once + (masses * means).sum(axis=1), abs(masses * gaps).sum(axis=1) + rounding

    def _refined(self, span: float, times: Array, first: Array) -> Estimate:
        """Richardson's extrapolation takes out the second order of the step."""
        # A little beyond the span, so that every time has points on both sides.
        reach = 1.02 * span
        sizes = [size for size in _SIZES if reach / size <= self._longest_step(times.min())]
        if len(sizes) < 3:
            raise LimitError("its laws are too narrow to follow through so many repairs")
        fine = best = np.full(first.shape, np.nan)
        for size in sizes:
            checkpoint(_TASK)
            later = self._later(reach / size, size)
            coarse, fine = fine, first + interpolated(later, times / reach * size)
            earlier, best = best, fine + (fine - coarse) / 3
            with np.errstate(invalid="ignore"):
                change = np.where(np.isinf(first), 0, abs(best - earlier))
            noise = _NOISE * later.max(axis=1, keepdims=True)
            # Where convergence is slow, a digit less is worth more than a long wait.
            settled = change <= TOLERANCE * max(1, size / 4096) * best + 10 * noise
            settled |= (change < self.unseen / 4) & (size > 4096)
            settled[UP] |= best[DOWN] <= 0.5
            if settled.all():
                break
        return Estimate(np.maximum(best, 0), 2 * change + noise)

    def _longest_step(self, time: float) -> float:
        """Narrow laws leave a ripple, which coarse lattices would agree in smoothing away."""
        spread = math.hypot(self._life.spread, self._repair.spread)
        if math.isinf(spread) or (spread / self.length) ** 2 * time > 1.5 * self.length:
            return math.inf
        return spread

    def _later(self, step: float, size: int) -> Array:
        """The readings by point, of all that follows the first repair."""
        if (step, size) in self._lattices:
            return self._lattices[step, size]
        lives, living, long_life = self._life.lattice(step, size)
        repairs, repairing, long_repair = self._repair.lattice(step, size)
        # The terms at 0 stay out of the transform, since they may dwarf all the others.
        cycle = product(np.append(0, lives[1:]), np.append(0, repairs[1:]), size)
        cycle += lives[0] * repairs + repairs[0] * lives
        cycle[:2] = lives[0] * repairs[0], lives[0] * repairs[1] + repairs[0] * lives[1]
        checkpoint(_TASK)
        renewals = reciprocal(np.append(long_life + lives[0] * long_repair, -cycle[1:]))
        checkpoint(_TASK)
        returns = product(cycle, renewals, size)
        failures = product(returns, lives, size)
        later = np.empty((3, size))
        later[UP] = product(returns, living, size)
        later[DOWN], later[FLOW] = product(failures, repairing, size), failures / step
        if size <= _MOST_KEPT:
            self._lattices[step, size] = later
        return later

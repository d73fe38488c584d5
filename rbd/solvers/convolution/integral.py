"""The integral over the moment of a switch-over, for many times at once.

A time t is split into a wait s and a run u = t − s, and the integral is taken over z = ln(s/u).
Then s and u both keep their digits, and a density that is infinite at 0 becomes a falling
exponential.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from rbd.budget import checkpoint
from rbd.laws.chance import Array
from rbd.solvers.convolution.panels import cuts
from rbd.solvers.convolution.table import Table
from rbd.solvers.convolution.tabulation import FLOOR

#: Takes the waits and the runs. Between marks each factor only rises or only falls.
Factors: TypeAlias = Callable[[Array, Array], list[Array]]
#: A table that is read at the age `waiting speed · s + running speed · u`.
Clock: TypeAlias = tuple[Table, float, float]
_Indices: TypeAlias = NDArray[np.intp]

#: For the last Legendre coefficients. Where the integrand is smooth, the error is far less.
_TOLERANCE = 1e-9
_NEGLIGIBLE = 1e-15
_NODES, _WEIGHTS = legendre.leggauss(20)
_TO_LAST = (legendre.legvander(_NODES, 19) * _WEIGHTS[:, None])[:, -2:] * 10
_RUNGS = np.array([2.0, 5, 11, 22, 45, 100, 250, 700])
_LADDER = np.r_[-_RUNGS, 0, _RUNGS]
_MOST_ROUNDS = 40
#: More open panels than this for one time are chasing rounding errors.
_MOST_OPEN = 40
_TIMES_AT_ONCE = 256
_PANELS_AT_ONCE = 800


def over_switch_times(
    factors: Factors, clocks: Sequence[Clock], times: Array
) -> tuple[Array, Array]:
    """The integral over z of the product of the factors, and its error, at each time."""
    results = np.empty((2, len(times)))
    for start in range(0, len(times), _TIMES_AT_ONCE):
        rows = slice(start, start + _TIMES_AT_ONCE)
        results[:, rows] = _refined(factors, times[rows], *_panels(factors, clocks, times[rows]))
    return results[0], results[1]


def _at(factors: Factors, times: Array, z: Array) -> list[Array]:
    odds = np.exp(z)
    runs = times[:, None] / (1 + odds)
    return factors(runs * odds, runs)


def _panels(
    factors: Factors, clocks: Sequence[Clock], times: Array
) -> tuple[_Indices, Array, Array]:
    """The first panels: for each, the index of its time and its two ends."""
    t = times[:, None]
    columns = [np.broadcast_to(_LADDER, (len(times), len(_LADDER)))]
    for table, waiting, running in clocks:
        with np.errstate(all="ignore"):
            z = np.log((running * t - table.marks) / (table.marks - waiting * t))
        columns.append(np.where(np.isfinite(z), z, 0))
    reach = np.minimum(np.log(t) + 700, _RUNGS[-1])
    edges = np.sort(np.clip(np.hstack(columns), -reach, reach), axis=1)
    matters = edges[:, 1:] > edges[:, :-1]
    # At a break, the value on an edge says nothing of the panel beside it.
    if not any(table.breaks.size for table, _, _ in clocks):
        values = np.array(_at(factors, times, edges))
        bounds = np.maximum(values[..., 1:], values[..., :-1]).prod(axis=0)
        matters &= bounds > _NEGLIGIBLE * values.prod(axis=0).max(axis=1, keepdims=True)
    return np.nonzero(matters)[0], edges[:, :-1][matters], edges[:, 1:][matters]


def _refined(factors: Factors, times: Array, owners: _Indices, starts: Array, ends: Array) -> Array:
    def by_time(amounts: NDArray[np.float64 | np.bool_]) -> Array:
        return np.asarray(np.bincount(owners, amounts, len(times)), np.float64)

    totals, errors = results = np.zeros((2, len(times)))
    for rounds in range(_MOST_ROUNDS):
        if not owners.size:
            break
        halves = (ends - starts) / 2
        values = _sampled(factors, times[owners], starts, halves)
        areas, last = halves * (values @ _WEIGHTS), values @ _TO_LAST
        misfits = halves * np.abs(last).max(axis=1)
        rounding = 1e-15 * (1 + np.abs(starts)) * np.ptp(values, axis=1)
        allowed = _TOLERANCE * (totals + by_time(areas)) + FLOOR * 1e-20
        is_open = (misfits > allowed[owners] + rounding) & (rounds < _MOST_ROUNDS - 1)
        is_open &= (by_time(is_open) <= _MOST_OPEN)[owners]
        totals += by_time(np.where(is_open, 0, areas))
        errors += by_time(np.where(is_open, 0, misfits))
        shares = cuts(last[is_open], rounds)
        edges = starts[is_open, None] * (1 - shares) + ends[is_open, None] * shares
        owners = np.repeat(owners[is_open], shares.shape[1] - 1)
        starts, ends = edges[:, :-1].ravel(), edges[:, 1:].ravel()
    return results


def _sampled(factors: Factors, times: Array, starts: Array, halves: Array) -> Array:
    """The integrand at the nodes of each panel, in batches that stay in the processor's cache."""
    checkpoint("integrating over a standby group's switch-overs")
    values = np.empty((len(times), len(_NODES)))
    for start in range(0, len(times), _PANELS_AT_ONCE):
        rows = slice(start, start + _PANELS_AT_ONCE)
        z = starts[rows, None] + np.outer(halves[rows], 1 + _NODES)
        values[rows] = np.prod(_at(factors, times[rows], z), axis=0)
    return values

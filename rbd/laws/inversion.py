"""The times at which a rising curve reaches given values."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from rbd.budget import checkpoint
from rbd.errors import ModelError, UnsupportedError
from rbd.laws.chance import Array
from rbd.laws.law import Law

#: Rung i of the ladder that brackets the answers is the time 4**i.
_RATIO = 4.0
_REACH = 510
_TOLERANCE = 2e-15


def times_of(law: Law, targets: Array) -> Array:
    """The first times at which the law's cumulative hazard reaches the targets."""
    # R(0) and r may be the same number but for rounding.
    at_start = law._cumulative_hazard(np.zeros(1))[0]
    times = np.where(targets <= at_start * (1 + _TOLERANCE), 0.0, np.inf)
    # Where the law has no long run to tell of, finite times may still hold the answer.
    in_the_end = None
    with suppress(UnsupportedError, ModelError):
        in_the_end = law._cumulative_hazard(np.array([np.inf]))[0]
    inside = (times > 0) & (
        targets < (np.inf if in_the_end is None else in_the_end * (1 - _TOLERANCE))
    )
    if inside.any():
        wanted = targets[inside]
        rungs, heights = _ladder(law, wanted.min(), wanted.max())
        above = np.searchsorted(heights, wanted)
        found = np.where(above == 0, 0.0, np.inf)
        held = (above > 0) & (above < len(rungs))
        ends = np.array([above[held] - 1, above[held]])
        found[held] = crossings(law._cumulative_hazard, wanted[held], rungs[ends], heights[ends])
        times[inside] = found
    if in_the_end is None and np.isinf(times).any():
        law._cumulative_hazard(np.array([np.inf]))  # "Never" needs it after all; this says why not.
    return times


def _ladder(law: Law, least: float, most: float) -> tuple[Array, Array]:
    """Times and cumulative hazards that span the targets, no farther out than need be."""
    marks = [mark for mark in law._landmarks() if 0 < mark < np.inf]
    middle = np.log(np.median(marks)) / np.log(_RATIO) if marks else 0
    fresh: Array = np.arange(-2.0, 2.0) + int(np.clip(middle, 2 - _REACH, _REACH - 2))
    rungs, heights = np.empty(0), np.empty(0)
    while fresh.size:
        rungs = np.concatenate([rungs, fresh])
        with np.errstate(over="ignore"):
            heights = np.concatenate([heights, law._cumulative_hazard(_RATIO**fresh)])
        rising = np.argsort(rungs)
        rungs, heights = rungs[rising], heights[rising]
        below = np.arange(max(rungs[0] - len(rungs), -_REACH), rungs[0])
        above = np.arange(rungs[-1], min(rungs[-1] + len(rungs) // 2, _REACH)) + 1
        fresh = np.concatenate(
            [below if heights[0] >= least else [], above if heights[-1] < most else []]
        )
    return _RATIO**rungs, np.maximum.accumulate(heights)


def crossings(
    curve: Callable[[Array], Array], targets: Array, times: Array, heights: Array
) -> Array:
    """Where a curve, which is never negative, reaches each target.

    `times` and `heights` have a row of points below the targets and a row at or above them. This
    is the Illinois method on logarithmic axes, where most laws are nearly straight.
    """

    def misses(values: Array, wanted: Array) -> Array:
        with np.errstate(divide="ignore", over="ignore"):
            return np.log(values / wanted)

    times, miss = times.copy(), misses(heights, targets)
    last_side = np.full(len(targets), -1)
    step = 0
    while (open_ := np.flatnonzero(times[1] > times[0] * (1 + 2 * _TOLERANCE))).size:
        checkpoint("finding a time", 1 - len(open_) / len(targets))
        step += 1
        (low, high), (under, over) = times[:, open_], miss[:, open_]
        with np.errstate(invalid="ignore", divide="ignore"):
            share = under / (under - over)
        # Halving now and then bounds the work on flat stretches and at jumps.
        is_sound = np.isfinite(under) & np.isfinite(over) & np.isfinite(share)
        share = np.where(is_sound & (step < 10 or step % 2 == 0), share, 0.5)
        trial = np.clip(
            low * (high / low) ** share, low * (1 + _TOLERANCE), high / (1 + _TOLERANCE)
        )
        with np.errstate(over="ignore"):
            values = curve(trial)
        side = (values >= targets[open_]).astype(np.intp)
        times[side, open_], miss[side, open_] = trial, misses(values, targets[open_])
        miss[1 - side, open_] /= np.where(side == last_side[open_], 2, 1)
        last_side[open_] = side
    return times[1]

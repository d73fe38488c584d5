"""Weighted sums over the states of a `Process` at given times, by the method that suits it."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array

from rbd.budget import checkpoint
from rbd.errors import LimitError
from rbd.laws.chance import Array
from rbd.solvers.markov.process import Process
from rbd.solvers.markov.resolvent import Resolvent
from rbd.solvers.markov.transient import (
    MOST_TO_SQUARE,
    OVERHEAD,
    SMALL,
    Squaring,
    likely_ticks,
    poisson_weights,
)

#: The most ticks to follow, times the transitions that each one takes.
_MOST_WORK = 1e10


class Evolution:
    """`readings` has a row of weights for each sum. With `rough`, seven digits are enough."""

    def __init__(self, process: Process, readings: Any, rough: bool = False) -> None:
        self.process, self._readings, self._rough = process, readings, rough
        # A power of two, so that scaling rates and splitting times round nothing.
        self._speed = 2.0 ** max(math.frexp(1.1 * process.leaving.max())[1], -1000)

    def at(self, times: Array) -> Array:
        """By reading and time. Infinity stands for the long run."""
        values = np.empty((self._readings.shape[0], len(times)))
        endless, running = np.isinf(times), np.isfinite(times) & (times > 0)
        values[:, times == 0] = (self._readings @ self.process.start)[:, None]
        if endless.any():
            values[:, endless] = (self._readings @ self.process.long_run)[:, None]
        if running.any():
            values[:, running] = self._transient(times[running])
        return values

    def _transient(self, times: Array) -> Array:
        size, latest = self.process.size, float(times.max())
        if size <= SMALL:
            return self._squaring.at(times)
        if self._rough and self._resolvent.reaches(latest):
            return self._resolvent.at(times)
        work = _MOST_WORK / 10 if self._rough else _MOST_WORK
        if size <= MOST_TO_SQUARE:
            # Ticking gets as long as squaring would take, whose products run far faster.
            work = min(work, (8 + math.log2(2 + min(latest * self._speed, 1e18))) * size**3 / 20)
        if self._ticking.reach(latest, int(work / (self._tick.nnz + OVERHEAD))):
            return self._ticking.at(times)
        if size <= (MOST_TO_SQUARE / 3 if self._rough else MOST_TO_SQUARE):
            return self._squaring.at(times)
        raise LimitError(
            f"the rates in its Markov chain of {size:,} states lie too far apart "
            f"to follow it up to time {latest:g}"
        )

    @cached_property
    def _tick(self) -> Any:
        """Distributions are columns, and one tick of a Poisson clock takes p to tick @ p."""
        process = self.process
        return csr_array(process.rates.T + diags_array(self._speed - process.leaving)) / self._speed

    @cached_property
    def _squaring(self) -> Squaring:
        tick = self._tick.toarray() if self.process.size <= 50 else self._tick
        return Squaring(tick, self._speed, self.process.start, self._readings)

    @cached_property
    def _ticking(self) -> "Ticking":
        return Ticking(self._tick, self._speed, self.process, self._readings)

    @cached_property
    def _resolvent(self) -> Resolvent:
        return Resolvent(self.process, self._readings)


class Ticking:
    """Uniformisation that stops once the chain has forgotten its start.

    With quick repair that is soon. The distribution over the states that can be left then keeps
    its shape, and only drains into the others at a constant rate, which has a closed form.
    """

    def __init__(self, tick: Any, speed: float, process: Process, readings: Any) -> None:
        self._tick, self._speed, self._readings = tick, speed, readings
        self._live = process.leaving > 0
        self._state = process.start
        self._shape = np.zeros(process.size)
        self._history = [readings @ process.start]
        self._settled = False

    def reach(self, time: float, most_ticks: int) -> bool:
        """Follow the chain far enough for `time`; False if that takes too many ticks."""
        needed = likely_ticks(min(time * self._speed, 1e18)).stop
        while not self._settled and (count := len(self._history)) < needed:
            if count > most_ticks:
                return False
            self._state = self._tick @ self._state
            self._history.append(self._readings @ self._state)
            if not count % 32:
                checkpoint("following a Markov chain", count / min(needed, most_ticks))
                # Subnormal numbers are slow, and never decay to 0 by themselves.
                self._state[self._state < 1e-307] = 0
                if count.bit_count() == 1:
                    self._compare_shape()
        return True

    def _compare_shape(self) -> None:
        """State by state, and half the history apart, so that no slow change hides."""
        live = self._state * self._live
        before, self._shape = self._shape, live / (live.sum() or 1)
        self._settled = np.allclose(before, self._shape, rtol=1e-11, atol=1e-280)

    def at(self, times: Array) -> Array:
        history = np.array(self._history)
        last = len(history) - 1
        live = self._state * self._live
        drained = (self._tick @ live) * ~self._live
        decay = -math.log1p(-drained.sum() / (live.sum() or 1))
        drained *= live.sum() / (drained.sum() or 1)
        tail = np.array([self._readings @ each for each in (self._state - live, live, drained)])

        def beyond(exposure: Any) -> Array:
            return np.column_stack([exposure**0, np.exp(-exposure), -np.expm1(-exposure)]) @ tail

        values = np.empty((len(times), history.shape[1]))
        for index, time in enumerate(times.tolist()):
            mean = min(time * self._speed, 1e300)
            ticks = likely_ticks(min(mean, 1e18))
            if ticks.start > last:
                exposure = max(0, -math.expm1(-decay) * mean - decay * last)
                values[index] = beyond(np.array([exposure]))[0]
                continue
            weights = poisson_weights(mean)
            later = beyond(decay * np.arange(1, ticks.stop - last))
            seen = np.vstack([history[ticks.start : ticks.stop], later])
            values[index] = weights @ seen / weights.sum()
        return values.T

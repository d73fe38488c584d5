"""Where a chain is at given times, by uniformisation.

The chain is watched at the ticks of a Poisson clock that is faster than any of its states. Every
number is then a sum of products of chances, and keeps its relative precision however small.
"""

import math
from collections.abc import Iterator
from functools import cached_property, reduce
from typing import Any

import numpy as np

from rbd.budget import checkpoint
from rbd.errors import LimitError
from rbd.laws.chance import Array
from rbd.solvers.markov.chain import Chain

#: Up to this many states, squaring costs less than importing scipy.
SMALL = 200
MOST_TO_SQUARE = 3000
#: The most ticks to follow in a larger chain, times the transitions that each one takes.
_MOST_WORK = 2e10
#: What the interpreter adds to a tick, counted in transitions.
OVERHEAD = 10_000
#: Bytes of squared matrices that are kept for the next question.
_MOST_KEPT = 32e6
#: Numbers in the distributions that are carried at once, one for each time.
_MOST_AT_ONCE = 1_000_000
_NEGLIGIBLE = 1e-305
_TASK = "following a Markov chain"


class Transient:
    """Reliability, unreliability and density of a chain whose values are floats."""

    def __init__(self, chain: Chain) -> None:
        size = chain.failed + 1
        leaving = np.array([*chain.leaving, 0.0])
        if not leaving.max() < 1e300:
            raise LimitError("its rates are too large to compute with")
        # A power of two, so that scaling rates and splitting times round nothing.
        speed = 2.0 ** max(math.frexp(leaving.max())[1], -1000)
        sources = [state for state, row in enumerate(chain.rates) for _ in row]
        targets = [target for row in chain.rates for target in row]
        rates = [rate for row in chain.rates for rate in row.values()]
        places = [*targets, *range(size)], [*sources, *range(size)]
        chances = np.concatenate([rates, speed - leaving]) / speed

        # Distributions are columns, and one tick takes p to tick @ p.
        tick: Any
        if size <= SMALL:
            tick = np.zeros((size, size))
            tick[places] = chances
        else:
            from scipy.sparse import csr_array

            tick = csr_array((chances, places), shape=(size, size))
        start = np.zeros(size)
        start[list(chain.initial)] = list(chain.initial.values())
        readings = np.zeros((3, size))
        readings[0, :-1] = readings[1, -1] = 1
        readings[2, :-1] = [row.get(chain.failed, 0.0) for row in chain.rates]

        self._size, self._speed = size, speed
        self._tick_cost = len(chances) + 3 * size + OVERHEAD
        self._squaring = Squaring(tick, speed, start, readings)
        self._stepping = Stepping(tick, speed, start, readings, leaving)

    def at(self, times: Array) -> Array:
        """Three rows, for finite times: reliability, unreliability and density."""
        if self._size <= SMALL:
            return self._squaring.at(times)
        latest = float(times.max(initial=0.0))
        work = _MOST_WORK
        if self._size <= MOST_TO_SQUARE:
            # Stepping gets as long as squaring would take, whose products run far faster.
            squarings = 8 + math.log2(2 + min(latest * self._speed, 1e18))
            work = squarings * self._size**2 * (self._size + len(times)) / 20
        if self._stepping.reach(latest, most_ticks=int(work / self._tick_cost)):
            return self._stepping.at(times)
        if self._size <= MOST_TO_SQUARE:
            return self._squaring.at(times)
        raise LimitError(
            f"the rates in its Markov chain of {self._size:,} states lie too far apart "
            f"to follow it up to time {latest:g}"
        )


class Squaring:
    """Dense matrices for 1, 2, 4, ... mean ticks, applied by the binary digits of each time.

    The cost is cubic in the states and logarithmic in the time, so stiffness does no harm.
    """

    def __init__(self, tick: Any, speed: float, start: Array, readings: Array) -> None:
        self._tick, self._speed, self._start, self._readings = tick, speed, start, readings
        self._powers: list[Array] = []

    def at(self, times: Array) -> Array:
        batches = np.array_split(times, 1 + len(times) * len(self._start) // _MOST_AT_ONCE)
        return np.hstack([self._readings @ self._distributions(batch) for batch in batches])

    def _distributions(self, times: Array) -> Array:
        span = 1 / self._speed
        means = np.fmod(times, span) * self._speed
        state = self._first_ticks @ np.vander(means, self._first_ticks.shape[1], increasing=True).T
        latest = times.max(initial=0.0)
        power = None
        digit = 0
        while span <= latest:
            previous, power = power, self._power(digit, power)
            # Once the chain has come to rest, one matrix stands for all the higher digits.
            at_rest = previous is not None and np.array_equal(power, previous)
            due = (times if at_rest else np.fmod(times, 2 * span)) >= span
            state[:, due] = power @ state[:, due]
            if at_rest:
                break
            span, digit = 2 * span, digit + 1
        return state / state.sum(axis=0)

    @cached_property
    def _first_ticks(self) -> Array:
        """Within the first mean tick, the distribution is a power series with these columns."""
        return np.column_stack(list(_series(self._tick, self._start)))

    def _power(self, digit: int, previous: Array | None) -> Array:
        if digit < len(self._powers):
            return self._powers[digit]
        checkpoint(_TASK)
        if previous is None:
            power = reduce(np.add, _series(self._tick, np.identity(len(self._start))))
        else:
            power = previous @ previous
        # Left alone, the rounding of a chance near 1 would double with every squaring.
        power /= power.sum(axis=0)
        if (digit + 1) * power.nbytes <= _MOST_KEPT:
            self._powers.append(power)
        return power


def _series(tick: Any, start: Array) -> Iterator[Array]:
    """The terms of exp(tick) @ start, for as long as they count."""
    term = total = start
    count = 0
    # Entry by entry: a state that lies many moves away has all its chance in late terms.
    while (term > 1e-18 * total).any():
        if term.size > SMALL**2:
            checkpoint(_TASK)
        yield term
        count += 1
        term = tick @ term / count
        total = total + term


class Stepping:
    """One distribution taken from tick to tick; each time is a Poisson mixture of its readings.

    The cost is linear in the transitions and in the ticks.
    """

    def __init__(
        self, tick: Any, speed: float, start: Array, readings: Array, leaving: Array
    ) -> None:
        self._tick, self._speed, self._state = tick, speed, start
        self._readings = np.vstack([readings, leaving > 0])
        slowest = float(leaving.min(where=leaving > 0, initial=speed))
        #: About how long the slowest state takes to drain.
        self._ticks_to_rest = -math.log(_NEGLIGIBLE) * speed / slowest
        self._history = [readings @ start]
        self._at_rest = False

    def reach(self, time: float, most_ticks: int) -> bool:
        """Follow the chain far enough for `time`; False if that takes too many ticks."""
        needed = likely_ticks(min(time * self._speed, 1e18)).stop
        if not self._at_rest and min(needed, self._ticks_to_rest) > most_ticks:
            return False
        while not self._at_rest and len(self._history) < needed:
            if len(self._history) > most_ticks:
                return False
            self._state = self._tick @ self._state
            if not len(self._history) % 16:
                checkpoint(_TASK, len(self._history) / min(needed, most_ticks + 1))
                # Subnormal numbers are slow, and never decay to 0 by themselves.
                self._state[self._state < 1e-307] = 0
            reading = self._readings @ self._state
            self._history.append(reading[:3])
            self._at_rest = reading[3] < _NEGLIGIBLE
            if self._at_rest:
                self._history.append(self._readings[:3] @ (self._state * (1 - self._readings[3])))
        return True

    def at(self, times: Array) -> Array:
        history = np.array(self._history)
        values = np.empty((len(times), 3))
        for index, time in enumerate(times.tolist()):
            mean = min(time * self._speed, 1e18)
            ticks = likely_ticks(mean)
            if ticks.start >= len(history):
                values[index] = history[-1]
                continue
            seen = history.take(np.arange(ticks.start, ticks.stop), axis=0, mode="clip")
            values[index] = poisson_weights(mean) @ seen
        return values.T / (values[:, 0] + values[:, 1])


def likely_ticks(mean: float) -> range:
    """The values of a Poisson count whose chance does not underflow."""
    spread = 39 * math.sqrt(mean)
    return range(max(0, int(mean - spread)), int(mean + spread) + 300)


def poisson_weights(mean: float) -> Array:
    """In proportion to the chances of the `likely_ticks`."""
    ticks = likely_ticks(mean)
    # Ratios outward from the mode, since exp(−mean) itself may underflow.
    down = np.cumprod(np.arange(int(mean), ticks.start, -1) / mean)
    up = np.cumprod(mean / np.arange(int(mean) + 1, ticks.stop))
    return np.concatenate([down[::-1], [1.0], up])

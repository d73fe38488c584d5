"""The least or the greatest chance of failure by a time, over every order of simultaneous events.

The best order can depend on how much time is left. So the chances are followed backward from the
end of the mission, by uniformisation, in stretches within which the best policy stays the same.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from rbd.budget import checkpoint
from rbd.laws.chance import Array, Chance
from rbd.solvers.order.decisions import Decisions, Policy, Row

#: A stretch is at most this share of the time before it, and at least that where policies change.
_LONGEST, _SHORTEST = 0.5, 2e-4
_MOST_TICKS_AT_ONCE = 200
#: Ticks times transitions, with what the interpreter adds to each tick.
_MOST_WORK, _OVERHEAD = 2e9, 10_000


class _Stretch(NamedTuple):
    start: float
    #: (works, fails) of the group after each further tick.
    readings: Array


class Extreme:
    """One bounding curve. It is followed as far as it is asked for."""

    def __init__(self, decisions: Decisions, is_worst: bool) -> None:
        self._decisions, self._is_worst = decisions, is_worst
        self._adopt(decisions.first_policy)
        self._values = np.tile([1.0, 0.0], (self._chain.failed + 1, 1))
        self._values[-1] = 0, 1
        self._stretches: list[_Stretch] = []
        self._reached, self._work = 0.0, 0
        slowest = min((rate for rate in self._chain.leaving if rate), default=1.0)
        self._at_rest = (750 + 3 * self._depth) / slowest

    def _adopt(self, policy: Policy) -> None:
        self._policy = policy
        chain, leads = self._decisions.under(policy)
        self._chain, size = chain, chain.failed + 1
        self._speed = 2.0 ** math.frexp(max(chain.leaving, default=1.0))[1]
        rows = [*chain.rates, {}]
        stays = ({at: self._speed - sum(row.values()), **row} for at, row in enumerate(rows))
        self._tick = _matrix(list(stays), size) / self._speed
        self._start = _matrix([chain.initial], size).toarray()[0]
        self._options, self._leads = list(leads), _matrix(list(leads.values()), size)
        depths = [0] * size
        for state in reversed(chain.forward_order):
            depths[state] = 1 + max((depths[target] for target in rows[state]), default=0)
        self._depth = max(depths)

    def at(self, times: Array) -> Chance:
        """Past the work that is allowed, the values are still bounds but no longer the tightest."""
        latest = min(times[np.isfinite(times)].max(initial=0.0), self._at_rest)
        while self._reached <= latest and self._work < _MOST_WORK:
            checkpoint("trying the orders of simultaneous failures")
            self._advance()
        starts = [stretch.start for stretch in self._stretches]
        ending = self._decisions.ending(self._is_worst)
        values = np.empty((len(times), 2))
        for index, time in enumerate(times.tolist()):
            if time >= self._at_rest or (time > self._reached and self._is_worst):
                values[index] = ending
                continue
            start, readings = self._stretches[int(np.searchsorted(starts, time, "right")) - 1]
            mean = (min(time, self._reached) - start) * self._speed
            values[index] = _poisson(mean, len(readings)) @ readings
        return Chance(*values.T)

    def _advance(self) -> None:
        reached = self._reached
        length = min(reached * _LONGEST or 1e-6 / self._speed, _MOST_TICKS_AT_ONCE / self._speed)
        for _ in range(100):
            values, readings = self._followed(length)
            better = self._improved(values)
            if better == self._policy:
                break
            if length > reached * _SHORTEST > 0:
                length /= 4
            else:
                self._adopt(better)
                if reached:
                    values, readings = self._followed(length)
                    break
        self._stretches.append(_Stretch(reached, readings))
        self._values, self._reached = values, reached + length

    def _followed(self, length: float) -> tuple[Array, Array]:
        mean = length * self._speed
        count = int(mean + 10 * math.sqrt(mean)) + 12 + self._depth
        self._work += count * (self._tick.nnz + _OVERHEAD)
        total, ticked, readings = np.zeros_like(self._values), self._values, []
        for weight in _poisson(mean, count):
            total += weight * ticked
            readings.append(self._start @ ticked)
            ticked = self._tick @ ticked
        return total, np.array(readings)

    def _improved(self, values: Array) -> Policy:
        worth = dict(zip(self._options, (self._leads @ values).tolist(), strict=True))
        policy = dict(self._policy)
        for choice, options in self._decisions.choices.items():
            for option in options:
                # Compared by the smaller of the pair, which has the digits.
                side = int(worth[policy[choice]][1] < 0.5)
                new, old = worth[option][side], worth[policy[choice]][side]
                if abs(new - old) > 1e-12 * old and (new > old) == (side == self._is_worst):
                    policy[choice] = option
        return policy


def _poisson(mean: float, count: int) -> Array:
    weights = np.cumprod(np.concatenate([[1.0], mean / np.arange(1, count)]))
    return np.asarray(weights / weights.sum())


def _matrix(rows: list[Row], size: int) -> csr_array:
    sources = [source for source, row in enumerate(rows) for _ in row]
    targets = [target for row in rows for target in row]
    weights = [float(weight) for row in rows for weight in row.values()]
    return csr_array((weights, (sources, targets)), shape=(len(rows), size))

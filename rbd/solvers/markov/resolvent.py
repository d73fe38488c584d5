"""Where a large, stiff chain is at given times, to about seven digits.

k implicit Euler steps give, exactly and from non-negative terms, the distribution at a random
time of the Erlang law with k phases. A weighted sum over a few k then undoes the randomness: it
is exact for every curve that is a polynomial of low degree around the time that is asked for.
Stiffness costs nothing, and one sparse factorisation serves a range of times.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, diags_array
from scipy.sparse.linalg import splu

from rbd.budget import checkpoint
from rbd.laws.chance import Array
from rbd.solvers.markov.elimination import flow_order
from rbd.solvers.markov.process import Process

#: The steps to the end of a range of times, which begins at a quarter of that.
_STEPS = 256
_NODES = np.arange(-6, 7)
#: The most states that all lead to each other; their factors fill up.
_LARGEST_CLASS = 5000


def range_end(times: Array) -> Array:
    """The least power of 4 at or above each time."""
    return np.asarray(4.0 ** np.ceil(np.log2(np.clip(times, 1e-280, 1e300)) / 2))


class Resolvent:
    def __init__(self, process: Process, readings: Array) -> None:
        self._process, self._readings = process, readings
        self._largest = np.bincount(process.classes).max()
        self._histories: dict[float, Array] = {}

    def reaches(self, time: float) -> bool:
        """In a cycle, the pivots lose a digit for each power of ten between step and rate."""
        stiffness = time / _STEPS * float(self._process.leaving.max())
        return bool(self._largest == 1 or (self._largest <= _LARGEST_CLASS and stiffness < 1e8))

    def at(self, times: Array) -> Array:
        values = []
        for time, end in zip(times.tolist(), range_end(times).tolist(), strict=True):
            if end not in self._histories:
                self._histories[end] = self._history(end / _STEPS)
            counts, weights = _weights(min(max(time / end, 0.25), 1) * _STEPS)
            values.append(weights @ self._histories[end][counts])
        return np.asarray(np.maximum(np.array(values).T, 0))

    def _history(self, step: float) -> Array:
        process = self._process
        order = flow_order(process.rates, process.classes.copy())[::-1]
        matrix = diags_array(1 / step + process.leaving) - process.rates.T
        factors = splu(
            csc_array(matrix[order][:, order]), permc_spec="NATURAL", diag_pivot_thresh=0
        )
        state, readings = process.start[order], self._readings[:, order]
        history = [readings @ state]
        steps = _weights(_STEPS)[0][-1]
        for count in range(steps):
            checkpoint("following a Markov chain", count / steps)
            state = factors.solve(state)
            state /= state.sum()
            state[state < 1e-290] = 0
            history.append(readings @ state)
        return np.array(history)


def _weights(mean: float) -> tuple[NDArray[np.intp], Array]:
    """Counts k and weights w with Σ w·E[p(Erlang k)] = p(mean) for polynomials p.

    That makes w a signed distribution whose cumulants are mean, −mean, mean, −mean, ...
    """
    spacing = int(0.8 * math.sqrt(mean))
    counts = round(mean) + spacing * _NODES
    moments = [1.0, 0.0]
    for order in range(2, len(_NODES)):
        moments.append(
            sum(
                math.comb(order - 1, j - 1) * -mean / (-spacing) ** j * moments[order - j]
                for j in range(2, order + 1)
            )
        )
    powers = np.vander((counts - mean) / spacing, increasing=True).T
    return counts, np.linalg.solve(powers, moments)

"""A law as a row of exponential phases, which a Markov chain can hold.

The form is Cox's: a life starts in the first phase, and from each phase either moves on to the
next or ends. The phase stands for the age. Exponential and Erlang laws have this form exactly.
Any other is fitted, by least squares on the relative errors of both tails.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from rbd.budget import checkpoint
from rbd.errors import UnsupportedError
from rbd.laws.chance import Array
from rbd.laws.exponential import Exponential
from rbd.laws.fixed import Fixed
from rbd.laws.gamma import Gamma
from rbd.laws.law import Law
from rbd.laws.parameters import Value, is_symbolic
from rbd.laws.scaled import Scaled

_MOST_EXACT_PHASES = 200
#: A fit ends at the age that so few survive. Below `_TAIL`, errors in R count as absolute.
_LAST = 1e-6
_TAIL = 0.02


class Phases(NamedTuple):
    #: From each phase, the rate to the next (0 from the last), and the rate of ending.
    onward: tuple[Value, ...]
    out: tuple[Value, ...]
    #: The root mean square of the relative errors of a fit.
    misfit: float = 0.0


def exact_phases(law: Law) -> Phases | None:
    """The phases that are this law, with its parameters as they were given, if there are any."""
    law, speed = (law.law, law.speed) if isinstance(law, Scaled) else (law, 1)
    if isinstance(law, Fixed):
        return Phases((0,), (0,))
    if isinstance(law, Exponential):
        return Phases((0,), (law._parameters["rate"],))
    if isinstance(law, Gamma) and not is_symbolic(law.shape):
        before, rest = divmod(law.shape - 1, 1)
        if not rest and before < _MOST_EXACT_PHASES:
            rate = law._parameters["rate"] if speed == 1 else law.rate * speed
            return Phases((rate,) * int(before) + (0,), (0,) * int(before) + (rate,))
    return None


class Fitter:
    """Fits of one law with numeric parameters, each kept for the next question."""

    def __init__(self, law: Law) -> None:
        self.law = law
        self._fits: dict[tuple[int, float, float], Phases] = {}
        if law._chance(np.zeros(1)).fails[0] > 0:
            raise UnsupportedError(f"{law!r} may end at t = 0, which no row of phases can")
        self.median, self._last = law._inverse(np.array([0.5, 1 - _LAST]), np.array([0.5, _LAST]))

    def fit(self, order: int, youngest: float, oldest: float) -> Phases:
        """`order` phases that match the law between two ages, and in absolute terms before."""
        oldest = min(oldest, self._last)
        if math.isinf(oldest):
            raise UnsupportedError(
                f"{self.law!r} may never end, so phases fit it only up to a time"
            )
        key = order, min(youngest, oldest / 8), oldest
        if key not in self._fits:
            checkpoint("fitting phases to a law")
            self._fits[key] = self._fitted(*key)
        return self._fits[key]

    def _fitted(self, order: int, youngest: float, oldest: float) -> Phases:
        from scipy.optimize import least_squares

        law = self.law
        first, final = law._chance(np.array([youngest, oldest])).fails
        if final < 1e-280:
            return Phases((0.0,) * order, (0.0,) * order)
        # More phases can follow the early tail further down.
        floor = max(first, final * 10.0 ** -min(1 + 0.7 * order, 14))
        youngest = max(youngest, law._inverse(np.array([floor]), np.array([1 - floor]))[0])
        shares = final * np.linspace(0.02, 0.98, 13 + order // 2)
        ages = np.concatenate(
            [
                np.geomspace(youngest / 30, oldest, 30 + 2 * order),
                np.linspace(0, oldest, 10 + order // 2)[1:-1],
                np.maximum(law._inverse(shares, 1 - shares), youngest / 1e4),
            ]
        )
        works, fails = law._chance(ages)
        errors = _Errors(ages / oldest, fails, works, floor)
        tries = [
            least_squares(
                errors.values, guess, errors.slopes, method="lm", max_nfev=150, ftol=1e-4, x_scale=1
            )
            for guess in self._guesses(order, youngest, oldest)
        ]
        best = min(tries, key=lambda each: each.cost)
        onward, out = (rates / oldest for rates in _rates(best.x))
        if oldest == self._last:
            # In the long run the mean counts most, so it is made exact.
            reached = np.cumprod([1, *(onward / (onward + out))[:-1]])
            stretch = (reached / (onward + out)).sum() / law._mttf()
            if abs(stretch - 1) < 0.05:
                onward, out = onward * stretch, out * stretch
        misfit = math.sqrt(2 * best.cost / len(ages))
        return Phases(tuple(onward.tolist()), tuple(out.tolist()), misfit)

    def _guesses(self, order: int, youngest: float, oldest: float) -> list[Array]:
        """Each phase covers a span of ages, and ends lives at the law's mean hazard there."""
        body = min(oldest, 1.5 * self.median)
        spacings = [
            np.geomspace(youngest, oldest if body < oldest / 20 else body, order),
            body * (np.arange(1, order + 1) / order) ** 1.5,
        ]
        guesses = []
        for ends in spacings:
            spans = np.diff([0, *ends])
            hazards = np.diff([0, *self.law._cumulative_hazard(ends)]) / spans
            hazards = np.clip(hazards, 1e-12 * hazards.max() + 1e-300, 1e6 / oldest)
            guesses.append(np.log(oldest * np.concatenate([1 / spans[:-1], hazards])))
        return guesses


def _rates(logs: Array) -> tuple[Array, Array]:
    onward, out = np.split(np.exp(np.clip(logs, -700, 60)), [len(logs) // 2])
    return np.append(onward, 0), out


def _talbot(count: int) -> tuple[Any, Any]:
    """Nodes z and weights w with f(t) = Re Σ w·f̂(z/t)/t, on Talbot's contour."""
    angles = (np.arange(count) + 0.5) * np.pi / count
    cotangents, radius = 1 / np.tan(angles), 0.4 * count
    nodes = radius * angles * (cotangents + 1j)
    turn = 1 + 1j * (angles + (angles * cotangents - 1) * cotangents)
    weights = radius / count * np.exp(nodes) * turn
    return nodes[abs(weights) > 1e-18], weights[abs(weights) > 1e-18]


class _Errors:
    """The errors of a fit at some ages, and their slopes in the logarithms of its rates.

    The Laplace transform of a row of phases is a product, and so is cheap to differentiate.
    """

    _NODES, _WEIGHTS = _talbot(24)

    def __init__(self, ages: Array, fails: Array, works: Array, floor: float) -> None:
        self._points = (self._NODES / ages[:, None])[..., None]
        self._weights = (self._WEIGHTS / self._NODES)[:, None]
        self._floor = floor
        self._target = self._scale(fails, works)

    def _scale(self, fails: Array, works: Array) -> Array:
        return np.asarray(np.log((np.maximum(fails, 0) + self._floor) / (abs(works) + _TAIL)))

    def _transform(self, logs: Array) -> tuple[Any, Any, Any]:
        """By age, node and phase: of a stay in the phase, and of ending from it. And F."""
        onward, out = _rates(logs)
        stay = 1 / (self._points + (onward + out))
        ending = out * stay * self._weights
        ending[..., 1:] *= np.cumprod(onward[:-1] * stay[..., :-1], axis=-1)
        return stay, ending, np.clip(ending.real.sum(axis=(1, 2)), 0, 1)

    def values(self, logs: Array) -> Array:
        fails = self._transform(logs)[2]
        return self._scale(fails, 1 - fails) - self._target

    def slopes(self, logs: Array) -> Array:
        onward, out = _rates(logs)
        stay, ending, fails = self._transform(logs)
        later = np.cumsum(ending[..., ::-1], axis=-1)[..., ::-1]
        loss = (later * stay).real.sum(axis=1)
        by_onward = later[..., 1:].real.sum(axis=1) - (onward * loss)[:, :-1]
        by_out = ending.real.sum(axis=1) - out * loss
        steepness = 1 / (fails + self._floor) + 1 / (1 - fails + _TAIL)
        return np.asarray(np.hstack([by_onward, by_out]) * steepness[:, None])

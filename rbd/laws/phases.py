"""A law as a row of exponential phases, which a Markov chain can hold.

The form is Cox's: a life starts in the first phase, and from each phase either moves on to the
next or ends. The phase stands for the age. Exponential and Erlang laws have this form exactly.
Any other is fitted, by least squares on the relative errors of both tails.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from rbd.budget import checkpoint
from rbd.errors import UnsupportedError
from rbd.laws.chance import Array, Chance
from rbd.laws.exponential import Exponential
from rbd.laws.fixed import Fixed
from rbd.laws.gamma import Gamma
from rbd.laws.law import Law
from rbd.laws.parameters import Value, is_symbolic
from rbd.laws.scaled import Scaled

_MOST_EXACT_PHASES = 200
#: Above this order, a second start is tried only if the first gains little.
_MOST_TO_RACE = 4
#: Where a fit ends, and below which errors in R count as absolute. Phases cannot fall faster
#: than an exponential for long; they can follow a slower tail, and there the moments lie in it.
_LIGHT_TAIL = 1e-6, 0.02
_HEAVY_TAIL = 1e-10, 1e-8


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
        #: For a span of ages, the kind of guess that won at the last order, and its misfit.
        self._records: dict[tuple[float, float], tuple[int, float]] = {}
        if law._chance(np.zeros(1)).fails[0] > 0:
            raise UnsupportedError(f"{law!r} may end at t = 0, which no row of phases can")
        works = np.array([0.5, _LIGHT_TAIL[0], _HEAVY_TAIL[0]])
        self.median, light, heavy = law._inverse(1 - works, works)
        self._is_heavy = light > self.median * -math.log2(_LIGHT_TAIL[0])
        self._last = heavy if self._is_heavy else light

    @property
    def has_spread(self) -> bool:
        """Whether what lies beyond the end of the fits adds little to the second moment."""
        if not self._is_heavy:
            return True
        spread = self.law._std()
        return bool(spread < math.inf and _HEAVY_TAIL[1] * self._last**2 < 0.1 * spread**2)

    def fit(self, order: int, youngest: float, oldest: float) -> Phases:
        """`order` phases that match the law between two ages, and in absolute terms before."""
        oldest = min(oldest, self._last)
        if math.isinf(oldest):
            raise UnsupportedError(
                f"{self.law!r} may never end, so phases fit it only up to a time"
            )
        key = order, min(youngest, oldest / 4), oldest
        if key not in self._fits:
            self._fits[key] = self._fitted(*key)
        return self._fits[key]

    def _fitted(self, order: int, youngest: float, oldest: float) -> Phases:
        from scipy.optimize import least_squares

        law, span = self.law, (youngest, oldest)
        early, first, final = law._chance(np.array([youngest / 4, youngest, oldest])).fails
        if final < 1e-280:
            return Phases((0.0,) * order, (0.0,) * order)
        # More phases can follow the early tail further down.
        floor = max(early, first / 10, final * 10.0 ** -min(1 + 0.7 * order, 14))
        youngest = max(youngest / 4, law._inverse(np.array([floor]), np.array([1 - floor]))[0])
        shares = final * np.linspace(0.02, 0.98, 13 + order // 2)
        ages = np.concatenate(
            [
                np.geomspace(youngest / 30, oldest, 30 + 2 * order),
                np.linspace(0, oldest, 10 + order // 2)[1:-1],
                np.maximum(law._inverse(shares, 1 - shares), youngest / 1e4),
            ]
        )
        works, fails = law._chance(ages)
        tail = max(10 ** (-1.5 - order / 3), _HEAVY_TAIL[1]) if self._is_heavy else _LIGHT_TAIL[1]
        errors = _Errors(ages / oldest, Chance(works, fails), floor, tail)
        tries = []
        guesses = self._guesses(order, youngest, oldest)
        winner, before = self._records.get(span, (0, 0.0))
        for kind in sorted(range(len(guesses)), key=lambda kind: kind != winner):
            found = least_squares(
                errors.values,
                guesses[kind],
                errors.slopes,
                method="lm",
                max_nfev=150,
                ftol=1e-3,
                x_scale=1,
            )
            tries.append((math.sqrt(2 * found.cost / len(ages)), kind, found.x))
            if order > _MOST_TO_RACE and tries[-1][0] < max(0.4 * before, 1e-5):
                break
        misfit, winner, logs = min(tries)
        self._records[span] = winner, misfit
        onward, out = (rates / oldest for rates in _rates(logs))
        if oldest == self._last:
            # In the long run the mean counts most, so it is made exact.
            reached = np.cumprod([1, *(onward / (onward + out))[:-1]])
            stretch = (reached / (onward + out)).sum() / law._mttf()
            if 0.1 < stretch < 10:
                onward, out = onward * stretch, out * stretch
        return Phases(tuple(onward.tolist()), tuple(out.tolist()), misfit)

    def _guesses(self, order: int, youngest: float, oldest: float) -> list[Array]:
        """Each phase covers a span of ages, and ends lives at the law's mean hazard there."""
        body = min(oldest, 1.5 * self.median)
        spacings = [
            np.geomspace(youngest, oldest if body < oldest / 20 else body, order),
            body * (np.arange(1, order + 1) / order) ** 1.5,
            1.5 * body * np.arange(1, order + 1) / order,
        ]
        guesses = []
        for ends in spacings:
            spans = np.diff([0, *ends])
            hazards = np.diff([0, *np.minimum(self.law._cumulative_hazard(ends), 700)]) / spans
            hazards = np.clip(hazards, 1e-12 * hazards.max() + 1e-300, 1e6 / oldest)
            guesses.append(np.log(oldest * np.concatenate([1 / spans[:-1], hazards])))
        return guesses


#: One report asks about the same laws in several chains.
fitter_of = lru_cache(maxsize=64)(Fitter)


def _rates(logs: Array) -> tuple[Array, Array]:
    rates, half = np.exp(np.fmin(np.fmax(logs, -700), 60)), len(logs) // 2
    return np.concatenate([rates[:half], [0]]), rates[half:]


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

    def __init__(self, ages: Array, target: Chance, floor: float, tail: float) -> None:
        self._points = (self._NODES / ages[:, None])[..., None]
        self._weights = (self._WEIGHTS / self._NODES)[:, None]
        self._floor, self._tail = floor, tail
        self._target = self._scale(target.fails, target.works)
        self._latest: tuple[bytes, Any] = b"", None

    def _scale(self, fails: Array, works: Array) -> Array:
        return np.asarray(np.log((np.maximum(fails, 0) + self._floor) / (abs(works) + self._tail)))

    def _transform(self, logs: Array) -> Any:
        """By age, node and phase: of a stay in the phase, and of ending from it. And F."""
        if self._latest[0] == logs.tobytes():
            return self._latest[1]
        onward, out = _rates(logs)
        stay = 1 / (self._points + (onward + out))
        ending = out * stay * self._weights
        ending[..., 1:] *= np.cumprod(onward[:-1] * stay[..., :-1], axis=-1)
        self._latest = logs.tobytes(), (stay, ending, ending.real.sum(axis=(1, 2)).clip(0, 1))
        return self._latest[1]

    def values(self, logs: Array) -> Array:
        fails = self._transform(logs)[2]
        return self._scale(fails, 1 - fails) - self._target

    def slopes(self, logs: Array) -> Array:
        checkpoint("fitting phases to a law")
        onward, out = _rates(logs)
        stay, ending, fails = self._transform(logs)
        later = np.cumsum(ending[..., ::-1], axis=-1)[..., ::-1]
        loss = (later * stay).real.sum(axis=1)
        by_onward = later[..., 1:].real.sum(axis=1) - (onward * loss)[:, :-1]
        by_out = ending.real.sum(axis=1) - out * loss
        steepness = 1 / (fails + self._floor) + 1 / (1 - fails + self._tail)
        return np.asarray(np.hstack([by_onward, by_out]) * steepness[:, None])

"""Cold spares, whose lives simply add up."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from rbd.laws.chance import Array, Chance
from rbd.laws.dn import DN
from rbd.laws.exponential import Exponential
from rbd.laws.gamma import Gamma
from rbd.laws.law import Law
from rbd.laws.parameters import Value, as_fraction, complement, exact, is_symbolic
from rbd.laws.scaled import scaled, unscaled
from rbd.laws.weibull import Weibull
from rbd.solvers.convolution.group import GroupLaw
from rbd.solvers.convolution.succession import Succession
from rbd.solvers.convolution.units import EvenSpare


class Sum(GroupLaw):
    """The sum of independent lives, held as a delay and one law for the rest."""

    def __init__(self, title: str, terms: Sequence[Law], delay: float, rest: Law) -> None:
        super().__init__(title, terms)
        self._terms, self._delay, self._rest = terms, delay, rest
        self._method = rest._method or "closed form"

    def _estimated_error(self) -> float:
        return self._rest._error

    def _chance(self, times: Array) -> Chance:
        # A sum with a delay holds a Weibull life, so none of it has failed when the delay ends.
        return self._rest._chance(np.maximum(times - self._delay, 0))

    def _density(self, times: Array) -> Array:
        densities = self._rest._density(np.maximum(times - self._delay, 0))
        return np.where(times < self._delay, 0, densities)

    def _landmarks(self) -> list[float]:
        delays = [self._delay] if self._delay else []
        return [*delays, *(self._delay + time for time in self._rest._landmarks())]

    def _mttf(self) -> float:
        means = {law: law._mttf() for law in self._laws}
        return math.fsum(means[law] for law in self._terms)

    def _std(self) -> float:
        spreads = {law: law._std() for law in self._laws}
        return math.hypot(*(spreads[law] for law in self._terms))

    def _formula(self, t: Any) -> Any:
        return super()._formula(t) if self._delay else self._rest._formula(t)

    def _mttf_formula(self) -> Any:
        means = {law: mean_formula(law) for law in self._laws}
        return None if None in means.values() else sum(means[law] for law in self._terms)


class Mixture(GroupLaw):
    """Each switch-over succeeds by chance; `sums[k]` is the life that ends after k of them."""

    def __init__(self, title: str, sums: Sequence[Law], success: Value) -> None:
        super().__init__(title, sums, [success])
        self._sums, self._success = sums, success
        self._method = sums[-1]._method

    def _shares(self, success: Value, miss: Value) -> list[tuple[Any, Law]]:
        last = len(self._sums) - 1
        shares = [(success**k * (miss if k < last else 1), law) for k, law in enumerate(self._sums)]
        return [(share, law) for share, law in shares if share != 0]

    @property
    def _numbers(self) -> list[tuple[float, Law]]:
        return self._shares(self._success, complement(self._success))

    @property
    def _exact(self) -> list[tuple[Any, Law]]:
        return self._shares(exact(self._success), 1 - exact(self._success))

    def _chance(self, times: Array) -> Chance:
        total = sum(share * np.array(law._chance(times)) for share, law in self._numbers)
        return Chance(*np.minimum(total, 1))

    def _density(self, times: Array) -> Array:
        return np.sum([share * law._density(times) for share, law in self._numbers], axis=0)

    def _mttf(self) -> float:
        return math.fsum(share * law._mttf() for share, law in self._numbers)

    def _formula(self, t: Any) -> Any:
        return sum(share * law._formula(t) for share, law in self._exact)

    def _mttf_formula(self) -> Any:
        means = [(share, mean_formula(law)) for share, law in self._exact]
        return None if any(x is None for _, x in means) else sum(share * x for share, x in means)


def mean_formula(law: Law) -> Any:
    """The mean life as a sympy expression, or None where the law knows of none."""
    law, speed = unscaled(law)
    if isinstance(law, Exponential):
        return 1 / exact(law._parameters["rate"]) if law.rate != 0 else None
    mean = getattr(law, "_mttf_formula", lambda: None)()
    return None if mean is None else mean / exact(speed)


def total(title: str, laws: Sequence[Law]) -> Sum:
    """The sum of the lives. Adding by halves takes log n convolutions for n like units."""
    delay, rests = _undelayed(laws)
    rank = {law: index for index, law in enumerate(dict.fromkeys(rests))}
    rests.sort(key=rank.__getitem__)
    while len(rests) > 1:
        pairs = list(zip(rests[::2], rests[1::2], strict=False))
        sums = {pair: _added(title, *pair) for pair in dict.fromkeys(pairs)}
        rests = [*(sums[pair] for pair in pairs), *rests[2 * len(pairs) :]]
    return Sum(title, laws, delay, rests[0])


def running_totals(title: str, laws: Sequence[Law]) -> list[Law]:
    """The first life, the sum of the first two, and so on. Ask them in this order."""
    delay, rests = _undelayed(laws[:1])
    rest, sums = rests[0], [laws[0]]
    for count, law in enumerate(laws[1:], 2):
        wait, rests = _undelayed([law])
        delay, rest = delay + wait, _added(title, rest, rests[0])
        sums.append(Sum(title, laws[:count], delay, rest))
    return sums


def _undelayed(laws: Sequence[Law]) -> tuple[float, list[Law]]:
    """Locations are taken out, since a table has the most digits for what starts at 0."""
    apart: dict[Law, tuple[float, Law]] = {}
    for law in dict.fromkeys(laws):
        inner, speed = unscaled(law)
        apart[law] = 0, law
        if isinstance(inner, Weibull) and not law._symbols() and inner.location:
            apart[law] = inner.location / speed, scaled(Weibull(inner.scale, inner.shape), speed)
    delays, rests = zip(*(apart[law] for law in laws), strict=True)
    return math.fsum(delays), list(rests)


def _added(title: str, first: Law, second: Law) -> Law:
    if (one := _as_gamma(first)) and (other := _as_gamma(second)) and one[1] == other[1]:
        return Gamma(one[0] + other[0], one[1])
    if (one := _as_dn(first)) and (other := _as_dn(second)) and _alike(one[1], other[1]):
        mean = one[0] + other[0]
        ratio = one[1] / mean
        return DN(mean, ratio ** exact(0.5) if is_symbolic(ratio) else math.sqrt(ratio))
    return Succession(title, first, [EvenSpare(second, 0)], 1)


def _alike(one: Value, other: Value) -> bool:
    """Equal but for the rounding of a square root."""
    if is_symbolic(one) or is_symbolic(other):
        return bool(one == other)
    return math.isclose(one, other, rel_tol=1e-14)


def _typed(*values: Value) -> list[Value]:
    return list(map(exact if any(map(is_symbolic, values)) else as_fraction, values))


def _as_gamma(law: Law) -> tuple[Value, Value] | None:
    """The shape and the rate. Shapes add up where the rates are equal."""
    law, speed = unscaled(law)
    if not isinstance(law, Gamma | Exponential) or law.rate == 0:
        return None
    shape, rate, speed = _typed(getattr(law, "shape", 1), law._parameters["rate"], speed)
    return shape, rate * speed


def _as_dn(law: Law) -> tuple[Value, Value] | None:
    """The mean, and the variance over the mean. Means add up where that ratio is equal."""
    law, speed = unscaled(law)
    if not isinstance(law, DN):
        return None
    mean, cv, speed = _typed(law.mean, law.cv, speed)
    return mean / speed, mean / speed * cv**2

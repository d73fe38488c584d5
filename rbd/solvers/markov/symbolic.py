"""The reliability and the mean life of a chain without cycles, as formulas."""

from collections import defaultdict
from typing import Any

import sympy

from rbd.errors import LimitError, UnsupportedError
from rbd.solvers.markov.chain import Chain

#: The most working states that a formula is tried for.
MOST_STATES = 2000
_MOST_WORK = 1_500_000
#: The most terms in a coefficient's numerator and denominator; their gcd is what takes the time.
_MOST_TERMS = 250
#: Python refuses to print much longer integers.
_MOST_BITS = 12_000


def reliability_formula(chain: Chain, t: Any) -> Any:
    """A sum of terms c·t^k·exp(−a·t), from the Kolmogorov equations solved state by state.

    Rates that differ as expressions are taken to differ in value.
    """
    exact = _Arithmetic(chain)
    # A curve is {(a, k): c}; here, for each state, the rate at which chance flows into it.
    inflow: dict[int, dict[Any, Any]] = defaultdict(dict)
    reliability: dict[Any, Any] = {}
    for state in chain.forward_order:
        row, leaving = exact.rates[state], exact.leaving[state]
        curve = {(leaving, 0): exact.initial[state]} if state in exact.initial else {}
        for (decay, power), factor in inflow.pop(state, {}).items():
            if decay == leaving:
                exact.add(curve, (decay, power + 1), factor / (power + 1))
                continue
            # Integration by parts lowers the power one step at a time.
            gap = leaving - decay
            factor /= gap
            for lower in range(power, 0, -1):
                exact.add(curve, (decay, lower), factor)
                factor *= -lower / gap
            exact.add(curve, (decay, 0), factor)
            exact.add(curve, (leaving, 0), -factor)
        for shape, factor in curve.items():
            exact.add(reliability, shape, factor)
            for target, rate in row.items():
                if target != chain.failed:
                    exact.add(inflow[target], shape, factor * rate)
    return sympy.Add(
        *(
            exact.tidy(factor) * t**power * sympy.exp(-exact.tidy(decay) * t)
            for (decay, power), factor in reliability.items()
        )
    )


def mttf_formula(chain: Chain) -> Any:
    """The sum over the states of the chance of a visit times the mean stay.

    Unlike the integral of R(t), it divides by no difference of rates, so it holds for equal ones.
    """
    if not all(chain.rates):
        return sympy.oo
    exact = _Arithmetic(chain)
    visits = dict(exact.initial)
    stays = []
    for state in chain.forward_order:
        stays.append(visits.pop(state) / exact.leaving[state])
        for target, rate in exact.rates[state].items():
            if target != chain.failed:
                exact.add(visits, target, stays[-1] * rate)
    return sympy.Add(*map(exact.tidy, stays))


class _Arithmetic:
    """A chain's values as fractions of polynomials, in which equal values look equal."""

    def __init__(self, chain: Chain) -> None:
        if len(chain.forward_order) < chain.failed:
            raise UnsupportedError("a Markov chain with cycles has no formula")
        rows = [chain.initial, *chain.rates]
        given = list(dict.fromkeys(value for row in rows for value in row.values()))
        self._field, elements = sympy.construct_domain(given, field=True, composite=True)
        element = dict(zip(given, elements, strict=True))
        self.initial, *self.rates = ({to: element[x] for to, x in row.items()} for row in rows)
        self.leaving = [sum(row.values(), self._field.zero) for row in self.rates]
        self._work = 0

    def tidy(self, value: Any) -> Any:
        return sympy.factor(self._field.to_sympy(value))

    def add(self, curve: dict[Any, Any], shape: Any, factor: Any) -> None:
        """Add to one coefficient, and give up once the coefficients cost too much."""
        if shape in curve:
            factor += curve.pop(shape)
        if not factor:
            return
        curve[shape] = factor
        if self._field.is_QQ:
            bits = factor.numerator.bit_length() + factor.denominator.bit_length()
            self._work += 10 + bits // 100
            too_large = bits > _MOST_BITS
        else:
            if self._field.is_FractionField:
                terms = len(factor.numer) + len(factor.denom)
            else:
                terms = 10 * sympy.count_ops(self._field.to_sympy(factor))
            self._work += 40 * terms + terms**2
            too_large = terms > _MOST_TERMS
        if too_large or self._work > _MOST_WORK:
            raise LimitError("its coefficients grow too long")

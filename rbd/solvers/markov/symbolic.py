"""The reliability of a chain without cycles, as a sum of terms c·t^k·exp(−a·t)."""

from collections import defaultdict
from typing import Any

import sympy

from rbd.errors import LimitError, UnsupportedError
from rbd.solvers.markov.chain import Chain

#: The most working states that a formula is tried for.
MOST_STATES = 500
_MOST_WORK = 1_500_000
#: The most terms in a coefficient's numerator and denominator; their gcd is what takes the time.
_MOST_TERMS = 250
#: Python refuses to print much longer integers.
_MOST_BITS = 12_000


def reliability_formula(chain: Chain, t: Any) -> Any:
    """Solve the Kolmogorov equations state by state, in exact arithmetic.

    Rates that differ as expressions are taken to differ in value.
    """
    if len(chain.forward_order) < chain.failed:
        raise UnsupportedError("its Markov chain has cycles, so R(t) has no closed form")
    rows = [chain.initial, *chain.rates]
    given = list(dict.fromkeys(value for row in rows for value in row.values()))
    field, elements = sympy.construct_domain(given, field=True, composite=True)
    exact = dict(zip(given, elements, strict=True))
    budget = _Budget(field)

    # A curve is {(a, k): c}; here, for each state, the rate at which chance flows into it.
    inflow: dict[int, dict[Any, Any]] = defaultdict(dict)
    reliability: dict[Any, Any] = {}
    for state in chain.forward_order:
        row = {target: exact[rate] for target, rate in chain.rates[state].items()}
        leaving = sum(row.values(), field.zero)
        curve = {(leaving, 0): exact[chain.initial[state]]} if state in chain.initial else {}
        for (decay, power), factor in inflow.pop(state, {}).items():
            if decay == leaving:
                budget.add(curve, (decay, power + 1), factor / (power + 1))
                continue
            # Integration by parts lowers the power one step at a time.
            gap = leaving - decay
            factor /= gap
            for lower in range(power, 0, -1):
                budget.add(curve, (decay, lower), factor)
                factor *= -lower / gap
            budget.add(curve, (decay, 0), factor)
            budget.add(curve, (leaving, 0), -factor)
        for shape, factor in curve.items():
            budget.add(reliability, shape, factor)
            for target, rate in row.items():
                if target != chain.failed:
                    budget.add(inflow[target], shape, factor * rate)

    def tidy(value: Any) -> Any:
        return sympy.factor(field.to_sympy(value))

    return sympy.Add(
        *(
            tidy(factor) * t**power * sympy.exp(-tidy(decay) * t)
            for (decay, power), factor in reliability.items()
        )
    )


class _Budget:
    """Adds terms to curves, and gives up once the coefficients cost too much."""

    def __init__(self, field: Any) -> None:
        self._field = field
        self._work = 0

    def add(self, curve: dict[Any, Any], shape: Any, factor: Any) -> None:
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

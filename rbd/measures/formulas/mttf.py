"""The exact integral of a reliability that is a sum of c·t^k·exp(−a·t^shape).

Exponential parts and their standby groups have this form with shape 1, and so have their sums
and products. Symbolic rates are taken to be positive.
"""

from collections import defaultdict
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple

import sympy

from rbd.measures.formulas.limits import MOST_BITS, MOST_SIZE, Budget, too_large
from rbd.measures.formulas.polynomials import Exponents, Polynomial, expand, monomial
from rbd.measures.formulas.terms import Kind, Term, fold, with_printable_numbers

_MOST_SYMBOLIC_SUMMANDS = 2000


class _Summand(NamedTuple):
    """number · Π factor^power · exp(−Σ share·rate·t^shape); t itself may be a factor."""

    number: Fraction
    #: Powers by (None, factor), and shares by (shape, rate).
    exponents: dict[tuple[Any, Any], Fraction]


def closed_mttf(works: Term, t: Any) -> Any | None:
    """The integral over all time, or None where the laws are not of one such family."""
    leaves: dict[Term, list[_Summand]] = {}

    def read(term: Term, parts: list[bool]) -> bool:
        if term.kind is not Kind.LEAF:
            return all(parts)
        found = [_summand(each, t) for each in _multiplied_out(term.value, t)]
        leaves[term] = [each for each in found if each is not None]
        return None not in found

    if not fold(works, read):
        return None
    # Each factor and each rate is one variable of a polynomial, scaled to whole exponents.
    scales: dict[tuple[Any, Any], int] = {}
    for summands in leaves.values():
        for summand in summands:
            for variable, exponent in summand.exponents.items():
                scales[variable] = lcm(scales.get(variable, 1), exponent.denominator)
    shapes = {shape for shape, _ in scales} - {None}
    if len(shapes) > 1:
        return None
    budget = Budget(3_000_000, "the exact MTTF is a sum of too many terms")
    budget.spend(len(scales) * sum(map(len, leaves.values())))

    def whole(summand: _Summand) -> Exponents:
        return tuple(int(summand.exponents.get(key, 0) * scale) for key, scale in scales.items())

    polynomials = {
        leaf: [monomial(each.number, whole(each)) for each in summands]
        for leaf, summands in leaves.items()
    }
    expanded = expand(works, polynomials, len(scales), budget)
    return _tidied(_integral(expanded, scales, next(iter(shapes), sympy.S.One), t))


def _multiplied_out(expression: Any, t: Any) -> list[Any]:
    """The summands, with what does not depend on time left as it is."""
    if expression.is_Add:
        return [each for part in expression.args for each in _multiplied_out(part, t)]
    if not expression.is_Mul:
        return [expression]
    summands = [sympy.S.One]
    for factor in expression.args:
        parts = _multiplied_out(factor, t) if factor.has(t) else [factor]
        summands = [summand * part for summand in summands for part in parts]
    return summands


def _summand(expression: Any, t: Any) -> _Summand | None:
    number, rest = expression.as_coeff_Mul(rational=True)
    exponents: dict[tuple[Any, Any], Fraction] = defaultdict(Fraction)
    for factor in sympy.Mul.make_args(rest):
        base, power = factor.as_base_exp()
        if isinstance(factor, sympy.exp) and factor.has(t):
            for part in _multiplied_out(-power, t):
                # Times and scales are positive, so (t/scale)**shape may be taken apart.
                rates, clock = sympy.expand_power_base(part, force=True).as_independent(t)
                base, shape = clock.as_base_exp()
                if base != t or shape.has(t):
                    return None
                for each in sympy.Add.make_args(sympy.expand_mul(rates)):
                    share, rate = each.as_coeff_Mul(rational=True)
                    exponents[shape, rate] += Fraction(share.p, share.q)
        elif power.is_Rational and (base == t or not base.has(t)):
            exponents[None, base] += Fraction(power.p, power.q)
        elif factor.has(t):
            return None
        else:
            exponents[None, factor] += 1
    return _Summand(Fraction(number.p, number.q), exponents)


def _integral(expanded: Polynomial, scales: dict[tuple[Any, Any], int], shape: Any, t: Any) -> Any:
    # With one rate and shape 1 the summands fold into one fraction; otherwise each is printed.
    folds = shape == 1 and sum(variable != (None, t) for variable in scales) <= 1
    count = len(expanded.numerators)
    printed = sum(sum(map(bool, exponents)) for exponents in expanded.numerators)
    if count > (10_000 if folds else _MOST_SYMBOLIC_SUMMANDS) or printed > MOST_SIZE:
        raise too_large(f"the exact MTTF is a sum of {count:,} terms")
    lasting = []
    coefficients: dict[Any, Fraction] = defaultdict(Fraction)
    for exponents, numerator in expanded.numerators.items():
        rates, factors, order = [], [], sympy.S.One
        for ((is_rate, base), scale), exponent in zip(scales.items(), exponents, strict=True):
            if not exponent:
                continue
            amount = sympy.Rational(exponent, scale)
            if is_rate is not None:
                rates.append(amount * base)
            elif base == t:
                order += amount
            else:
                factors.append(base**amount)
        if not rates:
            lasting.append(numerator * sympy.Mul(*factors))
            continue
        span = sympy.Add(*rates) ** (-order / shape)
        if shape != 1:
            span = sympy.powdenest(sympy.expand_power_base(span, force=True), force=True)
        area = sympy.gamma(1 + order / shape) / order * span
        number, rest = sympy.Mul(area, *factors).as_coeff_Mul(rational=True)
        coefficients[rest] += Fraction(numerator * number.p, expanded.denominator * number.q)
        if coefficients[rest].denominator.bit_length() > 4 * MOST_BITS:
            raise too_large("the exact MTTF is a fraction of more than 4,000 digits")
    if sympy.Add(*lasting) != 0:
        return sympy.oo
    return sympy.Add(
        *(sympy.Rational(*number.as_integer_ratio()) * x for x, number in coefficients.items())
    )


def _tidied(mttf: Any) -> Any:
    """A short sum over one denominator, if that is shorter or if a denominator cancels.

    Those of standby groups do, and the formula then holds where two of their rates are equal.
    """
    with_printable_numbers(mttf)
    if not (mttf.is_Add and 0 < len(mttf.free_symbols) <= 4 and mttf.is_rational_function()):
        return mttf
    powers = mttf.atoms(sympy.Pow)
    if sympy.count_ops(mttf) > 60 or sum(abs(power.exp) for power in powers) > 12:
        return mttf
    joined = sympy.factor(mttf)
    forms = [sympy.expand(joined), joined]
    if _poles(joined) == _poles(mttf):
        forms.insert(0, mttf)
    return min(forms, key=lambda form: len(str(form)))


def _poles(expression: Any) -> set[Any]:
    """The irreducible factors of its denominators."""
    bases = {power.base for power in expression.atoms(sympy.Pow) if power.exp.is_negative}
    return {factor for base in bases for factor, _ in sympy.factor_list(base)[1]}

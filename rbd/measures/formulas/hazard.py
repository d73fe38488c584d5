"""The hazard −R′/R, differentiated term by term so that its size is known in advance."""

from collections.abc import Iterable, Sequence
from typing import Any

import sympy

from rbd.errors import UnsupportedError
from rbd.measures.formulas.terms import Kind, Term, Terms, fold, require_printable


def hazard(terms: Terms, works: Term, t: Any) -> Term:
    """The sum of the hazards of the blocks in series."""
    if works is terms.zero:
        raise UnsupportedError("the system has failed from the start, so it has no hazard")
    require_printable(works)
    return terms.sum(_of_factor(terms, factor, t) for factor in works.factors)


def _of_factor(terms: Terms, factor: Term, t: Any) -> Term:
    if factor.kind is Kind.POWER:
        return terms.product([terms.number(factor.value), hazard(terms, factor.parts[0], t)])
    if factor.kind is Kind.LEAF:
        rate = _rate(factor.value, t)
        return terms.leaf(-factor.value.diff(t) / factor.value if rate is None else rate)
    return terms.product([_density(terms, factor, t), terms.power(factor, -1)])


def _rate(works: Any, t: Any) -> Any | None:
    """The hazard of exp(−exposure), which is the slope of the exposure."""
    if not isinstance(works, sympy.exp):
        return None
    if (rate := _constant_rate(works, t)) is not None:
        return rate
    exposure = -works.exp
    if len(delays := exposure.atoms(sympy.Max)) == 1:
        # Before a location, a negative power of the age would be infinite instead of 0.
        (delay,) = delays
        if len(delay.args) == 2 and delay.args[0] == 0:
            slope = exposure.xreplace({delay: delay.args[1]}).diff(t)
            return sympy.Piecewise((slope, delay.args[1] > 0), (0, True))
    if exposure.is_Pow and not (exposure.exp.is_Integer or exposure.exp.has(t)):
        wear, shape = exposure.args
        power = sympy.Pow(wear, shape - 1, evaluate=False)
        return sympy.Mul(shape * wear.diff(t), power, evaluate=False)
    return exposure.diff(t)


def _constant_rate(works: Any, t: Any) -> Any | None:
    """The rate of exp(−rate·t). Sympy's `diff` takes milliseconds even over this."""
    if t in (factors := sympy.Mul.make_args(works.exp)):
        rate = sympy.Mul(-1, *(factor for factor in factors if factor != t))
        return None if rate.has(t) else rate
    return None


def _density(terms: Terms, top: Term, t: Any) -> Term:
    """Minus the derivative, which obeys the same rules."""

    def visit(term: Term, slopes: list[Term]) -> Term:
        match term.kind:
            case Kind.NUMBER:
                return terms.zero
            case Kind.LEAF:
                if (rate := _rate(term.value, t)) is None:
                    return terms.leaf(-term.value.diff(t))
                return terms.product([terms.leaf(rate), term])
            case Kind.SUM:
                return _signed_sum(terms, slopes)
            case Kind.PRODUCT:
                return _product_rule(terms, term.parts, slopes)
            case Kind.POWER:
                lowered = terms.power(term.parts[0], term.value - 1)
                return terms.product([terms.number(term.value), lowered, slopes[0]])
        return terms.product([terms.number(-1), slopes[0]])

    return fold(top, visit)


def _product_rule(terms: Terms, factors: Sequence[Term], slopes: Sequence[Term]) -> Term:
    """By halves, which prints n log n factors where the plain rule prints n²."""
    if len(factors) == 1:
        return slopes[0]
    left, right = slice(len(factors) // 2), slice(len(factors) // 2, None)
    return _signed_sum(
        terms,
        (
            terms.product([_product_rule(terms, factors[one], slopes[one]), *factors[other]])
            for one, other in [(left, right), (right, left)]
        ),
    )


def _signed_sum(terms: Terms, summands: Iterable[Term]) -> Term:
    """−(a + b) for −a − b, so that the sign can cancel against that of a complement."""
    kept = [each for each in summands if each is not terms.zero]
    is_negative = all(any(x.kind is Kind.NUMBER and x.value < 0 for x in y.factors) for y in kept)
    sign = terms.number(-1 if is_negative else 1)
    return terms.product([sign, terms.sum(terms.product([sign, each]) for each in kept)])

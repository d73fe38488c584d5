"""The hazard −R′/R, differentiated term by term so that its size is known in advance."""

from collections.abc import Sequence
from typing import Any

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
        return terms.leaf(-factor.value.diff(t) / factor.value)
    slope = _derivative(terms, factor, t)
    return terms.product([terms.number(-1), slope, terms.power(factor, -1)])


def _derivative(terms: Terms, top: Term, t: Any) -> Term:
    def visit(term: Term, slopes: list[Term]) -> Term:
        match term.kind:
            case Kind.NUMBER:
                return terms.zero
            case Kind.LEAF:
                return terms.leaf(term.value.diff(t))
            case Kind.SUM:
                return terms.sum(slopes)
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
    return terms.sum(
        terms.product([_product_rule(terms, factors[one], slopes[one]), *factors[other]])
        for one, other in [(left, right), (right, left)]
    )

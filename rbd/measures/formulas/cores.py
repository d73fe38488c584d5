"""The formula of a part that does not reduce, from its decision diagram."""

from collections.abc import Iterator, Sequence
from math import comb

import numpy as np

from rbd.measures.formulas.limits import too_large
from rbd.measures.formulas.terms import Kind, Term, Terms
from rbd.measures.formulas.votes import Outcomes, compact
from rbd.solvers.diagram import Diagram

_MOST_NODES = 20_000
#: Up to this degree, the alternating signs of a polynomial in powers cost floats few digits.
_MOST_PLAIN_DEGREE = 8


def core(terms: Terms, inputs: Sequence[Outcomes], diagram: Diagram) -> Outcomes:
    if len(diagram.level) > _MOST_NODES:
        raise too_large(
            f"a part that does not reduce has a decision diagram of {len(diagram.level):,} nodes"
        )
    if len(set(inputs)) == 1 and inputs[0].works.kind is not Kind.NUMBER:
        return _polynomials(terms, inputs[0], len(inputs), diagram)
    by_edge = [Outcomes(terms.one, terms.zero), Outcomes(terms.zero, terms.one)]
    for position, low, high in _nodes(diagram):
        outcomes = pivot(terms, inputs[position], by_edge[low], by_edge[high])
        by_edge += [outcomes, outcomes.negated()]
    return compact(terms, *by_edge[diagram.root])


def pivot(terms: Terms, on: Outcomes, if_works: Outcomes, if_fails: Outcomes) -> Outcomes:
    """Shannon's expansion: the two cases of one input, each weighted with its chance."""
    return Outcomes(
        *(_weighted(terms, on, *cases) for cases in zip(if_works, if_fails, strict=True))
    )


def _weighted(terms: Terms, on: Outcomes, if_works: Term, if_fails: Term) -> Term:
    """Factors that both cases have are taken out, or each stage of a chain would double it."""
    common = set(if_works.factors) & set(if_fails.factors)
    cases = [[x for x in case.factors if x not in common] for case in (if_works, if_fails)]
    if not any(cases):
        return if_works
    summands = [terms.product([chance, *case]) for chance, case in zip(on, cases, strict=True)]
    return terms.product([terms.sum(summands), *(x for x in if_works.factors if x in common)])


def _nodes(diagram: Diagram) -> Iterator[tuple[int, int, int]]:
    """The input's position and the two edges of every node but the terminal, children first."""
    positions = diagram.order[diagram.level[1:]]
    return zip(positions.tolist(), diagram.low[1:].tolist(), diagram.high[1:].tolist(), strict=True)


def _polynomials(terms: Terms, each: Outcomes, degree: int, diagram: Diagram) -> Outcomes:
    """With like inputs, R is a polynomial in their R and Q one in their Q, as textbooks give it."""
    # The rows are those two polynomials; Python's integers keep the coefficients exact.
    one = np.array([1] + [0] * degree, dtype=object)
    by_edge = [np.array([one, 0 * one]), np.array([0 * one, one])]
    for _, low, high in _nodes(diagram):
        value = np.array([by_edge[high][0], by_edge[low][1]])
        value[0, 1:] += (by_edge[low][0] - by_edge[high][0])[:-1]
        value[1, 1:] += (by_edge[high][1] - by_edge[low][1])[:-1]
        by_edge += [value, one - value]

    works, fails = by_edge[diagram.root].tolist()
    return Outcomes(_polynomial(terms, each, works), _polynomial(terms, each.negated(), fails))


def _polynomial(terms: Terms, x: Outcomes, coefficients: Sequence[int]) -> Term:
    """Σ c·x^k in `x.works`; a long one as Σ N·x^k·(1 − x)^(n − k), where no N is negative."""
    n = len(coefficients) - 1
    is_plain = n <= _MOST_PLAIN_DEGREE
    if not is_plain:
        coefficients = [
            sum(coefficients[j] * comb(n - j, k - j) for j in range(k + 1)) for k in range(n + 1)
        ]
    return terms.sum(
        terms.product(
            [
                terms.number(c),
                terms.power(x.works, k),
                terms.power(x.fails, 0 if is_plain else n - k),
            ]
        )
        for k, c in enumerate(coefficients)
    )

"""The formula of a core whose inputs are of few kinds: a polynomial in their chances."""

from collections.abc import Iterable, Sequence
from math import comb
from typing import Any

import numpy as np

from rbd.measures.formulas.terms import Term, Terms
from rbd.measures.formulas.votes import Outcomes

#: Up to this degree, the alternating signs of a polynomial in powers cost floats few digits.
_MOST_PLAIN_DEGREE = 8


def polynomials(
    terms: Terms, inputs: Sequence[Outcomes], nodes: Iterable[tuple[int, int, int]], root: int
) -> Outcomes:
    """Both outcomes, from a diagram's nodes as (position, low, high), children first."""
    kinds = list(dict.fromkeys(inputs))
    # Entry (j, k, ...) is the coefficient of p₁^j·p₂^k···, exact in Python's integers.
    one = np.zeros([inputs.count(kind) + 1 for kind in kinds], dtype=object)
    one.flat[0] = 1
    by_node = [one]

    def works(edge: int) -> Any:
        return one - by_node[edge >> 1] if edge & 1 else by_node[edge >> 1]

    for position, low, high in nodes:
        # Rolling multiplies by p. Nothing wraps round, since no path asks about an input twice.
        if_fails = works(high)
        by_node.append(if_fails + np.roll(works(low) - if_fails, 1, kinds.index(inputs[position])))
    up, down = works(root), works(root ^ 1)
    if len(kinds) == 1 and len(inputs) <= _MOST_PLAIN_DEGREE:
        # As textbooks give them: R in powers of p, and Q in powers of q.
        n = len(one)
        down = [(-1) ** k * sum(comb(j, k) * down[j] for j in range(n)) for k in range(n)]
        return Outcomes(*map(_in_powers, [terms] * 2, kinds[0], [up, down]))
    return Outcomes(_by_states(terms, kinds, up), _by_states(terms, kinds, down))


def _in_powers(terms: Terms, x: Term, coefficients: Iterable[int]) -> Term:
    return terms.sum(
        terms.product([terms.number(c), terms.power(x, k)]) for k, c in enumerate(coefficients)
    )


def _by_states(terms: Terms, kinds: Sequence[Outcomes], coefficients: Any) -> Term:
    """Σ N·p^k·q^(n − k), with p and q for each kind. N counts states, so nothing cancels."""
    counts = coefficients
    sizes = [length - 1 for length in coefficients.shape]
    for n in sizes:
        ways = [[0] * j + [comb(n - j, k) for k in range(n - j + 1)] for j in range(n + 1)]
        counts = np.tensordot(counts, np.array(ways, dtype=object), axes=(0, 0))
    summands = []
    for working, count in np.ndenumerate(counts):
        factors = [terms.number(count)]
        for kind, k, n in zip(kinds, working, sizes, strict=True):
            factors += [terms.power(kind.works, k), terms.power(kind.fails, n - k)]
        summands.append(terms.product(factors))
    return terms.sum(summands)

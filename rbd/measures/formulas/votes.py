"""The formulas of series, parallel and k-out-of-n groups."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from math import comb
from typing import NamedTuple

from rbd.measures.formulas.limits import too_large
from rbd.measures.formulas.terms import Term, Terms

#: The most summands of a binomial sum.
_LONGEST_SUM = 1000


class Outcomes(NamedTuple):
    """The terms for the chance that something works and the chance that it has failed."""

    works: Term
    fails: Term

    def negated(self) -> Outcomes:
        return Outcomes(self.fails, self.works)


def from_works(terms: Terms, works: Term) -> Outcomes:
    return Outcomes(works, terms.complement(works))


def compact(terms: Terms, works: Term, fails: Term) -> Outcomes:
    """Both sums as they are, free of cancellation, unless one is far longer than the other."""
    if works.size > 100 + 4 * fails.size:
        works = terms.complement(fails)
    elif fails.size > 100 + 4 * works.size:
        fails = terms.complement(works)
    return Outcomes(works, fails)


def vote(terms: Terms, inputs: Sequence[Outcomes], k: int) -> Outcomes:
    """A group that has failed when at least k of its independent inputs have."""
    needed = len(inputs) - k + 1
    if k == 1:
        return from_works(terms, terms.product(each.works for each in inputs))
    negated = [each.negated() for each in inputs]
    if needed < k:
        return vote(terms, negated, needed).negated()
    if len(set(inputs)) > 1:
        return compact(terms, _by_halves(terms, negated, needed), _by_halves(terms, inputs, k))
    works = _binomial_sum(terms, inputs[0], len(inputs), range(k))
    if needed > _LONGEST_SUM:
        return from_works(terms, works)
    fails = _binomial_sum(terms, inputs[0], len(inputs), range(k, len(inputs) + 1))
    return compact(terms, works, fails)


def _binomial_sum(terms: Terms, each: Outcomes, n: int, failures: range) -> Term:
    if len(failures) > _LONGEST_SUM:
        raise too_large(f"a vote among {n:,} parts is a sum of {len(failures):,} terms")
    return terms.sum(
        terms.product(
            [terms.number(comb(n, j)), terms.power(each.fails, j), terms.power(each.works, n - j)]
        )
        for j in failures
    )


def _by_halves(terms: Terms, inputs: Sequence[Outcomes], k: int) -> Term:
    """The chance that at least k inputs have failed.

    Splitting in halves prints far shorter than taking one input at a time, which lists all the
    combinations, and it recurses only log n deep.
    """

    @cache
    def exactly(count: int, start: int, stop: int) -> Term:
        if count == 0:
            return terms.product(each.works for each in inputs[start:stop])
        if count == stop - start:
            return terms.product(each.fails for each in inputs[start:stop])
        middle = (start + stop) // 2
        return terms.sum(
            terms.product([exactly(j, start, middle), exactly(count - j, middle, stop)])
            for j in range(max(0, count - (stop - middle)), min(count, middle - start) + 1)
        )

    @cache
    def at_least(count: int, start: int, stop: int) -> Term:
        if count >= stop - start:
            return exactly(count, start, stop) if count == stop - start else terms.zero
        if count == 1:
            return terms.complement(exactly(0, start, stop))
        middle = (start + stop) // 2
        ways = [
            terms.product([exactly(j, start, middle), at_least(count - j, middle, stop)])
            for j in range(max(0, count - (stop - middle)), min(count - 1, middle - start) + 1)
        ]
        return terms.sum([at_least(count, start, middle), *ways])

    return at_least(k, 0, len(inputs))

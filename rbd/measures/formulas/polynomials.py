"""A term multiplied out into a sparse polynomial, in exact arithmetic and within a budget."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import reduce
from math import gcd, lcm
from operator import add
from typing import NamedTuple, TypeAlias

from rbd.measures.formulas.limits import Budget, too_large
from rbd.measures.formulas.terms import Kind, Term, fold

Exponents: TypeAlias = tuple[int, ...]
_MOST_SUMMANDS = 20_000


class Polynomial(NamedTuple):
    """Integers over one denominator, which multiply many times faster than fractions."""

    numerators: dict[Exponents, int]
    denominator: int

    @property
    def words(self) -> int:
        """The length of its longest integer, in units that take about one step to multiply."""
        return max(map(int.bit_length, [self.denominator, *self.numerators.values()])) // 512


def monomial(coefficient: Fraction, exponents: Exponents) -> Polynomial:
    return _tidied({exponents: coefficient.numerator}, coefficient.denominator)


def expand(
    top: Term, leaves: Mapping[Term, Sequence[Polynomial]], width: int, budget: Budget
) -> Polynomial:
    """Multiply out `top`, given the summands of each leaf, in `width` variables."""
    constant = (0,) * width
    one = monomial(Fraction(1), constant)

    def times(a: Polynomial, b: Polynomial) -> Polynomial:
        each = 1 + width // 8 + a.words * b.words + (a.words + b.words) // 4
        budget.spend(10 + len(a.numerators) * len(b.numerators) * each)
        product: dict[Exponents, int] = defaultdict(int)
        for left, x in a.numerators.items():
            for right, y in b.numerators.items():
                product[tuple(map(add, left, right))] += x * y
            if len(product) > _MOST_SUMMANDS:
                raise too_large(f"multiplied out, it has more than {_MOST_SUMMANDS:,} terms")
        return _tidied(product, a.denominator * b.denominator)

    def total(summands: Sequence[Polynomial]) -> Polynomial:
        budget.spend(sum(5 + len(each.numerators) * (1 + each.words) for each in summands))
        denominator = lcm(*(each.denominator for each in summands))
        numerators: dict[Exponents, int] = defaultdict(int)
        for each in summands:
            scale = denominator // each.denominator
            for exponents, numerator in each.numerators.items():
                numerators[exponents] += numerator * scale
        return _tidied(numerators, denominator)

    def power(base: Polynomial, exponent: int) -> Polynomial:
        result = one
        for digit in f"{exponent:b}":
            result = times(result, result)
            result = times(result, base) if digit == "1" else result
        return result

    def visit(term: Term, parts: list[Polynomial]) -> Polynomial:
        match term.kind:
            case Kind.NUMBER:
                return monomial(term.value, constant)
            case Kind.LEAF:
                return total(leaves[term])
            case Kind.SUM:
                return total(parts)
            case Kind.PRODUCT:
                return reduce(times, parts)
            case Kind.POWER:
                return power(parts[0], term.value)
        return total([one, parts[0]._replace(denominator=-parts[0].denominator)])

    return fold(top, visit)


def _tidied(numerators: Mapping[Exponents, int], denominator: int) -> Polynomial:
    common = gcd(denominator, *numerators.values())
    reduced = {exponents: value // common for exponents, value in numerators.items() if value}
    return Polynomial(reduced, denominator // common)

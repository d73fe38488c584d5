"""A formula as a graph of shared terms, each of which knows how large it would print.

Building it costs a small share of what sympy would, so a formula is measured before it is made.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction
from typing import Any, TypeVar

import sympy

from rbd.measures.formulas.limits import (
    MOST_BITS,
    MOST_DEPTH,
    MOST_EFFORT,
    MOST_SIZE,
    Budget,
    too_large,
)

Result = TypeVar("Result")


class Kind(Enum):
    NUMBER = auto()
    LEAF = auto()
    SUM = auto()
    PRODUCT = auto()
    POWER = auto()
    COMPLEMENT = auto()


@dataclass(eq=False, slots=True, repr=False)
class Term:
    """Equal terms of one `Terms` are the same object."""

    kind: Kind
    parts: tuple[Term, ...]
    #: A number's fraction, a leaf's sympy expression or a power's exponent.
    value: Any
    #: Rises from parts to wholes.
    serial: int
    size: int = 1
    depth: int = 0
    effort: int = 1
    #: About the longest integer that multiplying its numbers together would give.
    bits: int = 0

    @property
    def factors(self) -> tuple[Term, ...]:
        return self.parts if self.kind is Kind.PRODUCT else (self,)


class Terms:
    """Makes terms, with numbers folded and repeated factors gathered into powers."""

    def __init__(self, most_size: int = MOST_SIZE) -> None:
        self.budget = Budget(14 * most_size, "its parts combine in too many ways")
        self._known: dict[tuple[Kind, tuple[Term, ...], Any], Term] = {}
        self.zero, self.one = self.number(0), self.number(1)

    def number(self, value: Fraction | int) -> Term:
        return self._make(Kind.NUMBER, (), Fraction(value))

    def leaf(self, expression: Any) -> Term:
        if expression.is_Rational:
            return self.number(Fraction(expression.p, expression.q))
        return self._make(Kind.LEAF, (), expression)

    def complement(self, term: Term) -> Term:
        if term.kind is Kind.NUMBER:
            return self.number(1 - term.value)
        return (
            term.parts[0] if term.kind is Kind.COMPLEMENT else self._make(Kind.COMPLEMENT, [term])
        )

    def power(self, base: Term, exponent: int) -> Term:
        if exponent == 0 or base is self.one:
            return self.one
        if exponent == 1 or base is self.zero:
            return base
        if base.kind is Kind.NUMBER and base.bits * abs(exponent) <= MOST_BITS:
            return self.number(base.value**exponent)
        return self._make(Kind.POWER, [base], exponent)

    def sum(self, terms: Iterable[Term]) -> Term:
        counts = Counter(_flattened(terms, Kind.SUM))
        parts = [self.product([self.number(n), x]) if n > 1 else x for x, n in counts.items()]
        return self._joined(Kind.SUM, parts, self.zero, Fraction.__add__)

    def product(self, factors: Iterable[Term]) -> Term:
        counts = Counter(_flattened(factors, Kind.PRODUCT))
        if self.zero in counts:
            return self.zero
        parts = [self.power(factor, count) for factor, count in counts.items()]
        return self._joined(Kind.PRODUCT, parts, self.one, Fraction.__mul__)

    def _joined(self, kind: Kind, parts: list[Term], unit: Term, join: Callable[..., Any]) -> Term:
        parts = [part for part in parts if part is not unit]
        numbers = [part for part in parts if part.kind is Kind.NUMBER]
        if len(numbers) > 1:
            self.budget.spend(len(numbers))
            value = unit.value
            for number in numbers:
                value = join(value, number.value)
                if _bits(value) > MOST_BITS:
                    break
            else:
                parts = [part for part in parts if part.kind is not Kind.NUMBER]
                parts += [self.number(value)] if value != unit.value else []
        if len(parts) < 2:
            return parts[0] if parts else unit
        return self._make(kind, sorted(parts, key=lambda part: part.serial))

    def _make(self, kind: Kind, parts: Iterable[Term], value: Any = None) -> Term:
        key = kind, tuple(parts), value
        self.budget.spend(1 + len(key[1]))
        if key not in self._known:
            self._known[key] = _measured(Term(*key, serial=len(self._known)))
        return self._known[key]


def _flattened(terms: Iterable[Term], kind: Kind) -> list[Term]:
    return [part for term in terms for part in (term.parts if term.kind is kind else [term])]


def _bits(number: Fraction) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def _measured(term: Term) -> Term:
    if term.kind is Kind.NUMBER:
        term.bits = _bits(term.value)
        term.size += term.bits // 64
    elif term.kind is Kind.LEAF:
        term.size = term.effort = sum(x.is_Atom for x in sympy.preorder_traversal(term.value))
    else:
        parts = term.parts
        term.size = sum(part.size for part in parts) + (len(parts) == 1)
        term.depth = max(part.depth for part in parts) + 1
        term.effort = sum(part.effort for part in parts) * (2 if term.kind is Kind.PRODUCT else 1)
        bits = [part.bits for part in parts]
        term.bits = max(bits) if term.kind is Kind.SUM else sum(bits)
        if term.kind is Kind.POWER:
            term.bits *= abs(term.value)
    return term


def fold(top: Term, visit: Callable[[Term, list[Result]], Result]) -> Result:
    """Visit each distinct term once, with the results for its parts, and without recursion."""
    reached, stack = {top}, [top]
    while stack:
        fresh = set(stack.pop().parts) - reached
        reached |= fresh
        stack += fresh
    results: dict[Term, Result] = {}
    for term in sorted(reached, key=lambda term: term.serial):
        results[term] = visit(term, [results[part] for part in term.parts])
    return results[top]


def require_printable(term: Term, most_size: int = MOST_SIZE) -> None:
    if term.size > most_size:
        raise too_large(f"it would hold more than {most_size:,} symbols and numbers")
    if term.depth > MOST_DEPTH:
        raise too_large(f"it would be nested {term.depth:,} deep, and the limit is {MOST_DEPTH}")


def to_sympy(term: Term, *, timed: bool, most_size: int = MOST_SIZE) -> Any:
    """The term as an expression. Only one in time needs `evalf`; the others fold to a fraction."""
    require_printable(term, most_size)
    if timed and term.effort > MOST_EFFORT:
        raise too_large("its products are nested too deeply for sympy to evaluate it")
    stand_ins: dict[Any, Any] = {}

    def visit(each: Term, parts: list[Any]) -> Any:
        if timed and each.kind is Kind.LEAF and _is_fragile(each.value):
            stand_ins[symbol := sympy.Dummy()] = each.value
            return symbol
        return _expression(each, parts)

    expression = fold(term, visit)
    if stand_ins:
        with sympy.evaluate(False):
            expression = expression.xreplace(stand_ins)
    return with_printable_numbers(expression)


def _is_fragile(leaf: Any) -> bool:
    """Whether arithmetic would make sympy take (t/4000)**(13/10) apart into roots of primes."""
    return any(
        x.base.is_Mul and x.exp.is_number and not x.exp.is_Integer for x in leaf.atoms(sympy.Pow)
    )


def with_printable_numbers(expression: Any) -> Any:
    for number in expression.atoms(sympy.Rational):
        if max(number.p.bit_length(), number.q.bit_length()) > MOST_BITS + 1000:
            raise too_large("its exact fractions have more than 4,000 digits")
    return expression


def _expression(term: Term, parts: list[Any]) -> Any:
    # Numbers whose product would be too long to print stay apart, as in (999/1000)**5000.
    evaluate = term.bits <= MOST_BITS
    match term.kind:
        case Kind.NUMBER:
            return sympy.Rational(*term.value.as_integer_ratio())
        case Kind.LEAF:
            return term.value
        case Kind.SUM:
            return sympy.Add(*parts, evaluate=evaluate)
        case Kind.PRODUCT:
            return sympy.Mul(*parts, evaluate=evaluate)
        case Kind.POWER:
            return sympy.Pow(parts[0], term.value, evaluate=evaluate)
    return sympy.Add(1, sympy.Mul(-1, parts[0], evaluate=evaluate), evaluate=evaluate)

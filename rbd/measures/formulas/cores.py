"""The formula of a part that does not reduce, from its decision diagram."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import prod

from rbd.measures.formulas.counting import polynomials
from rbd.measures.formulas.limits import too_large
from rbd.measures.formulas.terms import Term, Terms
from rbd.measures.formulas.votes import Outcomes, compact
from rbd.solvers.diagram import Diagram

_MOST_NODES = 20_000
_MOST_COEFFICIENTS = 2000
#: Coefficients over all the nodes.
_MOST_COUNTING = 3_000_000


def core(terms: Terms, inputs: Sequence[Outcomes], diagram: Diagram) -> Outcomes:
    if len(diagram.level) > _MOST_NODES:
        raise too_large(
            f"a part that does not reduce has a decision diagram of {len(diagram.level):,} nodes"
        )
    if _is_worth_counting(inputs, diagram):
        return polynomials(terms, inputs, _nodes(diagram), diagram.root)
    by_edge = [Outcomes(terms.one, terms.zero), Outcomes(terms.zero, terms.one)]
    for position, low, high in _nodes(diagram):
        outcomes = pivot(terms, inputs[position], by_edge[low], by_edge[high])
        by_edge += [outcomes, outcomes.negated()]
    return compact(terms, *by_edge[diagram.root])


def _is_worth_counting(inputs: Sequence[Outcomes], diagram: Diagram) -> bool:
    """Whether a polynomial is shorter than the expansion, which prints about once per path."""
    kinds = Counter(inputs)
    coefficients = prod(count + 1 for count in kinds.values())
    if coefficients > min(_MOST_COEFFICIENTS, _MOST_COUNTING // len(diagram.level)):
        return False
    paths = [1]
    for _, low, high in _nodes(diagram):
        paths.append(paths[low >> 1] + paths[high >> 1])
    return len(kinds) == 1 or coefficients * len(kinds) < paths[diagram.root >> 1]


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

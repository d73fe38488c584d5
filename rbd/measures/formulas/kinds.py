"""The formulas that can be asked for, each from one walk over the plan."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy

from rbd.errors import ModelError, one_of, quoted
from rbd.laws.exponential import Exponential
from rbd.laws.fixed import Fixed
from rbd.laws.law import Law
from rbd.laws.share import Share, no_long_run
from rbd.measures.formulas.cores import core, pivot
from rbd.measures.formulas.hazard import hazard
from rbd.measures.formulas.limits import MOST_CORE_INPUTS, MOST_SIZE, SIZE_PER_ELEMENT, too_large
from rbd.measures.formulas.mttf import closed_mttf
from rbd.measures.formulas.terms import Term, Terms, to_sympy
from rbd.measures.formulas.votes import Outcomes, from_works, vote
from rbd.reduction.plan import Core, Mesh, Parity, Plan, Vote

if TYPE_CHECKING:
    from rbd.solvers.solution import Solution

KINDS = ("structure", "reliability", "unreliability", "hazard", "mttf", "availability")
_TIME = sympy.Symbol("t")
_MOST_LAWS = 5000


def formula(solution: Solution, of: str) -> Any:
    """The sympy expression for one of `KINDS`; a LimitError where it would be too large."""
    one_of("of", of, KINDS)
    if of == "structure":
        return _structure(solution)
    if of == "availability":
        return _availability(solution.independent)
    if solution.repairable:
        if of == "mttf":
            from rbd.solvers.repair.symbolic import mttf

            return mttf(solution)
        solution = solution.first_failure
    solution.require_first_failure()
    laws = solution.laws
    _refuse_parameter_named_t(solution.plan, laws)
    if of == "mttf" and (own := _own_mttf(solution)) is not None:
        return own
    terms = Terms()
    works, fails = _system(terms, solution, _law_leaves(terms, laws))
    if of == "mttf":
        return _mttf(solution, works)
    if of == "hazard":
        return to_sympy(hazard(terms, works, _TIME), timed=True)
    return to_sympy(works if of == "reliability" else fails, timed=solution.timed)


def _system(terms: Terms, solution: Solution, leaves: Sequence[Term]) -> Outcomes:
    """The whole system's terms, given the reliability of each element."""
    plan = solution.plan
    for step in plan.steps:
        if isinstance(step, Core | Mesh) and len(step.inputs) > MOST_CORE_INPUTS:
            raise too_large(
                f"a part that does not reduce has {len(step.inputs):,} inputs, "
                f"and the limit is {MOST_CORE_INPUTS}"
            )
    distinct = {leaf: from_works(terms, leaf) for leaf in dict.fromkeys(leaves)}
    slots = [from_works(terms, terms.one), *(distinct[leaf] for leaf in leaves)]

    def outcomes(literal: int) -> Outcomes:
        return slots[literal >> 1].negated() if literal & 1 else slots[literal >> 1]

    for index, step in enumerate(plan.steps):
        inputs = [outcomes(literal) for literal in step.inputs]
        if isinstance(step, Vote):
            slots.append(vote(terms, inputs, step.k))
        elif isinstance(step, Parity):
            slots.append(pivot(terms, inputs[0], inputs[1], inputs[1].negated()))
        else:
            slots.append(core(terms, inputs, solution.diagram(index)))
    return outcomes(plan.top)


def _structure(solution: Solution) -> Any:
    elements = solution.plan.elements
    most_size = max(MOST_SIZE, SIZE_PER_ELEMENT * len(elements))
    terms = Terms(most_size)
    leaves = [terms.leaf(sympy.Symbol("R_" + name)) for name, _ in elements]
    return to_sympy(_system(terms, solution, leaves).works, timed=False, most_size=most_size)


def _availability(solution: Solution) -> Any:
    """In the long run: the structure formula in the availabilities of independent elements."""
    from rbd.solvers.repair.symbolic import element_availability

    if (count := len(solution.plan.elements)) > _MOST_LAWS:
        raise too_large(f"it has {count:,} elements, and the limit is {_MOST_LAWS:,}")
    terms = Terms()
    leaves = [terms.leaf(sympy.S.One * element_availability(solution, i)) for i in range(count)]
    return to_sympy(_system(terms, solution, leaves).works, timed=False)


def _law_leaves(terms: Terms, laws: Sequence[Law]) -> list[Term]:
    keys = [_likeness(law) for law in laws]
    distinct = dict(zip(keys, laws, strict=True))
    if len(distinct) > _MOST_LAWS:
        raise too_large(f"it has {len(distinct):,} different laws, and the limit is {_MOST_LAWS:,}")
    leaves = {key: terms.leaf(sympy.S.One * law._formula(_TIME)) for key, law in distinct.items()}
    return [leaves[key] for key in keys]


def _likeness(law: Law) -> Hashable:
    """A key that like components share, so that sympy sees 100,000 of them only once."""
    if type(law) in (Exponential, Fixed):
        ((name, value),) = law._parameters.items()
        if isinstance(value, Hashable):
            return name, type(value), value
    return law


def _refuse_parameter_named_t(plan: Plan, laws: Sequence[Law]) -> None:
    for (name, _), law in zip(plan.elements, laws, strict=True):
        if any(symbol.name == _TIME.name for symbol in law._symbols()):
            raise ModelError(
                f'{quoted(name)} has a parameter "t", which in formulas stands for time; '
                "give the parameter another name"
            )


def _own_mttf(solution: Solution) -> Any | None:
    """The mean of a system that is one element, which may have a formula where R has none."""
    from rbd.solvers.convolution.cold import mean_formula

    slot, negated = divmod(solution.plan.top, 2)
    is_element = 0 < slot < solution.plan.first_step and not negated
    return mean_formula(solution.laws[slot - 1]) if is_element else None


def _mttf(solution: Solution, works: Term) -> Any:
    if any(isinstance(law, Share) and law._timed for law in solution.laws):
        raise no_long_run()
    closed = closed_mttf(works, _TIME)
    if closed is not None:
        return closed
    terms = Terms()
    # Only whether the chance of lasting for ever is above 0 matters, so ½ stands for any such.
    in_the_end = [terms.number(Fraction(_may_last(law), 2)) for law in solution.laws]
    if _system(terms, solution, in_the_end).works is not terms.zero:
        return sympy.oo
    return sympy.Integral(to_sympy(works, timed=True), (_TIME, 0, sympy.oo))


def _may_last(law: Law) -> bool:
    if law._symbols():
        return not law._timed
    return bool(law._chance(np.array([np.inf])).works[0] > 0)

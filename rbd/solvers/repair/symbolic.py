"""Long-run availability and mean time to first failure of small chains, as formulas."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy
from sympy.polys.matrices import DomainMatrix

from rbd.budget import checkpoint
from rbd.errors import LimitError, UnsupportedError
from rbd.laws.exponential import Exponential
from rbd.laws.law import Law
from rbd.laws.parameters import exact
from rbd.model.component import Component
from rbd.model.model import Model
from rbd.reduction.groups import rules_of
from rbd.reduction.repair import until_first_failure
from rbd.solvers.markov.chain import Chain
from rbd.solvers.markov.process import Process
from rbd.solvers.repair.alternation import Alternation
from rbd.solvers.repair.chains import Chains
from rbd.solvers.repair.clocks import Clocks
from rbd.solvers.repair.elements import title_of
from rbd.solvers.repair.generator import Generator, Graph, Span
from rbd.solvers.repair.laws import Availability

if TYPE_CHECKING:
    from rbd.solvers.solution import Solution

MOST_STATES = 60
#: The most terms that a polynomial of the solution could have.
_MOST_TERMS = 1000
_NUMBERS = "ask for numbers"


def element_availability(solution: Solution, index: int) -> Any:
    """The long-run availability of an element of the plan."""
    if solution.independent is not solution:
        raise UnsupportedError(
            "shared crews or stop_when_down tie the parts together, so the availability is not a "
            "formula in theirs"
        )
    part, law = solution.plan.elements[index].part, solution.laws[index]
    if isinstance(law, Alternation):
        down = sympy.Add(*(_mean(repair) / _mean(life) for life, repair in law.turns))
        if not down.has(sympy.zoo, sympy.nan):
            return sympy.factor(1 / (1 + down)) if len(law.turns) == 1 else 1 / (1 + down)
    if isinstance(law, Availability):
        return _availability(law.chains)
    if not isinstance(part, Component):
        group = Model(part, rules=rules_of(part, solution.model))
        return _availability(Chains(group, title_of(part), Span.ENDLESS))
    if not law._timed:
        return law._formula(0)
    if not law._monotone:
        raise UnsupportedError(f"{part._title} has no formula for its long-run availability")
    return sympy.S.Zero if law._symbols() else exact(law._chance(np.array([np.inf])).works[0])


def mttf(solution: Solution) -> Any:
    """The mean time to the first failure, while parts are being repaired."""
    model = until_first_failure(solution.model)
    return mttf_of(Chains(model, title_of(model.top), Span.FIRST_FAILURE))


def _mean(law: Law) -> Any:
    if isinstance(law, Exponential):
        return 1 / exact(law._parameters["rate"])
    if hasattr(law, "_mttf_formula"):
        return law._mttf_formula()
    time = sympy.Dummy("t")
    return sympy.Integral(law._formula(time), (time, 0, sympy.oo))


def mttf_of(chains: Chains) -> Any:
    with chains.named(_NUMBERS):
        equations = _Equations(_graph(chains))
        if (equations.recurrent & ~equations.failed).any():
            return sympy.oo
        return equations.tidy(sum(equations.stays().values(), equations.field.zero))


def _availability(chains: Chains) -> Any:
    with chains.named(_NUMBERS):
        equations = _Equations(_graph(chains))
        arrivals = defaultdict(lambda: equations.field.zero, equations.initial)
        for state, stay in equations.stays().items():
            for target, rate in equations.rates[state].items():
                arrivals[target] += stay * rate
        total = zero = equations.field.zero
        for label in set(equations.classes[equations.recurrent & ~equations.failed]):
            first, *others = members = np.flatnonzero(equations.classes == label).tolist()
            shares = {first: equations.field.one} | equations.times(others, equations.rates[first])
            up = sum((shares[each] for each in members if not equations.failed[each]), zero)
            total += (
                sum((arrivals[each] for each in members), zero) * up / sum(shares.values(), zero)
            )
        return equations.tidy(total)


def reliability_of(chains: Chains, t: Any) -> Any:
    from rbd.solvers.markov.symbolic import reliability_formula

    with chains.named(_NUMBERS):
        graph = _graph(chains)
        working = [state for state, failed in enumerate(graph.failed) if not failed]
        numbers = defaultdict(lambda: len(working), {old: new for new, old in enumerate(working)})
        rows = _rows(graph)
        chain = Chain(
            {numbers[state]: sympy.S.One * chance for state, chance in graph.initial.items()},
            [{numbers[to]: rate for to, rate in rows[state].items()} for state in working],
        )
        if len(chain.forward_order) < chain.failed:
            raise UnsupportedError(
                "repair goes on before the failure, so there are formulas only for the MTTF and "
                "the availability"
            )
        return reliability_formula(chain, t)


def _graph(chains: Chains) -> Graph:
    clocks = Clocks(chains.layout, exact)
    for law, users in clocks.fitted.values():
        raise UnsupportedError(
            f"{users[0][0]._title} has the law {law!r}, and formulas of chains need constant "
            f"rates; {_NUMBERS}"
        )
    return Generator(chains.layout, clocks, chains.span, exact).graph(1, MOST_STATES)


def _rows(graph: Graph) -> list[dict[int, Any]]:
    rows: list[dict[int, Any]] = [{} for _ in graph.states]
    for source, target, rate in zip(graph.sources, graph.targets, graph.weights, strict=True):
        rows[source][target] = rows[source].get(target, sympy.S.Zero) + rate
    return rows


class _Equations:
    """A chain over fractions of polynomials. Every symbol is taken to be above 0."""

    def __init__(self, graph: Graph) -> None:
        rows = [{state: sympy.S.One * x for state, x in graph.initial.items()}, *_rows(graph)]
        given = list(dict.fromkeys(value for row in rows for value in row.values()))
        self.field, elements = sympy.construct_domain(given, field=True, composite=True)
        element = dict(zip(given, elements, strict=True))
        self.initial, *self.rates = ({to: element[x] for to, x in row.items()} for row in rows)
        self._symbols = len(set().union(*(value.free_symbols for value in given)))
        # Rates that are plain numbers count as multiples of one more symbol.
        self._variables = self._symbols + any(x.is_number for row in rows[1:] for x in row.values())
        self.failed = np.array(graph.failed)
        links = np.zeros((len(graph.states),) * 2)
        links[graph.sources, graph.targets] = 1
        shape = Process(links, np.zeros(len(links)))
        self.classes, self.recurrent = shape.classes, shape.recurrent

    def stays(self) -> dict[int, Any]:
        return self.times(np.flatnonzero(~self.recurrent).tolist(), self.initial)

    def times(self, states: Sequence[int], entering: dict[int, Any]) -> dict[int, Any]:
        """The mean time in each of the states until the chain leaves them all."""
        size, zero = len(states), self.field.zero
        if not size:
            return {}
        if sympy.binomial(size + self._variables - 1, size) > _MOST_TERMS:
            raise LimitError(f"its formula in {self._symbols} symbols would be too long to read")
        checkpoint("solving a Markov chain in symbols")
        rows = [
            [
                sum(self.rates[old].values(), zero)
                if old == new
                else -self.rates[old].get(new, zero)
                for old in states
            ]
            + [entering.get(new, zero)]
            for new in states
        ]
        matrix = DomainMatrix(rows, (size, size + 1), self.field).to_sparse()
        whole = matrix.clear_denoms(convert=True)[1]
        tops, bottom = whole[:, :size].solve_den(whole[:, size:])
        scale = self.field.convert(bottom, whole.domain)
        found = tops.convert_to(self.field).to_list_flat()
        return {state: top / scale for state, top in zip(states, found, strict=True)}

    def tidy(self, value: Any) -> Any:
        return sympy.factor(self.field.to_sympy(value))

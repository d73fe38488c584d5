"""Choose the method for a dynamic group without repair."""

import math
from weakref import WeakKeyDictionary

from rbd.errors import ModelError, UnsupportedError, listed, quoted
from rbd.laws.fixed import Fixed
from rbd.laws.law import Law
from rbd.model.component import Component
from rbd.model.gates import Not, Xor
from rbd.model.model import Model
from rbd.model.part import Part, walk
from rbd.model.rules import Rule
from rbd.reduction.groups import description, rules_of
from rbd.solvers.markov.behaviour.terms import Table, Term
from rbd.solvers.markov.behaviour.translation import Translation, erlang_phases
from rbd.solvers.markov.law import ChainLaw

#: A chain with more states is slower than integrating the laws of independent modules.
_FEW_STATES = 1500
#: And one with more than this is slower than conditioning, which is just as exact.
_VERY_FEW_STATES = 100
#: The laws of each model's groups, by the term that they start in. Terms have no names, so like
#: groups are solved once.
_solved: WeakKeyDictionary[Model, tuple[Table, dict[tuple[Term, bool], Law]]] = WeakKeyDictionary()


def solve_group(group: Part, model: Model) -> Law:
    """The law of one of the model's groups. Heavy work is left to the first question."""
    title = f"group {quoted(group.name or description(group))}"
    rules = rules_of(group, model)
    parts = walk([group, *rules])
    _check(parts, title)
    if not all(is_markovian(part) for part in parts if not part.parts):
        if (law := _decomposed(group, rules, title)) is not None:
            return law
        from rbd.solvers.repair import ageing_law

        return ageing_law(group, model, title)
    chain = ChainLaw(group, title, rules)
    if chain._symbols():
        return chain
    table, laws = _solved.setdefault(model, (Table(math.inf), {}))
    key = Translation(group, rules, table, symbolic=False).start, chain._timed
    if key not in laws:
        laws[key] = _cheapest(chain, group, rules, title) or chain
    return laws[key]


def _cheapest(chain: ChainLaw, group: Part, rules: tuple[Rule, ...], title: str) -> Law | None:
    """A short chain, or else a way round a long one."""
    if not group._dynamic:
        if chain._fits(_VERY_FEW_STATES):
            return chain
        if (law := _decomposed(group, rules, title, only_shared=True)) is not None:
            return law
    if chain._fits(_FEW_STATES):
        return chain
    if (law := _decomposed(group, rules, title)) is not None or not rules:
        return law
    from rbd.solvers.order.trigger import triggered_law

    return triggered_law(group, rules, title)


def is_markovian(leaf: Part) -> bool:
    """Whether it is a component with a fixed probability or a life of exponential phases."""
    if not isinstance(leaf, Component):
        return False
    return isinstance(leaf.law, Fixed) or erlang_phases(leaf) is not None


def _decomposed(
    group: Part, rules: tuple[Rule, ...], title: str, only_shared: bool = False
) -> Law | None:
    from rbd.solvers.order.decomposition import decomposed_law

    return decomposed_law(group, rules, title, only_shared)


def _check(parts: list[Part], title: str) -> None:
    components = [part for part in parts if isinstance(part, Component)]
    if lacking := [each.name for each in components if each.law is None]:
        raise ModelError(f"{title} needs failure data for {listed(lacking)}")
    for part in parts:
        if isinstance(part, Not | Xor):
            raise UnsupportedError(
                f"{title} holds a negation, {part._title}, so a failed unit could work again; "
                "keep negations apart from dynamic parts and the components that they share"
            )
    for each in components:
        if each.repair is not None:
            raise UnsupportedError(
                f"{title} holds {each._title}, which is repaired, so it has no plain lifetime; "
                "leave out the repair data"
            )
        if not (each.law is None or each.law._monotone):
            raise UnsupportedError(
                f"{title} holds {each._title}, whose law {each.law!r} gives a chance of being down "
                "and no time to failure; give it a lifetime law"
            )

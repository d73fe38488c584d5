"""Groups that come apart into independent modules, whose laws can be combined without a chain."""

from collections.abc import Sequence

from rbd.laws.chance import Array, Chance
from rbd.laws.law import Law
from rbd.model.blocks import Standby
from rbd.model.component import Component
from rbd.model.dynamic import PriorityAnd, PriorityGate, Spare
from rbd.model.gates import And, Or
from rbd.model.model import Model
from rbd.model.part import Part, walk
from rbd.model.rules import FunctionalDependency, Rule
from rbd.reduction.dependencies import static_dependencies
from rbd.reduction.groups import RuleIndex
from rbd.reduction.reducer import reduce
from rbd.solvers.convolution import standby_law
from rbd.solvers.convolution.group import GroupLaw
from rbd.solvers.lifetime import Lifetime, life_of
from rbd.solvers.markov.behaviour.layout import Layout
from rbd.solvers.order.conditioning import conditioned, unused_names
from rbd.solvers.order.priority import Guarded, in_order
from rbd.solvers.solution import Solution

#: Each law inside another costs Python frames.
_MOST_NESTING = 30


def decomposed_law(
    group: Part, rules: Sequence[Rule], title: str, only_shared: bool = False
) -> Law | None:
    """The law of the group from those of its modules, or None where it does not come apart.

    With `only_shared`, only the exact ways that undo its sharing are tried.
    """
    if isinstance(group, Standby | Spare):
        if isinstance(group, Spare):
            group = Standby(*group.parts, dormancy=group.dormancy)
        return None if rules else standby_law(group, title)
    if (model := _with_coins(group, rules)) is not None:
        return _Rewritten(title, _life(model))
    layout = Layout(group, rules)
    if not group.parts or _nesting(layout.parts) > _MOST_NESTING:
        return None
    index = RuleIndex(rules)

    def life(part: Part) -> Law:
        its_rules = index.connected_with(part)
        return _life(Model(part, rules=its_rules)) if its_rules else life_of(part)

    if not isinstance(group, PriorityGate):
        return conditioned(title, group, rules, layout, life, only_shared)
    if group in layout.guests or not layout.closed.issuperset(group.parts):
        return None
    if any(len(layout.parents[each]) > 1 for each in group.parts) or _fall_at_start(group, rules):
        return None
    if isinstance(group, PriorityAnd) or len(group.parts) == 1:
        return in_order(title, [life(each) for each in group.parts], group.inclusive)
    first, *others = group.parts
    return Guarded(title, life(first), life(Or(*others)), False, group.inclusive)


def _life(model: Model) -> Law:
    return Lifetime(Solution(model, reduce(model)))


def _with_coins(group: Part, rules: Sequence[Rule]) -> Model | None:
    """The group with the coin of a dependency as an event, where that makes the rule static."""
    names = unused_names("coin", [group, *rules])
    certain: dict[Rule, Rule] = {}
    for rule in rules:
        if isinstance(rule, FunctionalDependency) and rule.probability != 1:
            coin = Component(next(names), unreliability=rule.probability)
            certain[rule] = FunctionalDependency(And(rule.trigger, coin), *rule.dependents)
    if not certain:
        return None
    trial = Model(group, rules=tuple(certain.get(rule, rule) for rule in rules))
    static = set(static_dependencies(trial))
    certain = {rule: twin for rule, twin in certain.items() if twin in static}
    return Model(group, rules=tuple(certain.get(rule, rule) for rule in rules)) if certain else None


class _Rewritten(GroupLaw):
    _method = "dependencies as static gates"

    def __init__(self, title: str, law: Law) -> None:
        super().__init__(title, [law])
        self._law = law

    def _chance(self, times: Array) -> Chance:
        return self._law._chance(times)

    def _density(self, times: Array) -> Array:
        return self._law._density(times)


def _nesting(parts: list[Part]) -> int:
    depths: dict[Part, int] = {}
    for part in parts:
        own = len(part.parts) - 1 if isinstance(part, PriorityAnd) else part._dynamic
        depths[part] = own + max((depths[each] for each in part.parts), default=0)
    return depths[parts[-1]]


def _fall_at_start(group: Part, rules: Sequence[Rule]) -> bool:
    """Whether dependents may fail at t = 0 but after the tie, which a law cannot tell."""
    laws = (part.law for part in walk([group, *rules]) if isinstance(part, Component))
    has_dependents = any(isinstance(rule, FunctionalDependency) for rule in rules)
    return has_dependents and any(law is not None and not law._timed for law in laws)

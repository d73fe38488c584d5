"""Functional dependencies that are no more than an Or gate, and so need no group."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence

from rbd.model.blocks import Standby
from rbd.model.component import Component
from rbd.model.dynamic import Spare
from rbd.model.gates import Not, Or, Xor
from rbd.model.model import Model
from rbd.model.part import Part, walk
from rbd.model.rules import FunctionalDependency


def static_dependencies(model: Model) -> list[FunctionalDependency]:
    """The certain dependencies whose dependents only static gates look at."""
    found = [
        rule
        for rule in model.rules
        if isinstance(rule, FunctionalDependency) and rule.probability == 1
    ]
    if not found or any(map(_recovers, model.parts)):
        return []
    dynamic = [part for part in model.parts if part._dynamic]
    ordered = set(walk(each for part in dynamic for each in part.parts))
    # As an input of the Or, a trigger that waits as a spare would be woken.
    units = (each for part in dynamic if isinstance(part, Spare | Standby) for each in part.parts)
    waiting = set(walk(units))
    unfit = _outside_rivals(model)
    for part in model.parts:
        passes_on = not isinstance(part, Spare | Standby) and not unfit.isdisjoint(part.parts)
        if passes_on or part in waiting or isinstance(part, Not | Xor):
            unfit.add(part)
    found = [rule for rule in found if rule.trigger not in unfit]
    while True:
        kept = set(found)
        others = (each for rule in model.rules if rule not in kept for each in rule.parts)
        barred = ordered.union(walk(others), circular(triggers_of(found)))
        found = [rule for rule in found if barred.isdisjoint(rule.dependents)]
        if len(found) == len(kept):
            return found


def _outside_rivals(model: Model) -> set[Part]:
    """The blocks with spares that stand outside the tree and share a part.

    They claim and wake it even if their dependents are outside too, and no Or brings them in.
    """
    places = Counter(each for part in model.parts for each in part.parts)
    sharing: set[Part] = set()
    for part in model.parts:
        if any(places[each] > 1 or each in sharing for each in part.parts):
            sharing.add(part)
    return {part for part in sharing - set(walk([model.top])) if isinstance(part, Spare | Standby)}


def _recovers(part: Part) -> bool:
    """Whether it can work again after a failure, which its dependents would not."""
    if isinstance(part, Component):
        return part.repair is not None or not (part.law is None or part.law._monotone)
    return not part.parts


def triggers_of(rules: Iterable[FunctionalDependency]) -> dict[Part, list[Part]]:
    """The triggers of each dependent."""
    triggers: dict[Part, list[Part]] = {}
    for rule in rules:
        for dependent in rule.dependents:
            if rule.trigger not in triggers.setdefault(dependent, []):
                triggers[dependent].append(rule.trigger)
    return triggers


def circular(triggers: Mapping[Part, Sequence[Part]]) -> set[Part]:
    """At least one dependent of every cycle of dependencies."""
    order = descend(triggers, lambda part: triggers.get(part, part.parts))
    place = {part: index for index, part in enumerate(order)}
    found: set[Part] = set()
    for part in order:
        for each in triggers.get(part, part.parts):
            if place[each] >= place[part]:
                found.update([part] if part in triggers else walk([each]))
    return found.intersection(triggers)


def with_or_gates(top: Part, triggers: Mapping[Part, Sequence[Part]]) -> Part:
    """The top in which an Or of each dependent and its triggers stands for that dependent."""
    new: dict[Part, Part] = {}
    for part in descend([top], lambda part: triggers.get(part, part.parts)):
        if part in triggers:
            new[part] = Or(part, *(new[each] for each in triggers[part]))
        else:
            parts = tuple(new[each] for each in part.parts)
            new[part] = part if parts == part.parts else part._with(parts=parts)
    return new[top]


def descend(roots: Iterable[Part], below: Callable[[Part], Iterable[Part]]) -> list[Part]:
    """Like `walk`, along other edges. Where they form a cycle, one of them points forward."""
    order: list[Part] = []
    seen: set[Part] = set()
    path: list[Part] = []
    pending = [iter(roots)]
    while pending:
        part = next((each for each in pending[-1] if each not in seen), None)
        if part is None:
            pending.pop()
            order += path[-1:]
            del path[-1:]
        else:
            seen.add(part)
            path.append(part)
            pending.append(iter(below(part)))
    return order

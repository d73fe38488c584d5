"""The independent elements of a system, and the ladder of each."""

from dataclasses import replace
from functools import partial

from rbd.design.redundancy import ages, cold_pairs, cold_rate, hot_pairs, solved
from rbd.design.search.ladders import Bare, ClosedForm, Ladder, Solved
from rbd.laws.chance import Array
from rbd.model.blocks import Series
from rbd.model.component import Component
from rbd.model.gates import failures_needed
from rbd.model.model import Model
from rbd.model.part import Part, walk
from rbd.reduction.groups import Classes, rules_of
from rbd.reduction.plan import Element, Plan, Vote
from rbd.system import System


def ladders_of(
    system: System, time: float | None, cold: bool, prices: dict[str, float]
) -> tuple[Plan, list[Ladder]]:
    """A plan for the first failure, and its elements' ladders for the components with prices."""
    solution, model = system._solution, system._lowered

    def of_group(group: Model, pair: Array) -> Ladder:
        own = {each.name: prices[each.name] for each in group.components if each.name in prices}
        return Solved(group, time, cold, own, pair) if own else Bare(pair)

    def of_element(part: Part, pair: Array) -> Ladder:
        if not isinstance(part, Component):
            return of_group(replace(model, top=part, rules=rules_of(part, model)), pair)
        if part.name not in prices:
            return Bare(pair)
        if not (cold and ages(part)):
            is_dead = not pair[1]
            pairs = partial(hot_pairs, pair)
            return Bare(pair) if is_dead else ClosedForm(part.name, prices[part.name], pairs)
        if (rate := cold_rate([part])) is None:
            return of_group(Model(part), pair)
        return ClosedForm(part.name, prices[part.name], partial(cold_pairs, rate * (time or 0)))

    if not solution.repairable:
        found = zip(solution.plan.elements, solution.element_pairs(time)[0], strict=True)
        return solution.plan, [of_element(element.part, pair) for element, pair in found]
    stages = _stages(model)
    series = Vote(tuple(range(2, 2 * len(stages) + 2, 2)), 1)
    plan = Plan([Element("", each.top) for each in stages], [series], 2 * len(stages) + 2, {}, [])
    return plan, [of_group(each, solved(each, time)) for each in stages]


def _stages(model: Model) -> list[Model]:
    """The independent modules in series, which is the only way that repaired ones compose."""
    if model.rules or model.crews is not None:
        return [model]
    parts = model.parts
    joints = {part for part in parts if part.parts and failures_needed(part) == 1}
    members = [part for part in walk([model.top], set(parts) - joints) if part not in joints]
    classes = Classes((part, *part.parts) for part in walk(members))
    stages: dict[Part, list[Part]] = {}
    for member in members:
        stages.setdefault(classes[member], []).append(member)
    return [replace(model, top=Series(*each)) for each in stages.values()]

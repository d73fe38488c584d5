"""The leaves of a model with repair: for its availability, and for its first failure."""

from collections.abc import Hashable
from dataclasses import replace

from rbd.errors import quoted
from rbd.laws.law import Law
from rbd.model.blocks import Series
from rbd.model.component import Component
from rbd.model.model import Model
from rbd.model.part import Part
from rbd.model.repair import is_repaired
from rbd.model.rules import Rule
from rbd.reduction.plan import Element
from rbd.reduction.repair import name_of, rules_by_part, series_modules, until_first_failure
from rbd.solvers.repair.alternation import Alternation, SingleRepair
from rbd.solvers.repair.clocks import likeness
from rbd.solvers.repair.laws import Availability, FirstFailure


def title_of(top: Part) -> str:
    return top._title if isinstance(top, Component) else f"group {quoted(name_of(top))}"


def availability_law(model: Model, title: str) -> Availability:
    if SingleRepair.describes(model):
        return SingleRepair(model, title)
    return (Alternation if Alternation.describes(model) else Availability)(model, title)


def availability_laws(elements: list[Element], model: Model) -> dict[Part, Law]:
    """The laws of those of the model's independent elements that have something repaired."""
    if model.stop_when_down:
        return {model.top: availability_law(model, title_of(model.top))}
    laws: dict[Part, Law] = {}
    alone: dict[Hashable, Law] = {}
    rules = rules_by_part([part for _, part in elements], model) if model.rules else {}
    for name, part in elements:
        if not isinstance(part, Component):
            group = replace(model, top=part, rules=rules.get(part, ()))
            if any(map(is_repaired, group.parts)):
                laws[part] = availability_law(group, f"group {quoted(name)}")
        elif part.repair is not None:
            key = likeness(part._life), likeness(part.repair)
            if key not in alone:
                own = Model(part, mission_time=model.mission_time)
                alone[key] = availability_law(own, part._title)
            laws[part] = alone[key]
    return laws


def first_failure_model(model: Model) -> Model:
    """A model without repair that fails when this one first does: chains in series."""
    terms: list[Part] = []
    rules: list[Rule] = []
    taken = set(model.named)
    for module in series_modules(until_first_failure(model)):
        if not any(map(is_repaired, module.parts)):
            terms.append(module.top)
            rules += module.rules
            continue
        name = name_of(module.top)
        while module.top.name is None and name in taken:
            name += "'"
        taken.add(name)
        terms.append(Component(name, FirstFailure(module, title_of(module.top))))
    top = Series(*terms) if len(terms) > 1 else terms[0]
    return replace(model, top=top, rules=tuple(rules), crews=None, stop_when_down=False)

"""A dynamic model as static gates, for the cut sets that list components and ignore order."""

from rbd.errors import UnsupportedError
from rbd.model.dynamic import PriorityAnd, PriorityOr, Spare
from rbd.model.gates import And, Or
from rbd.model.model import Model
from rbd.model.part import Part, rewritten
from rbd.model.rules import FunctionalDependency, MutualExclusion
from rbd.reduction.dependencies import circular, triggers_of, with_or_gates


def unordered(model: Model) -> Part:
    """The top, failing with each set of components that fails the model in some order.

    Load rules and sequences say only when things fail, and are left out.
    """
    for rule in model.rules:
        if isinstance(rule, MutualExclusion):
            raise _no_reading(f"{rule._title} bars some sets of failures")
    owners: dict[Part, Part] = {}
    for gate in model.parts:
        for each in gate.parts if isinstance(gate, Spare) else ():
            if owners.setdefault(each, gate) is not gate:
                raise _no_reading(f"spare gates compete for {each._title}")
    rules = (rule for rule in model.rules if isinstance(rule, FunctionalDependency))
    triggers = triggers_of(rule for rule in rules if rule.probability != 0)
    if looped := circular(triggers):
        raise _no_reading(f"{min(each._title for each in looped)} is in a cycle of dependencies")
    top = with_or_gates(model.top, triggers) if triggers else model.top
    return rewritten([top], _static)[top]


def _static(part: Part) -> Part:
    if isinstance(part, PriorityAnd | Spare):
        return And(*part.parts, name=part.name, label=part.label)
    if isinstance(part, PriorityOr):
        return Or(part.parts[0], name=part.name, label=part.label)
    return part


def _no_reading(cause: str) -> UnsupportedError:
    return UnsupportedError(
        f"the sets cannot be expanded into components, because {cause}; ask without expand"
    )

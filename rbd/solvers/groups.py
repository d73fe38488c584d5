"""Choose the method for a dynamic group without repair."""

from rbd.errors import ModelError, UnsupportedError, listed, quoted
from rbd.laws.exponential import Exponential
from rbd.laws.fixed import Fixed
from rbd.laws.law import Law
from rbd.model.blocks import Standby
from rbd.model.component import Component
from rbd.model.gates import Not, Xor
from rbd.model.model import Model
from rbd.model.part import Part, walk
from rbd.reduction.groups import description, rules_of
from rbd.solvers.markov.law import ChainLaw


def solve_group(group: Part, model: Model) -> Law:
    """The law of one of the model's groups. The work is left to the first question."""
    title = f"group {quoted(group.name or description(group))}"
    rules = rules_of(group, model)
    parts = walk([group, *(part for rule in rules for part in rule.parts)])
    _check(parts, title)
    leaves = [part for part in parts if not part.parts]
    if (
        not rules
        and all(isinstance(part, Standby) for part in parts if part._dynamic)
        and all(isinstance(getattr(each, "_life", None), Exponential | Fixed) for each in leaves)
    ):
        return ChainLaw(group, title)
    if isinstance(group, Standby) and not rules:
        from rbd.solvers.convolution import standby_law

        if (law := standby_law(group, title)) is not None:
            return law
    from rbd.solvers.repair import ageing_law

    return ageing_law(group, model, title)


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
        if not getattr(each.law, "_monotone", True):
            raise UnsupportedError(
                f"{title} holds {each._title}, whose law {each.law!r} gives a chance of being down "
                "and no time to failure; give it a lifetime law"
            )

"""What is repaired in a model, and the same model with nothing repaired."""

from dataclasses import replace
from typing import cast

from rbd.errors import UnsupportedError, quoted
from rbd.model.chain import MarkovChain
from rbd.model.component import Component
from rbd.model.model import Model
from rbd.model.part import Part, rewritten
from rbd.model.rules import Rule


def is_repaired(part: Part) -> bool:
    """Whether this is a component with a repair law, or a chain with a way back up."""
    if isinstance(part, Component):
        return part.repair is not None
    return isinstance(part, MarkovChain) and part._repaired


def never_repaired(model: Model) -> list[str]:
    """The names of the components that fail in time, and stay down."""
    laws = ((each.name, each.law) for each in model.components if each.repair is None)
    return [name for name, law in laws if law and law._timed and law._monotone]


def stated_title(component: Component, model: Model) -> str:
    """For messages. An event that a common cause has made is called by a member that it fails."""
    if component.name.startswith("["):
        for part in model.parts:
            if component in part.parts and part.name and part.name in component.name:
                return f"component {quoted(part.name)}"
    return component._title


def without_repair(model: Model) -> Model:
    """The model with no repair laws and no crews. A chain loses its ways from down to up."""
    for each in model.components:
        if each.law is not None and not each.law._monotone:
            raise UnsupportedError(
                f"the repair of {each._title} is part of its law {each.law!r}, and cannot be left "
                "out; give it a lifetime law"
            )
    new = rewritten([model.top, *model.rules], unrepaired)
    rules = tuple(cast("Rule", new[rule]) for rule in model.rules)
    return replace(model, top=new[model.top], rules=rules, crews=None, stop_when_down=False)


def unrepaired(part: Part) -> Part:
    """The component or chain without its repair; any other part as it is."""
    if not is_repaired(part):
        return part
    if isinstance(part, MarkovChain):
        up = set(part.up)
        # A rate of 0 keeps every state named, so the result is still a chain that can be saved.
        moves = [(a, b, 0 if a not in up and b in up else rate) for a, b, rate in part.transitions]
        return part._with(transitions=tuple(moves))
    given = cast("Component", part)._given
    kept = {key: value for key, value in given.items() if key not in ("repair", "mttr")}
    return part._with(repair=None, _given=kept)

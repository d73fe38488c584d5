"""Choose the method for a dynamic group."""

from rbd.errors import ModelError, UnsupportedError, listed, quoted
from rbd.laws.exponential import Exponential
from rbd.laws.fixed import Fixed
from rbd.laws.law import Law
from rbd.model.component import Component
from rbd.model.gates import Not, Xor
from rbd.model.model import Model
from rbd.model.part import Part, walk
from rbd.reduction.groups import description
from rbd.solvers.markov.law import ChainLaw


def solve_group(group: Part, model: Model) -> Law:
    """The law of one of the model's groups. The work is left to the first question."""
    title = f"group {quoted(group.name or description(group))}"
    parts = walk([group])
    components = [part for part in parts if isinstance(part, Component)]
    if lacking := [each.name for each in components if each.law is None]:
        raise ModelError(f"{title} needs failure data for {listed(lacking)}")
    for part in parts:
        if isinstance(part, Not | Xor):
            raise UnsupportedError(
                f"{title} holds a negation, {part._title}, so a failed unit could work again; "
                "keep negations apart from standby blocks and the components that they share"
            )
    for each in components:
        if each.repair is not None:
            raise UnsupportedError(
                f"{title} holds {each._title}, which is repaired, and standby with repair is not "
                "supported; leave out the repair data"
            )
        if not isinstance(each._life, Exponential | Fixed):
            raise UnsupportedError(
                f"{title} holds {each._title}, whose law is {each.law!r}; a standby group takes "
                "only constant rates and fixed probabilities"
            )
    return ChainLaw(group, title)

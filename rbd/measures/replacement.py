"""Which components of a model a renewal process replaces."""

from collections.abc import Callable

from rbd.errors import UnsupportedError, listed
from rbd.model.component import Component
from rbd.model.model import Model


def replaced_components(model: Model, tell: Callable[[str], None]) -> list[Component]:
    """Those that have a life. One without any data stays in, to be refused by name.

    `tell` takes a note on each thing in the model that is left out.
    """
    dynamic = [part._title for part in model.parts if part._dynamic]
    if dynamic or model.rules:
        raise UnsupportedError(
            "renewal has every component ageing on its own from the start, which "
            f"{dynamic[0] if dynamic else 'a model with rules'} does not; "
            "list the components that run in a series block"
        )
    fixed = {each: each.name for each in model.components if each.law and not each.law._timed}
    if len(fixed) == len(model.components):
        raise UnsupportedError("nothing in the model has a lifetime to renew")
    if fixed:
        tell(f"left out for having a fixed probability: {listed(fixed.values())}")
    if any(each.repair is not None for each in model.components):
        tell("the model's repair times are left out: replacement takes no time here")
    return [each for each in model.components if each not in fixed]

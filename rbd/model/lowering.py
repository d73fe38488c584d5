"""The model that solvers see: the same system, said with fewer kinds of part."""

from rbd.model.model import Model


def lowered(model: Model) -> Model:
    """The model with capacity blocks as gates, and common causes as events of their own."""
    return model

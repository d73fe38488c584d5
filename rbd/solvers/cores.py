"""The choice of an exact method for a core."""

from functools import cached_property

from rbd.laws.chance import Array
from rbd.reduction.plan import Core
from rbd.solvers.bdd.race import build
from rbd.solvers.diagram import Diagram


class CoreSolver:
    def __init__(self, core: Core) -> None:
        self._core = core

    @property
    def method(self) -> str:
        return "binary decision diagram"

    @cached_property
    def diagram(self) -> Diagram:
        return build(self._core)

    def chance(self, inputs: Array) -> Array:
        return self.diagram.chance(inputs)

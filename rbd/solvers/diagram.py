"""A finished binary decision diagram, as plain arrays."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rbd.budget import checkpoint
from rbd.laws.chance import Array
from rbd.solvers.kernels.passes import diagram_chances

Indices: TypeAlias = NDArray[np.int32]


class Diagram(NamedTuple):
    """An ordered decision diagram over the inputs of one step.

    Edges are written like literals: twice a node's number, plus 1 for its negation. Node 0 is
    the terminal, so edge 0 means "works" and edge 1 "has failed". Every other node comes after
    its children, and asks about the input at position `order[level[node]]`.
    """

    level: Indices
    #: The edge to follow when the input works.
    low: Indices
    #: The edge to follow when the input has failed.
    high: Indices
    root: int
    order: Indices

    def chance(self, inputs: Array) -> Array:
        """The pair (fails, works) of the root for each row of such pairs of the inputs."""
        result = np.empty((len(inputs), 2))
        by_level = np.ascontiguousarray(inputs[:, self.order])
        edges = np.empty(2 * len(self.level))
        batch = 1 + 5_000_000 // len(self.level)
        for start in range(0, len(inputs), batch):
            checkpoint("evaluating a decision diagram", start / len(inputs))
            rows = slice(start, start + batch)
            arrays = self.level, self.low, self.high, by_level[rows], edges, result[rows]
            diagram_chances(self.root, *(each.data for each in arrays))
        return result

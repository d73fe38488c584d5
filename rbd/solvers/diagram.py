"""A finished binary decision diagram, as plain arrays."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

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

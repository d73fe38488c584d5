"""A model as tables of numbers, for the event loop.

Nodes are numbered with the leaves (components and chains) first, and every gate after its inputs.
A slot is one input of one gate. Rules that watch parts are nodes too.
"""

from dataclasses import dataclass

import numpy as np

from rbd.laws.chance import Array
from rbd.solvers.simulation.codes import Kind
from rbd.solvers.simulation.laws import Laws
from rbd.solvers.simulation.pacing import Pacing
from rbd.solvers.simulation.rows import Indices


@dataclass(frozen=True, eq=False)
class Program:
    """Plain numbers, so that it can be sent to any worker. -1 stands for none."""

    leaves: int
    top: int
    crews: int
    stop_when_down: bool
    laws: Laws
    pacing: Pacing

    # By node. `need` is a vote's failures, a network's vertices, a priority gate's least lead or
    # a chain's first state. `coin` is the chance of a switch's, a dependency's or a test's mishap.
    kind: Indices
    need: Indices
    coin: Array
    dormancy: Array
    #: Whether it can work again after failing.
    mends: Indices
    #: The gate seen as a vote, for biasing: so many of its first so many inputs must fail.
    quorum: Indices
    voters: Indices
    input_start: Indices
    inputs: Indices
    use_start: Indices
    uses: Indices
    #: A dependency's dependents, or a network's first vertex.
    target_start: Indices
    targets: Indices
    #: The nodes that have a memory.
    dynamic: Indices

    # By slot.
    gate_of: Indices
    running: Indices

    # By leaf.
    life: Indices
    repair: Indices
    duty: Array
    first_test: Array
    interval: Array

    vertex_input: Indices
    arc_start: Indices
    arc_head: Indices
    arc_input: Indices
    move_start: Indices
    move_to: Indices
    move_rate: Array
    phase_down: Indices

    @property
    def paced(self) -> bool:
        """Whether any speed of ageing changes."""
        return len(self.pacing.zone_nodes) > 0

    @property
    def top_speed(self) -> Array:
        return self.duty * self.pacing.products(np.maximum(self.pacing.factor, 1))

    @property
    def has_coins(self) -> bool:
        coins = self.coin[self.leaves :]
        return bool(((coins > 0) & (coins < 1)).any())

    @property
    def repaired(self) -> bool:
        return bool(self.mends[: self.leaves].any())

    @property
    def forms(self) -> Indices:
        """How each leaf's life is stored."""
        return self.laws.form[self.life]

    @property
    def minds_order(self) -> bool:
        """Whether anything could tell in which order simultaneous failures came."""
        remembers = (self.kind[self.dynamic] != Kind.DEPENDENCY).any()
        return bool(remembers or self.crews < (self.repair >= 0).sum())

    def has(self, *kinds: Kind) -> bool:
        return bool(np.isin(self.kind, kinds).any())

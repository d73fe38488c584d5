"""Building a core's diagram in several variable orders at once, until one of them is done."""

from rbd.budget import checkpoint, memory_limit, out_of_memory
from rbd.reduction.plan import Core, Mesh
from rbd.solvers.bdd.orders import orders
from rbd.solvers.bdd.program import Program
from rbd.solvers.diagram import Diagram
from rbd.solvers.frontier.sweep import Sweep
from rbd.solvers.kernels.nodes import BYTES_PER_NODE

_STEPS = 100_000


def build(core: Core) -> Diagram:
    meshes = {
        slot: Sweep(gate.wiring).diagram
        for slot, gate in enumerate(core.gates, len(core.inputs) + 1)
        if isinstance(gate, Mesh)
    }
    most = memory_limit() // BYTES_PER_NODE
    waiting = (Program(core, order, meshes) for order in orders(core, meshes))
    running = []
    while True:
        if (program := next(waiting, None)) is not None:
            running.append((program, program.start()))
        if not running:
            raise out_of_memory("the decision diagram", "simulate() estimates it")
        for program, table in list(running):
            checkpoint("building a decision diagram")
            if table.advance(_STEPS):
                level, low, high, root = table.finish(program.result >> 1)
                return Diagram(level, low, high, root ^ (program.result & 1), program.order)
            if not table.make_room(most // len(running)):
                running.remove((program, table))

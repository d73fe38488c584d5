"""Building a core's diagram in several variable orders by turns, until one of them is done."""

from dataclasses import dataclass
from threading import Lock

from rbd.budget import checkpoint, memory_limit
from rbd.reduction.plan import Core, Mesh
from rbd.solvers.bdd.orders import orders
from rbd.solvers.bdd.program import Program
from rbd.solvers.diagram import Diagram
from rbd.solvers.kernels.nodes import BYTES_PER_NODE, Bdd
from rbd.solvers.race import Runner

_STEPS = 40_000


def mesh_diagrams(core: Core) -> dict[int, Diagram]:
    """The diagram of each mesh among the core's gates, by slot."""
    diagrams = {}
    for slot, gate in enumerate(core.gates, len(core.inputs) + 1):
        if isinstance(gate, Mesh):
            from rbd.solvers.frontier.sweep import Sweep

            diagrams[slot] = Sweep(gate.wiring).diagram
    return diagrams


def if_easy(core: Core, meshes: dict[int, Diagram]) -> Diagram | None:
    """The diagram, if the first order gives it in a few steps for each gate. Most do."""
    program = Program(core, next(orders(core, meshes)), meshes)
    entry = _Entry(program, program.start())
    for _ in range(3 + 30 * len(program) // _STEPS):
        checkpoint("building a decision diagram")
        if diagram := entry.advance():
            return diagram
        if not entry.table.make_room(memory_limit() // BYTES_PER_NODE):
            break
    return None


@dataclass(eq=False)
class _Entry:
    program: Program
    table: Bdd
    turns: int = 0
    busy: bool = False

    def advance(self) -> Diagram | None:
        self.turns += 1
        if not self.table.advance(_STEPS):
            return None
        level, low, high, root = self.table.finish(self.program.result >> 1)
        return Diagram(level, low, high, root ^ (self.program.result & 1), self.program.order)


class Field:
    """All the orders of one core. Several runners may share the work."""

    def __init__(self, core: Core, meshes: dict[int, Diagram]) -> None:
        self._waiting = (Program(core, order, meshes) for order in orders(core, meshes))
        self._entries: list[_Entry] = []
        self._lock = Lock()
        self._most = memory_limit() // BYTES_PER_NODE

    def runner(self) -> Runner[Diagram]:
        while entry := self._next():
            if diagram := entry.advance():
                return diagram
            if entry.table.make_room(self._most // len(self._entries)):
                entry.busy = False
            else:
                with self._lock:
                    self._entries.remove(entry)
            yield
        return None

    def _next(self) -> _Entry | None:
        """A new order, or else the one whose turn it is: those that are ahead get more turns."""
        with self._lock:
            if (program := next(self._waiting, None)) is not None:
                self._entries.append(_Entry(program, program.start()))
            ahead = sorted(self._entries, key=lambda each: (-each.table.position, each.table.count))
            due = {each: each.turns * rank for rank, each in enumerate(ahead, 1) if not each.busy}
            entry = min(due, key=due.__getitem__, default=None)
            if entry:
                entry.busy = True
            return entry

# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
# cython: infer_types=True, cpow=True
"""The order in which variable elimination joins its tables, and the search for a cheap one.

A table lists the nodes that it holds in part (see `elimination.states`), each as one number:
node · 2⁴⁰ + holding · 2³² + input wires held · 2¹⁶ + using wires held.
"""

from typing import Any

import cython
import numpy as np

#: No table holds more nodes than this.
WIDEST = cython.declare(cython.int, 96)
HOPELESS = cython.declare(cython.double, 1e100)
# Writing an entry of a table takes as long as this many products.
WRITING = cython.declare(cython.double, 6.0)


@cython.final
@cython.cclass
class JoinTree:
    """Tables 0 to `leaves` − 1 are the wires and then the events. The last is the result."""

    leaves = cython.declare(cython.Py_ssize_t, visibility="readonly")
    entries: cython.longlong[:, ::1]
    widths: cython.int[::1]
    children: cython.int[:, ::1]
    sizes: cython.double[::1]
    costs: cython.double[::1]
    modes: cython.int[::1]
    #: By node, its numbers of input and of using wires, packed as in an entry.
    whole: cython.longlong[::1]
    wires: cython.int[:, ::1]
    states: cython.int[:, ::1]
    terms: cython.int[:, :, :, ::1]
    seed: cython.longlong
    #: The same arrays for Python, by name.
    arrays = cython.declare(dict, visibility="readonly")

    def __init__(self, circuit: Any, states: Any, terms: Any, seed: int) -> None:
        wires, events = circuit.wires, len(circuit.events)
        self.leaves = len(wires) + events
        self.wires, self.states, self.terms = wires.data, states.data, terms.data
        self.seed = seed
        whole = np.bincount(wires[:, 1], minlength=circuit.nodes).astype(np.longlong) << 16
        whole += np.bincount(wires[:, 0], minlength=circuit.nodes)
        whole[:events] += 1 << 16
        whole[circuit.root >> 1] += 1
        self.whole = whole.data
        # Two more rows serve for trying a change.
        rows = 2 * self.leaves + 1
        self.arrays = arrays = {
            "entries": np.zeros((rows, WIDEST), np.longlong),
            "widths": np.zeros(rows, np.int32),
            "children": np.zeros((rows, 2), np.int32),
            "sizes": np.zeros(rows),
            "costs": np.zeros(rows),
            "modes": np.zeros(circuit.nodes, np.int32),
        }
        self.entries, self.widths = arrays["entries"].data, arrays["widths"].data
        self.children, self.modes = arrays["children"].data, arrays["modes"].data
        self.sizes, self.costs = arrays["sizes"].data, arrays["costs"].data
        for wire in range(self.wires.shape[0]):
            use, feed = self._entry(self.wires[wire, 0], 1), self._entry(self.wires[wire, 1], 65536)
            self.entries[wire, 0], self.entries[wire, 1] = min(use, feed), max(use, feed)
            self.widths[wire] = 2
        for leaf in range(self.wires.shape[0], self.leaves):
            self.entries[leaf, 0] = self._entry(leaf - self.wires.shape[0], 65536)
            self.widths[leaf] = 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _entry(self, node: cython.longlong, held: cython.longlong) -> cython.longlong:
        lacking = self.whole[node] - held
        holding: cython.longlong = 3
        if held < 65536:
            holding = 2
        elif lacking < 65536:
            holding = 4 if lacking else 0
        elif not held & 65535:
            holding = 1
        elif not lacking & 65535:
            holding = 5
        return node << 40 | holding << 32 | held

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _random(self) -> cython.double:
        self.seed = self.seed * 48271 % 2147483647
        return self.seed / 2147483647.0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _join(
        self, a: cython.Py_ssize_t, b: cython.Py_ssize_t, result: cython.Py_ssize_t
    ) -> cython.double:
        """Describe the join of two tables in the row `result`, and give its cost."""
        i: cython.Py_ssize_t = 0
        j: cython.Py_ssize_t = 0
        width: cython.int = 0
        size: cython.double = 1
        products: cython.double = 1
        end: cython.longlong = 0x7FFFFFFFFFFFFFFF
        while i < self.widths[a] or j < self.widths[b]:
            x: cython.longlong = self.entries[a, i] if i < self.widths[a] else end
            y: cython.longlong = self.entries[b, j] if j < self.widths[b] else end
            entry: cython.longlong = min(x, y)
            mode = self.modes[entry >> 40]
            if x >> 40 == y >> 40:
                entry = self._entry(x >> 40, (x & 0x7FFFFFFF) + (y & 0x7FFFFFFF))
                products *= self.terms[mode, x >> 32 & 7, y >> 32 & 7, entry >> 32 & 7]
            else:
                products *= self.states[mode, entry >> 32 & 7]
            i += x >> 40 <= y >> 40
            j += y >> 40 <= x >> 40
            if entry >> 32 & 7:
                if width == WIDEST:
                    return HOPELESS
                size *= self.states[mode, entry >> 32 & 7]
                self.entries[result, width] = entry
                width += 1
        self.widths[result], self.sizes[result] = width, size
        self.costs[result] = products + WRITING * size
        return self.costs[result]

    def follow(self, order: cython.int[::1]) -> bool:
        """Join the tables of each node in turn. False where one would be too wide."""
        wires: cython.Py_ssize_t = self.wires.shape[0]
        made: cython.Py_ssize_t = self.leaves
        spare: cython.Py_ssize_t = 2 * self.leaves
        count: cython.Py_ssize_t
        table: cython.Py_ssize_t
        owners = np.concatenate([np.asarray(self.wires)[:, :2].ravel(), np.arange(made - wires)])
        tables = np.concatenate([np.arange(2 * wires) // 2, np.arange(wires, made)])
        held: cython.int[::1] = tables[np.argsort(owners, kind="stable")].astype(np.int32).data
        starts: cython.int[::1] = np.cumsum(np.bincount(owners + 1), dtype=np.int32).data
        joined: cython.int[::1] = np.zeros(spare, np.int32).data
        met: cython.int[::1] = np.full(spare, -1, np.int32).data
        pending: cython.int[::1] = np.zeros(made, np.int32).data
        for step in range(order.shape[0]):
            count = 0
            for index in range(starts[order[step]], starts[order[step] + 1]):
                table = held[index]
                while joined[table]:
                    table = joined[table]
                if met[table] != step:
                    met[table], pending[count] = step, table
                    count += 1
            while count > 1:
                # The smallest goes last, and is joined with its cheapest partner.
                count -= 1
                for index in range(count):
                    if self.sizes[pending[index]] < self.sizes[pending[count]]:
                        pending[index], pending[count] = pending[count], pending[index]
                least, partner = HOPELESS, 0
                for index in range(count):
                    cost = self._join(pending[count], pending[index], spare)
                    if cost < least:
                        least, partner = cost, index
                if least == HOPELESS:
                    return False
                self._join(pending[count], pending[partner], made)
                self.children[made, 0], self.children[made, 1] = pending[count], pending[partner]
                joined[pending[count]] = joined[pending[partner]] = made
                pending[partner] = made
                made += 1
        return True

    def anneal(self, sweeps: cython.int, coldness: cython.double) -> None:
        """Try (A·B)·C → (A·C)·B at every join; a dearer one passes with chance ratio^−coldness."""
        spare: cython.Py_ssize_t = 2 * self.leaves - 1
        with cython.nogil:
            for _ in range(sweeps):
                for top in range(self.leaves, spare):
                    choice = cython.cast(cython.int, 4 * self._random())
                    side, moved = choice & 1, choice >> 1
                    if self.children[top, side] < self.leaves:
                        side ^= 1
                    middle, c = self.children[top, side], self.children[top, side ^ 1]
                    if middle < self.leaves:
                        continue
                    a, b = self.children[middle, moved ^ 1], self.children[middle, moved]
                    before = self.costs[middle] + self.costs[top]
                    after = self._join(a, c, spare)
                    if after > 32 * before:
                        continue
                    after += self._join(spare, b, spare + 1)
                    if after > before and self._random() > (before / after) ** coldness:
                        continue
                    for index in range(self.widths[spare]):
                        self.entries[middle, index] = self.entries[spare, index]
                    self.widths[middle], self.sizes[middle] = self.widths[spare], self.sizes[spare]
                    self.costs[middle], self.costs[top] = self.costs[spare], self.costs[spare + 1]
                    self.children[middle, moved], self.children[top, side ^ 1] = c, b

    def refresh(self) -> None:
        """Work out sizes and costs again, after a change of modes."""
        for table in range(self.leaves, 2 * self.leaves - 1):
            self._join(self.children[table, 0], self.children[table, 1], table)


def least_fill(wires: cython.int[:, ::1], noise: cython.double[::1]) -> Any:
    """The nodes in the order that, at each step, links the fewest neighbours that were apart.

    Each node's count is multiplied by its `noise`.
    """
    count: cython.Py_ssize_t = noise.shape[0]
    best: cython.Py_ssize_t
    degree: cython.Py_ssize_t
    linked: cython.uchar[:, ::1] = np.zeros((count, count), np.uint8).data
    fill: cython.int[::1] = np.zeros(count, np.int32).data
    degrees: cython.int[::1] = np.zeros(count, np.int32).data
    around: cython.int[::1] = np.zeros(count, np.int32).data
    result = np.arange(count, dtype=np.int32)
    order: cython.int[::1] = result.data
    with cython.nogil:
        for wire in range(wires.shape[0]):
            _link(linked, fill, degrees, wires[wire, 0], wires[wire, 1])
        for step in range(count):
            best, least = step, HOPELESS
            for index in range(step, count):
                if (fill[order[index]] + 1) * noise[order[index]] < least:
                    best, least = index, (fill[order[index]] + 1) * noise[order[index]]
            order[step], order[best] = order[best], order[step]
            node, degree = order[step], 0
            if degrees[node] > 2 * WIDEST:
                break
            for other in range(count):
                if linked[node, other]:
                    for index in range(degree):
                        _link(linked, fill, degrees, other, around[index])
                    around[degree] = other
                    degree += 1
            for index in range(degree):
                fill[around[index]] -= degrees[around[index]] - degree
                degrees[around[index]] -= 1
                linked[around[index], node] = 0
    return result


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _link(
    linked: cython.uchar[:, ::1],
    fill: cython.int[::1],
    degrees: cython.int[::1],
    a: cython.Py_ssize_t,
    b: cython.Py_ssize_t,
) -> cython.void:
    common: cython.int = 0
    if linked[a, b]:
        return
    for other in range(fill.shape[0]):
        both: cython.int = linked[a, other] & linked[b, other]
        fill[other] -= both
        common += both
    fill[a] += degrees[a] - common
    fill[b] += degrees[b] - common
    degrees[a] += 1
    degrees[b] += 1
    linked[a, b] = linked[b, a] = 1

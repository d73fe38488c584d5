# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""Building decision diagrams: a table of unique nodes, and the BDD and ZDD algorithms on it.

Both algorithms keep their stack in an array and can pause after any step. The caller alternates
`advance`, which runs without the GIL, and `make_room`.
"""

from typing import Any

import cython
import numpy as np

# A node is four ints: level, low edge, high edge, and the next node in its hash bucket.
# An edge is twice a node's number. Node 0 is the terminal, below every level.
BOTTOM = cython.declare(cython.int, 0x7FFFFFFF)
UNKNOWN = cython.declare(cython.int, -1)
SCRAMBLE = cython.declare(cython.ulonglong, 0x1B873593A4093823)
BYTES_PER_NODE = 16 + 4 + 6


def _ints(size: int, fill: int = 0) -> Any:
    return np.full(size, fill, np.int32).data if fill else np.zeros(size, np.int32).data


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _mix(a: cython.ulonglong, b: cython.ulonglong) -> cython.ulonglong:
    return ((a * 0x1E3779B1 + b) * SCRAMBLE) >> 32


@cython.cclass
class Table:
    """Nodes, each stored once and after its children, and a lossy cache of results."""

    nodes: cython.int[::1]
    buckets: cython.int[::1]
    cache: cython.int[::1]
    #: Edges that are still needed, or UNKNOWN. They survive `make_room`.
    results: cython.int[::1]
    stack: cython.int[::1]
    depth: cython.Py_ssize_t
    levels: cython.Py_ssize_t
    steps: cython.Py_ssize_t
    #: The table is full when fewer nodes than this are free.
    margin: cython.Py_ssize_t
    count = cython.declare(cython.Py_ssize_t, visibility="readonly")
    capacity = cython.declare(cython.Py_ssize_t, visibility="readonly")
    #: How many of the operations are finished.
    position = cython.declare(cython.Py_ssize_t, visibility="readonly")

    def __init__(self, levels: int, results: int, room: int) -> None:
        self.levels = levels
        # Unwinding the whole stack makes at most one node a level.
        self.margin = levels + 4
        self.results = _ints(results, UNKNOWN)
        self.stack = _ints(8 * (levels + 3), UNKNOWN)
        self.depth = self.position = 0
        self.count = 1
        self.nodes = _ints(4)
        self.nodes[0] = BOTTOM
        self._resize(1 << max(10, (room + 2 * levels + 8).bit_length()))

    @cython.cfunc
    @cython.inline
    @cython.final
    @cython.nogil
    @cython.exceptval(check=False)
    def _node(self, level: cython.int, low: cython.int, high: cython.int) -> cython.int:
        bucket: cython.Py_ssize_t = (_mix(low, high) + level) & (self.capacity - 1)
        node: cython.Py_ssize_t = self.buckets[bucket]
        while node:
            if (
                self.nodes[4 * node + 1] == low
                and self.nodes[4 * node + 2] == high
                and self.nodes[4 * node] == level
            ):
                return 2 * node
            node = self.nodes[4 * node + 3]
        node = self.count
        self.count += 1
        self.nodes[4 * node] = level
        self.nodes[4 * node + 1] = low
        self.nodes[4 * node + 2] = high
        self.nodes[4 * node + 3] = self.buckets[bucket]
        self.buckets[bucket] = node
        return 2 * node

    @cython.cfunc
    @cython.inline
    @cython.final
    @cython.nogil
    @cython.exceptval(check=False)
    def _entry(self, f: cython.int, g: cython.int) -> cython.Py_ssize_t:
        """Where the cache keeps f, g and their result."""
        return 3 * (_mix(f, g) & (self.capacity // 2 - 1))

    @cython.cfunc
    @cython.inline
    @cython.final
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_full(self) -> cython.bint:
        return self.count + self.margin >= self.capacity

    def make_room(self, most: int) -> bool:
        """Drop garbage and grow, if need be. False where over `most` nodes would be needed."""
        if not self._is_full():
            return True
        self._collect()
        # A table that is mostly garbage is reused, but a small one grows to spare collections.
        crowded = 3 * (self.count + self.margin) > self.capacity or self.capacity < 1 << 20
        capacity = self.capacity * (4 if self.capacity < 1 << 18 else 2 if crowded else 1)
        while capacity > max(most, self.capacity):
            capacity //= 2
        self._resize(capacity)
        return 8 * (self.count + self.margin) < 7 * capacity

    def _resize(self, capacity: int) -> None:
        node: cython.Py_ssize_t
        bucket: cython.Py_ssize_t
        self.buckets = self.cache = _ints(1)
        if 4 * capacity != len(self.nodes):
            larger = np.zeros(4 * capacity, np.int32)
            larger[: 4 * self.count] = np.asarray(self.nodes)[: 4 * self.count]
            self.nodes = larger.data
        self.capacity = capacity
        self.buckets = _ints(capacity)
        self.cache = _ints(3 * (capacity // 2))
        with cython.nogil:
            for node in range(1, self.count):
                bucket = _mix(self.nodes[4 * node + 1], self.nodes[4 * node + 2])
                bucket = (bucket + self.nodes[4 * node]) & (self.capacity - 1)
                self.nodes[4 * node + 3] = self.buckets[bucket]
                self.buckets[bucket] = node

    def _collect(self) -> None:
        """Keep the nodes that the results and the stack reach, in order. Spoils the buckets."""
        node: cython.Py_ssize_t
        index: cython.Py_ssize_t
        edge: cython.int
        kept: cython.Py_ssize_t = 1
        np.asarray(self.buckets)[: self.count] = 0
        new: cython.int[::1] = self.buckets
        holders = np.asarray(self.results), np.asarray(self.stack)[: 4 * self.depth]
        for edges in holders:
            np.asarray(new)[edges[edges > 1] >> 1] = 1
        with cython.nogil:
            for node in range(self.count - 1, 0, -1):
                if new[node]:
                    new[self.nodes[4 * node + 1] >> 1] = 1
                    new[self.nodes[4 * node + 2] >> 1] = 1
            new[0] = 0
            for node in range(1, self.count):
                if new[node]:
                    new[node] = kept
                    self.nodes[4 * kept] = self.nodes[4 * node]
                    for index in range(1, 3):
                        edge = self.nodes[4 * node + index]
                        self.nodes[4 * kept + index] = 2 * new[edge >> 1] + (edge & 1)
                    kept += 1
        self.count = kept
        for edges in holders:
            inner = edges[edges > 1]
            edges[edges > 1] = 2 * np.asarray(new)[inner >> 1] + (inner & 1)

    def adopt(self, level: cython.int[::1], low: cython.int[::1], high: cython.int[::1]) -> None:
        """Make result i the reduced form of node i of a monotone diagram. There must be room."""
        node: cython.Py_ssize_t
        a: cython.int
        b: cython.int
        self.results[0] = 0
        for node in range(1, len(level)):
            a = self.results[low[node] >> 1] ^ (low[node] & 1)
            b = self.results[high[node] >> 1] ^ (high[node] & 1)
            self.results[node] = a if a == b else self._node(level[node], a, b)

    def finish(self, result: cython.Py_ssize_t) -> tuple[Any, Any, Any, int]:
        """Levels, low edges, high edges and root of one result. This ends the table's use."""
        self.results = _ints(1, self.results[result])
        self.cache = _ints(1)
        self._collect()
        nodes = np.asarray(self.nodes)[: 4 * self.count]
        return nodes[0::4].copy(), nodes[1::4].copy(), nodes[2::4].copy(), self.results[0]


@cython.final
@cython.cclass
class Bdd(Table):
    """Runs a program of conjunctions over binary decision diagrams with negated edges.

    The program's slots are the constant, one for each variable, and one for each operation;
    `left` and `right` hold literals of earlier slots. A low edge is never negated.
    """

    left: cython.int[::1]
    right: cython.int[::1]
    last_use: cython.int[::1]
    #: Where above 0, `advance` pauses after an operation of more steps than this, for `trim`.
    keep: cython.Py_ssize_t
    #: The steps that the current operation has taken.
    effort: cython.Py_ssize_t
    wants_trim = cython.declare(cython.bint, visibility="readonly")

    def __init__(self, level_of: Any, left: Any, right: Any, last_use: Any, keep: int) -> None:
        variable: cython.Py_ssize_t
        Table.__init__(self, len(level_of), len(last_use), len(level_of) + 4 * (len(left) + keep))
        self.keep, self.effort, self.wants_trim = keep, 0, False
        self.margin += keep
        self.left, self.right, self.last_use = left, right, last_use
        self.results[0] = 0
        for variable in range(self.levels):
            self.results[variable + 1] = self._node(level_of[variable], 0, 1)

    def advance(self, steps: cython.Py_ssize_t) -> bool:
        """Work for so many steps, or until the table is full. True once the program is done."""
        a: cython.int
        b: cython.int
        result: cython.int
        self.steps = steps
        with cython.nogil:
            while self.position < len(self.left) and not self.wants_trim:
                a, b = self.left[self.position], self.right[self.position]
                if not self.depth:
                    self.stack[0] = self.results[a >> 1] ^ (a & 1)
                    self.stack[1] = self.results[b >> 1] ^ (b & 1)
                    self.depth, self.effort = 1, 0
                self.effort += self.steps
                result = self._conjoin()
                self.effort -= self.steps
                if result == UNKNOWN:
                    break
                self.results[self.levels + 1 + self.position] = result
                if self.last_use[a >> 1] == self.position:
                    self.results[a >> 1] = UNKNOWN
                if self.last_use[b >> 1] == self.position:
                    self.results[b >> 1] = UNKNOWN
                self.position += 1
                self.wants_trim = 0 < 2 * self.keep < self.effort
        return self.position == len(self.left)

    def trim(self, negated: cython.int, side: cython.int, pairs: cython.double[:, ::1]) -> None:
        """Replace the last result, or its negation, by one of `keep` nodes that implies it.

        The edges that lose the least probability by it, for these `pairs` by level, skip to their
        low child (`side` 1) or high child (2), or else become false (0).
        """
        root: cython.int = self.results[self.levels + self.position] ^ negated
        edge: cython.Py_ssize_t
        low: cython.int
        high: cython.int
        level: cython.int
        weights = np.zeros(root + 2)
        carried: cython.double[::1] = weights.data
        chance: cython.double[::1] = np.zeros(root + 2).data
        new: cython.int[::1] = _ints(root + 2)
        carried[root], chance[1], new[1] = 1.0, 1.0, 1
        for edge in range(root, 1, -1):
            if carried[edge]:
                level = self.nodes[2 * (edge & ~1)]
                carried[self._child(edge, 1)] += carried[edge] * pairs[level, 1]
                carried[self._child(edge, 2)] += carried[edge] * pairs[level, 0]
        carried[0] = carried[1] = 0.0
        for edge in range(2, root + 1):
            if carried[edge]:
                level = self.nodes[2 * (edge & ~1)]
                chance[edge] = pairs[level, 1] * chance[self._child(edge, 1)]
                chance[edge] += pairs[level, 0] * chance[self._child(edge, 2)]
                skipped: cython.double = chance[self._child(edge, side)] if side else 0
                carried[edge] *= abs(chance[edge] - skipped)
        ranked = np.sort(weights[weights > 0])[::-1]
        least: cython.double = ranked[self.keep] if len(ranked) > self.keep else 0
        for edge in range(2, root + 1):
            if carried[edge] > least:
                low, high = new[self._child(edge, 1)], new[self._child(edge, 2)]
                new[edge] = low
                if low != high:
                    level = self.nodes[2 * (edge & ~1)]
                    new[edge] = self._node(level, low & ~1, high ^ (low & 1)) ^ (low & 1)
            elif side:
                new[edge] = new[self._child(edge, side)]
        self.results[self.levels + self.position] = new[root] ^ negated
        self.wants_trim = False

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _child(self, edge: cython.Py_ssize_t, side: cython.int) -> cython.int:
        return self.nodes[2 * (edge & ~1) + side] ^ (edge & 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _conjoin(self) -> cython.int:
        """Go on with the conjunction whose frames, (f, g, low result), are on the stack."""
        top: cython.Py_ssize_t = 4 * (self.depth - 1)
        f: cython.int = self.stack[top]
        g: cython.int = self.stack[top + 1]
        result: cython.int
        low: cython.int
        level: cython.int
        side: cython.int
        entry: cython.Py_ssize_t
        while True:
            if f > g:
                f, g = g, f
            side = 0
            if f == 0 or f == g ^ 1:
                result = 0
            elif f == 1 or f == g:
                result = g
            else:
                entry = self._entry(f, g)
                if self.cache[entry] == f and self.cache[entry + 1] == g:
                    result = self.cache[entry + 2]
                else:
                    self.stack[top] = f
                    self.stack[top + 1] = g
                    self.stack[top + 2] = UNKNOWN
                    self.steps -= 1
                    if self.steps < 0 or self._is_full():
                        self.depth = top // 4 + 1
                        return UNKNOWN
                    side = 1
            while not side:
                if not top:
                    self.depth = 0
                    return result
                top -= 4
                f, g, low = self.stack[top], self.stack[top + 1], self.stack[top + 2]
                if low == UNKNOWN:
                    self.stack[top + 2] = result
                    side = 2
                    break
                if low != result:
                    level = min(self.nodes[4 * (f >> 1)], self.nodes[4 * (g >> 1)])
                    result = self._node(level, low & ~1, result ^ (low & 1)) ^ (low & 1)
                entry = self._entry(f, g)
                self.cache[entry] = f
                self.cache[entry + 1] = g
                self.cache[entry + 2] = result
            level = min(self.nodes[4 * (f >> 1)], self.nodes[4 * (g >> 1)])
            if self.nodes[4 * (f >> 1)] == level:
                f = self.nodes[4 * (f >> 1) + side] ^ (f & 1)
            if self.nodes[4 * (g >> 1)] == level:
                g = self.nodes[4 * (g >> 1) + side] ^ (g & 1)
            top += 4


@cython.final
@cython.cclass
class Zdd(Table):
    """Finds the minimal sets of variables that make a decision diagram true (Rauzy, 1993).

    The diagram has no negated edges here: `low` and `high` are node numbers, with 0 for false
    and 1 for true. In the result, edge 0 is the empty family and edge 1 holds the empty set alone.
    """

    level: cython.int[::1]
    low: cython.int[::1]
    high: cython.int[::1]
    monotone: cython.bint

    def __init__(self, levels: int, level: Any, low: Any, high: Any, monotone: bool) -> None:
        Table.__init__(self, levels, len(low), len(low))
        self.level, self.low, self.high, self.monotone = level, low, high, monotone
        self.results[0], self.results[1] = 0, 1
        self.position = 2

    def advance(self, steps: cython.Py_ssize_t) -> bool:
        """Work for so many steps, or until the table is full. True once every node is done."""
        low: cython.int
        high: cython.int
        self.steps = steps
        with cython.nogil:
            while self.position < len(self.low) and not self._is_full():
                low = self.results[self.low[self.position]]
                if not self.depth:
                    self.stack[0] = self.results[self.high[self.position]]
                    self.stack[1] = low
                    self.depth = 1
                high = self._without()
                if high == UNKNOWN:
                    break
                if high:
                    low = self._node(self.level[self.position], low, high)
                self.results[self.position] = low
                self.position += 1
        return self.position == len(self.low)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _without(self) -> cython.int:
        """Go on finding the sets of f that contain no set of g.

        For a monotone function such a set can only be in g itself, so a difference will do.
        A frame is (f, g, low result, 1 once the high result needs no more filtering).
        """
        top: cython.Py_ssize_t = 4 * (self.depth - 1)
        f: cython.int = self.stack[top]
        g: cython.int = self.stack[top + 1]
        result: cython.int
        aligned: cython.bint
        entry: cython.Py_ssize_t
        while True:
            while f > 1 and self.nodes[2 * (g & ~1)] < self.nodes[2 * f]:
                g = self.nodes[2 * g + 1]
            if f == 0 or f == g or (g == 1 and not self.monotone):
                result = 0
            elif f == 1 or g <= 1:
                result = f
            else:
                entry = self._entry(f, g)
                if self.cache[entry] == f and self.cache[entry + 1] == g:
                    result = self.cache[entry + 2]
                else:
                    self.stack[top] = f
                    self.stack[top + 1] = g
                    self.stack[top + 2] = UNKNOWN
                    self.steps -= 1
                    if self.steps < 0 or self._is_full():
                        self.depth = top // 4 + 1
                        return UNKNOWN
                    if self.nodes[2 * f] == self.nodes[2 * g]:
                        g = self.nodes[2 * g + 1]
                    f = self.nodes[2 * f + 1]
                    top += 4
                    continue
            while True:
                if not top:
                    self.depth = 0
                    return result
                top -= 4
                f, g = self.stack[top], self.stack[top + 1]
                aligned = self.nodes[2 * f] == self.nodes[2 * g]
                if self.stack[top + 2] == UNKNOWN:
                    self.stack[top + 2] = result
                    self.stack[top + 3] = self.monotone or not aligned
                    if aligned or not self.monotone:
                        f, g = self.nodes[2 * f + 2], self.nodes[2 * g + 2] if aligned else g
                        break
                    result = self.nodes[2 * f + 2]
                elif not self.stack[top + 3]:
                    self.stack[top + 3] = 1
                    f, g = result, self.nodes[2 * g + 1]
                    break
                if result:
                    result = self._node(self.nodes[2 * f], self.stack[top + 2], result)
                else:
                    result = self.stack[top + 2]
                entry = self._entry(f, g)
                self.cache[entry] = f
                self.cache[entry + 1] = g
                self.cache[entry + 2] = result
            top += 4

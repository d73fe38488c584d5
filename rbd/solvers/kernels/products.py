# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
# cython: infer_types=True
"""The arithmetic of variable elimination: joining two tables into one.

A table's leading axes are the nodes that it shares with its partner, and the others follow in
the order of the result. A join is then sums of multiples of contiguous rows.
"""

from typing import Any

import cython
import numpy as np

#: The longest piece of a row that is summed at once; it stays in the fastest cache.
TILE = cython.declare(cython.Py_ssize_t, 384)


@cython.final
@cython.cclass
class Joiner:
    """Runs the joins of a `JoinTree` (whose entries it reads) under the modes of that moment."""

    #: Each table's entries in the order of its axes, and how many of them its partner shares.
    axes: cython.longlong[:, ::1]
    shared: cython.int[::1]
    widths: cython.int[::1]
    children: cython.int[:, ::1]
    modes: cython.int[::1]
    states: cython.int[:, ::1]
    places: cython.int[:, :, ::1]
    counts: cython.int[:, :, :, ::1]
    terms: cython.int[:, :, :, :, :, ::1]
    #: By node: its entry in the result of the join in hand, and its stride there.
    kept: cython.longlong[::1]
    strides: cython.longlong[::1]
    #: The join's products, as the pairs from two halves of its shared nodes. Each half has the
    #: offsets (result, wide table, narrow table), in runs that have the same result.
    halves: cython.longlong[:, :, ::1]
    runs: cython.int[:, ::1]
    run_counts: cython.int[::1]
    #: Offsets in the result: within a tile, of each tile, and of the narrow table's own axes.
    offsets: cython.longlong[:, ::1]
    lengths: cython.longlong[::1]
    #: The child with the longer rows, and the other.
    wide = cython.declare(cython.Py_ssize_t, visibility="readonly")
    narrow = cython.declare(cython.Py_ssize_t, visibility="readonly")
    size = cython.declare(cython.Py_ssize_t, visibility="readonly")
    #: The join is done in so many blocks, which write to different entries.
    blocks = cython.declare(cython.Py_ssize_t, visibility="readonly")

    def __init__(self, arrays: dict[str, Any], order: cython.int[::1], tables: Any) -> None:
        """`order` has each join after its children; `tables` is the module `states`."""
        self.states, self.places = tables.SIZES.data, tables.PLACES.data
        self.counts, self.terms = tables.TERM_COUNTS.data, tables.TERMS.data
        self.widths, self.children = arrays["widths"].data, arrays["children"].data
        self.modes, self.axes = arrays["modes"].data, arrays["entries"].copy().data
        self.shared = np.zeros(len(self.widths), np.int32).data
        self.kept = np.zeros(len(self.modes), np.longlong).data
        self.strides = np.zeros(len(self.modes), np.longlong).data
        largest = int(arrays["sizes"][: 2 * len(order) + 1].max())
        most = 8 * int(arrays["costs"][: 2 * len(order) + 1].max() ** 0.5) + 64
        self.halves = np.empty((3, most, 3), np.longlong).data
        self.runs = np.empty((2, most + 1), np.int32).data
        self.run_counts, self.lengths = np.zeros(2, np.int32).data, np.zeros(3, np.longlong).data
        room = max(TILE, 3 * largest // TILE, int(largest**0.5)) + 1
        self.offsets = np.empty((3, room), np.longlong).data
        self._arrange(order, np.zeros((2, len(self.modes)), np.longlong).data)

    @cython.cfunc
    def _arrange(self, order: cython.int[::1], held: cython.longlong[:, ::1]) -> cython.void:
        """Order the axes, from the result down. `held` is zero before and after each join."""
        count: cython.Py_ssize_t
        for step in range(order.shape[0] - 1, -1, -1):
            table = order[step]
            for side in range(2):
                child = self.children[table, side]
                for index in range(self.widths[child]):
                    held[side, self.axes[child, index] >> 40] = self.axes[child, index]
            a, b, count = self.children[table, 0], self.children[table, 1], 0
            for index in range(self.widths[a]):
                node = self.axes[a, index] >> 40
                if held[1, node]:
                    self.axes[a, count], self.axes[b, count] = held[0, node], held[1, node]
                    held[0, node] = held[1, node] = 0
                    count += 1
            self.shared[a] = self.shared[b] = count
            for side in range(2):
                child, count = self.children[table, side], self.shared[a]
                for index in range(self.widths[table]):
                    node = self.axes[table, index] >> 40
                    if held[side, node]:
                        self.axes[child, count], held[side, node] = held[side, node], 0
                        count += 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _length(self, entry: cython.longlong) -> cython.longlong:
        return self.states[self.modes[entry >> 40], entry >> 32 & 7]

    def leaf(self, table: cython.Py_ssize_t, negates: cython.int, pair: Any) -> Any:
        """The table of a wire, or of an event with the chances `pair` of (false, true)."""
        first, last = self.axes[table, 0], self.axes[table, self.widths[table] - 1]
        columns: cython.longlong = self._length(last) if pair is None else 1
        values = np.zeros(self._length(first) * columns)
        for value in range(2):
            row = self.places[self.modes[first >> 40], first >> 32 & 7, value]
            column = self.places[self.modes[last >> 40], last >> 32 & 7, value ^ negates]
            if min(row, column) >= 0:
                values[row * columns + column % columns] = 1 if pair is None else pair[value]
        return values

    def prepare(self, table: cython.Py_ssize_t) -> None:
        """Get ready for the join that makes this table."""
        rows: cython.longlong
        for index in range(self.shared[self.children[table, 0]]):
            self.kept[self.axes[self.children[table, 0], index] >> 40] = 0
        self.size = 1
        for index in range(self.widths[table] - 1, -1, -1):
            entry = self.axes[table, index]
            self.kept[entry >> 40], self.strides[entry >> 40] = entry, self.size
            self.size *= self._length(entry)
        self.wide, self.narrow = self.children[table, 0], self.children[table, 1]
        if self._row(self.wide) < self._row(self.narrow):
            self.wide, self.narrow = self.narrow, self.wide
        shared, split, rows = self.shared[self.wide], self.widths[self.wide], 1
        while split > shared and rows * self._length(self.axes[self.wide, split - 1]) <= TILE:
            split -= 1
            rows *= self._length(self.axes[self.wide, split])
        self._list_offsets(0, self.wide, split, self.widths[self.wide])
        self._list_offsets(1, self.wide, shared, split)
        self._list_offsets(2, self.narrow, shared, self.widths[self.narrow])
        self._list_products()
        self.blocks = self.size // self.lengths[0]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _row(self, table: cython.Py_ssize_t) -> cython.longlong:
        length: cython.longlong = 1
        for index in range(self.shared[table], self.widths[table]):
            length *= self._length(self.axes[table, index])
        return length

    @cython.cfunc
    @cython.exceptval(check=False)
    def _list_offsets(
        self, kind: cython.int, table: cython.Py_ssize_t, start: cython.int, stop: cython.int
    ) -> cython.void:
        count: cython.longlong = 1
        self.offsets[kind, 0] = 0
        for index in range(stop - 1, start - 1, -1):
            entry = self.axes[table, index]
            for place in range(count, count * self._length(entry)):
                self.offsets[kind, place] = (
                    self.offsets[kind, place - count] + self.strides[entry >> 40]
                )
            count *= self._length(entry)
        self.lengths[kind] = count

    @cython.cfunc
    @cython.exceptval(check=False)
    def _list_products(self) -> cython.void:
        """Half 0 takes the last shared nodes until it holds the root of all the products."""
        total: cython.double = 1
        count: cython.Py_ssize_t
        for index in range(self.shared[self.wide]):
            x, y = self.axes[self.wide, index], self.axes[self.narrow, index]
            total *= self.counts[
                self.modes[x >> 40], x >> 32 & 7, y >> 32 & 7, self.kept[x >> 40] >> 32 & 7
            ]
        wide_stride, narrow_stride = self._row(self.wide), self._row(self.narrow)
        index = self.shared[self.wide] - 1
        for half in range(2):
            self.halves[half, 0, 0] = self.halves[half, 0, 1] = self.halves[half, 0, 2] = 0
            count = 1
            self._find_runs(half, count)
            while index >= 0 and (half or count * count < total):
                x, y = self.axes[self.wide, index], self.axes[self.narrow, index]
                count = self._extend(half, x, y, wide_stride, narrow_stride)
                self._find_runs(half, count)
                wide_stride *= self._length(x)
                narrow_stride *= self._length(y)
                index -= 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def _extend(
        self,
        half: cython.int,
        x: cython.longlong,
        y: cython.longlong,
        wide_stride: cython.longlong,
        narrow_stride: cython.longlong,
    ) -> cython.Py_ssize_t:
        """Add one shared node to a half, run by run, so that equal results stay together."""
        mode, a, b, c = self.modes[x >> 40], x >> 32 & 7, y >> 32 & 7, self.kept[x >> 40] >> 32 & 7
        stride = self.strides[x >> 40]
        count: cython.Py_ssize_t = 0
        for run in range(self.run_counts[half]):
            for term in range(self.counts[mode, a, b, c]):
                result = self.terms[mode, a, b, c, term, 0] * stride
                wide = self.terms[mode, a, b, c, term, 1] * wide_stride
                narrow = self.terms[mode, a, b, c, term, 2] * narrow_stride
                for old in range(self.runs[half, run], self.runs[half, run + 1]):
                    self.halves[2, count, 0] = self.halves[half, old, 0] + result
                    self.halves[2, count, 1] = self.halves[half, old, 1] + wide
                    self.halves[2, count, 2] = self.halves[half, old, 2] + narrow
                    count += 1
        for index in range(count):
            for column in range(3):
                self.halves[half, index, column] = self.halves[2, index, column]
        return count

    @cython.cfunc
    @cython.exceptval(check=False)
    def _find_runs(self, half: cython.int, count: cython.Py_ssize_t) -> cython.void:
        runs: cython.int = 0
        for index in range(count):
            if not index or self.halves[half, index, 0] != self.halves[half, index - 1, 0]:
                self.runs[half, runs] = index
                runs += 1
        self.runs[half, runs], self.run_counts[half] = count, runs

    def join(
        self,
        wide: cython.double[::1],
        narrow: cython.double[::1],
        result: cython.double[::1],
        sums: cython.double[::1],
        start: cython.longlong,
        stop: cython.longlong,
    ) -> None:
        """Do some of the blocks. `sums` is room for a tile; threads each need their own."""
        tile: cython.Py_ssize_t = self.lengths[0]
        column: cython.Py_ssize_t = start % self.lengths[2]
        inner: cython.Py_ssize_t = start // self.lengths[2] % self.run_counts[0]
        piece: cython.Py_ssize_t = start // self.lengths[2] // self.run_counts[0] % self.lengths[1]
        outer: cython.Py_ssize_t = start // self.lengths[2] // self.run_counts[0] // self.lengths[1]
        waiting: cython.Py_ssize_t
        with cython.nogil:
            for _ in range(start, stop):
                for index in range(tile):
                    sums[index] = 0
                # Rows are added two at a time, which halves the traffic to the sums.
                waiting, weight = -1, 0.0
                for high in range(self.runs[1, outer], self.runs[1, outer + 1]):
                    rows = self.halves[1, high, 1] + piece * tile
                    factors = self.halves[1, high, 2] + column
                    for low in range(self.runs[0, inner], self.runs[0, inner + 1]):
                        factor = narrow[factors + self.halves[0, low, 2]]
                        if not factor:
                            continue
                        row = rows + self.halves[0, low, 1]
                        if waiting < 0:
                            waiting, weight = row, factor
                            continue
                        for index in range(tile):
                            sums[index] += (
                                weight * wide[waiting + index] + factor * wide[row + index]
                            )
                        waiting = -1
                if waiting >= 0:
                    for index in range(tile):
                        sums[index] += weight * wide[waiting + index]
                place = self.offsets[1, piece] + self.offsets[2, column]
                place += self.halves[1, self.runs[1, outer], 0]
                place += self.halves[0, self.runs[0, inner], 0]
                for index in range(tile):
                    result[place + self.offsets[0, index]] = sums[index]
                column += 1
                if column == self.lengths[2]:
                    column, inner = 0, inner + 1
                    if inner == self.run_counts[0]:
                        inner, piece = 0, piece + 1
                        if piece == self.lengths[1]:
                            piece, outer = 0, outer + 1

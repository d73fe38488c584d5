# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""How the result of a vote or a decision diagram depends on each of its inputs.

The answer for an input is five numbers: the result's pair (fails, works) if the input has
failed, its pair if the input works, and the slope, which is the difference between the two
chances of failure. The slope is never taken from those totals, which could cancel.
"""

import cython
import numpy as np

# A difference smaller than this share of its terms has lost too many digits.
TRUSTED = cython.declare(cython.double, 1e-4)


def vote_slopes(
    chances: cython.double[::1],
    thresholds: cython.int[::1],
    starts: cython.int[::1],
    inputs: cython.int[::1],
    room: cython.double[::1],
    answers: cython.double[:, ::1],
) -> None:
    """Fill the row of each input's slot, from the counts among the inputs before and after it.

    A count is k + 1 numbers, the last for "k or more". `room` holds two more than inputs.
    """
    vote: cython.Py_ssize_t
    index: cython.Py_ssize_t
    count: cython.Py_ssize_t
    after: cython.Py_ssize_t
    k: cython.Py_ssize_t
    size: cython.Py_ssize_t
    slot: cython.Py_ssize_t
    literal: cython.int
    flip: cython.int
    head: cython.double
    tail: cython.double
    enough: cython.double
    critical: cython.double
    short: cython.double
    for vote in range(len(thresholds)):
        size = starts[vote + 1] - starts[vote]
        flip = size - thresholds[vote] + 1 < thresholds[vote]
        k = size - thresholds[vote] + 1 if flip else thresholds[vote]
        for count in range(k + 1):
            room[count] = room[size * (k + 1) + count] = count == 0
        for index in range(size - 1, 0, -1):
            literal = inputs[starts[vote] + index] ^ flip
            after = (index + 1) * (k + 1)
            _count_in(room, after, after - k - 1, k, chances[literal], chances[literal ^ 1])
        for index in range(size):
            after = (index + 1) * (k + 1)
            enough = critical = short = head = tail = 0
            for count in range(k + 1):
                tail += room[after + k - count]
                enough += room[count] * tail
            for count in range(k - 1, -1, -1):
                short += room[count] * head
                critical += room[count] * room[after + k - 1 - count]
                head += room[after + k - 1 - count]
            literal = inputs[starts[vote] + index]
            slot = literal >> 1
            answers[slot, 3 * flip], answers[slot, 1 + flip] = enough + critical, short
            answers[slot, 2 - flip], answers[slot, 3 - 3 * flip] = enough, short + critical
            answers[slot, 4] = critical
            _count_in(room, 0, 0, k, chances[literal ^ flip], chances[literal ^ flip ^ 1])


def spread_slopes(
    chances: cython.double[:, ::1],
    first: cython.Py_ssize_t,
    thresholds: cython.int[::1],
    starts: cython.int[::1],
    inputs: cython.int[::1],
    room: cython.double[::1],
    slopes: cython.double[:, ::1],
) -> None:
    """In each row, pass the top's slope in each vote on to its inputs, the last vote first.

    The votes fill the slots from `first` on. Counts are kept as in `vote_slopes`.
    """
    row: cython.Py_ssize_t
    vote: cython.Py_ssize_t
    index: cython.Py_ssize_t
    count: cython.Py_ssize_t
    after: cython.Py_ssize_t
    k: cython.Py_ssize_t
    size: cython.Py_ssize_t
    literal: cython.int
    flip: cython.int
    slope: cython.double
    for row in range(chances.shape[0]):
        for vote in range(len(thresholds) - 1, -1, -1):
            size = starts[vote + 1] - starts[vote]
            flip = size - thresholds[vote] + 1 < thresholds[vote]
            k = size - thresholds[vote] + 1 if flip else thresholds[vote]
            for count in range(k + 1):
                room[count] = room[size * (k + 1) + count] = count == 0
            for index in range(size - 1, 0, -1):
                literal = inputs[starts[vote] + index] ^ flip
                after = index * (k + 1)
                _count_in(
                    room, after + k + 1, after, k, chances[row, literal], chances[row, literal ^ 1]
                )
            for index in range(size):
                slope = 0
                for count in range(k):
                    slope += room[count] * room[(index + 1) * (k + 1) + k - 1 - count]
                slope *= slopes[row, first + vote]
                literal = inputs[starts[vote] + index]
                slopes[row, literal >> 1] = -slope if literal & 1 else slope
                literal ^= flip
                _count_in(room, 0, 0, k, chances[row, literal], chances[row, literal ^ 1])


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _count_in(
    room: cython.double[::1],
    old: cython.Py_ssize_t,
    new: cython.Py_ssize_t,
    k: cython.Py_ssize_t,
    hit: cython.double,
    miss: cython.double,
) -> cython.void:
    count: cython.Py_ssize_t
    room[new + k] = room[old + k] + room[old + k - 1] * hit
    for count in range(k - 1, 0, -1):
        room[new + count] = room[old + count] * miss + room[old + count - 1] * hit
    room[new] = room[old] * miss


@cython.final
@cython.cclass
class DiagramSlopes:
    level: cython.int[::1]
    low: cython.int[::1]
    high: cython.int[::1]
    #: Pairs by level, and the chance that each edge ends in failure.
    inputs: cython.double[:, ::1]
    edges: cython.double[::1]
    #: A lossy cache of differences, and the frames (f, g, side) of those being worked out.
    keys: cython.int[::1]
    values: cython.double[::1]
    frames: cython.int[::1]
    sums: cython.double[::1]

    def __init__(self, level: cython.int[::1], low: cython.int[::1], high: cython.int[::1]) -> None:
        self.level, self.low, self.high = level, low, high

    def fill(
        self,
        root: cython.int,
        inputs: cython.double[:, ::1],
        edges: cython.double[::1],
        answers: cython.double[:, ::1],
    ) -> None:
        """Fill the row of each level, which must be zero, from the chance of reaching each edge."""
        levels: cython.Py_ssize_t = inputs.shape[0]
        node: cython.Py_ssize_t
        level: cython.Py_ssize_t
        side: cython.Py_ssize_t
        negated: cython.int
        child: cython.int
        reach: cython.double
        self.inputs, self.edges = inputs, edges
        self.values = np.zeros(1 << min(24, (4 * len(self.level)).bit_length())).data
        self.keys = np.zeros(2 * len(self.values), np.int32).data
        self.frames = np.zeros(3 * levels + 6, np.int32).data
        self.sums = np.zeros(levels + 2).data
        reached: cython.double[::1] = np.zeros(len(edges)).data
        # What the edges that pass a level by add to both its pairs, as a segment tree.
        passing: cython.double[:, ::1] = np.zeros((2 * levels, 2)).data
        reached[root] = 1
        self._pass_by(passing, 0, root, 1.0)
        for node in range(len(self.level) - 1, 0, -1):
            level = self.level[node]
            for negated in range(2):
                reach = reached[2 * node + negated]
                if not reach:
                    continue
                for side in range(2):
                    child = (self.low[node] if side else self.high[node]) ^ negated
                    answers[level, 2 * side] += reach * edges[child]
                    answers[level, 2 * side + 1] += reach * edges[child ^ 1]
                    reached[child] += reach * inputs[level, side]
                    self._pass_by(passing, level + 1, child, reach * inputs[level, side])
                answers[level, 4] += reach * self._difference(
                    self.high[node] ^ negated, self.low[node] ^ negated
                )
        for node in range(2, 2 * levels):
            for side in range(2):
                passing[node, side] += passing[node >> 1, side]
        for level in range(levels):
            for side in range(4):
                answers[level, side] += passing[levels + level, side & 1]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _pass_by(
        self,
        tree: cython.double[:, ::1],
        start: cython.Py_ssize_t,
        edge: cython.int,
        reach: cython.double,
    ) -> cython.void:
        levels: cython.Py_ssize_t = self.inputs.shape[0]
        end: cython.Py_ssize_t = levels + (self.level[edge >> 1] if edge > 1 else levels)
        fails: cython.double = reach * self.edges[edge]
        works: cython.double = reach * self.edges[edge ^ 1]
        start += levels
        while start < end:
            if start & 1:
                tree[start, 0] += fails
                tree[start, 1] += works
            if end & 1:
                tree[end - 1, 0] += fails
                tree[end - 1, 1] += works
            start, end = (start + 1) >> 1, end >> 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def _difference(self, f: cython.int, g: cython.int) -> cython.double:
        """P(f) − P(g). Where that would cancel, it is taken between their cofactors instead."""
        top: cython.Py_ssize_t = 0
        entry: cython.Py_ssize_t
        level: cython.int
        side: cython.int
        flip: cython.int
        result: cython.double
        while True:
            flip = self.edges[f] + self.edges[g] > 1
            result = self.edges[f ^ flip] - self.edges[g ^ flip]
            side = f == g or abs(result) >= TRUSTED * self.edges[f ^ flip]
            result = -result if flip else result
            entry = self._entry(f, g)
            if not side and self.keys[2 * entry] == f and self.keys[2 * entry + 1] == g:
                result, side = self.values[entry], 1
            if not side:
                self.frames[3 * top], self.frames[3 * top + 1] = f, g
                self.frames[3 * top + 2] = 0
                top += 1
            while side:
                if not top:
                    return result
                f, g = self.frames[3 * top - 3], self.frames[3 * top - 2]
                level = min(self.level[f >> 1], self.level[g >> 1])
                if not self.frames[3 * top - 1]:
                    self.sums[top] = self.inputs[level, 0] * result
                    self.frames[3 * top - 1] = 1
                    break
                result = self.sums[top] + self.inputs[level, 1] * result
                entry = self._entry(f, g)
                self.keys[2 * entry], self.keys[2 * entry + 1] = f, g
                self.values[entry] = result
                top -= 1
            level = min(self.level[f >> 1], self.level[g >> 1])
            if self.level[f >> 1] == level:
                f = (self.low[f >> 1] if side else self.high[f >> 1]) ^ (f & 1)
            if self.level[g >> 1] == level:
                g = (self.low[g >> 1] if side else self.high[g >> 1]) ^ (g & 1)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _entry(self, f: cython.ulonglong, g: cython.ulonglong) -> cython.Py_ssize_t:
        return ((f * 0x1E3779B1 + g * 0x2545F491) >> 7) & (len(self.values) - 1)

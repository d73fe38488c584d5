# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""The states of a sweep through a network, and how one link or node changes them.

A state says how the nodes of the frontier are connected so far. Each such node has a slot; the
source has slot 0 and the target slot 1 from the start.
"""

from typing import Any

import cython
import numpy as np

# Outcomes of a move; a state that is still open is 2 plus its number.
CONNECTED = cython.declare(cython.int, 0)
CUT_OFF = cython.declare(cython.int, 1)
OPEN = cython.declare(cython.int, 2)

# Undirected: a byte a slot. Any other label is 3 plus the lowest slot of the connected group.
ALONE = cython.declare(cython.int, 0)
WITH_SOURCE = cython.declare(cython.int, 1)
WITH_TARGET = cython.declare(cython.int, 2)
DEAD = cython.declare(cython.int, 255)

WIDEST = 62
SCRAMBLE = cython.declare(cython.ulonglong, 0x1B873593A4093823)
LOW_BITS = cython.declare(cython.ulonglong, 0x7FFFFFFFFFFFFFFF)


@cython.final
@cython.cclass
class Frontier:
    """The distinct open states after some moves.

    Directed states have a word a slot: the bit set of the slots that it reaches, or its own bit
    if the node is dead.
    """

    directed: cython.bint
    width: cython.Py_ssize_t
    size: cython.Py_ssize_t
    count = cython.declare(cython.Py_ssize_t, visibility="readonly")
    old: cython.ulonglong[::1]
    words: cython.ulonglong[::1]
    labels: cython.uchar[::1]
    buckets: cython.int[::1]
    # The current move, and the bit sets of slots that later links still enter and leave.
    a: cython.int
    b: cython.int
    entered: cython.ulonglong
    left: cython.ulonglong

    def __init__(self, width: int, directed: bool) -> None:
        self.directed, self.width = directed, width
        self.size = width if directed else (width + 7) // 8
        self._allocate(1)
        self.count = 1
        if not directed:
            self.labels[0], self.labels[1] = WITH_SOURCE, WITH_TARGET

    @property
    def bytes_per_state(self) -> int:
        """The most that a move allocates for each state that it starts from."""
        return 24 * self.size + 48

    def _allocate(self, states: int) -> None:
        words = np.zeros(states * self.size, np.uint64)
        self.words, self.labels = words.data, words.view(np.uint8).data

    def keep(self, states: Any) -> None:
        """Forget all but these states, and number them anew."""
        rows = np.asarray(self.words).reshape(-1, self.size)[states]
        self._allocate(len(states) + 1)
        np.asarray(self.words)[: rows.size] = rows.ravel()
        self.count = len(states)

    def move(self, a: int, b: int, entered: int, left: int, perfect: bool) -> tuple[Any, Any]:
        """Decide the link from slot a to b, or the node itself where a = b.

        Gives each old state's outcome if it works, and if it fails.
        """
        state: cython.Py_ssize_t
        states: cython.Py_ssize_t = self.count
        fallible: cython.bint = not perfect
        self.a, self.b, self.entered, self.left = a, b, entered, left
        self.old = self.words
        self._allocate(2 * states + 1)
        self.buckets = np.zeros(1 << (3 * self.count).bit_length(), np.int32).data
        self.count = 0
        outcomes = np.empty((2, states), np.int32)
        after: cython.int[:, ::1] = outcomes.data
        with cython.nogil:
            for state in range(states):
                after[0, state] = self._follow(state, True)
                after[1, state] = self._follow(state, False) if fallible else after[0, state]
        return outcomes[0], outcomes[1]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _follow(self, state: cython.Py_ssize_t, works: cython.bint) -> cython.int:
        """Work out the next state in the first free row, and keep it there if it is new."""
        start: cython.Py_ssize_t = self.count * self.size
        word: cython.Py_ssize_t
        code: cython.ulonglong = 0
        for word in range(self.size):
            self.words[start + word] = self.old[state * self.size + word]
        outcome: cython.int = (
            self._reach(start, works) if self.directed else self._merge(8 * start, works)
        )
        if outcome != OPEN:
            return outcome
        for word in range(self.size):
            code = ((code ^ self.words[start + word]) * SCRAMBLE) & LOW_BITS
            code ^= code >> 29
        bucket: cython.Py_ssize_t = ((code * SCRAMBLE) >> 32) & (len(self.buckets) - 1)
        while self.buckets[bucket]:
            other: cython.Py_ssize_t = (self.buckets[bucket] - OPEN) * self.size
            word = 0
            while word < self.size and self.words[other + word] == self.words[start + word]:
                word += 1
            if word == self.size:
                return self.buckets[bucket]
            bucket = (bucket + 1) & (len(self.buckets) - 1)
        self.buckets[bucket] = OPEN + self.count
        self.count += 1
        return self.buckets[bucket]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _merge(self, start: cython.Py_ssize_t, works: cython.bint) -> cython.int:
        slot: cython.Py_ssize_t
        a: cython.int = self.labels[start + self.a]
        b: cython.int = self.labels[start + self.b]
        if self.a == self.b:
            if not works:
                self.labels[start + self.a] = DEAD
            return OPEN
        if works and a != DEAD and b != DEAD:
            a = a if a != ALONE else 3 + self.a
            b = b if b != ALONE else 3 + self.b
            if a > b:
                a, b = b, a
            if a == WITH_SOURCE and b == WITH_TARGET:
                return CONNECTED
            for slot in range(start, start + self.width):
                self.labels[slot] = a if self.labels[slot] == b else self.labels[slot]
            self.labels[start + self.a] = self.labels[start + self.b] = a
        if not self.left >> self.a & 1 and self._vacate(start, self.a) == CUT_OFF:
            return CUT_OFF
        return OPEN if self.left >> self.b & 1 else self._vacate(start, self.b)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _vacate(self, start: cython.Py_ssize_t, leaving: cython.int) -> cython.int:
        slot: cython.Py_ssize_t
        lowest: cython.Py_ssize_t = 0
        members: cython.int = 0
        label: cython.int = self.labels[start + leaving]
        self.labels[start + leaving] = ALONE
        if label == ALONE or label == DEAD:
            return OPEN
        for slot in range(self.width - 1, -1, -1):
            members += self.labels[start + slot] == label
            lowest = slot if self.labels[start + slot] == label else lowest
        if label <= WITH_TARGET:
            return OPEN if members else CUT_OFF
        if members == 1:
            self.labels[start + lowest] = ALONE
        elif label != 3 + lowest:
            for slot in range(start, start + self.width):
                self.labels[slot] = 3 + lowest if self.labels[slot] == label else self.labels[slot]
        return OPEN

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _reach(self, start: cython.Py_ssize_t, works: cython.bint) -> cython.int:
        slot: cython.Py_ssize_t
        row: cython.ulonglong
        one: cython.ulonglong = 1
        tail: cython.ulonglong = one << self.a
        head: cython.ulonglong = one << self.b
        if self.a == self.b:
            if not works:
                self.words[start + self.a] = tail
            return OPEN
        beyond: cython.ulonglong = self.words[start + self.b]
        if works and not (self.words[start + self.a] & tail or beyond & head):
            for slot in range(self.width):
                if slot == self.a or self.words[start + slot] & tail:
                    self.words[start + slot] |= (beyond | head) & ~(one << slot)
        supplied: cython.ulonglong = self.words[start]
        if supplied & 2:
            return CONNECTED
        # Forget what cannot matter, so that states which differ only in that become one.
        self.words[start] = supplied & self.left
        target_is_open: cython.bint = self.entered & 2
        for slot in range(2, self.width):
            row = self.words[start + slot]
            if row >> slot & 1:
                row &= self.entered | self.left
            elif supplied >> slot & 1 or not self.entered >> slot & 1:
                row = 0
            elif row & 2:
                row = 2
                target_is_open = True
            else:
                row &= self.left & ~supplied
            self.words[start + slot] = row
        return OPEN if target_is_open and (self.left & 1 or self.words[start]) else CUT_OFF


def spread(
    mass: cython.double[:, ::1],
    outcome: cython.int[::1],
    share: cython.double[::1],
    after: cython.double[:, ::1],
) -> None:
    """Add a share of each open state's probability to its outcome; a column for each time."""
    state: cython.Py_ssize_t
    time: cython.Py_ssize_t
    with cython.nogil:
        for state in range(len(outcome)):
            for time in range(len(share)):
                after[outcome[state], time] += mass[OPEN + state, time] * share[time]

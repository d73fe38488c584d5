# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""The event loop of the simulation, which runs without the GIL.

`Draws` gives random numbers and lives, `Plant` is the state of one history and the events that
change it, `Descent` and `Bias` make failures likelier, and `Histories` scores what happens. They
share a file so that the C compiler can join them. `simulation.program` describes their tables.
"""

from collections.abc import Callable
from typing import Any

import cython
import numpy as np

if cython.compiled:
    from cython.cimports.libc.math import exp, expm1, log, log1p, sqrt
else:
    from math import exp, expm1, log, log1p, sqrt

from rbd.solvers.simulation.codes import INDEX, Coins, Form, Kind, Score

NEVER = cython.declare(cython.double, float("inf"))
ALL_BITS = cython.declare(cython.ulonglong, 0xFFFFFFFFFFFFFFFF)
# The logarithms of the ages that stand for 0 and for infinity in the table of a law.
AT_ONCE = cython.declare(cython.double, -690.0)
FOR_EVER = cython.declare(cython.double, 690.0)
BETWEEN_POLLS = cython.declare(cython.longlong, 1 << 20 if cython.compiled else 1 << 13)

CELLS = cython.declare(cython.int, INDEX.cells)
FIRST_CELL = cython.declare(cython.double, INDEX.first)
CELLS_PER_UNIT = cython.declare(cython.double, 1 / INDEX.width)

EXPONENTIAL = cython.declare(cython.int, Form.EXPONENTIAL)
WEIBULL = cython.declare(cython.int, Form.WEIBULL)
FIXED = cython.declare(cython.int, Form.FIXED)

CHAIN = cython.declare(cython.int, Kind.CHAIN)
VOTE = cython.declare(cython.int, Kind.VOTE)
NOT = cython.declare(cython.int, Kind.NOT)
XOR = cython.declare(cython.int, Kind.XOR)
NETWORK = cython.declare(cython.int, Kind.NETWORK)
STANDBY = cython.declare(cython.int, Kind.STANDBY)
SPARE = cython.declare(cython.int, Kind.SPARE)
PRIORITY_AND = cython.declare(cython.int, Kind.PRIORITY_AND)
PRIORITY_OR = cython.declare(cython.int, Kind.PRIORITY_OR)
DEPENDENCY = cython.declare(cython.int, Kind.DEPENDENCY)
SEQUENCE = cython.declare(cython.int, Kind.SEQUENCE)

FAIR = cython.declare(cython.int, Coins.FAIR)
BIASED = cython.declare(cython.int, Coins.BIASED)
UNLUCKY = cython.declare(cython.int, Coins.UNLUCKY)

STATE = cython.declare(cython.int, Score.STATE)
AVERAGE = cython.declare(cython.int, Score.AVERAGE)
LIFE = cython.declare(cython.int, Score.LIFE)
CYCLE = cython.declare(cython.int, Score.CYCLE)
CAUSES = cython.declare(cython.int, Score.CAUSES)

# The shares of biased draws that force a listed cut, force one down the tree, tilt every part,
# and are left as they are.
LISTED = cython.declare(cython.double, 0.35)
DERIVED = cython.declare(cython.double, 0.3)
TILTED = cython.declare(cython.double, 0.25)
NATURAL = cython.declare(cython.double, 1 - LISTED - DERIVED - TILTED)
# Parts that age one after another must each fail early in the window. So a listed cut's members
# may be squeezed towards the start of their chance, at an exponential rate of 3, 12, 48 or 192.
SQUEEZES = cython.declare(cython.int, 4)
SQUEEZED = cython.declare(cython.double, 0.15)
GENTLEST = cython.declare(cython.double, 3.0)


def _blank(dtype: Any, *sizes: int) -> list[Any]:
    """A block of zeros, then its consecutive pieces. No other thread shares its cache lines."""
    size = sum(sizes)
    block = np.zeros(size + 64, dtype)[32 : 32 + size]
    *pieces, _ = np.split(block, np.cumsum(sizes))
    return [each.data for each in (block, *pieces)]


@cython.final
@cython.cclass
class Draws:
    """A stream of random numbers (SFC64), and the laws that turn them into ages.

    A part fails when its cumulative hazard reaches a threshold drawn from the unit exponential.
    """

    a: cython.ulonglong
    b: cython.ulonglong
    c: cython.ulonglong
    counter: cython.ulonglong
    form: cython.int[::1]
    scale: cython.double[::1]
    shape: cython.double[::1]
    knot_start: cython.int[::1]
    cell_start: cython.int[::1]
    cells: cython.int[::1]
    log_hazard: cython.double[::1]
    log_age: cython.double[::1]

    def __init__(self, laws: Any, state: list[int]) -> None:
        self.a, self.b, self.c, self.counter = state
        self.form, self.scale, self.shape = laws.form.data, laws.scale.data, laws.shape.data
        self.knot_start = laws.knot_start.data
        self.cell_start, self.cells = laws.cell_start.data, laws.cells.data
        self.log_hazard, self.log_age = laws.log_hazard.data, laws.log_age.data

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def uniform(self) -> cython.double:
        """Above 0 and below 1."""
        bits: cython.ulonglong = (self.a + self.b + self.counter) & ALL_BITS
        self.counter += 1
        self.a = self.b ^ (self.b >> 11)
        self.b = (self.c + (self.c << 3)) & ALL_BITS
        self.c = (((self.c << 24) | (self.c >> 40)) + bits) & ALL_BITS
        return (cython.cast(cython.longlong, bits >> 12) + 0.5) / 4503599627370496.0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def threshold(self) -> cython.double:
        return -log(self.uniform())

    @cython.ccall
    @cython.nogil
    @cython.exceptval(check=False)
    def age_at(self, law: cython.int, hazard: cython.double) -> cython.double:
        """The age at which the cumulative hazard of a law reaches a value above 0."""
        form: cython.int = self.form[law]
        if form == EXPONENTIAL:
            return self.scale[law] * hazard
        if form == WEIBULL:
            return self.scale[law] * exp(min(FOR_EVER, log(hazard) / self.shape[law]))
        if form == FIXED:
            return 0.0 if hazard < self.scale[law] else NEVER
        x: cython.double = log(hazard)
        # The index narrows the search to a few knots; its outer cells hold the far tails.
        cell: cython.int = self.cell_start[law] + cython.cast(
            cython.int, max(0.0, min(CELLS - 1.0, (x - FIRST_CELL) * CELLS_PER_UNIT))
        )
        age: cython.double = self._look_up(self.cells[cell], self.cells[cell + 1] + 1, x, False)
        return 0.0 if age <= AT_ONCE else NEVER if age >= FOR_EVER else exp(age)

    @cython.ccall
    @cython.nogil
    @cython.exceptval(check=False)
    def hazard_at(self, law: cython.int, age: cython.double) -> cython.double:
        form: cython.int = self.form[law]
        if form == EXPONENTIAL:
            return age / self.scale[law]
        if form == FIXED:
            return self.scale[law]
        if form == WEIBULL:
            if age <= 0:
                return 0.0
            return exp(min(FOR_EVER, self.shape[law] * (log(age) - log(self.scale[law]))))
        at: cython.double = min(log(age), FOR_EVER - 1) if age > 0 else AT_ONCE + 1
        return exp(self._look_up(self.knot_start[law], self.knot_start[law + 1] - 1, at, True))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _look_up(
        self, low: cython.int, high: cython.int, x: cython.double, by_age: cython.bint
    ) -> cython.double:
        """Interpolate in a stretch of a law's table, in either direction."""
        while high - low > 1:
            middle: cython.int = (low + high) >> 1
            if (self.log_age[middle] if by_age else self.log_hazard[middle]) <= x:
                low = middle
            else:
                high = middle
        ages: cython.double = self.log_age[high] - self.log_age[low]
        hazards: cython.double = self.log_hazard[high] - self.log_hazard[low]
        if not by_age:
            return self.log_age[low] + ages * (x - self.log_hazard[low]) / hazards
        if x <= self.log_age[low]:
            return self.log_hazard[low]
        if x >= self.log_age[high]:
            return self.log_hazard[high]
        return self.log_hazard[low] + hazards * (x - self.log_age[low]) / ages


@cython.final
@cython.cclass
class Plant:
    """One history: what is down, what runs, how old each part is and when its next event is due.

    All that changes lies in two blocks, `ints` and `reals`, so that a history can be copied.
    """

    draws: Draws
    leaves: cython.int
    nodes: cython.int
    top: cython.int
    crews: cython.int
    stop_when_down: cython.bint
    paced: cython.bint
    bars: cython.bint
    kind: cython.int[::1]
    need: cython.int[::1]
    mends: cython.int[::1]
    coin: cython.double[::1]
    dormancy: cython.double[::1]
    input_start: cython.int[::1]
    inputs: cython.int[::1]
    use_start: cython.int[::1]
    uses: cython.int[::1]
    gate_of: cython.int[::1]
    dynamic: cython.int[::1]
    target_start: cython.int[::1]
    targets: cython.int[::1]
    life: cython.int[::1]
    repair: cython.int[::1]
    duty: cython.double[::1]
    first_test: cython.double[::1]
    interval: cython.double[::1]
    restricted: cython.int[::1]
    zone_start: cython.int[::1]
    zone_nodes: cython.int[::1]
    steer_start: cython.int[::1]
    steers: cython.int[::1]
    always: cython.int[::1]
    watches: cython.int[::1]
    load_start: cython.int[::1]
    while_failed: cython.int[::1]
    while_working: cython.int[::1]
    factor: cython.double[::1]
    vertex_input: cython.int[::1]
    arc_start: cython.int[::1]
    arc_head: cython.int[::1]
    arc_input: cython.int[::1]
    move_start: cython.int[::1]
    move_to: cython.int[::1]
    move_rate: cython.double[::1]
    phase_down: cython.int[::1]

    ints: cython.int[::1]
    down: cython.int[::1]
    # By node: its failed inputs, the wave in which it last failed, and the gate that claimed it.
    count: cython.int[::1]
    stamp: cython.int[::1]
    claimant: cython.int[::1]
    # By input: whether it runs, and whether a network's last route went through it.
    running: cython.int[::1]
    on_route: cython.int[::1]
    # By leaf: the event at which its present outage began (0 for none), and a chain's state.
    outage: cython.int[::1]
    phase: cython.int[::1]
    # Whether a dependency would have failed it, had a rule not barred that.
    owed: cython.int[::1]
    # A ring of leaves that wait for a crew, and a knock-out tournament for the earliest event.
    queue: cython.int[::1]
    winner: cython.int[::1]
    bracket: cython.int
    reals: cython.double[::1]
    due: cython.double[::1]
    age: cython.double[::1]
    aged_at: cython.double[::1]
    limit: cython.double[::1]
    speed: cython.double[::1]
    now: cython.double
    # An event is a failure or a repair with all that follows; each dependent has its own wave.
    event: cython.int
    wave: cython.int
    busy: cython.int
    waiting: cython.int
    queue_head: cython.int
    broken: cython.int
    # Whether an outage began in this event.
    casualty: cython.bint

    # Scratch space, and copies of the state: as new, before a trial and before a branch.
    heap: cython.int[::1]
    heap_size: cython.int
    queued: cython.int[::1]
    doomed: cython.int[::1]
    doomed_count: cython.int
    reached: cython.int[::1]
    came_from: cython.int[::1]
    came_by: cython.int[::1]
    awake: cython.double[::1]
    asleep: cython.double[::1]
    new_ints: cython.int[::1]
    first_running: cython.int[::1]
    tried_ints: cython.int[::1]
    kept_ints: cython.int[::1]
    kept_reals: cython.double[::1]
    kept_counters: cython.int[::1]
    kept_now: cython.double
    stale: cython.int[::1]
    is_stale: cython.int[::1]
    stale_count: cython.int
    trying: cython.bint
    violated: cython.bint
    claimed_in: cython.int
    coins: cython.int
    #: The likelihood ratio of the coins tossed so far.
    weight = cython.declare(cython.double, visibility="readonly")
    events = cython.declare(cython.longlong, visibility="readonly")
    failures = cython.declare(cython.double[::1], visibility="readonly")
    #: How often an order had to be chosen, and how often a rule was broken from the start.
    ties = cython.declare(cython.longlong, visibility="readonly")
    conflicts = cython.declare(cython.longlong, visibility="readonly")

    def __init__(self, program: Any, draws: Draws) -> None:
        self.draws = draws
        self._read(program)
        nodes, leaves, inputs = self.nodes, self.leaves, len(program.inputs)
        vertices = len(program.vertex_input)
        self.bracket = 1 << (program.leaves - 1).bit_length() if leaves else 1
        sizes = [*[nodes] * 4, inputs, inputs, *[leaves] * 4, 2 * self.bracket]
        self.ints, self.down, self.count, self.stamp, self.claimant, *rest = _blank("i", *sizes)
        self.running, self.on_route, self.outage, self.phase, self.owed, *rest = rest
        self.queue, self.winner = rest
        self.reals, self.due, *rest = _blank("d", self.bracket, *[leaves] * 4)
        self.age, self.aged_at, self.limit, self.speed = rest
        _, self.heap, self.queued, self.doomed = _blank(
            "i", nodes, nodes, len(self.targets) + leaves
        )
        _, self.reached, self.came_from, self.came_by = _blank("i", *[vertices] * 3)
        _, self.stale, self.is_stale = _blank("i", *[len(self.zone_start)] * 2)
        _, self.awake, self.asleep, self.kept_reals = _blank("d", nodes, nodes, len(self.reals))
        _, self.new_ints, self.tried_ints, self.kept_ints, self.kept_counters = _blank(
            "i", *[len(self.ints)] * 3, 6
        )
        _, self.failures = _blank("d", leaves)
        self.heap_size = self.doomed_count = self.stale_count = self.wave = 0
        self.events = self.ties = self.conflicts = 0
        self.trying, self.coins = False, FAIR
        self._renew()

    def _read(self, program: Any) -> None:
        self.leaves, self.nodes, self.top = program.leaves, len(program.kind), program.top
        self.crews, self.stop_when_down = program.crews, program.stop_when_down
        self.paced, self.bars = program.paced, program.pacing.restricted.any()
        self.kind, self.need, self.coin = program.kind.data, program.need.data, program.coin.data
        self.mends, self.dynamic = program.mends.data, program.dynamic.data
        self.dormancy, self.duty = program.dormancy.data, program.duty.data
        self.input_start, self.inputs = program.input_start.data, program.inputs.data
        self.use_start, self.uses = program.use_start.data, program.uses.data
        self.gate_of, self.first_running = program.gate_of.data, program.running.data
        self.target_start, self.targets = program.target_start.data, program.targets.data
        self.life, self.repair = program.life.data, program.repair.data
        self.first_test, self.interval = program.first_test.data, program.interval.data
        self.vertex_input, self.arc_start = program.vertex_input.data, program.arc_start.data
        self.arc_head, self.arc_input = program.arc_head.data, program.arc_input.data
        self.move_start, self.move_to = program.move_start.data, program.move_to.data
        self.move_rate, self.phase_down = program.move_rate.data, program.phase_down.data
        pacing = program.pacing
        self.zone_start, self.zone_nodes = pacing.zone_start.data, pacing.zone_nodes.data
        self.steer_start, self.steers = pacing.steer_start.data, pacing.steers.data
        self.always, self.restricted = pacing.always.data, pacing.restricted.data
        self.watches = pacing.watches.data
        self.load_start, self.factor = pacing.load_start.data, pacing.factor.data
        self.while_failed, self.while_working = pacing.while_failed.data, pacing.while_working.data

    def _renew(self) -> None:
        """Work out the state in which every leaf is up, from which each history starts."""
        node: cython.int
        for node in range(self.bracket):
            self.winner[self.bracket + node] = node
            self.due[node] = NEVER
        for node in range(self.nodes):
            self.claimant[node] = -1
        for slot in range(len(self.inputs)):
            self.running[slot] = self.first_running[slot]
            if self.running[slot] and self.kind[self.gate_of[slot]] == SPARE:
                self.claimant[self.inputs[slot]] = self.gate_of[slot]
        for node in range(self.leaves, self.nodes):
            if self.kind[node] <= NETWORK and self._has_failed(node):
                self._flip(node)
        self.heap_size = 0
        for node in range(self.nodes):
            self.queued[node] = 0
        self.new_ints[:] = self.ints

    # The course of a history.

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def reset(self) -> cython.void:
        i: cython.Py_ssize_t
        for i in range(self.ints.shape[0]):
            self.ints[i] = self.new_ints[i]
        self.now, self.weight, self.event, self.wave = 0.0, 1.0, 1, 1
        self.busy = self.waiting = self.queue_head = self.broken = self.claimed_in = 0
        self.casualty = self.violated = False
        for i in range(self.dynamic.shape[0]):
            self._push(self.dynamic[i])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def start(self) -> cython.void:
        """Begin a history in which each component fails at the age that `limit` gives."""
        leaf: cython.int
        self.reset()
        for leaf in range(self.leaves):
            if self.kind[leaf] == CHAIN:
                self.phase[leaf] = self.need[leaf]
                self.limit[leaf] = self._stay(leaf)
            self.age[leaf] = self.aged_at[leaf] = 0.0
            self.speed[leaf] = self.duty[leaf]
            self.due[leaf] = self.limit[leaf] / self.duty[leaf]
        for leaf in range(self.bracket - 1, 0, -1):
            left: cython.int = self.winner[2 * leaf]
            right: cython.int = self.winner[2 * leaf + 1]
            self.winner[leaf] = left if self.due[left] <= self.due[right] else right
        # What has failed from the start has failed in one wave: a tie.
        for leaf in range(self.leaves):
            if self.kind[leaf] == CHAIN:
                if self.phase_down[self.phase[leaf]]:
                    self._flip(leaf)
            elif self.limit[leaf] == 0:
                self._fail(leaf)
        self._settle()
        self.conflicts += self.violated
        for leaf in range(self.leaves if self.paced else 0):
            self._touch(leaf)
        self._follow_up()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def next_time(self) -> cython.double:
        return self.due[self.winner[1]]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def advance(self) -> cython.void:
        """Let the next event happen."""
        leaf: cython.int = self.winner[1]
        self.now, self.casualty = self.due[leaf], False
        self.event += 1
        self.wave += 1
        self.events += 1
        if self.kind[leaf] == CHAIN:
            self._move(leaf)
        elif self.down[leaf]:
            self._restore(leaf)
        else:
            self._fail(leaf)
        if self.heap_size:
            self._settle()
        if self.doomed_count or self.stale_count:
            self._follow_up()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _follow_up(self) -> cython.void:
        """Fail the dependents of what has failed, one at a time; then set the speeds."""
        done: cython.int = 0
        while done < self.doomed_count or self._release_one():
            leaf: cython.int = self.doomed[done]
            done += 1
            if self.down[leaf]:
                continue
            if self._is_barred(leaf):
                self.owed[leaf] = 1
                continue
            self.ties += done < self.doomed_count
            self.wave += 1
            self._fail(leaf)
            self._settle()
        self.doomed_count = 0
        while self.stale_count:
            zone: cython.int = self.stale[self.stale_count - 1]
            self.stale_count -= 1
            self._pace(zone)
            self.is_stale[zone] = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _release_one(self) -> cython.bint:
        """Doom a dependent whose failure was barred, and no longer is."""
        leaf: cython.int
        for leaf in range(self.leaves if self.bars else 0):
            if self.owed[leaf] and not (self.down[leaf] or self._is_barred(leaf)):
                self.owed[leaf], self.doomed[self.doomed_count] = 0, leaf
                self.doomed_count += 1
                return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def keep(self) -> cython.void:
        i: cython.Py_ssize_t
        for i in range(self.ints.shape[0]):
            self.kept_ints[i] = self.ints[i]
        for i in range(self.reals.shape[0]):
            self.kept_reals[i] = self.reals[i]
        self.kept_now = self.now
        self.kept_counters[0], self.kept_counters[1] = self.event, self.wave
        self.kept_counters[2], self.kept_counters[3] = self.busy, self.broken
        self.kept_counters[4], self.kept_counters[5] = self.waiting, self.queue_head

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def go_back(self) -> cython.void:
        i: cython.Py_ssize_t
        for i in range(self.ints.shape[0]):
            self.ints[i] = self.kept_ints[i]
        for i in range(self.reals.shape[0]):
            self.reals[i] = self.kept_reals[i]
        self.now = self.kept_now
        self.event, self.wave = self.kept_counters[0], self.kept_counters[1]
        self.busy, self.broken = self.kept_counters[2], self.kept_counters[3]
        self.waiting, self.queue_head = self.kept_counters[4], self.kept_counters[5]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def is_as_at_start(self) -> cython.bint:
        slot: cython.Py_ssize_t
        if self.broken:
            return False
        for slot in range(self.running.shape[0] if self.paced else 0):
            if self.running[slot] != self.first_running[slot]:
                return False
        return True

    def failures_to_fail(self, order: Any, coins: int) -> int:
        """How many of these leaves, failing in turn, fail the system; -1 if all of them do not.

        A leaf that a rule bars has another turn after the rest, and then all count.
        """
        leaves: cython.int[::1] = order.data
        i: cython.int
        self.coins = coins
        self.reset()
        self._settle()
        retrying, moved = False, True
        while moved:
            moved = skipped = False
            for i in range(len(leaves)):
                if self.down[self.top]:
                    return len(leaves) if retrying else i
                if self.down[leaves[i]]:
                    continue
                if self._is_barred(leaves[i]):
                    skipped = True
                    continue
                self.wave += 1
                self.events += 1
                self._fail(leaves[i])
                self._settle()
                self._follow_up()
                moved = True
            retrying, moved = True, moved and skipped
        return len(leaves) if self.down[self.top] else -1

    # Leaves.

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _fail(self, leaf: cython.int) -> cython.void:
        self._flip(leaf)
        self.broken += 1
        self.failures[leaf] += 1
        if self.repair[leaf] < 0:
            self._schedule(leaf, NEVER)
            return
        self.outage[leaf], self.casualty = self.event, True
        if self.interval[leaf] > 0:
            self._begin_repair(leaf, self._next_test(leaf))
        elif self.busy < self.crews:
            self.busy += 1
            self._begin_repair(leaf, self.now)
        else:
            self.queue[(self.queue_head + self.waiting) % self.leaves] = leaf
            self.waiting += 1
            self._schedule(leaf, NEVER)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _next_test(self, leaf: cython.int) -> cython.double:
        """The time of the test that finds a failure. Each misses it with the leaf's coin."""
        first: cython.double = self.first_test[leaf]
        tests: cython.double = max(0.0, (self.now - first) // self.interval[leaf] + 1)
        if self.coin[leaf] >= 1:
            return NEVER
        if self.coin[leaf] > 0:
            tests += self.draws.threshold() // -log(self.coin[leaf])
        return first + tests * self.interval[leaf]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _begin_repair(self, leaf: cython.int, at: cython.double) -> cython.void:
        self._schedule(leaf, at + self.draws.age_at(self.repair[leaf], self.draws.threshold()))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _restore(self, leaf: cython.int) -> cython.void:
        self._flip(leaf)
        self.broken -= 1
        self.outage[leaf] = self.owed[leaf] = 0
        law: cython.int = self.life[leaf]
        # A fixed probability is drawn once, at the start.
        if self.draws.form[law] == FIXED:
            self._make_new(leaf, NEVER)
        else:
            self._make_new(leaf, self.draws.age_at(law, self.draws.threshold()))
        if self.interval[leaf] > 0:
            return
        if self.waiting:
            self._begin_repair(self.queue[self.queue_head], self.now)
            self.queue_head = (self.queue_head + 1) % self.leaves
            self.waiting -= 1
        else:
            self.busy -= 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _make_new(self, leaf: cython.int, limit: cython.double) -> cython.void:
        self.age[leaf], self.aged_at[leaf], self.limit[leaf] = 0.0, self.now, limit
        self.speed[leaf] = self.duty[leaf]
        self._schedule(leaf, self.now + limit / self.duty[leaf])
        if self.paced:
            self._touch(leaf)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _stay(self, chain: cython.int) -> cython.double:
        """How long a chain stays in its state. The rates of its moves are running totals."""
        end: cython.int = self.move_start[self.phase[chain] + 1]
        if end == self.move_start[self.phase[chain]]:
            return NEVER
        return self.draws.threshold() / self.move_rate[end - 1]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _move(self, chain: cython.int) -> cython.void:
        move: cython.int = self.move_start[self.phase[chain]]
        last: cython.int = self.move_start[self.phase[chain] + 1] - 1
        point: cython.double = self.draws.uniform() * self.move_rate[last]
        while move < last and self.move_rate[move] < point:
            move += 1
        self.phase[chain] = self.move_to[move]
        if self.phase_down[self.phase[chain]] != self.down[chain]:
            self._flip(chain)
        self._make_new(chain, self._stay(chain))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def grow_old(self, leaf: cython.int) -> cython.void:
        self.age[leaf] += self.speed[leaf] * (self.now - self.aged_at[leaf])
        self.aged_at[leaf] = self.now

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def schedule_failure(self, leaf: cython.int) -> cython.void:
        """For a working leaf whose age is up to date."""
        left: cython.double = max(0.0, self.limit[leaf] - self.age[leaf])
        self._schedule(leaf, self.now + left / self.speed[leaf] if self.speed[leaf] > 0 else NEVER)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _schedule(self, leaf: cython.int, time: cython.double) -> cython.void:
        self.due[leaf] = time
        place: cython.int = self.bracket + leaf
        while place > 1:
            rival: cython.int = self.winner[place ^ 1]
            rival_time: cython.double = self.due[rival]
            # Arithmetic in place of a branch, which the processor could not predict.
            leaf += (rival - leaf) * cython.cast(cython.int, rival_time < time)
            time = min(time, rival_time)
            place >>= 1
            self.winner[place] = leaf

    # Gates. Those that may have changed are settled from the inside out.

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _flip(self, node: cython.int) -> cython.void:
        use: cython.int
        failed: cython.int = 1 - self.down[node]
        self.down[node], self.stamp[node] = failed, self.wave
        if self.paced and not self.trying:
            self._touch(node)
        for use in range(self.use_start[node], self.use_start[node + 1]):
            slot: cython.int = self.uses[use]
            gate: cython.int = self.gate_of[slot]
            self.count[gate] += 2 * failed - 1
            if self.kind[gate] == VOTE:
                if (self.count[gate] >= self.need[gate]) != self.down[gate]:
                    self._push(gate)
            elif self.kind[gate] != NETWORK or (self.on_route[slot] if failed else self.down[gate]):
                self._push(gate)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _push(self, node: cython.int) -> cython.void:
        if self.queued[node]:
            return
        self.queued[node] = 1
        place: cython.int = self.heap_size
        self.heap_size += 1
        while place and self.heap[(place - 1) >> 1] > node:
            self.heap[place] = self.heap[(place - 1) >> 1]
            place = (place - 1) >> 1
        self.heap[place] = node

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _settle(self) -> cython.void:
        while self.heap_size:
            node: cython.int = self.heap[0]
            self.queued[node] = 0
            self.heap_size -= 1
            last: cython.int = self.heap[self.heap_size]
            place: cython.int = 0
            child: cython.int = 1
            while child < self.heap_size:
                if child + 1 < self.heap_size and self.heap[child + 1] < self.heap[child]:
                    child += 1
                if self.heap[child] > last:
                    break
                self.heap[place] = self.heap[child]
                place, child = child, 2 * child + 1
            self.heap[place] = last
            if self._has_failed(node) != self.down[node]:
                self._flip(node)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _has_failed(self, node: cython.int) -> cython.bint:
        kind: cython.int = self.kind[node]
        if kind == VOTE:
            return self.count[node] >= self.need[node]
        if kind == NOT:
            return self.count[node] == 0
        if kind == XOR:
            return self.count[node] == 1
        if kind == NETWORK:
            return not self._find_route(node)
        if kind == STANDBY:
            return not self._switch_over(node)
        if kind == SPARE:
            return not self._claim(node)
        if kind == PRIORITY_AND or kind == PRIORITY_OR:
            return self._failed_in_order(node)
        if kind == DEPENDENCY:
            return self._trigger(node)
        self.violated |= self._is_violated(node)
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _find_route(self, network: cython.int) -> cython.bint:
        """Search breadth first. A network's vertices start with its source and its target."""
        i: cython.int
        source: cython.int = self.targets[self.target_start[network]]
        for i in range(source, source + self.need[network]):
            self.came_from[i] = -1
        for i in range(self.input_start[network], self.input_start[network + 1]):
            self.on_route[i] = 0
        self.reached[0], self.came_from[source], self.came_by[source] = source, source, -1
        done: cython.int = 0
        found: cython.int = 1
        while done < found:
            vertex: cython.int = self.reached[done]
            done += 1
            if not self._passes(self.vertex_input[vertex]):
                continue
            if vertex == source + 1:
                self._mark_route(vertex)
                return True
            for i in range(self.arc_start[vertex], self.arc_start[vertex + 1]):
                head: cython.int = self.arc_head[i]
                if self.came_from[head] < 0 and self._passes(self.arc_input[i]):
                    self.came_from[head], self.came_by[head] = vertex, self.arc_input[i]
                    self.reached[found] = head
                    found += 1
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _passes(self, slot: cython.int) -> cython.bint:
        return slot < 0 or not self.down[self.inputs[slot]]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _mark_route(self, vertex: cython.int) -> cython.void:
        while True:
            if self.vertex_input[vertex] >= 0:
                self.on_route[self.vertex_input[vertex]] = 1
            if self.came_by[vertex] >= 0:
                self.on_route[self.came_by[vertex]] = 1
            if self.came_from[vertex] == vertex:
                return
            vertex = self.came_from[vertex]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _switch_over(self, group: cython.int) -> cython.bint:
        """Replace the failed units that hold a place. A coin below 0: the last input switches."""
        slot: cython.int
        if self.down[group] and not self.mends[group]:
            return False
        end: cython.int = self.input_start[group + 1] - (self.coin[group] < 0)
        spare: cython.int = self.input_start[group]
        for slot in range(self.input_start[group], end):
            if not (self.running[slot] and self.down[self.inputs[slot]]):
                continue
            while spare < end and (self.running[spare] or self.down[self.inputs[spare]]):
                spare += 1
            if spare == end or self._toss(self.coin[group]):
                return False
            if self.coin[group] < 0 and self.down[self.inputs[end]]:
                return False
            self.running[slot], self.running[spare] = 0, 1
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _claim(self, gate: cython.int) -> cython.bint:
        slot: cython.int
        for slot in range(self.input_start[gate], self.input_start[gate + 1]):
            if self.running[slot]:
                if not self.down[self.inputs[slot]]:
                    return True
                self.running[slot] = 0
                if self.mends[self.inputs[slot]]:
                    self.claimant[self.inputs[slot]] = -1
        self.ties += self.claimed_in == self.wave
        for slot in range(self.input_start[gate], self.input_start[gate + 1]):
            if self._is_free(self.inputs[slot], gate):
                self.running[slot], self.claimant[self.inputs[slot]] = 1, gate
                self.claimed_in = self.wave
                return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_free(self, spare: cython.int, gate: cython.int) -> cython.bint:
        """A repaired spare goes to the gate that has waited longest."""
        use: cython.int
        if self.down[spare] or self.claimant[spare] >= 0:
            return False
        for use in range(self.use_start[spare], self.use_start[spare + 1]):
            rival: cython.int = self.gate_of[self.uses[use]]
            waits: cython.bint = self.kind[rival] == SPARE and self.down[rival]
            if waits and self.queued[rival] and self.stamp[rival] < self.stamp[gate]:
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _failed_in_order(self, gate: cython.int) -> cython.bint:
        """A priority gate's `need` is the least lead, in waves, that counts as in order."""
        slot: cython.int
        before: cython.int = self.inputs[self.input_start[gate]]
        if not self.down[before]:
            return False
        if self.kind[gate] == PRIORITY_OR and self.stamp[before] != self.wave:
            return self.down[gate]
        for slot in range(self.input_start[gate] + 1, self.input_start[gate + 1]):
            node: cython.int = self.inputs[slot]
            if self.down[node] and self.stamp[node] - self.stamp[before] < self.need[gate]:
                return False
            if self.kind[gate] == PRIORITY_AND:
                if not self.down[node]:
                    return False
                before = node
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _trigger(self, rule: cython.int) -> cython.bint:
        i: cython.int
        if self.count[rule] and not self.down[rule] and self._toss(self.coin[rule]):
            for i in range(self.target_start[rule], self.target_start[rule + 1]):
                if self.doomed_count < self.doomed.shape[0] - self.leaves:
                    self.doomed[self.doomed_count] = self.targets[i]
                    self.doomed_count += 1
        return self.count[rule] > 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_violated(self, rule: cython.int) -> cython.bint:
        """Whether a failure in this wave breaks a sequence or a mutual exclusion."""
        slot: cython.int
        gap: cython.bint = False
        for slot in range(self.input_start[rule], self.input_start[rule + 1]):
            node: cython.int = self.inputs[slot]
            if not self.down[node]:
                gap = True
            elif self.stamp[node] == self.wave and (
                gap if self.kind[rule] == SEQUENCE else self.count[rule] > 1
            ):
                return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_barred(self, leaf: cython.int) -> cython.bint:
        """Try the failure of a working leaf, and take it back."""
        i: cython.Py_ssize_t
        if not self.restricted[leaf]:
            return False
        for i in range(self.ints.shape[0]):
            self.tried_ints[i] = self.ints[i]
        doomed: cython.int = self.doomed_count
        weight: cython.double = self.weight
        self.violated = False
        self.wave += 1
        self.trying = True
        self._flip(leaf)
        self._settle()
        self.doomed_count, self.weight, self.trying = doomed, weight, False
        for i in range(self.ints.shape[0]):
            self.ints[i] = self.tried_ints[i]
        return self.violated

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _toss(self, chance: cython.double) -> cython.bint:
        """Whether a mishap with this chance happens."""
        if chance <= 0 or chance >= 1:
            return chance >= 1
        if self.coins == FAIR:
            return self.draws.uniform() < chance
        used: cython.double = max(chance, 0.25) if self.coins == BIASED else self.coins == UNLUCKY
        happens: cython.bint = self.draws.uniform() < used
        self.weight *= chance / used if happens else (1 - chance) / (1 - used)
        return happens

    # Speeds of ageing.

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _touch(self, node: cython.int) -> cython.void:
        """Note the zones whose speeds depend on this node."""
        i: cython.int
        for i in range(self.steer_start[node], self.steer_start[node + 1]):
            if not self.is_stale[self.steers[i]]:
                self.is_stale[self.steers[i]] = 1
                self.stale[self.stale_count] = self.steers[i]
                self.stale_count += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _pace(self, zone: cython.int) -> cython.void:
        """Age each leaf at the fastest speed that any of its places asks for.

        `awake` is 1 where some place runs a node; `asleep` is its fastest wait, or else -1.
        """
        i: cython.int
        for i in range(self.zone_start[zone], self.zone_start[zone + 1]):
            node: cython.int = self.zone_nodes[i]
            self.awake[node], self.asleep[node] = self.always[node], -1.0
        for i in range(self.zone_start[zone], self.zone_start[zone + 1]):
            node = self.zone_nodes[i]
            if node >= self.leaves:
                self._ask_inputs(node)
            elif not self.down[node]:
                speed: cython.double = self._speed_of(node)
                if speed != self.speed[node]:
                    self.grow_old(node)
                    self.speed[node] = speed
                    self.schedule_failure(node)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _ask_inputs(self, gate: cython.int) -> cython.void:
        slot: cython.int
        kind: cython.int = self.kind[gate]
        awake: cython.double = self.awake[gate]
        asleep: cython.double = self.asleep[gate]
        if (awake == 0 and asleep < 0) or self.watches[gate]:
            return
        if kind == STANDBY and self.down[gate] and not self.mends[gate]:
            return
        for slot in range(self.input_start[gate], self.input_start[gate + 1]):
            part: cython.int = self.inputs[slot]
            if kind == STANDBY:
                runs: cython.bint = self.running[slot] and not self.down[part]
                waits: cython.bint = self.mends[gate] or not self.down[part]
            else:
                runs = kind != SPARE or self.running[slot] or self.claimant[part] == gate
                waits = True
            if runs:
                self.awake[part] = max(self.awake[part], awake)
                self.asleep[part] = max(self.asleep[part], asleep)
            elif waits:
                slower: cython.double = max(awake, asleep) * self.dormancy[gate]
                self.asleep[part] = max(self.asleep[part], slower)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _speed_of(self, leaf: cython.int) -> cython.double:
        load: cython.int
        if self.stop_when_down and self.down[self.top]:
            return 0.0
        speed: cython.double = self.asleep[leaf]
        if speed >= 0 and self.dormancy[leaf] >= 0:
            speed = self.dormancy[leaf]
        speed = max(speed, self.awake[leaf]) * self.duty[leaf]
        for load in range(self.load_start[leaf], self.load_start[leaf + 1]):
            failed: cython.int = self.while_failed[load]
            working: cython.int = self.while_working[load]
            if (failed < 0 or self.down[failed]) and (working < 0 or not self.down[working]):
                speed *= self.factor[load]
        if speed == 0 or not self.restricted[leaf]:
            return speed
        # A rule bars only the last of a row of phases.
        if self.kind[leaf] == CHAIN and not self.phase_down[self.phase[leaf] + 1]:
            return speed
        return 0.0 if self._is_barred(leaf) else speed


@cython.final
@cython.cclass
class Descent:
    """Picks a cut by going down the tree, where there are too many cuts to list.

    Every gate counts as a vote, and picks as many inputs as it needs, the likelier the sooner.
    The chance of a set of marks is a sum over all the ways to pick a cut in it. One such way,
    itself picked at random, stands for them all without bias.
    """

    draws: Draws
    leaves: cython.int
    top: cython.int
    quorum: cython.int[::1]
    voters: cython.int[::1]
    input_start: cython.int[::1]
    inputs: cython.int[::1]
    chance: cython.double[::1]
    marked: cython.double[::1]
    # By node: a rough chance of failure, its appeal to a pick, and whether the marks fail it.
    rough: cython.double[::1]
    appeal: cython.double[::1]
    fails: cython.int[::1]
    sums: cython.double[::1]
    # The nodes reached, in order and by node, and the slots picked, in order and by slot.
    reached: cython.int[::1]
    is_reached: cython.int[::1]
    picks: cython.int[::1]
    is_picked: cython.int[::1]

    def __init__(self, program: Any, draws: Draws, chance: Any, marked: Any) -> None:
        self.draws, self.chance, self.marked = draws, chance, marked
        self.leaves, self.top = program.leaves, program.top
        self.quorum, self.voters = program.quorum.data, program.voters.data
        self.input_start, self.inputs = program.input_start.data, program.inputs.data
        nodes, slots = len(program.kind), len(program.inputs)
        _, self.rough, self.appeal, self.sums = _blank("d", nodes, nodes, nodes + 1)
        _, self.fails, self.reached, self.is_reached, self.picks, self.is_picked = _blank(
            "i", nodes, nodes, nodes, slots, slots
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def weigh(self) -> cython.void:
        node: cython.int
        for node in range(self.top + 1):
            rough: cython.double = self.chance[node] if node < self.leaves else self._vote(node)
            # Shared events make the rough chances err, so the picks are kept more even than they.
            self.rough[node], self.appeal[node] = rough, sqrt(rough) * sqrt(sqrt(rough))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _vote(self, gate: cython.int) -> cython.double:
        """The sum, over each choice of a quorum of inputs, of the product of their chances."""
        i: cython.int
        k: cython.int
        quorum: cython.int = self.quorum[gate]
        if quorum > self.voters[gate]:
            return 0.0
        for k in range(quorum + 1):
            self.sums[k] = k == 0
        for i in range(self.voters[gate]):
            rough: cython.double = self.rough[self.inputs[self.input_start[gate] + i]]
            for k in range(min(i + 1, quorum), max(0, quorum - self.voters[gate] + i), -1):
                self.sums[k] = min(1.0, self.sums[k] + rough * self.sums[k - 1])
        return self.sums[quorum] if self.sums[quorum] > 1e-300 else 0.0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def force(self) -> cython.void:
        node: cython.int
        for node in range(self.top + 1):
            self.fails[node] = self.rough[node] > 0
        if self.fails[self.top]:
            self._descend(False)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def ratio(self, forced: cython.bint) -> cython.double:
        """How much likelier `force` makes the present marks; `forced` if it did make them."""
        node: cython.int
        i: cython.int
        if self.rough[self.top] == 0:
            return 1.0
        for node in range(self.leaves):
            self.fails[node] = self.marked[node] > 0 and self.rough[node] > 0
        for node in range(self.leaves, self.top + 1):
            count: cython.int = 0
            for i in range(self.input_start[node], self.input_start[node] + self.voters[node]):
                count += self.fails[self.inputs[i]]
            self.fails[node] = count >= self.quorum[node] and self.rough[node] > 0
        return self._descend(forced) if self.fails[self.top] else 0.0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _descend(self, again: cython.bint) -> cython.double:
        """Pick among the inputs that fail, or repeat the last picks, and mark the leaves met."""
        i: cython.int
        ratio: cython.double = 1.0
        picked: cython.int = 0
        done: cython.int = 0
        found: cython.int = 1
        self.reached[0] = self.top
        while done < found:
            node: cython.int = self.reached[done]
            done += 1
            if node < self.leaves:
                self.marked[node] = 1.0
                ratio /= self.chance[node]
                continue
            first: cython.int = self.input_start[node]
            for i in range(self.quorum[node]):
                slot: cython.int = first + i
                if self.quorum[node] < self.voters[node]:
                    among: cython.double = self._appeal_left(node, True)
                    ratio *= among / self._appeal_left(node, False)
                    slot = self.picks[picked] if again else self._pick(node, among)
                self.picks[picked], self.is_picked[slot] = slot, 1
                picked += 1
                if not self.is_reached[self.inputs[slot]]:
                    self.is_reached[self.inputs[slot]], self.reached[found] = 1, self.inputs[slot]
                    found += 1
        for i in range(found):
            self.is_reached[self.reached[i]] = 0
        for i in range(picked):
            self.is_picked[self.picks[i]] = 0
        return ratio

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _appeal_left(self, gate: cython.int, failing: cython.bint) -> cython.double:
        slot: cython.int
        total: cython.double = 0.0
        for slot in range(self.input_start[gate], self.input_start[gate] + self.voters[gate]):
            if not self.is_picked[slot] and (self.fails[self.inputs[slot]] or not failing):
                total += self.appeal[self.inputs[slot]]
        return total

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _pick(self, gate: cython.int, total: cython.double) -> cython.int:
        slot: cython.int
        last: cython.int = -1
        point: cython.double = self.draws.uniform() * total
        for slot in range(self.input_start[gate], self.input_start[gate] + self.voters[gate]):
            if point >= 0 and not self.is_picked[slot] and self.fails[self.inputs[slot]]:
                point -= self.appeal[self.inputs[slot]]
                last = slot
        return last


@cython.final
@cython.cclass
class Bias:
    """Draws thresholds so that whole cuts fail within a window of time, and gives the weight.

    A leaf is marked if its threshold lies within the hazard that it can gather in the window.
    The marks come from a mixture: as they would naturally, each with a tilted chance, or with
    a cut forced. The natural share keeps the weight bounded however poor the cuts are.
    """

    plant: Plant
    draws: Draws
    cut_start: cython.int[::1]
    members: cython.int[::1]
    worth: cython.double[::1]
    is_whole: cython.int[::1]
    tilt: cython.double[::1]
    top_speed: cython.double[::1]
    # By leaf: its hazard so far (-1 if it is not drawn), that within the window, the chance of a
    # mark, and the mark. By cut: the chance that all of it is marked.
    base: cython.double[::1]
    reach: cython.double[::1]
    chance: cython.double[::1]
    marked: cython.double[::1]
    cut_chance: cython.double[::1]
    total: cython.double
    possible: cython.int
    descent: Descent
    was_natural: cython.bint
    # By leaf: the rate at which it is squeezed, and how far into its chance it was drawn.
    squeeze: cython.double[::1]
    depth: cython.double[::1]
    squeezes: cython.int
    # The last cut that the marks hold, and how many they do. By cut: a row of `records`.
    held: cython.Py_ssize_t
    held_count: cython.int
    record: cython.double[::1]

    def __init__(self, plant: Plant, guide: Any, program: Any) -> None:
        self.plant, self.draws, self.top_speed = plant, plant.draws, program.top_speed.data
        self.cut_start, self.members = guide.cut_start.data, guide.members.data
        self.worth, self.is_whole = guide.worth.data, guide.is_whole.data
        self.tilt = guide.tilt.data
        _, self.base, self.reach, self.chance, self.marked, self.cut_chance = _blank(
            "d", *[plant.leaves] * 4, len(self.worth)
        )
        _, self.squeeze, self.depth = _blank("d", plant.leaves, plant.leaves)
        _, self.record = _blank("d", 3 * len(self.worth))
        self.squeezes = SQUEEZES if program.paced else 0
        self.descent = Descent(program, self.draws, self.chance, self.marked)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def aim_from_start(self, window: cython.double) -> cython.void:
        leaf: cython.int
        for leaf in range(self.plant.leaves):
            law: cython.int = self.plant.life[leaf]
            self.reach[leaf] = self.draws.hazard_at(law, window * self.top_speed[leaf])
            self.chance[leaf] = -expm1(-self.reach[leaf])
        self._weigh_cuts()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def aim_from_now(self, window: cython.double) -> cython.void:
        """Only working, repairable leaves are drawn again."""
        leaf: cython.int
        for leaf in range(self.plant.leaves):
            law: cython.int = self.plant.life[leaf]
            down: cython.int = self.plant.down[leaf]
            if down or self.plant.repair[leaf] < 0 or self.draws.form[law] == FIXED:
                self.base[leaf], self.chance[leaf], self.marked[leaf] = -1.0, down, down
                continue
            self.plant.grow_old(leaf)
            age: cython.double = self.plant.age[leaf]
            self.base[leaf] = self.draws.hazard_at(law, age)
            later: cython.double = self.draws.hazard_at(law, age + window * self.top_speed[leaf])
            self.reach[leaf] = max(0.0, later - self.base[leaf])
            self.chance[leaf] = -expm1(-self.reach[leaf])
        self._weigh_cuts()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _weigh_cuts(self) -> cython.void:
        cut: cython.Py_ssize_t
        i: cython.int
        self.descent.weigh()
        self.total, self.possible = 0.0, 0
        for cut in range(self.worth.shape[0]):
            chance: cython.double = 1.0
            for i in range(self.cut_start[cut], self.cut_start[cut + 1]):
                chance *= self.chance[self.members[i]]
            self.cut_chance[cut] = chance if chance * self.worth[cut] > 1e-300 else 0.0
            self.total += self.cut_chance[cut] * self.worth[cut]
            self.possible += self.cut_chance[cut] > 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _share(self, cut: cython.Py_ssize_t) -> cython.double:
        """The chance of forcing this cut: mostly by its worth, which may be misjudged."""
        if self.cut_chance[cut] == 0:
            return 0.0
        return 0.75 * self.cut_chance[cut] * self.worth[cut] / self.total + 0.25 / self.possible

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _force_a_cut(self) -> cython.void:
        cut: cython.Py_ssize_t
        i: cython.int
        rate: cython.double = 0.0
        point: cython.double = self.draws.uniform()
        for i in range(self.squeezes):
            if point < (i + 1) * SQUEEZED:
                rate = max(GENTLEST, 4 * rate)
        point = self.draws.uniform()
        for cut in range(self.worth.shape[0]):
            point -= self._share(cut)
            if point < 0:
                for i in range(self.cut_start[cut], self.cut_start[cut + 1]):
                    self.marked[self.members[i]], self.squeeze[self.members[i]] = 1.0, rate
                return

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def draw(self) -> cython.double:
        """Set the leaves' limits, and return their likelihood ratio."""
        leaf: cython.int
        for leaf in range(self.plant.leaves):
            if self.base[leaf] >= 0:
                self.marked[leaf], self.squeeze[leaf] = 0.0, 0.0
        way: cython.double = self.draws.uniform()
        derived: cython.bint = LISTED <= way < LISTED + DERIVED
        self.was_natural = way >= 1 - NATURAL
        tilting: cython.bint = way >= LISTED + DERIVED and not self.was_natural
        if way < LISTED:
            self._force_a_cut()
        elif derived:
            self.descent.force()
        tilt_ratio: cython.double = 1.0
        for leaf in range(self.plant.leaves):
            if self.base[leaf] < 0:
                continue
            chance: cython.double = self.chance[leaf]
            tilted: cython.double = max(chance, self.tilt[leaf]) if chance > 0 else 0.0
            if self.marked[leaf] or self.draws.uniform() < (tilted if tilting else chance):
                self.marked[leaf] = 1.0
                tilt_ratio *= tilted / chance
                self.depth[leaf] = self.draws.uniform()
                rate: cython.double = self.squeeze[leaf]
                if rate > 0:
                    self.depth[leaf] = -log1p(self.depth[leaf] * expm1(-rate)) / rate
                more: cython.double = -log1p(-self.depth[leaf] * chance)
            else:
                tilt_ratio *= (1 - tilted) / (1 - chance)
                more = self.reach[leaf] + self.draws.threshold()
            hazard: cython.double = max(self.base[leaf] + more, 1e-320)
            self.plant.limit[leaf] = self.draws.age_at(self.plant.life[leaf], hazard)
        forced: cython.double = LISTED * self._forcing_ratio()
        return 1 / (NATURAL + TILTED * tilt_ratio + forced + DERIVED * self.descent.ratio(derived))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _forcing_ratio(self) -> cython.double:
        cut: cython.Py_ssize_t
        self.held_count = 0
        if not self.possible:
            return 1.0
        ratio: cython.double = 0.0
        for cut in range(self.worth.shape[0]):
            i: cython.int = self.cut_start[cut]
            while i < self.cut_start[cut + 1] and self.marked[self.members[i]]:
                i += 1
            if i == self.cut_start[cut + 1] and self.cut_chance[cut] > 0:
                ratio += self._share(cut) / self.cut_chance[cut] * self._squeeze_ratio(cut)
                self.held, self.held_count = cut, self.held_count + 1
        return ratio

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _squeeze_ratio(self, cut: cython.Py_ssize_t) -> cython.double:
        i: cython.int
        depths: cython.double = 0.0
        count: cython.int = 0
        for i in range(self.cut_start[cut], self.cut_start[cut + 1] if self.squeezes else 0):
            if self.base[self.members[i]] >= 0:
                depths += self.depth[self.members[i]]
                count += 1
        ratio: cython.double = 1 - self.squeezes * SQUEEZED
        for i in range(self.squeezes):
            rate: cython.double = GENTLEST * (1 << 2 * i)
            density: cython.double = count * log(rate / -expm1(-rate)) - rate * depths
            ratio += SQUEEZED * exp(min(FOR_EVER, density))
        return ratio

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def note(self, weight: cython.double, scored: cython.bint) -> cython.void:
        """Record what came of the last draw, if one cut alone can be the reason."""
        if self.held_count == 1 and self.is_whole[self.held]:
            self.record[3 * self.held] += 1
            self.record[3 * self.held + 1] += weight * min(1.0, self.worth[self.held])
            self.record[3 * self.held + 2] += scored


@cython.final
@cython.cclass
class Histories:
    """Runs histories and adds up their scores.

    For rare failures of a repaired system, a biased branch leaves the history where an outage
    begins, and ends with that outage. Whatever happens belongs to the oldest outage at that
    moment, or to the history itself where there is none; so all is counted exactly once, and no
    weight spans more than one repair.
    """

    plant = cython.declare(Plant, visibility="readonly")
    draws: Draws
    opening: Bias
    branching: Bias
    biased: cython.bint
    branch_chance: cython.double
    usual_outage: cython.double
    scoring: cython.int
    times: cython.double[::1]
    horizon: cython.double
    most_events: cython.int
    poll: Any
    next_poll: cython.longlong
    scores: cython.double[::1]
    down_leaves: Any
    own_causes: dict[bytes, float]
    #: By score: the sum, the sum of squares and the largest. `cross` sums the first two's product.
    sums = cython.declare(cython.double[::1], visibility="readonly")
    squares = cython.declare(cython.double[::1], visibility="readonly")
    peaks = cython.declare(cython.double[::1], visibility="readonly")
    cross = cython.declare(cython.double, visibility="readonly")
    causes = cython.declare(dict, visibility="readonly")
    #: The histories that ran without bias, and how many of them were ever down.
    natural = cython.declare(cython.longlong, visibility="readonly")
    failed = cython.declare(cython.longlong, visibility="readonly")
    outages = cython.declare(cython.longlong, visibility="readonly")
    was_down: cython.bint

    def __init__(self, study: Any, state: list[int], poll: Callable[[], None]) -> None:
        self.draws = Draws(study.program.laws, state)
        self.plant = Plant(study.program, self.draws)
        self.scoring, self.times, self.horizon = study.score, study.times.data, study.times.max()
        self.most_events, self.poll, self.next_poll = study.most_events, poll, BETWEEN_POLLS
        self.biased = study.biasing is not None
        if self.biased:
            biasing = study.biasing
            self.opening = Bias(self.plant, biasing.opening, study.program)
            self.branching = Bias(self.plant, biasing.branching, study.program)
            self.branch_chance, self.usual_outage = biasing.branch_chance, biasing.usual_outage
            self.opening.aim_from_start(biasing.window)
        self.plant.coins = BIASED if self.biased else FAIR
        _, self.scores, self.sums, self.squares, self.peaks = _blank(
            "d", *[max(2, len(self.times))] * 4
        )
        self.down_leaves = np.asarray(self.plant.down)[: self.plant.leaves]
        self.causes, self.own_causes = {}, {}
        self.cross = 0.0
        self.natural = self.failed = self.outages = 0

    def records(self) -> Any:
        """By listed cut: the draws that held only it, their weight, and how many scored."""
        both = [self.opening.record, self.branching.record] if self.biased else [[]]
        return np.concatenate(both).reshape(-1, 3)

    def run(self, count: cython.longlong) -> bool:
        """False if a history did not end within `most_events`."""
        ended: cython.int = 1
        with cython.nogil:
            while count and ended:
                ended = self._history()
                count -= 1
        return bool(ended)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _history(self) -> cython.int:
        i: cython.int
        weight: cython.double = 1.0
        if self.biased:
            weight = self.opening.draw()
        else:
            for i in range(self.plant.leaves):
                self.plant.limit[i] = self.draws.age_at(self.plant.life[i], self.draws.threshold())
        self.plant.start()
        self.was_down = False
        ended: cython.int = self._follow(0, weight)
        if self.biased:
            self.opening.note(weight, self.scores[0] > 0)
        if not self.biased or self.opening.was_natural:
            self.natural += 1
            self.failed += self.was_down
        self.cross += self.scores[0] * self.scores[1]
        for i in range(self.scores.shape[0]):
            score: cython.double = self.scores[i]
            self.sums[i] += score
            self.squares[i] += score * score
            self.peaks[i] = max(self.peaks[i], score)
        if self.scoring == CAUSES and self.scores[0] > 0:
            with cython.gil:
                self._add_up_causes()
        for i in range(self.scores.shape[0]):
            self.scores[i] = 0.0
        return ended

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _follow(self, outage: cython.int, weight: cython.double) -> cython.int:
        """Follow the history itself (outage 0) or a branch to its end; 0 if it has none."""
        lasting: cython.bint = self.scoring == STATE or self.scoring == AVERAGE
        # A branch starts just after its event, which the history has scored.
        was_down: cython.bint = outage and self.plant.down[self.plant.top]
        while True:
            down: cython.bint = self.plant.down[self.plant.top]
            if down and not was_down:
                self.was_down |= not outage
                if self._owner(self.plant.event) == outage:
                    self._score_failure(weight * self.plant.weight)
                if not lasting:
                    break
            was_down = down
            if outage:
                if not self._goes_on(outage):
                    return 1
            elif self.plant.casualty:
                self.outages += 1
                if self.biased and not self._branch(weight):
                    return 0
            elif self.scoring == CYCLE and self.plant.event > 1 and self.plant.is_as_at_start():
                break
            until: cython.double = self.plant.next_time()
            if down and self._owner(0) == outage:
                self._score_down_time(until, weight * self.plant.weight)
            if until > self.horizon or until == NEVER:
                self.plant.now = until
                break
            if self.plant.event > self.most_events:
                return 0
            self.plant.advance()
            if self.plant.events >= self.next_poll:
                self.next_poll += BETWEEN_POLLS
                with cython.gil:
                    self.poll()
        if not outage and (self.scoring == LIFE or self.scoring == CYCLE):
            self.scores[1] = weight * self.plant.weight * self.plant.now
        return 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _branch(self, weight: cython.double) -> cython.int:
        leaf: cython.int
        if self.branch_chance < 1 and self.draws.uniform() >= self.branch_chance:
            return 1
        end: cython.double = 0.0
        for leaf in range(self.plant.leaves):
            if self.plant.outage[leaf] == self.plant.event:
                end = max(end, self.plant.due[leaf])
        if self.scoring == STATE and end < self.horizon:
            return 1
        if end == NEVER:
            end = self.plant.now + self.usual_outage
        self.plant.keep()
        self.branching.aim_from_now(min(end, self.horizon) - self.plant.now)
        weight *= self.branching.draw() / self.branch_chance
        for leaf in range(self.plant.leaves):
            if self.branching.base[leaf] >= 0:
                self.plant.schedule_failure(leaf)
        before: cython.double = self.scores[0]
        ended: cython.int = self._follow(self.plant.event, weight)
        self.branching.note(weight, self.scores[0] > before)
        self.plant.go_back()
        return ended

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _owner(self, ignored: cython.int) -> cython.int:
        """The oldest outage, or 0 if there is none but the one that is ignored."""
        leaf: cython.int
        oldest: cython.int = 0
        for leaf in range(self.plant.leaves if self.biased else 0):
            outage: cython.int = self.plant.outage[leaf]
            if outage and outage != ignored and (outage < oldest or not oldest):
                oldest = outage
        return oldest

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _goes_on(self, outage: cython.int) -> cython.bint:
        leaf: cython.int = 0
        while leaf < self.plant.leaves and self.plant.outage[leaf] != outage:
            leaf += 1
        return leaf < self.plant.leaves

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _score_failure(self, weight: cython.double) -> cython.int:
        i: cython.Py_ssize_t
        if self.scoring == AVERAGE:
            if self.plant.now >= self.times[0]:
                self.scores[1] += weight
        elif self.scoring != STATE:
            for i in range(self.times.shape[0]):
                if self.plant.now <= self.times[i]:
                    self.scores[i] += weight
        if self.scoring == CAUSES:
            with cython.gil:
                self._note_cause(weight)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _score_down_time(self, until: cython.double, weight: cython.double) -> cython.void:
        i: cython.Py_ssize_t
        if self.scoring == AVERAGE:
            span: cython.double = min(until, self.horizon) - max(self.plant.now, self.times[0])
            self.scores[0] += weight * max(0.0, span)
            return
        for i in range(self.times.shape[0]):
            if self.plant.now <= self.times[i] and (self.times[i] < until or until == NEVER):
                self.scores[i] += weight

    def _note_cause(self, weight: float) -> None:
        cause = np.flatnonzero(self.down_leaves).astype("i").tobytes()
        self.own_causes[cause] = self.own_causes.get(cause, 0.0) + weight

    def _add_up_causes(self) -> None:
        for cause, score in self.own_causes.items():
            total, squares, peak = self.causes.get(cause, (0.0, 0.0, 0.0))
            self.causes[cause] = total + score, squares + score * score, max(peak, score)
        self.own_causes.clear()

"""The far future of a model: whether it must fail, and when it has forgotten its start."""

import math

import numpy as np

from rbd.errors import LimitError, UnsupportedError
from rbd.laws.chance import Array
from rbd.solvers.kernels.histories import Draws, Plant
from rbd.solvers.simulation.codes import Coins, Form, Kind, Score
from rbd.solvers.simulation.program import Program
from rbd.solvers.simulation.rows import indices
from rbd.solvers.simulation.sampling import pilot
from rbd.solvers.simulation.study import Study, stream

# Cumulative hazards: where 16, 50 and 84 % have failed, and where all but a millionth have.
_EARLY, _MEDIAN, _LATE, _ALL = 0.174, math.log(2), 1.833, 14.0
# A repair is long where 19 in 20 are over.
_LONG = 3.0
# A life that ends by this cumulative hazard is sure to end.
_SURE = 199.0
# The failures, per history, after which a repaired part and an unrepaired one have settled.
_RENEWALS, _NEARLY_ALL = 8, 0.999
_MOST_SETTLING_EVENTS = 1_000_000
_ORDERED = (Kind.PRIORITY_AND, Kind.PRIORITY_OR, Kind.SEQUENCE, Kind.EXCLUSION)


def may_never_fail(program: Program) -> bool:
    """True where the system outlives every part that is sure to fail, however rare that is."""
    draws = Draws(program.laws, stream(0))
    doomed = indices(
        leaf
        for leaf, law in enumerate(program.life.tolist())
        if program.kind[leaf] == Kind.CHAIN or draws.age_at(law, _SURE) < math.inf
    )
    orders = [doomed]
    if program.has(*_ORDERED) or program.has(Kind.NOT, Kind.XOR):
        # Only where no part waits for another can they fail in any order.
        if program.paced or program.repaired or (program.forms > Form.WEIBULL).any():
            return False
        orders.append(doomed[::-1].copy())
    plant = Plant(program, draws)
    return any(plant.failures_to_fail(order, Coins.LUCKY) < 0 for order in orders)


def regenerates(program: Program) -> bool:
    """Whether the system is as good as new each time that every part is up and in its place."""
    ageless = (program.forms == Form.EXPONENTIAL) & (program.repair >= 0) & (program.interval == 0)
    perfect = (program.forms == Form.FIXED) & (program.laws.scale[program.life] == 0)
    return bool((ageless | perfect).all()) and not program.has(Kind.CHAIN)


def starts_alike(program: Program) -> bool:
    """Whether nothing is left to chance at time 0."""
    draws = Draws(program.laws, stream(0))
    at_start = {draws.hazard_at(law, 0.0) for law in program.life.tolist()}
    return all(each < 1e-50 or math.isinf(each) for each in at_start) and not program.has_coins


def outages(program: Program, begin: float, end: float) -> tuple[Array, Array]:
    """By leaf: the share of a period that one long outage covers, and the most that all add."""
    draws = Draws(program.laws, stream(0))
    repairs = [draws.age_at(x, _LONG) if x >= 0 else math.inf for x in program.repair.tolist()]
    # A failure may slip through any number of tests.
    lengths = np.where(program.interval > 0, math.inf, repairs)
    ages = zip(program.life.tolist(), (end * program.top_speed).tolist(), strict=True)
    failures = np.array([draws.hazard_at(law, age) for law, age in ages])
    if program.has(Kind.DEPENDENCY, Kind.NOT, Kind.XOR):
        failures[:] = math.inf
    failures[program.kind[: program.leaves] == Kind.CHAIN] = math.inf
    shares = np.minimum(lengths / (end - begin), 1)
    return shares, np.minimum(np.minimum(failures, 1e300) * shares, 1)


def long_run(program: Program, seed: int) -> tuple[float, float]:
    """The time by which a repaired system has forgotten its start, and one to average up to."""
    if program.interval.any():
        raise UnsupportedError(
            "the unavailability of a tested part rises and falls for ever, so it has no long-run "
            "value; give a time, or ask for the mean unavailability"
        )
    draws = Draws(program.laws, stream(0))

    def ages(laws: list[int], hazard: float) -> Array:
        """Counting what never comes as 0."""
        found = [draws.age_at(law, hazard) if law >= 0 else 0.0 for law in laws]
        return np.nan_to_num(np.array(found), posinf=0)

    lives, repairs, slowest = program.life.tolist(), program.repair.tolist(), _slowest(program)
    early, median, late = (ages(lives, each) / slowest for each in (_EARLY, _MEDIAN, _LATE))
    last = np.max([ages(lives, _ALL / 2**halvings) for halvings in range(8)], axis=0) / slowest
    # Parts of a narrow law fail in waves, which take about 1/cv² lives to die away.
    with np.errstate(all="ignore"):
        waves = median * np.fmax(15, np.fmin(2 * (median / (late - early)) ** 2, 1e6))
    repaired = program.repair >= 0
    remembers = repaired & ((program.forms != Form.EXPONENTIAL) | _takes_turns(program))
    crowded = program.crews < repaired.sum()
    settled = max(
        2 * ages(repairs, _ALL).max(),
        20 * ages(repairs, 1).sum() * crowded,
        np.maximum(waves, last)[remembers].max(initial=0),
        last[~repaired].max(initial=0) + median[~repaired].sum() * program.paced,
        _mixing_time(program),
    )
    if program.paced:
        mortal = (ages(lives, _SURE) > 0) & (program.forms != Form.FIXED)
        ageing = repaired & (program.forms != Form.EXPONENTIAL)
        needed = mortal * np.where(repaired, _RENEWALS * ageing, _NEARLY_ALL)
        settled = _worn_in(program, seed, settled, needed)
    # Long enough to see some failures, since a history costs its events and not its length.
    lively = median[repaired & (median > 0)]
    length = max(settled, 10 * lively.min() if len(lively) else 0) or 1.0
    return float(settled), float(settled + length)


def _worn_in(program: Program, seed: int, time: float, needed: Array) -> float:
    """A time by which each leaf has failed as often as it needs to, however much it rests."""
    if not needed.any():
        return time
    for stretch in 3.0 ** np.arange(20):
        trial = pilot(Study(program, Score.STATE, np.array([time * stretch])), seed)
        if (trial.failures >= needed * trial.runs).all():
            # A short pilot may just have missed the stragglers.
            return float(time * stretch * (1 if stretch == 1 else 2))
        if trial.events > _MOST_SETTLING_EVENTS * trial.runs:
            break
    raise LimitError(
        "some part that ages, or is not repaired, runs so rarely that the long run is out of "
        "reach; ask for the unavailability or the mean unavailability at a time"
    )


def _slowest(program: Program) -> Array:
    """Each leaf's least speed of ageing above 0. Waiting counts only where it is not repaired."""
    factor = program.pacing.factor
    speeds = program.duty * program.pacing.products(np.where(factor > 0, np.minimum(factor, 1), 1))
    speeds[program.repair < 0] *= program.dormancy[program.dormancy > 0].min(initial=1)
    return speeds


def _takes_turns(program: Program) -> np.ndarray:
    """The leaves of standby groups in which it matters which unit runs."""
    laws = program.laws

    def traits(node: int) -> object:
        if node >= program.leaves:
            return node
        both = program.life[node], program.repair[node]
        described = [
            law if laws.form[law] == Form.TABLE else (laws.scale[law], laws.shape[law])
            for law in both
        ]
        return *described, program.duty[node], program.dormancy[node]

    inside = np.zeros(len(program.kind), bool)
    for node in range(len(inside) - 1, program.leaves - 1, -1):
        inputs = program.inputs[program.input_start[node] : program.input_start[node + 1]]
        if program.kind[node] in (Kind.STANDBY, Kind.SPARE):
            shared = (np.diff(program.use_start)[inputs] > 1).any() or len(program.pacing.factor)
            inside[node] |= bool(shared) or len(set(map(traits, inputs.tolist()))) > 1
        inside[inputs] |= inside[node]
    return inside[: program.leaves]


def _mixing_time(program: Program) -> float:
    """When the slowest transient of the hand-written chains has died away."""
    if not len(program.move_to):
        return 0.0
    from scipy.sparse.csgraph import connected_components

    count = len(program.phase_down)
    rates = np.zeros((count, count))
    for state in range(count):
        moves = slice(program.move_start[state], program.move_start[state + 1])
        rates[state, program.move_to[moves]] = np.diff(program.move_rate[moves], prepend=0)
    classes, class_of = connected_components(rates > 0, connection="strong")
    old, new = class_of[np.array(rates.nonzero())]
    closed = classes - len(set(old[old != new]))
    # Each closed class has one eigenvalue of 0.
    decays = np.sort(abs(np.linalg.eigvals(rates - np.diag(rates.sum(axis=1))).real))
    chains = program.kind[: program.leaves] == Kind.CHAIN
    return float(_ALL / max(decays[closed], 1e-16 * rates.max()) / _slowest(program)[chains].min())

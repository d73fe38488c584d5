"""A question about a model, put to the estimator that answers it; and the matter of ties."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from rbd.laws.chance import Array
from rbd.model.model import Model
from rbd.solvers.order.ties import OrderError
from rbd.solvers.simulation import estimators
from rbd.solvers.simulation.codes import Score
from rbd.solvers.simulation.estimators import Finding, joined
from rbd.solvers.simulation.intervals import Interval
from rbd.solvers.simulation.leaves import curves, habits_of, with_shares_as_gates
from rbd.solvers.simulation.program import Program
from rbd.solvers.simulation.sampling import Effort
from rbd.solvers.simulation.translation import program_of

FIRST_FAILURE = ("reliability", "unreliability", "failure_causes")
STATE = ("availability", "unavailability")
TIMELESS = ("mttf", "mtbf", "mttr", "failure_frequency")
#: These are answered with the chance of failure, whose digits the caller may want.
OPPOSITES = ("reliability", "availability")
MEASURES = (*FIRST_FAILURE, *STATE, "mean_unavailability", *TIMELESS)


def answer(model: Model, effort: Effort, of: str, times: Array) -> Finding:
    """Intervals by time, where infinity is the long run. Causes are by time and set of names.

    The cause None stands for any that was not seen.
    """
    if of == "mean_unavailability" and curves(model):
        model = with_shares_as_gates(model)
    if of in STATE and curves(model):
        return joined([_both_ways(model, effort, of, np.array([t]), t) for t in times.tolist()])
    return _both_ways(model, effort, of, times, None) if len(times) else joined([])


def _both_ways(
    model: Model, effort: Effort, of: str, times: Array, moment: float | None
) -> Finding:
    habits = habits_of(model, moment)
    names = [leaf.name or leaf._title for leaf in habits]
    program = program_of(model, habits)
    finding = _measure(program, effort, of, times, names)
    if not (finding.ties and program.minds_order):
        return finding
    mirrored = program_of(model, habits, mirrored=True)
    return _either(finding, _measure(mirrored, effort, of, times, names), of in OPPOSITES)


def _measure(program: Program, effort: Effort, of: str, times: Array, names: list[str]) -> Finding:
    def keyed(finding: Finding, key: Callable[[Any], Hashable]) -> Finding:
        return finding._replace(intervals={key(k): v for k, v in finding.intervals.items()})

    def at(time: float) -> Finding:
        if of == "failure_causes":
            found = estimators.causes(program, effort, time)
            return keyed(found, lambda cause: (time, _named(cause, names)))
        if of == "mttf":
            return keyed(estimators.mean_life(program, effort), lambda _: time)
        return keyed(estimators.average(program, effort, of, time), lambda _: time)

    if of in ("failure_causes", *TIMELESS):
        alone = np.full(len(times), True)
    else:
        alone = np.isinf(times) & (program.repaired and of not in FIRST_FAILURE)
        if of == "mean_unavailability":
            alone |= np.isfinite(times) & (times > 0)
    findings = [at(time) for time in times[alone].tolist()]
    if not alone.all():
        score = Score.FAILURE if of in FIRST_FAILURE else Score.STATE
        findings.insert(0, estimators.chances(program, effort, score, times[~alone]))
    return joined(findings)


def _named(cause: bytes | None, names: list[str]) -> frozenset[str] | None:
    if cause is None:
        return None
    return frozenset(names[leaf] for leaf in np.frombuffer(cause, np.intc))


def _either(one: Finding, other: Finding, opposite: bool) -> Finding:
    """Intervals that hold whichever way ties are broken, if the two ways can agree."""
    intervals = {}
    for key in {**one.intervals, **other.intervals}:
        unseen = (key[0], None) if isinstance(key, tuple) else key
        a, b = (each.intervals.get(key) or each.intervals[unseen] for each in (one, other))
        if a.upper < b.lower or b.upper < a.lower:
            least, greatest = sorted((each.opposite if opposite else each).value for each in (a, b))
            raise OrderError(
                "the order of simultaneous failures changes the answer, from about "
                f"{least:.4g} to {greatest:.4g}; change the model so that the order is plain",
                least,
                greatest,
            )
        intervals[key] = Interval(a.value, min(a.lower, b.lower), max(a.upper, b.upper))
    both = joined([one, other])
    return both._replace(intervals=intervals, methods=[*both.methods, "ties broken both ways"])

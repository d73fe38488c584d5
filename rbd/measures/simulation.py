"""Estimates from simulated histories, each with a 95 % interval."""

import math
import secrets
import warnings
from collections.abc import Callable, Hashable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rbd.errors import ModelError, ModelWarning, UnsupportedError, listed, quoted, suggestion
from rbd.laws.chance import Array, as_times, shaped_like
from rbd.laws.parameters import checked, is_symbolic, whole
from rbd.laws.share import Share, no_long_run
from rbd.model.chain import MarkovChain
from rbd.model.component import Component
from rbd.model.gates import Not, Xor
from rbd.model.model import Model
from rbd.model.part import Part, walk
from rbd.solvers.order.ties import OrderError
from rbd.solvers.simulation import estimators
from rbd.solvers.simulation.codes import Score
from rbd.solvers.simulation.estimators import Finding, joined
from rbd.solvers.simulation.intervals import Interval
from rbd.solvers.simulation.leaves import curves, habits_of, require_data
from rbd.solvers.simulation.program import Program, program_of
from rbd.solvers.simulation.sampling import Effort

FIRST_FAILURE = ("reliability", "unreliability", "failure_causes")
STATE = ("availability", "unavailability")
TIMELESS = ("mttf", "mtbf", "mttr", "failure_frequency")
MEASURES = (*FIRST_FAILURE, *STATE, "mean_unavailability", *TIMELESS)


@dataclass(frozen=True, repr=False, eq=False)
class Estimate:
    """A simulated value and its 95 % interval, each shaped like the exact method's answer."""

    value: Any
    lower: Any
    upper: Any
    #: The histories behind it, and the seed that gives it again.
    runs: int
    seed: int
    method: str
    _events: int = field(default=0)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Estimate):
            return NotImplemented
        return all(np.all(a == b) for a, b in zip(self._compared, other._compared, strict=True))

    @property
    def _compared(self) -> tuple[Any, ...]:
        return np.shape(self.value), self.value, self.lower, self.upper, self.runs, self.seed

    def __repr__(self) -> str:
        if isinstance(self.value, float):
            found = f"{self.value:.6g} ({self.lower:.6g} .. {self.upper:.6g})"
        elif isinstance(self.value, Mapping):
            found = f"of {len(self.value):,} causes"
        else:
            found = f"at {self.value.size:,} times"
        return f"<Estimate {found} from {self.runs:,} runs, seed {self.seed}: {self.method}>"


def simulate(
    model: Model,
    of: str,
    t: ArrayLike | None = None,
    *,
    runs: int | None = None,
    seed: int | None = None,
    precision: float | None = None,
    executor: Executor | None = None,
) -> Estimate:
    if not isinstance(of, str) or of not in MEASURES:
        raise ModelError(
            f"cannot simulate {quoted(of)}"
            + (suggestion(of, MEASURES) or f"; choose from {listed(MEASURES, len(MEASURES))}")
        )
    effort = _effort(runs, precision, seed, executor)
    require_data(model)
    times = _times(model, of, t)
    if np.isinf(times).any() and any(_is_a_timed_share(each) for each in model.components):
        raise no_long_run()
    finding = _finding(model, effort, of, np.unique(times))
    if effort.precision is not None and finding.error > effort.precision:
        warnings.warn(
            f"the precision of {effort.precision:g} was not reached in {finding.runs:,} runs; "
            "the interval still holds, and a larger runs= allows more",
            ModelWarning,
            stacklevel=3,
        )

    def shaped(intervals: list[Interval]) -> list[Any]:
        return [shaped_like(t, column) for column in np.array(intervals).reshape(-1, 3).T]

    found = finding.intervals
    if of == "failure_causes":
        names = {key[1] for key in found if isinstance(key, tuple)} - {None}
        by_cause = {
            cause: [found.get((time, cause), found[time, None]) for time in times.tolist()]
            for cause in names
        }
        order = sorted(names, key=lambda cause: (-max(by_cause[cause]).value, sorted(cause)))
        rows = {cause: shaped(by_cause[cause]) for cause in order}
        columns: list[Any] = [MappingProxyType({c: rows[c][i] for c in order}) for i in range(3)]
    else:
        columns = shaped([found[time] for time in times.tolist()])
    value, lower, upper = columns
    method = "; ".join(finding.methods)
    return Estimate(value, lower, upper, finding.runs, effort.seed, method, finding.events)


def _effort(runs: Any, precision: Any, seed: Any, executor: Executor | None) -> Effort:
    if is_symbolic(precision):
        raise ModelError(f"precision must be a number, not {precision}")
    if precision is not None:
        wanted = "above 0 and below 1, such as 0.05 for 5 %"
        precision = checked(precision, "precision", wanted, lambda x: 0 < x < 1)
    return Effort(
        None if runs is None else whole(runs, "runs", least=1),
        precision,
        secrets.randbits(32) if seed is None else whole(seed, "seed", least=0),
        executor,
    )


def _changes(part: Part) -> bool:
    """Whether this is a leaf whose state depends on time."""
    if isinstance(part, Component):
        return part.repair is not None or (part.law is not None and part.law._timed)
    return isinstance(part, MarkovChain)


def _is_a_timed_share(component: Component) -> bool:
    law = component.law
    return isinstance(law, Share) and law._timed and law._monotone


def is_timed(model: Model) -> bool:
    return any(map(_changes, model.parts))


def _times(model: Model, of: str, t: ArrayLike | None) -> Array:
    """The times of the question, where infinity stands for the long run."""
    if of in (*FIRST_FAILURE, "mttf") and _negates_a_life(model):
        raise UnsupportedError(
            "with negations, a failed system can work again as time passes, so the time to its "
            "first failure is not defined here; ask for the unavailability"
        )
    if t is None:
        if of not in STATE + TIMELESS and is_timed(model):
            raise ModelError("the answer depends on time; give a time")
        return np.array([math.inf])
    if of in TIMELESS:
        raise ModelError(f"the simulated {of} takes no time; leave it out")
    return as_times(t)


def _negates_a_life(model: Model) -> bool:
    """Whether the failure of some part, as time passes, can make the system work again."""
    negated: dict[Part, set[bool]] = {model.top: {False}}
    for part in reversed(walk([model.top])):
        senses = {False, True} if isinstance(part, Xor) else negated[part]
        for each in part.parts:
            negated.setdefault(each, set()).update(isinstance(part, Not) != x for x in senses)
    return any(True in senses and _changes(part) for part, senses in negated.items())


def _finding(model: Model, effort: Effort, of: str, times: Array) -> Finding:
    """Intervals by time, or for the causes by time and cause."""
    if of in STATE and curves(model):
        moments = [(np.array([time]), time) for time in times.tolist()]
    else:
        moments = [(times, None)]
    findings = []
    for some, moment in moments if len(times) else ():
        habits = habits_of(model, moment)
        names = [str(leaf.name or leaf._title) for leaf in habits]

        def find(
            mirrored: bool, some: Array = some, habits: Any = habits, names: list[str] = names
        ) -> tuple[Finding, bool]:
            program = program_of(model, habits, mirrored)
            return _measure(program, effort, of, some, names), estimators.order_may_matter(program)

        finding, may_matter = find(False)
        findings.append(_either(finding, find(True)[0]) if finding.ties and may_matter else finding)
    return joined(findings)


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
        up = of in ("reliability", "availability")
        findings.insert(0, estimators.chances(program, effort, score, times[~alone], up))
    return joined(findings)


def _named(cause: bytes | None, names: list[str]) -> frozenset[str] | None:
    if cause is None:
        return None
    return frozenset(names[leaf] for leaf in np.frombuffer(cause, np.intc))


def _either(one: Finding, other: Finding) -> Finding:
    """Intervals that hold whichever way ties are broken, if the two ways can agree."""
    intervals = {}
    for key in {**one.intervals, **other.intervals}:
        unseen = (key[0], None) if isinstance(key, tuple) else key
        a, b = (each.intervals.get(key) or each.intervals[unseen] for each in (one, other))
        if a.upper < b.lower or b.upper < a.lower:
            least, greatest = sorted([a.value, b.value])
            raise OrderError(
                "the order of simultaneous failures changes the answer, from about "
                f"{least:.4g} to {greatest:.4g}; change the model so that the order is plain",
                least,
                greatest,
            )
        intervals[key] = Interval(a.value, min(a.lower, b.lower), max(a.upper, b.upper))
    both = joined([one, other])
    return both._replace(intervals=intervals, methods=[*both.methods, "ties broken both ways"])

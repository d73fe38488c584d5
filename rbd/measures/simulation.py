"""Estimates from simulated histories, each with a 95 % interval."""

import math
import secrets
import warnings
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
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
from rbd.solvers.simulation.intervals import Interval
from rbd.solvers.simulation.leaves import require_data
from rbd.solvers.simulation.questions import (
    FIRST_FAILURE,
    MEASURES,
    OPPOSITES,
    STATE,
    TIMELESS,
    answer,
)
from rbd.solvers.simulation.sampling import Effort

_MOST_SHOWN = 6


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
    _events: int
    #: For a chance of working, that of failing by time: as a float, 1 − 1e-21 is 1.
    _risk: list[Interval] | None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Estimate):
            return NotImplemented
        return all(np.all(a == b) for a, b in zip(self._compared, other._compared, strict=True))

    @property
    def _compared(self) -> tuple[Any, ...]:
        return np.shape(self.value), self.value, self.lower, self.upper, self.runs, self.seed

    def __repr__(self) -> str:
        if isinstance(self.value, float) and self._risk and self.value > 0.999:
            value, lower, upper = self._risk[0]
            found = f"1 - {value:.6g} (1 - {upper:.6g} .. 1 - {lower:.6g})"
        elif isinstance(self.value, float):
            found = f"{self.value:.6g} ({self.lower:.6g} .. {self.upper:.6g})"
        elif isinstance(self.value, Mapping):
            found = f"of {len(self.value):,} causes"
        elif 0 < self.value.size <= _MOST_SHOWN and not self._risk:
            found = "[" + ", ".join(f"{each:.6g}" for each in self.value.flat) + "]"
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
        hint = suggestion(str(of).lower(), MEASURES)
        if not isinstance(of, str):
            hint = '; the measure comes before the time, as in simulate("unreliability", 1000)'
        hint = hint or f"; choose from {listed(MEASURES, len(MEASURES))}"
        raise ModelError(f"cannot simulate {quoted(of)}{hint}")
    effort = _effort(runs, precision, seed, executor)._replace(of_opposite=of in OPPOSITES)
    require_data(model)
    times = _times(model, of, t)
    if np.isinf(times).any() and any(_is_a_timed_share(each) for each in model.components):
        raise no_long_run()
    finding = answer(model, effort, of, np.unique(times))
    if effort.precision is not None and finding.error > effort.precision:
        warnings.warn(
            f"the precision of {effort.precision:g} was not reached in {finding.runs:,} runs; "
            "the interval still holds, and a larger runs= allows more",
            ModelWarning,
            stacklevel=3,
        )

    risk = None
    if of == "failure_causes":
        ends = _by_cause(finding.intervals, t, times.tolist())
    else:
        found = [finding.intervals[time] for time in times.tolist()]
        if of in OPPOSITES:
            risk, found = found, [each.opposite for each in found]
        ends = _shaped(t, found)
    value, lower, upper = ends
    method = "; ".join(finding.methods)
    return Estimate(value, lower, upper, finding.runs, effort.seed, method, finding.events, risk)


def _shaped(t: ArrayLike | None, intervals: list[Interval]) -> list[Any]:
    return [shaped_like(t, column) for column in np.array(intervals).reshape(-1, 3).T]


def _by_cause(found: Mapping[Any, Interval], t: ArrayLike | None, times: list[float]) -> list[Any]:
    """The values and the two ends, each as a mapping with the likeliest cause first."""
    rows = {
        cause: [found.get((time, cause), found[time, None]) for time in times]
        for _, cause in found
        if cause is not None
    }
    order = sorted(rows, key=lambda cause: (-max(rows[cause]).value, sorted(cause)))
    ends = {cause: _shaped(t, rows[cause]) for cause in order}
    return [MappingProxyType({cause: ends[cause][i] for cause in order}) for i in range(3)]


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


def _times(model: Model, of: str, t: ArrayLike | None) -> Array:
    """The times of the question, where infinity stands for the long run."""
    if of in (*FIRST_FAILURE, "mttf") and _negates_a_life(model):
        raise UnsupportedError(
            "with negations, a failed system can work again as time passes, so the time to its "
            "first failure is not defined here; ask for the unavailability"
        )
    if t is None:
        if of not in STATE + TIMELESS and any(map(_changes, model.parts)):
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

"""What a life test has shown, in one form for single lives and for counts per interval."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from rbd.data.estimates import duration
from rbd.errors import ModelError
from rbd.laws.chance import Array
from rbd.laws.parameters import whole

_MOST_UNITS = 10**15


class Life(NamedTuple):
    time: float
    failed: bool
    units: int = 1


class Count(NamedTuple):
    start: float
    end: float
    failures: int
    #: Units that were taken off the test at the end, still working.
    suspended: int = 0


class Sample(NamedTuple):
    """Row i has `failures[i]` in (starts[i], ends[i]], and then `suspended[i]` at ends[i].

    The rows are in order of time. Where lives are known exactly, start and end are the same.
    """

    starts: Array
    ends: Array
    failures: Array
    suspended: Array

    @property
    def is_grouped(self) -> bool:
        return bool(self.starts[0] < self.ends[0])

    @property
    def middles(self) -> Array:
        return (self.starts + self.ends) / 2

    @property
    def at_risk(self) -> Array:
        return np.cumsum((self.failures + self.suspended)[::-1])[::-1]

    @property
    def exposure(self) -> float:
        """The total time on test."""
        return float(self.failures @ self.middles + self.suspended @ self.ends)


def checked_life(time: Any, failed: bool, units: int = 1) -> Life:
    life = Life(duration(time, "a life"), failed, units)
    if failed and not life.time:
        raise ModelError(
            "a life of 0 fits no law; give the time that it ran, or model units that are dead "
            "on arrival as a fixed probability in series"
        )
    return life


def checked_count(
    start: Any, end: Any, failures: Any, suspended: Any, after: float | None
) -> Count:
    """`after` is the end of the interval before."""
    count = Count(
        duration(start, "the start"),
        duration(end, "the end"),
        whole(failures, "failures", least=0),
        0 if suspended is None else whole(suspended, "suspended", least=0),
    )
    if count.end <= count.start:
        raise ModelError(f"the interval must end after its start, {count.start:.12g}")
    if after is not None and not np.isclose(count.start, after, rtol=1e-12, atol=0):
        raise ModelError(
            f"the interval starts at {count.start:.12g}, but the one before ends at {after:.12g}; "
            "list them in order, without gaps or overlaps"
        )
    return count


def sample_of_lives(lives: Iterable[Life]) -> Sample:
    units: Counter[tuple[float, bool]] = Counter()
    for life in lives:
        units[life.time, life.failed] += life.units
    times = sorted({time for (time, _), count in units.items() if count})
    return _sample([Count(time, time, units[time, True], units[time, False]) for time in times])


def sample_of_counts(counts: Sequence[Count], on_test: int | None) -> Sample:
    rows = list(counts)
    if on_test is not None and rows:
        listed = sum(each.failures + each.suspended for each in rows)
        if on_test < listed:
            raise ModelError(f"{on_test:,} units were on test, but the counts add up to {listed:,}")
        rows[-1] = rows[-1]._replace(suspended=rows[-1].suspended + on_test - listed)
    # Once no unit is left, an interval has no hazard.
    while rows and not rows[-1].failures + rows[-1].suspended:
        rows.pop()
    return _sample(rows)


def _sample(rows: Sequence[Count]) -> Sample:
    if not rows:
        raise ModelError("too little data for a fit: there are no units")
    if sum(each.failures + each.suspended for each in rows) > _MOST_UNITS:
        raise ModelError(f"a fit takes {_MOST_UNITS:.0e} units at most")
    return Sample(*np.array(rows, dtype=float).T)

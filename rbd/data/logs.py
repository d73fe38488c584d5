"""`estimate_availability`: MTBF, MTTR and availability from a log of up and repair times."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from rbd.data import columns
from rbd.data.columns import has_failed, time_in, with_units
from rbd.data.estimates import (
    Estimate,
    File,
    confidence_level,
    duration,
    each_of,
    is_file,
    suspension_times,
)
from rbd.data.presentation import html_result, yaml_entry
from rbd.errors import ModelError, about

_COLUMNS = {
    "up": with_units("up", "up time", "uptime", "operating time", "tbf", "ttf", "наработка"),
    "repair": with_units(
        "repair", "repair time", "down", "down time", "downtime", "ttr", "ремонт", "восстановление"
    ),
    "status": [*columns.STATUS, "failed"],
    **columns.REMARKS,
}
_ASSUMPTION = "the intervals assume independent, exponential up and repair times"


@dataclass(frozen=True, repr=False)
class AvailabilityEstimate:
    """What a log shows. `mtbf` is the mean up time, without the repair."""

    failures: int
    mtbf: Estimate
    mttr: Estimate
    availability: Estimate
    unavailability: Estimate
    confidence: float
    time_unit: str
    notes: tuple[str, ...] = (_ASSUMPTION,)

    @property
    def yaml(self) -> str:
        """The data of a component in a model file."""
        return yaml_entry({"mttf": self.mtbf.value, "mttr": self.mttr.value})

    def __repr__(self) -> str:
        return (
            f"<log of {self.failures:,} failures: MTBF {self.mtbf.value:.6g}, "
            f"MTTR {self.mttr.value:.6g}, unavailability {self.unavailability.value:.6g}>"
        )

    def _repr_html_(self) -> str:
        rows = [
            (f"MTBF ({self.time_unit})", *self.mtbf),
            (f"MTTR ({self.time_unit})", *self.mttr),
            ("Availability", *self.availability),
            ("Unavailability", *self.unavailability),
        ]
        headings = ["", "Estimate", f"Lower ({100 * self.confidence:.10g} %)", "Upper"]
        return html_result(headings, rows, self.notes)


def estimate_availability(
    up: File | Iterable[float],
    repair: Iterable[float] | None = None,
    *,
    suspended: Iterable[float] | None = None,
    confidence: float = 0.95,
    time_unit: str | None = None,
) -> AvailabilityEstimate:
    """MTBF, MTTR and long-run availability, with intervals for exponential times.

    Give a table's file, or the `up` times that ended in a failure and the `repair` times.
    `suspended` are up times that ended otherwise, such as the one still running.
    """
    level = confidence_level(confidence)
    if is_file(up):
        if repair is not None or suspended is not None:
            raise ModelError("repair and suspended go with a list of up times, not with a file")
        return _from_file(up, level, time_unit)
    if repair is None:
        raise ModelError("give the repair times as well as the up times")
    time = partial(duration, name="a time")
    ups, repairs = each_of(up, "up", time), each_of(repair, "repair", time)
    stopped = [] if suspended is None else suspension_times(suspended, len(ups))
    running = each_of(stopped, "suspended", time)
    return _estimate(ups, repairs, running, level, time_unit or "h")


def _from_file(path: File, confidence: float, time_unit: str | None) -> AvailabilityEstimate:
    labels = ["status", *columns.REMARKS]
    table = columns.read(path, _COLUMNS, required=["up", "repair"], labels=labels)
    unit = columns.unit_of(table, time_unit)
    ups, repairs, running = [], [], []
    for row in table.rows:
        time, repair = time_in(row["up"], unit), row["repair"]
        if "status" in table.columns and not has_failed(row["status"]):
            if repair and time_in(repair, unit):
                raise repair.error("a suspended run has no repair; leave the cell empty")
            running.append(time)
            continue
        if not repair:
            raise repair.error(
                'the cell is empty; if the run did not end in a failure, say "suspended" in a '
                'column "status"'
            )
        ups.append(time)
        repairs.append(time_in(repair, unit))
    with about(table.file):
        return _estimate(ups, repairs, running, confidence, unit)


def _estimate(
    ups: Sequence[float],
    repairs: Sequence[float],
    running: Sequence[float],
    confidence: float,
    time_unit: str,
) -> AvailabilityEstimate:
    from scipy.special import betaincinv, gammainccinv, gammaincinv

    if not ups or not repairs:
        raise ModelError("too little data: the log needs at least one failure and one repair")
    up, down = math.fsum([*ups, *running]), math.fsum(repairs)
    if not up or not down:
        raise ModelError(f"the {'repair' if up else 'up'} times are all 0, which gives no mean")
    failures, done, tail = len(ups), len(repairs), (1 - confidence) / 2
    # A run that was cut short might have failed in the next moment.
    most = failures + any(running)

    def mean(total: float, count: int, most: int) -> Estimate:
        lower, upper = total / gammainccinv(most, tail), total / gammaincinv(count, tail)
        return Estimate(total / count, float(lower), float(upper))

    def odds(a: int, b: int) -> float:
        """The lower quantile of the ratio of two gamma variables with these shapes."""
        share = float(betaincinv(a, b, tail))
        return share / (1 - share)

    # MTTR/MTBF, from which both chances follow without a subtraction.
    ratios = [down / up * x for x in (failures / done, odds(failures, done), 1 / odds(done, most))]
    return AvailabilityEstimate(
        failures,
        mean(up, failures, most),
        mean(down, done, done),
        Estimate(*(1 / (1 + ratios[index]) for index in (0, 2, 1))),
        Estimate(*(each / (1 + each) for each in ratios)),
        confidence,
        time_unit,
    )

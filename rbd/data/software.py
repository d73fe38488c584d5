"""`shooman`: software whose failure rate is proportional to the errors that remain in it."""

import math
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from rbd.data import columns
from rbd.data.estimates import (
    Estimate,
    File,
    confidence_level,
    duration,
    each_of,
    fields,
    is_file,
    normal_margin,
)
from rbd.data.presentation import html_result, yaml_entry
from rbd.errors import ModelError, about
from rbd.laws.chance import Array
from rbd.laws.exponential import Exponential
from rbd.laws.parameters import whole

_COLUMNS = {
    "time": [*columns.with_units("time", "duration", "test time", "время"), *columns.UNITS],
    "failures": ["number of failures", "отказы"],
    "corrected": ["errors corrected", "corrected errors", "fixed", "исправлено"],
    **columns.REMARKS,
}
_MOST = 10**12
#: The ends of the search for the share of errors that the tests removed.
_NEARLY_NONE, _NEARLY_ALL = 1e-12, 1 - 1e-12


class Period(NamedTuple):
    time: float
    failures: int
    #: All the errors that had been corrected when the period began.
    corrected: int


@dataclass(frozen=True, repr=False)
class SoftwareEstimate:
    """rate = constant × (errors − corrected)."""

    #: The number before any was corrected.
    errors: Estimate
    constant: Estimate
    corrected: int
    rate: Estimate
    confidence: float
    time_unit: str
    notes: tuple[str, ...]

    @property
    def remaining(self) -> float:
        return self.errors.value - self.corrected

    @property
    def law(self) -> Exponential:
        return Exponential(self.rate.value)

    @property
    def yaml(self) -> str:
        """The data of a component in a model file."""
        return yaml_entry({"rate": self.rate.value})

    def __repr__(self) -> str:
        return (
            f"<software: {self.errors.value:.6g} errors at first, {self.remaining:.6g} remain, "
            f"rate {self.rate.value:.6g}>"
        )

    def _repr_html_(self) -> str:
        rows = [
            ("Errors at first", *self.errors),
            (f"Constant (1/{self.time_unit})", *self.constant),
            (f"Rate with {self.corrected:,} corrected (1/{self.time_unit})", *self.rate),
        ]
        headings = ["", "Estimate", f"Lower ({100 * self.confidence:.10g} %)", "Upper"]
        return html_result(headings, rows, self.notes)


def shooman(
    periods: File | Iterable[Sequence[float]],
    *,
    corrected: int | None = None,
    confidence: float = 0.95,
    time_unit: str | None = None,
) -> SoftwareEstimate:
    """Estimate Shooman's model by maximum likelihood from two or more test periods.

    `periods` is a table's file, or (time, failures, errors corrected before it) for each period.
    The law is for the software with `corrected` errors removed in all; by default, as last tested.
    """
    level = confidence_level(confidence)
    total = None if corrected is None else _count(corrected, "corrected")
    if is_file(periods):
        file, found, unit = _read(periods, time_unit)
    else:
        file, found, unit = "", [], time_unit or "h"
        each_of(periods, "periods", lambda row: _add(found, *fields(row, *Period._fields)))
    with about(file) if file else nullcontext():
        return _estimate(found, total, level, unit)


def _read(path: File, time_unit: str | None) -> tuple[str, list[Period], str]:
    table = columns.read(path, _COLUMNS, required=Period._fields, labels=columns.REMARKS)
    unit = columns.unit_of(table, time_unit)
    periods: list[Period] = []
    for row in table.rows:
        cells = (
            columns.time_in(row["time"], unit),
            row["failures"].whole(),
            row["corrected"].whole(),
        )
        with about(row.place):
            _add(periods, *cells)
    return table.file, periods, unit


def _count(value: Any, name: str) -> int:
    count = whole(value, name, least=0)
    if count > _MOST:
        raise ModelError(f"{name} must be {_MOST:.0e} at most")
    return count


def _add(periods: list[Period], time: Any, failures: Any, corrected: Any) -> None:
    period = Period(
        duration(time, "time"), _count(failures, "failures"), _count(corrected, "corrected")
    )
    if not period.time:
        raise ModelError("the time of a test period must be above 0")
    if periods and period.corrected < periods[-1].corrected:
        raise ModelError(
            f"corrected falls from {periods[-1].corrected} to {period.corrected}; "
            "it counts all the errors corrected before the period, so list the periods in order"
        )
    periods.append(period)


def _estimate(
    periods: Sequence[Period], corrected: int | None, confidence: float, time_unit: str
) -> SoftwareEstimate:
    if len({each.corrected for each in periods}) < 2:
        raise ModelError(
            "too little data: Shooman's model needs two or more test periods, with errors "
            "corrected between them"
        )
    times, failures, removed = np.array(periods, dtype=float).T
    margin = normal_margin(confidence)
    errors = _initial_errors(times, failures, removed, margin)
    corrected = periods[-1].corrected if corrected is None else corrected
    # Rounding must not leave a sliver of an error, and with it a rate near 0.
    if corrected >= errors.value * (1 - 1e-9):
        raise ModelError(
            f"{corrected:,} errors are corrected, but the tests point to {errors.value:.6g} in "
            "all; test the corrected software for another period"
        )
    left, remaining = errors.value - removed, errors.value - corrected
    constant = float(failures.sum() / (times @ left))
    # The rate is a line in the errors corrected, fitted as by weighted least squares.
    weights = times / (constant * left)
    centre = np.average(removed, weights=weights)
    slope_variance = 1 / (weights @ (removed - centre) ** 2)
    rate_variance = 1 / weights.sum() + (corrected - centre) ** 2 * slope_variance
    rate = constant * remaining
    notes = []
    if math.isinf(errors.upper):
        notes.append("the fall in the rate may be chance, so the errors have no upper bound")
    if corrected > periods[-1].corrected:
        notes.append("the rate is extrapolated: it assumes that corrections bring no new errors")
    return SoftwareEstimate(
        errors,
        Estimate._by_logarithm(constant, margin * math.sqrt(slope_variance) / constant),
        corrected,
        Estimate._by_logarithm(rate, margin * math.sqrt(rate_variance) / rate),
        confidence,
        time_unit,
        tuple(notes),
    )


def _initial_errors(times: Array, failures: Array, removed: Array, margin: float) -> Estimate:
    """The peak of the profile likelihood, and where that has fallen by margin²/2.

    The variable is the share of the first period's errors that were gone by the last period.
    """
    from scipy.optimize import brentq

    first, span = removed[0], removed[-1] - removed[0]
    progress = (removed - first) / span
    mean, total = np.average(progress, weights=times), failures.sum()

    def height(share: float) -> float:
        return failures @ np.log1p(-share * progress) - total * math.log1p(-share * mean)

    def slope(share: float) -> float:
        return total * mean / (1 - share * mean) - failures @ (progress / (1 - share * progress))

    def root(function: Any, low: float, high: float) -> float:
        return brentq(function, low, high, xtol=1e-30, rtol=1e-15, maxiter=500)

    if not total:
        raise ModelError("too little data: no test period has a failure")
    if slope(_NEARLY_NONE) <= 0:
        raise ModelError(
            "the failure rate does not fall as errors are corrected, so Shooman's model gives no "
            f"number of errors; over all the periods the rate is {total / times.sum():.6g}"
        )
    if slope(_NEARLY_ALL) >= 0:
        raise ModelError(
            "too little data: with no failure in the last period the model would call the "
            "software free of errors; test for longer"
        )
    best = root(slope, _NEARLY_NONE, _NEARLY_ALL)

    def excess(share: float) -> float:
        return height(share) - height(best) + margin**2 / 2

    most = root(excess, best, _NEARLY_ALL) if excess(_NEARLY_ALL) < 0 else 1
    least = root(excess, _NEARLY_NONE, best) if excess(_NEARLY_NONE) < 0 else 0
    return Estimate(*(float(first + span / x) if x else math.inf for x in (best, most, least)))

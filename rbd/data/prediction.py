"""`predict`: the failure rate of an assembly by counting its parts."""

import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from rbd.data.estimates import File
from rbd.data.handbook import ENVIRONMENTS, TEACHING
from rbd.data.parts_lists import rate_table, read_parts
from rbd.data.presentation import html_result
from rbd.errors import ModelError, ModelWarning, quoted, suggestion
from rbd.laws.exponential import Exponential
from rbd.laws.parameters import positive

#: No real part fails this often in an hour, but handbooks print such numbers in their own units.
_SUSPECT = 0.01


class Line(NamedTuple):
    part: str
    quantity: int
    #: None where the list gives the rate itself.
    kind: str | None
    #: Of one part, before the environment's factor.
    rate: float
    #: Of the whole line, in the environment.
    total: float
    share: float


@dataclass(frozen=True, repr=False)
class Prediction:
    """An assembly that fails with its first part. Times are in hours."""

    rate: float
    #: None where no environment is named.
    environment: str | None
    factor: float
    lines: tuple[Line, ...]
    notes: tuple[str, ...]

    @property
    def mttf(self) -> float:
        return self.law.mttf()

    @property
    def law(self) -> Exponential:
        return Exponential(self.rate)

    def reliability(self, t: ArrayLike) -> Any:
        return self.law.reliability(t)

    def unreliability(self, t: ArrayLike) -> Any:
        return self.law.unreliability(t)

    def __repr__(self) -> str:
        caution = "; rates for teaching" * (TEACHING in self.notes)
        return f"<prediction: rate {self.rate:.6g} per hour, MTTF {self.mttf:.6g} h{caution}>"

    def _repr_html_(self) -> str:
        headings = ["Part", "Quantity", "Kind", "Rate (1/h)", "Total (1/h)", "Share"]
        total = f"All, with the factor {self.factor:g}", "", "", "", self.rate, ""
        return html_result(headings, [total, *self.lines], self.notes)


def predict(
    parts: File | Iterable[Sequence[Any]],
    *,
    environment: str | float | None = None,
    rates: File | Mapping[str, float] | None = None,
) -> Prediction:
    """The sum of quantity × rate over a parts list, times the factor of the environment.

    `parts` is a table's file, or (part, quantity, rate per hour or kind) for each line. Kinds are
    looked up in `rates`, a table's file or a mapping; without it, in the built-in table, whose
    rates are for teaching only. `environment` is a name such as "road", or a factor.
    """
    name, factor = _environment(environment)
    table = rate_table(rates)
    entries = read_parts(parts, table)
    totals = [each.quantity * each.rate * factor for each in entries]
    if not sum(totals) < math.inf:
        raise ModelError("the rates add up to more than 1e308")
    rate = math.fsum(totals)
    if not rate:
        raise ModelError("the parts list has no part that can fail; give quantities and rates")
    notes = []
    if any(each.kind for each in entries):
        notes += [TEACHING] * table.is_built_in
    elif not table.is_built_in:
        notes.append("the table of rates is not used: every line has a rate of its own")
    if name and factor != 1:
        notes.append("the factors of named environments are for teaching; a number gives your own")
    if (worst := max(entries, key=lambda each: each.rate)).rate >= _SUSPECT:
        _warn_of_unit(worst.part, worst.rate)
    lines = (Line(*each, total, total / rate) for each, total in zip(entries, totals, strict=True))
    return Prediction(rate, name, factor, tuple(lines), tuple(notes))


def _warn_of_unit(part: str, rate: float) -> None:

    cause = (
        f"{quoted(part)} fails {rate:g} times an hour; if the rates are in another unit, "
        'put it in the heading, as in "rate (1e-6/h)" or "rate (FIT)"'
    )
    warnings.warn(cause, ModelWarning, stacklevel=3)


def _environment(environment: str | float | None) -> tuple[str | None, float]:
    if environment is None:
        return None, 1.0
    if isinstance(environment, str):
        name = environment.strip().lower()
        if name in ENVIRONMENTS:
            return name, ENVIRONMENTS[name]
        try:
            environment = float(name)
        except ValueError:
            hint = suggestion(name, ENVIRONMENTS)
            hint = hint or f"; give a factor, or one of {', '.join(ENVIRONMENTS)}"
            raise ModelError(f"there is no environment {quoted(environment)}{hint}") from None
    return None, float(positive(environment, "the factor of the environment"))

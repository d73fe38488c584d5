"""Laws as the kernel reads them: closed forms, or a table of age against cumulative hazard.

A table needs no Python while it is sampled, and can be sent to other processes even where the
law, such as a `Hazard` of a lambda, cannot.
"""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from rbd.budget import checkpoint
from rbd.errors import UnsupportedError
from rbd.laws.chance import Array
from rbd.laws.dn import DN
from rbd.laws.exponential import Exponential
from rbd.laws.fixed import Fixed
from rbd.laws.gamma import Gamma
from rbd.laws.law import Law
from rbd.laws.normal import LogNormal, TruncatedNormal
from rbd.laws.weibull import Weibull
from rbd.solvers.simulation.codes import INDEX, Form
from rbd.solvers.simulation.rows import Indices, indices, packed, starts

# The relative error of a sampled age, far below what any number of histories can show.
_TOLERANCE = 1e-6
_LEAST_HAZARD, _MOST_HAZARD = 1e-60, 200.0
# A jump of the age, where the hazard pauses, is narrowed down to this in the log of the hazard.
_NARROWEST = 1e-9
_MOST_KNOTS = 200_000
_LOG_RANGE = 700.0
# The laws that their parameters describe in full.
_FAMILIES = (DN, Gamma, LogNormal, TruncatedNormal, Weibull)


class Laws(NamedTuple):
    form: Indices
    #: The mean of an exponential law, Weibull's scale, or the hazard of a fixed probability.
    scale: Array
    shape: Array
    knot_start: Indices
    log_hazard: Array
    log_age: Array
    #: For each table, the knot at or before each edge of the cells of `INDEX`.
    cell_start: Indices
    cells: Indices


def tabulated(laws: Sequence[Law]) -> Laws:
    forms = [_closed_form(law) for law in laws]
    knots = [
        _knots(law) if form is Form.TABLE else np.empty((2, 0))
        for law, (form, _, _) in zip(laws, forms, strict=True)
    ]
    form, scale, shape = zip(*forms, strict=True)
    log_hazard, log_age = np.ascontiguousarray(np.hstack(knots))
    knot_start = starts([each[0] for each in knots])
    index = [_index(each[0], start) for each, start in zip(knots, knot_start, strict=False)]
    numbers = np.array(scale, float), np.array(shape, float)
    return Laws(indices(form), *numbers, knot_start, log_hazard, log_age, *packed(index))


def identity(law: Law) -> Hashable:
    """The same for laws that are known to be equal, so that they share one table."""
    is_plain = all(isinstance(each, int | float) for each in law._parameters.values())
    if is_plain and isinstance(law, _FAMILIES):
        return type(law), *((name, float(value)) for name, value in law._parameters.items())
    return law


def _index(log_hazard: Array, start: int) -> list[int]:
    if not len(log_hazard):
        return []
    edges = INDEX.first + INDEX.width * np.arange(1, INDEX.cells)
    inner = np.searchsorted(log_hazard, edges, side="right") - 1
    return [start + knot for knot in (0, *inner.tolist(), len(log_hazard) - 2)]


def _closed_form(law: Law) -> tuple[Form, float, float]:
    if isinstance(law, Exponential):
        return (Form.EXPONENTIAL, 1 / law.rate, 1) if law.rate else (Form.FIXED, 0, 1)
    if isinstance(law, Weibull) and not law.location:
        return Form.WEIBULL, law.scale, law.shape
    if isinstance(law, Fixed):
        if law.fails < 0.5:
            return Form.FIXED, -math.log1p(-law.fails), 1
        return Form.FIXED, -math.log(law.works) if law.works else math.inf, 1
    return Form.TABLE, 0, 1


def _knots(law: Law) -> Array:
    """Logs of the hazard and of the age, so close that straight lines between them will do."""

    def log_age(log_hazard: Array) -> Array:
        hazard = np.exp(log_hazard)
        with np.errstate(divide="ignore"):
            ages = np.log(law._inverse(-np.expm1(-hazard), np.exp(-hazard)))
        return np.clip(ages, -_LOG_RANGE, _LOG_RANGE)

    x = np.linspace(math.log(_LEAST_HAZARD), math.log(_MOST_HAZARD), 513)
    found = [np.array([x, log_age(x)])]
    left, right = found[0][:, :-1], found[0][:, 1:]
    while left.size:
        checkpoint("tabulating a law")
        x = (left[0] + right[0]) / 2
        middle = np.array([x, log_age(x)])
        found.append(middle)
        if np.isnan(middle).any() or sum(each.shape[1] for each in found) > _MOST_KNOTS:
            raise UnsupportedError(f"{law!r} is too rough to sample; give a smoother law")
        bent = abs(middle[1] - (left[1] + right[1]) / 2) > _TOLERANCE
        bent &= right[0] - left[0] > _NARROWEST
        left = np.hstack([left[:, bent], middle[:, bent]])
        right = np.hstack([middle[:, bent], right[:, bent]])
    knots = np.hstack(found)
    knots = knots[:, np.argsort(knots[0])]
    knots[1] = np.maximum.accumulate(knots[1])
    return knots

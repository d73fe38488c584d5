"""A further mission, given survival so far."""

import numpy as np

from rbd.laws.chance import TINY, Array
from rbd.laws.law import Law
from rbd.laws.quadrature import integrate_spans

#: A difference below this share of its terms has lost too many digits.
_CANCELLED = 1e-3


def further_hazard(law: Law, age: float, times: Array) -> Array:
    """The integral of the hazard from `age` to `age + times`; NaN if nothing lives to that age."""
    totals = law._cumulative_hazard(np.append(age + times, age))
    so_far = totals[-1]
    if so_far > -np.log(TINY) and (so_far == np.inf or np.isnan(law._hazard(np.array([age]))[0])):
        return np.full(times.shape, np.nan)
    further = np.maximum(totals[:-1] - so_far, 0)
    # A mission much shorter than the age also loses its own digits in age + times.
    cancelled = (further < _CANCELLED * so_far) | (times < _CANCELLED * age)
    short = np.flatnonzero(cancelled & (times > 0) & np.isfinite(times))
    # Spans that double, so that a long mission cannot hide what happens early in it.
    reached, width = 0.0, age
    direct = np.zeros(len(times))
    while (going := short[times[short] > reached]).size:
        widths = np.minimum(times[going] - reached, width)
        starts = np.full(len(going), age + reached)
        direct[going] += integrate_spans(law._hazard, starts, widths, max(1e-12, law._error))
        reached, width = reached + width, 2 * width
    # The difference stands where the hazard is infinite, or a jump in the curve escapes it.
    slack = max(1e-11, 10 * law._error) * totals[short] + 1e-6 * further[short]
    blurred = times[short] < 1e-9 * age
    agrees = (np.abs(direct[short] - further[short]) <= slack) | blurred
    better = short[agrees & np.isfinite(direct[short])]
    further[better] = direct[better]
    return further

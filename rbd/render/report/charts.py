"""the curves of a report."""

import math
import re
from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes

from rbd.errors import ModelError, RbdError
from rbd.laws.chance import Array
from rbd.measures.availability import availability, unavailability
from rbd.measures.bounds import bounds
from rbd.render.numbers import number
from rbd.render.plots import curves
from rbd.render.plots.style import as_svg, new_axes
from rbd.render.report.study import Study
from rbd.solvers.solution import Solution

_POINTS = 101
# A law that is solved by fitting phases needs a new fit for each range of early times.
_FITTED_POINTS = 17
# The teeth that proof tests leave in a curve need more.
_FINE_POINTS = 1201
# Inside a page, matplotlib's style sheet would apply to everything.
_STYLE = re.compile(r"<style.*?</style>", re.DOTALL)


class Chart(NamedTuple):
    title: str
    svg: Markup


def charts(study: Study) -> list[Chart]:
    """From 0 to twice the report's time; without one, to three times the mean life."""
    end = 2 * study.t if study.t and math.isfinite(study.t) else 3 * _mean_life(study)
    plotter = _Plotter(study, end)
    found = study.attempt("curves", "the reliability", plotter.chances) or []
    if found:
        found += study.attempt("curves", "the density and the hazard rate", plotter.rates) or []
    if not study.solution.stays_down:
        found += study.attempt("curves", "the availability", plotter.states) or []
    return found


def _mean_life(study: Study) -> float:
    if not 0 < (mean := study.lifetime.mttf()) < math.inf:
        raise ModelError("a time above 0 is needed; give one, or a mission_time in the model")
    return mean


def _is_fitted(solution: Solution) -> bool:
    try:
        return solution.first_failure.whole_life is not solution.first_failure
    except RbdError:
        # Each curve meets this for itself, and tells of it.
        return False


class _Plotter:
    def __init__(self, study: Study, end: float) -> None:
        self.study = study
        self.end = end
        self.is_fitted = _is_fitted(study.solution)
        self.times = np.linspace(0, end, _FITTED_POINTS if self.is_fitted else _POINTS)

    def chances(self) -> list[Chart]:
        law, times = self.study.lifetime, self.times
        works, fails = law.reliability(times), law.unreliability(times)
        with_band = partial(curves.reliability, bounds=self._band)
        return [
            self._chart("Reliability", with_band, times, works),
            self._chart("Unreliability", curves.unreliability, times, fails),
        ]

    @cached_property
    def _band(self) -> tuple[Array, Array] | None:
        solution = self.study.solution
        if not solution.stays_down:
            return None
        work = partial(bounds, solution, self.times, "esary-proschan", "reliability")
        return self.study.attempt("curves", "the band of bounds", work, 5)

    def rates(self) -> list[Chart]:
        law, times = self.study.lifetime, self.times
        return [
            self._chart("Failure density", curves.density, times, law.density(times)),
            self._chart("Hazard rate", curves.hazard, times, law.hazard(times)),
        ]

    def states(self) -> list[Chart]:
        solution = self.study.solution
        if self.is_fitted:
            times = self.times
        elif solution.repairable:
            # Repair settles within a few repair times, which may be far less than one step.
            early = np.geomspace(1e-4, 0.05, 24) * self.end
            times = np.union1d(self.times, early)
        else:
            times = np.linspace(0, self.end, _FINE_POINTS)
        up, down = availability(solution, times), unavailability(solution, times)
        return [
            self._chart("Availability", curves.availability, times, up),
            self._chart("Unavailability", curves.unavailability, times, down),
        ]

    def _chart(self, title: str, draw: Callable[..., Axes], times: Array, values: Array) -> Chart:
        t, unit = self.study.t, self.study.model.time_unit
        ax = draw(new_axes(5.2, 3.3), times, values, unit)
        if t and t < self.end:
            curves.mark_time(ax, t, f"{number(t)} {unit}")
        svg = as_svg(ax, salt=title)
        return Chart(title, Markup(_STYLE.sub("", svg[svg.index("<svg") :])))

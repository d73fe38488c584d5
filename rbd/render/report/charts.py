"""The curves of a report."""

import math
import re
from functools import partial
from typing import NamedTuple

from markupsafe import Markup

from rbd.laws.chance import Array
from rbd.measures.bounds import bounds
from rbd.render.numbers import number
from rbd.render.plots import curves
from rbd.render.plots.files import rendered
from rbd.render.plots.style import new_axes
from rbd.render.plots.systems import values_of
from rbd.render.plots.times import STATES, suitable_end, times_up_to
from rbd.render.report.study import Study

# Inside a page, matplotlib's style sheet would apply to everything.
_STYLE = re.compile(r"<style.*?</style>", re.DOTALL)


class Chart(NamedTuple):
    title: str
    svg: Markup


def charts(study: Study) -> list[Chart]:
    """From 0 to twice the report's time; without one, as far as suits the system."""

    def attempt(what: str, *measures: str) -> list[Chart]:
        return study.attempt("curves", what, partial(_charts, study, measures)) or []

    found = attempt("the reliability", "reliability", "unreliability")
    if found:
        found += attempt("the density and the hazard rate", "density", "hazard")
    if not study.solution.stays_down:
        found += attempt("the availability", *STATES)
    return found


def _charts(study: Study, measures: tuple[str, ...]) -> list[Chart]:
    solution, t = study.solution, study.t
    end = 2 * t if t and math.isfinite(t) else suitable_end(solution, measures[0])
    times = times_up_to(end, [solution], measures[0])
    return [_chart(study, of, times) for of in measures]


def _chart(study: Study, of: str, times: Array) -> Chart:
    solution, t, unit = study.solution, study.t, study.model.time_unit
    values, band = values_of(solution, of, times), None
    if of == "reliability" and solution.stays_down:
        work = partial(bounds, solution, times, "esary-proschan", "reliability")
        band = study.attempt("curves", "the band of bounds", work, 5)
    ax = curves.curve(new_axes(5.2, 3.3), of, times, values, unit, bounds=band)
    if t and t < times[-1]:
        curves.mark_time(ax, t, f"{number(t)} {unit}")
    title = curves.MEASURES[of].title
    svg = rendered(ax, "svg", salt=title).decode()
    return Chart(title, Markup(_STYLE.sub("", svg[svg.index("<svg") :])))

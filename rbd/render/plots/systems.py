"""The plots of a system: working out a measure, and handing it to the function that draws it."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from rbd.budget import OutOfTime, seconds_left, within
from rbd.errors import LimitError, ModelError, ModelWarning, UnsupportedError, about, one_of, quoted
from rbd.laws.chance import Array
from rbd.measures import availability
from rbd.measures.bounds import bounds
from rbd.measures.causes import failure_causes
from rbd.measures.importance import importance
from rbd.measures.safety import mean_unavailability
from rbd.model.model import Model
from rbd.render.marks import when
from rbd.render.numbers import number
from rbd.render.plots import curves, times
from rbd.render.plots.bars import bars
from rbd.render.plots.style import axes_or_new, with_caption
from rbd.solvers.lifetime import Lifetime
from rbd.solvers.solution import Solution

CURVES = ("reliability", "unreliability", "density", "hazard", *times.STATES)
PLOTS = (*CURVES, "failure_causes", "importance", "flow")
_NEAR_1 = ("reliability", "availability")
_MOST_CAUSES = 5
_FLOW_POINTS = 201
_BAND_SECONDS = 10
#: A smaller relative error is far thinner than a line, even on a magnified axis.
_VISIBLE_ERROR = 1e-6
#: Floats this close to 1 are too few to make a curve.
_UNSEEN = 1e-13


def plot_system(
    model: Model, solution: Solution, of: str, t: ArrayLike | None, ax: Axes | None
) -> Axes:
    """`model` is as it was written, and `solution` that of its lowered form."""
    one_of("of", of, PLOTS)
    if ax is not None:
        axes_or_new(ax)
    if of == "importance":
        return _importance(solution, t, ax)
    if of == "failure_causes":
        return _causes(solution, t, ax)
    if not solution.timed:
        # Missing data is the likelier cause, and is told first.
        solution.require_numbers()
        raise UnsupportedError(
            f"nothing in the model depends on time, so its {of} is no curve; "
            'plot its "importance", or give components a rate or a law'
        )
    ax = _flow(model, solution, t, ax) if of == "flow" else _curve(solution, of, t, ax)
    return _with_mission(ax, model) if t is None else ax


def plot_alternatives(
    solutions: Mapping[str, Solution], of: str, t: ArrayLike | None, ax: Axes | None
) -> Axes:
    """A curve for each system on one time axis; bars where none of them depends on time."""
    one_of("of", of, CURVES)
    timed = [each for each in solutions.values() if each.timed]
    if not timed and of in ("density", "hazard"):
        raise UnsupportedError(f"none of the systems depends on time, so they have no {of}")
    units = sorted({each.model.time_unit for each in timed})
    if len(units) > 1:
        raise ModelError(f"one time axis cannot be in both {units[0]} and {units[1]}")
    at = _axis(timed, of, t) if timed else None
    found = {}
    for name, solution in solutions.items():
        with about(quoted(name)):
            found[name] = values_of(solution, of, at)
    if at is None:
        risks = {name: values_of(each, "unavailability", None) for name, each in solutions.items()}
        return bars(ax, found, curves.MEASURES[of].title, risks if of in _NEAR_1 else None)
    ax = curves.alternatives(ax, of, at, found, units[0])
    return _with_error(ax, max(_error(each, of) for each in timed))


def values_of(solution: Solution, of: str, at: Array | None) -> Any:
    """One of the `CURVES` at these times."""
    if of in times.STATES:
        return getattr(availability, of)(solution, at)
    return getattr(Lifetime(solution), of)(at)


def _axis(solutions: list[Solution], of: str, t: ArrayLike | None) -> Array:
    if t is None:
        end = max(times.suitable_end(each, of) for each in solutions)
    elif np.ndim(t):
        return times.given_times(t)
    else:
        (end,) = times.given_times(t)
    return times.times_up_to(end, solutions, of)


def _curve(solution: Solution, of: str, t: ArrayLike | None, ax: Axes | None) -> Axes:
    model, at = solution.model, _axis([solution], of, t)
    if of == "hazard" and t is None:
        # Long after every system has failed, floats cannot tell the hazard of the survivors.
        at = at[: max(2, np.count_nonzero(values_of(solution, "reliability", at) > 1e-100))]
    values = values_of(solution, of, at)
    band = _band(solution, at, values) if of == "reliability" else None
    is_alone = ax is None or not ax.has_data()
    ax = curves.curve(ax, of, at, values, model.time_unit, name=model.name, bounds=band)
    if of == "unavailability" and is_alone and times.has_tests(solution):
        end = (model.mission_time if t is None else None) or float(np.max(at if t is None else t))
        mean = mean_unavailability(solution, end)
        name = f"Mean up to {number(end)} {model.time_unit}: {number(mean, 3)}"
        curves.mark_level(ax, mean, name)
    if of in _NEAR_1 and is_alone and values.min() > 1 - _UNSEEN:
        return with_caption(ax, f"Too close to 1: plot the un{of}")
    return _with_error(ax, _error(solution, of))


def _band(solution: Solution, at: Array, values: Array) -> tuple[Array, Array] | None:
    """The Esary-Proschan bounds, where they hold and differ from the curve."""
    if not solution.stays_down or not solution.plan.coherent:
        return None
    try:
        with within(_BAND_SECONDS):
            lower, upper = bounds(solution, at, "esary-proschan", "reliability")
    except LimitError as error:
        if isinstance(error, OutOfTime) and seconds_left() <= 0:
            raise
        _warn(f"the band of bounds is left out: {error}")
        return None
    return (lower, upper) if (upper - lower > 1e-9 * (1 - values) + 1e-14).any() else None


def _importance(solution: Solution, t: Any, ax: Axes | None) -> Axes:
    t = solution.model.mission_time if t is None else t
    found = importance(solution, t)
    values = {
        name: each.criticality for name, each in found.items() if each.criticality is not None
    }
    if not values:
        raise UnsupportedError(
            f"the system cannot be down{when(solution, t)}, so no component is critical"
        )
    ax = bars(ax, values, f"Criticality importance{when(solution, t)}")
    return _with_error(ax, _error(solution, "unavailability"))


def _causes(solution: Solution, t: ArrayLike | None, ax: Axes | None) -> Axes:
    at = _axis([solution], "failure_causes", t) if solution.timed else None
    causes = failure_causes(solution, at)
    if not causes:
        raise UnsupportedError("the system cannot fail, so there is no cause to plot")
    named = {"{" + ", ".join(sorted(cause)) + "}": each for cause, each in causes.items()}
    if at is None:
        return bars(ax, named, "Probability of failure with exactly these down")
    unit, title = solution.model.time_unit, "Down at the failure"
    ax = curves.alternatives(ax, "failure_causes", at, _leading(named), unit, title=title)
    return _with_error(_with_mission(ax, solution.model) if t is None else ax, causes.error)


def _leading(causes: dict[str, Array]) -> dict[str, Array]:
    """The first few different curves, and the sum of the rest. Equal ones would hide each other."""
    alike: dict[str, int] = {}
    rest = []
    for name, values in causes.items():
        equal = (each for each in alike if np.allclose(causes[each], values, rtol=1e-9, atol=0))
        if twin := next(equal, None):
            alike[twin] += 1
        elif len(alike) < _MOST_CAUSES:
            alike[name] = 0
        else:
            rest.append(name)
    shown = {
        f"{name} and {more:,} more, each" if more else name: causes[name]
        for name, more in alike.items()
    }
    if rest:
        name = f"The other {len(rest):,} together" if len(rest) > 1 else rest[0]
        shown[name] = np.sum([causes[each] for each in rest], axis=0)
    return shown


def _flow(model: Model, solution: Solution, t: ArrayLike | None, ax: Axes | None) -> Axes:
    from rbd.measures.renewal import Renewal
    from rbd.measures.replacement import replaced_components

    process = Renewal(replaced_components(model, _warn))
    if t is None:
        t = 2 * (model.mission_time or times.longest_life(solution))
    at = times.given_times(t)
    if not np.ndim(t):
        at = np.linspace(0, at[0], _FLOW_POINTS)
    is_alone = ax is None or not ax.has_data()
    ax = curves.curve(ax, "flow", at, process.flow(at), model.time_unit, name=model.name)
    return curves.mark_level(ax, process.flow(), "Long run") if is_alone else ax


def _with_mission(ax: Axes, model: Model) -> Axes:
    if (mission := model.mission_time) and mission < 0.999 * ax.get_xlim()[1]:
        curves.mark_time(ax, mission, f"Mission: {number(mission)} {model.time_unit}")
    return ax


def _error(solution: Solution, of: str) -> float:
    reading = solution.independent if of in times.STATES else solution.first_failure
    return max((law._error for law in reading.laws), default=0.0)


def _with_error(ax: Axes, error: float) -> Axes:
    if error < _VISIBLE_ERROR:
        return ax
    return with_caption(ax, f"Relative error about {error:.0e}")


def _warn(text: str) -> None:
    warnings.warn(text, ModelWarning, stacklevel=2)

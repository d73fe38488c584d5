"""`rbd fit`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from rbd.cli.answer import Answer
from rbd.cli.data import (
    cells,
    confidence_option,
    interval_headings,
    table_command,
    time_unit_option,
    to_paste,
    with_bounds,
)
from rbd.cli.notes import Notes
from rbd.cli.plotting import plot_option, save_plot
from rbd.cli.tables import paragraphs, table
from rbd.render.numbers import count, counted, number, probability

if TYPE_CHECKING:
    from rbd.data.fits import Fit, FittedLaw

_MOST_POINTS = 25


@table_command("DATA")
@click.option("--law", multiple=True, metavar="NAME", help="Fit only this law. May be repeated.")
@click.option(
    "--on-test",
    type=click.IntRange(1),
    metavar="N",
    help="With counts per interval: the units at the start, if some survived.",
)
@confidence_option
@time_unit_option
@plot_option
def fit(file: str, notes: Notes, law: Sequence[str], plot: str | None, **options: Any) -> Answer:
    """Fit lifetime laws to test data.

    DATA is a CSV or xlsx table. For lives it has the column "time", and "status" (failed or
    suspended) if some units did not fail. For counts it has "start", "end" and "failures".
    """
    from rbd.data import fitting

    result = fitting.fit(file, laws=law or None, **options)
    notes.add(*result.notes)
    plain = "count", "failures", "mean", "variance", "confidence", "time_unit"
    data = {key: getattr(result, key) for key in plain} | {
        "fits": [_data(each) for each in result.fits],
        "points": [each._asdict() for each in result.points],
        "bins": [each._asdict() for each in result.bins],
    }
    title = (
        f"{file}: {counted(result.count, 'unit')}, {count(result.failures)} failed, "
        f"{count(result.count - result.failures)} suspended"
    )
    pasted = to_paste(file, result.fits[0].yaml, result.time_unit)
    tables = _moments(result), _points(result), _bins(result), _fits(result)
    save_plot(plot, result.plot)
    return Answer(data, paragraphs([title], *tables, pasted))


def _data(fitted: FittedLaw) -> dict[str, Any]:
    return {
        "law": fitted.name,
        "parameters": {name: each.value for name, each in fitted.parameters.items()},
        "parameter_bounds": {name: each[1:] for name, each in fitted.parameters.items()},
        **with_bounds(mttf=fitted.mttf),
        "log_likelihood": fitted.log_likelihood,
        "aic": fitted.aic,
        "yaml": fitted.yaml,
    }


def _moments(result: Fit) -> list[str]:
    unit = result.time_unit
    facts = ("Mean", result.mean, unit), ("Variance", result.variance, f"{unit}^2")
    return table([[name, f"{number(x)} {u}"] for name, x, u in facts if x is not None])


def _points(result: Fit) -> list[str]:
    points, title = result.points, "Reliability (Kaplan-Meier)"
    if len(points) > _MOST_POINTS:
        title += f", at {_MOST_POINTS} of {count(len(points))} times; --json has all"
        last = len(points) - 1
        points = tuple(points[i * last // (_MOST_POINTS - 1)] for i in range(_MOST_POINTS))
    rows = [[f"Time ({result.time_unit})", "At risk", "Failures", "Reliability", "Standard error"]]
    rows += (
        [number(time), count(at_risk), count(failures), probability(works, fails), number(error)]
        for time, at_risk, failures, works, fails, error in points
    )
    return [title, *table(rows, right=[0, 1, 2])]


def _bins(result: Fit) -> list[str]:
    unit = result.time_unit
    rows = [[f"From ({unit})", "To", "Failures", f"Density (1/{unit})", f"Hazard (1/{unit})"]]
    rows += (
        [number(start, 12), number(end, 12), count(failures), number(density), number(hazard)]
        for start, end, failures, density, hazard in result.bins
    )
    return table(rows, right=[0, 1, 2])


def _fits(result: Fit) -> list[str]:
    rows = [["Law", "AIC", "Parameter", *interval_headings(result.confidence)]]
    for each in result.fits:
        lead = [each.name, f"{each.aic:.2f}"]
        for name, estimate in {**each.parameters, "(MTTF)": each.mttf}.items():
            rows.append([*lead, name, *cells(estimate)])
            lead = ["", ""]
    return ["Maximum-likelihood fits, best first", *table(rows, right=[1])]

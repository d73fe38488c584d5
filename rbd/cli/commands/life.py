"""`rbd life`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from rbd.cli.answer import Answer
from rbd.cli.job import Job, model_command
from rbd.cli.quantities import quantity
from rbd.cli.tables import MISSING, paragraphs, table
from rbd.cli.times import chosen_times, time_option
from rbd.errors import UnsupportedError
from rbd.render.numbers import number, probability

if TYPE_CHECKING:
    from rbd.laws.law import Law


@model_command
@time_option
@click.option(
    "--reliability",
    multiple=True,
    metavar="R",
    help="Give the time at which the reliability falls to R. May be repeated.  [default: 0.9]",
)
@click.option("--age", metavar="T", help="Make each --time a further mission from this age.")
@click.option("--dn-method", is_flag=True, help="Show the DN method's approximation as well.")
def life(
    job: Job, time: Sequence[str], reliability: Sequence[str], age: str | None, dn_method: bool
) -> Answer:
    """Mean, spread and percentiles of the life; density and hazard."""
    system = job.system
    if not system._solution.timed:
        system._solution.require_numbers()
        raise UnsupportedError("nothing in the model depends on time, so it has no life to measure")
    levels = [quantity(job, "--reliability", text, 0) for text in reliability or ["0.9"]]
    start = 0.0 if age is None else float(quantity(job, "--age", age, 1))
    times = [each for each in chosen_times(job, time) if each is not None]
    if age is not None and not times:
        raise click.UsageError("--age needs the length of the further mission; give --time")
    approximate = system.dn_method().approximate if dn_method else None

    data: dict[str, Any] = {"name": system.name, "time_unit": system.time_unit, "age": start}
    exact = _measures(job, system._lifetime, levels, times, start)
    if all(each is None for each in _summary(exact) + _values(exact["results"])):
        raise job.notes.refusals[0]
    columns = {"Exact": exact}
    if approximate is not None:
        columns["DN method"] = data["dn_method"] = _measures(job, approximate, levels, times, start)
        job.notes.add("the DN method is an approximation, and may err on the unsafe side")
    if start:
        job.notes.add("--age bears on the table of times; the MTTF and lives are of a new system")
    if explanation := job.notes.attempt("account of the method", system.explain):
        data["accuracy"] = explanation.accuracy
        job.notes.add(*explanation.notes)
        if explanation.accuracy != "exact":
            job.notes.add(f"the answer is {explanation.accuracy}")
    return Answer(data | exact, _lines(job, columns, start))


def _measures(
    job: Job, law: Law, levels: Sequence[Any], times: Sequence[float], age: float
) -> dict[str, Any]:
    attempt = job.notes.attempt
    return {
        "mttf": attempt("MTTF", law.mttf),
        "std": attempt("standard deviation", law.std),
        "lives": [
            {"reliability": float(level), "time": attempt("life", partial(law.life, level))}
            for level in levels
        ],
        "results": [_result(job, law, time, age) for time in times],
    }


def _result(job: Job, law: Law, time: float, age: float) -> dict[str, float | None]:
    attempt = job.notes.attempt
    works = attempt("reliability", partial(law.reliability, time, age=age))
    fails = attempt("reliability", partial(law.unreliability, time, age=age))
    hazard = attempt("hazard", partial(law.hazard, age + time))
    if age:
        density = None if works is None or hazard is None else works and works * hazard
    else:
        density = attempt("density", partial(law.density, time))
    return {
        "time": time,
        "reliability": works,
        "unreliability": fails,
        "density": density,
        "hazard": hazard,
    }


def _summary(measures: dict[str, Any]) -> list[float | None]:
    return [measures["mttf"], measures["std"], *(each["time"] for each in measures["lives"])]


def _values(results: Sequence[dict[str, Any]]) -> list[float | None]:
    return [value for result in results for key, value in result.items() if key != "time"]


def _lines(job: Job, columns: dict[str, dict[str, Any]], age: float) -> list[str]:
    unit = job.system.time_unit
    labels = ["Mean time to failure", "Standard deviation"]
    labels += [f"Life to R = {each['reliability']!r}" for each in columns["Exact"]["lives"]]
    cells = [[_cell(value, f" {unit}") for value in _summary(each)] for each in columns.values()]
    facts: list[Sequence[str]] = [["", *columns]] if len(columns) > 1 else []
    facts += zip(labels, *cells, strict=True)
    tables = []
    for name, measures in columns.items():
        if measures["results"]:
            heading = f"Time from age {number(age, 12)} ({unit})" if age else f"Time ({unit})"
            rates = f"Density (1/{unit})", f"Hazard (1/{unit})"
            rows = [[heading, "Reliability", "Unreliability", *rates]]
            rows += map(_row, measures["results"])
            tables.append([name] * (len(columns) > 1) + table(rows, right=[0]))
    return paragraphs([f"{job.title}: life"], table(facts), *tables)


def _row(result: dict[str, Any]) -> list[str]:
    time, works, fails, density, hazard = result.values()
    pair = (
        [MISSING] * 2 if works is None else [probability(works, fails), probability(fails, works)]
    )
    return [number(time, 12), *pair, _cell(density), _cell(hazard)]


def _cell(value: float | None, unit: str = "") -> str:
    if value is None:
        return MISSING
    return "infinite" if math.isinf(value) else number(value) + unit

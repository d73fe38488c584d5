"""`rbd bounds`."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import click

from rbd.cli.answer import Answer
from rbd.cli.job import Job, model_command
from rbd.cli.repair import without_repair_option
from rbd.cli.tables import MISSING, interval, paragraphs, table
from rbd.cli.times import HOW_TO_GIVE, Times, at_time, chosen_times, time_option, values_at
from rbd.errors import ModelError
from rbd.render.numbers import probability

_METHODS = ("esary-proschan", "min-max", "disjoint", "best")
_MEASURES = ("reliability", "unreliability")


@model_command
@time_option
@click.option(
    "--method",
    type=click.Choice(_METHODS),
    help="Only this method. Without it, all of them beside the exact value.",
)
@without_repair_option
def bounds(job: Job, time: Sequence[str], method: str | None) -> Answer:
    """Lower and upper bounds from the minimal cuts and paths."""
    times = chosen_times(job, time)
    if not times:
        raise ModelError(f"the bounds depend on time; {HOW_TO_GIVE}")
    found = {
        name: job.notes.attempt(f"{name} bounds", partial(_bounds, job, times, name))
        for name in ([method] if method else _METHODS)
    }
    if not any(found.values()):
        raise job.notes.refusals[0]
    exact = None if method else job.notes.attempt("exact value", partial(_exact, job, times))
    results = [
        {
            "time": moment,
            **({} if method else exact[index] if exact else dict.fromkeys(_MEASURES)),
            "bounds": {name: values and values[index] for name, values in found.items()},
        }
        for index, moment in enumerate(times)
    ]
    tables = [_lines(job, result) for result in results]
    return Answer({"time_unit": job.system.time_unit, "results": results}, paragraphs(*tables))


def _bounds(job: Job, times: Times, method: str) -> list[dict[str, Any]]:
    def pairs(of: str) -> list[tuple[float, float]]:
        if times == [None]:
            lower, upper = job.system.bounds(None, method, of)
            return [(float(lower), float(upper))]
        lowers, uppers = job.system.bounds(times, method, of)  # type: ignore[arg-type]
        return list(zip(lowers.tolist(), uppers.tolist(), strict=True))

    return _by_time([pairs(of) for of in _MEASURES])


def _exact(job: Job, times: Times) -> list[dict[str, Any]]:
    return _by_time([values_at(getattr(job.system, of), times) for of in _MEASURES])


def _by_time(columns: Sequence[Sequence[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(_MEASURES, row, strict=True)) for row in zip(*columns, strict=True)]


def _kind(job: Job) -> str:
    """What the row of the solver's own value is called."""
    return "exact" if job.system.explain().accuracy == "exact" else "numerical"


def _lines(job: Job, result: dict[str, Any]) -> list[str]:
    rows = [["Method", "Reliability", "Unreliability"]]
    sides = (_MEASURES, _MEASURES[::-1])
    for method, found in result["bounds"].items():
        cells = [interval(found[one], found[other]) if found else MISSING for one, other in sides]
        rows.append([method, *cells])
    if result.get("reliability") is not None:
        rows.append(
            [_kind(job), *(probability(result[one], result[other]) for one, other in sides)]
        )
    return paragraphs([f"{job.title}: bounds{at_time(job, result['time'])}"], table(rows))

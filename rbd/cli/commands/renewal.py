"""`rbd renewal`."""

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
from rbd.cli.times import HOW_TO_GIVE, chosen_times, time_option
from rbd.measures.replacement import replaced_components
from rbd.render.numbers import counted, number, probability

if TYPE_CHECKING:
    from rbd.measures.renewal import Renewal

#: The power of time of each option that states the limit of a service life.
_LIMITS = {"flow": -1, "mtbf": 1, "availability": 0, "mttr": 1}


@model_command
@time_option
@click.option(
    "--failures",
    type=click.IntRange(0),
    multiple=True,
    metavar="N",
    help="Give the chance of exactly N failures. May be repeated.",
)
@click.option("--flow", metavar="RATE", help="Give the service life to this failure flow.")
@click.option("--mtbf", metavar="T", help="Give the service life to this least MTBF.")
@click.option("--availability", metavar="K", help="Give the service life to this availability.")
@click.option("--mttr", metavar="T", help="The mean repair time that goes with --availability.")
def renewal(job: Job, time: Sequence[str], failures: Sequence[int], **limit: str | None) -> Answer:
    """Failures to expect when each failed component is replaced at once."""
    from rbd.measures.renewal import Renewal

    components = replaced_components(job.system._model, job.notes.add)
    process = Renewal(components)
    stated = {
        key: quantity(job, f"--{key}", text, _LIMITS[key])
        for key, text in limit.items()
        if text is not None
    }
    times = [each for each in chosen_times(job, time) if each is not None]
    if failures and not times:
        raise click.UsageError("--failures needs a time; give --time")
    if not times:
        job.notes.add(f"the number of failures depends on time; {HOW_TO_GIVE}")
    data: dict[str, Any] = {
        "name": job.system.name,
        "time_unit": job.system.time_unit,
        "results": [_result(job, process, each, failures) for each in times],
        "long_run_flow": process.flow(),
        "long_run_mtbf": process.mtbf(),
    }
    if stated:
        data["service_life"] = process.service_life(**stated)
    title = f"{job.title}: {counted(len(components), 'component')}, each replaced when it fails"
    return Answer(data, paragraphs([title], *_tables(data)))


def _result(job: Job, process: Renewal, time: float, counts: Sequence[int]) -> dict[str, Any]:
    def attempt(subject: str, measure: Any, *arguments: int) -> float | None:
        return job.notes.attempt(subject, partial(measure, *arguments, time))

    return {
        "time": time,
        "failures": attempt("number of failures", process.failures),
        "flow": attempt("failure flow", process.flow),
        "mtbf": attempt("MTBF", process.mtbf),
        "error": attempt("error estimate", process.error),
        "chances": [
            {
                "failures": count,
                "probability": attempt("chance", process.probability, count),
                "poisson": attempt("Poisson chance", process.poisson, count),
            }
            for count in counts
        ],
    }


def _tables(data: dict[str, Any]) -> list[list[str]]:
    unit, results = data["time_unit"], data["results"]
    rows = [[f"Time ({unit})", "Failures", f"Flow (1/{unit})", f"MTBF ({unit})"]]
    chances = [[f"Time ({unit})", "Failures", "Probability", "Poisson approximation"]]
    for result in results:
        time = number(result["time"], 12)
        rows.append([time, *(_cell(result[key]) for key in ("failures", "flow", "mtbf"))])
        for count, *pair in map(dict.values, result["chances"]):
            chances.append([time, str(count), *(_cell(each, probability) for each in pair)])
    rows.append(["long run", "", _cell(data["long_run_flow"]), _cell(data["long_run_mtbf"])])
    facts = []
    if (life := data.get("service_life")) is not None:
        never = "infinite: the limit is never reached"
        facts.append(["Service life", never if math.isinf(life) else f"{number(life)} {unit}"])
    if error := max((result["error"] or 0 for result in results), default=0):
        facts.append(["Accuracy", f"numerical, with a relative error of about {error:.0e}"])
    return [table(rows, right=[0]), table(chances, right=[0]) * (len(chances) > 1), table(facts)]


def _cell(value: float | None, show: Any = number) -> str:
    return MISSING if value is None else "infinite" if math.isinf(value) else show(value)

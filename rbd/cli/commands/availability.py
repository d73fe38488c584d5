"""`rbd availability`."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from rbd.cli.answer import Answer
from rbd.cli.job import Job, model_command
from rbd.cli.tables import MISSING, paragraphs, table
from rbd.cli.times import Times, chosen_times, time_option, values_at
from rbd.render.numbers import number, probability

Result = dict[str, Any]


@model_command
@time_option
def availability(job: Job, time: Sequence[str]) -> Answer:
    """Availability, MTBF, MTTR, failure frequency and readiness."""
    system, notes = job.system, job.notes
    times = [moment for moment in chosen_times(job, time) if moment is not None]
    (long_run,) = _states(job, [None], "long-run ")
    results = _states(job, times, "") if times else []
    if all(each["availability"] is None for each in (long_run, *results)):
        raise notes.refusals[0]
    readiness: Sequence[float | None] | None = None
    means: dict[str, float | None] = {"mtbf": None, "mttr": None}
    if not system._solution.repairable:
        notes.add("no MTBF, MTTR or readiness: no component has a repair time")
    elif long_run["availability"] is not None:
        # Whatever stops the MTBF stops the MTTR, and needs saying only once.
        if (mtbf := notes.attempt("MTBF", system.mtbf)) is not None:
            means = {"mtbf": mtbf, "mttr": notes.attempt("MTTR", system.mttr)}
        if times:
            readiness = notes.attempt("readiness", partial(values_at, system.readiness, times))
    results = [
        {"time": moment, **result, "readiness": readiness and readiness[index]}
        for index, (moment, result) in enumerate(zip(times, results, strict=True))
    ]
    explanation = notes.attempt("account of the method", partial(_explanation, job))
    data = {
        "name": system.name,
        "time_unit": system.time_unit,
        **{f"long_run_{key}": value for key, value in long_run.items()},
        **means,
        "results": results,
        "method": explanation and explanation.method,
        "accuracy": explanation and explanation.accuracy,
    }
    return Answer(data, _lines(job, data, long_run))


def _explanation(job: Job) -> Any:
    from rbd.measures.explanation import explain

    return explain(job.system._solution, only_availability=True)


def _states(job: Job, times: Times, kind: str) -> list[Result]:
    system, missing = job.system, [None] * len(times)
    up, down = job.notes.attempt(
        f"{kind}availability",
        lambda: [values_at(each, times) for each in (system.availability, system.unavailability)],
    ) or (missing, missing)
    frequency = None
    if up is not missing:
        question = partial(values_at, system.failure_frequency, times)
        frequency = job.notes.attempt(f"{kind}failure frequency", question)
    keys = ("availability", "unavailability", "failure_frequency")
    return [
        dict(zip(keys, row, strict=True))
        for row in zip(up, down, frequency or missing, strict=True)
    ]


def _lines(job: Job, data: dict[str, Any], long_run: Result) -> list[str]:
    unit = job.system.time_unit
    rows = [[f"Time ({unit})", "Availability", "Unavailability", f"Failures per {unit}"]]
    if data["results"]:
        rows[0].append("Readiness")
    for each in data["results"]:
        ready = MISSING if each["readiness"] is None else probability(each["readiness"])
        rows.append([number(each["time"], 12), *_cells(each), ready])
    rows.append(["long run", *_cells(long_run), *[""] * bool(data["results"])])
    facts = [
        [f"Mean {words} time ({key.upper()})", _amount(data[key], f" {unit}")]
        for key, words in (("mtbf", "up"), ("mttr", "down"))
    ]
    if data["method"] is not None:
        facts += [["Method", data["method"]], ["Accuracy", data["accuracy"]]]
    return paragraphs([f"{job.title}: availability"], table(rows, right=[0]), table(facts))


def _cells(result: Result) -> list[str]:
    up, down = result["availability"], result["unavailability"]
    chances = [MISSING] * 2 if up is None else [probability(up, down), probability(down, up)]
    return [*chances, _amount(result["failure_frequency"])]


def _amount(value: float | None, unit: str = "") -> str:
    return MISSING if value is None else number(value) + unit

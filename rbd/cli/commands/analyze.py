"""`rbd analyze`."""

import math
from collections.abc import Sequence
from typing import Any

from rbd.cli.answer import Answer
from rbd.cli.job import Job, model_command
from rbd.cli.tables import MISSING, paragraphs, table
from rbd.cli.times import HOW_TO_GIVE, Times, chosen_times, time_option, values_at
from rbd.render.numbers import counted, number, probability

_LIFE = ("reliability", "unreliability")
_STATE = ("availability", "unavailability")

Result = dict[str, Any]


@model_command
@time_option
def analyze(job: Job, time: Sequence[str]) -> Answer:
    """Reliability, availability and mean time to failure."""
    system, notes = job.system, job.notes
    times = chosen_times(job, time)
    results = _results(job, times) if times else []
    mttf = None
    if system._solution.timed:
        mttf = notes.attempt("MTTF", system.mttf)
    else:
        notes.add("no MTTF: nothing in the model depends on time", kind=None)
    if mttf is None and all(each[key] is None for each in results for key in _LIFE + _STATE):
        refusal = notes.refusals[0]
        if times:
            raise refusal
        raise type(refusal)(f"no MTTF ({refusal}), and the rest depends on time; {HOW_TO_GIVE}")
    if not times:
        notes.add(f"the reliability depends on time; {HOW_TO_GIVE}")

    explanation = notes.attempt("account of the method", system.explain)
    method = accuracy = None
    if explanation is not None:
        method, accuracy = explanation.method, explanation.accuracy
        notes.add(*explanation.notes)
    data = {
        "name": system.name,
        "time_unit": system.time_unit,
        "results": results,
        "mttf": mttf,
        "method": method,
        "accuracy": accuracy,
    }
    return Answer(data, _lines(job, data))


def _results(job: Job, times: Times) -> list[Result]:
    life = _pair(job, _LIFE, times)
    state = life if _stays_down(job) else _pair(job, _STATE, times)
    keys = ("time", *_LIFE, *_STATE)
    return [dict(zip(keys, row, strict=True)) for row in zip(times, *life, *state, strict=True)]


def _stays_down(job: Job) -> bool:
    """Whether a failed system never works again, which makes availability equal reliability."""
    solution = job.system._solution
    return not solution.repairable and (not solution.timed or solution.plan.coherent)


def _pair(job: Job, measures: Sequence[str], times: Times) -> Sequence[Sequence[float | None]]:
    """A measure and its opposite at each time. What stops one stops the other."""
    values = job.notes.attempt(
        measures[0], lambda: [values_at(getattr(job.system, each), times) for each in measures]
    )
    return values or [[None] * len(times)] * 2


def _lines(job: Job, data: dict[str, Any]) -> list[str]:
    system, results = job.system, data["results"]
    pairs = [_LIFE] if _stays_down(job) else [_LIFE, _STATE]
    headings = [measure.capitalize() for pair in pairs for measure in pair]
    title = f"{job.title}: {counted(len(system._model.components), 'component')}"
    rows: list[Sequence[str]] = []
    facts: list[Sequence[str]] = []
    if not system._solution.timed:
        title += ", nothing depends on time"
        facts += zip(headings, _cells(results[0], pairs), strict=True)
    else:
        if results:
            rows.append([f"Time ({system.time_unit})", *headings])
            rows += [[number(each["time"], 12), *_cells(each, pairs)] for each in results]
        facts.append(["Mean time to failure", _mean_time(data["mttf"], system.time_unit)])
    if data["method"] is not None:
        facts += [["Method", data["method"]], ["Accuracy", data["accuracy"]]]
    return paragraphs([title], table(rows, right=[0]), table(facts))


def _cells(result: Result, pairs: Sequence[tuple[str, str]]) -> list[str]:
    return [
        MISSING if result[one] is None else probability(result[one], result[other])
        for pair in pairs
        for one, other in (pair, pair[::-1])
    ]


def _mean_time(mttf: float | None, unit: str) -> str:
    if mttf is None:
        return MISSING
    return "infinite: the system may never fail" if math.isinf(mttf) else f"{number(mttf)} {unit}"

"""`rbd analyze`."""

import math
from collections.abc import Sequence
from typing import Any

from rbd.budget import OutOfTime, seconds_left, within
from rbd.cli.answer import Answer
from rbd.cli.job import Job, model_command
from rbd.cli.repair import without_repair_option
from rbd.cli.tables import MISSING, interval, paragraphs, table
from rbd.cli.times import (
    HOW_TO_GIVE,
    Times,
    chosen_times,
    time_limit_option,
    time_option,
    values_at,
)
from rbd.render.numbers import counted, number, probability

_LIFE = ("reliability", "unreliability")
_STATE = ("availability", "unavailability")

Result = dict[str, Any]


@model_command
@time_option
@time_limit_option("Stop after so long, with guaranteed bounds where there is no exact answer yet.")
@without_repair_option
def analyze(job: Job, time: Sequence[str], time_limit: float | None) -> Answer:
    """Reliability, availability and mean time to failure."""
    system, notes = job.system, job.notes
    with within(math.inf if time_limit is None else time_limit):
        times = chosen_times(job, time)
        results = _results(job, times) if times else []
        means = _means(job)
        bounded = any(key.endswith("_bounds") for each in results for key in each)
        found = [*means.values(), *(each[key] for each in results for key in _LIFE + _STATE)]
        if not bounded and all(each is None for each in found):
            raise _refusal(job, times)
        if not times:
            notes.add(f"the reliability depends on time; {HOW_TO_GIVE}")
        method, accuracy = ("truncation", "guaranteed bounds") if bounded else _account(job)
    data = {
        "name": system.name,
        "time_unit": system.time_unit,
        "results": results,
        **means,
        "method": method,
        "accuracy": accuracy,
    }
    return Answer(data, _lines(job, data))


def _refusal(job: Job, times: Times) -> Exception:
    first = job.notes.refusals[0]
    if times:
        return first
    return type(first)(f"no MTTF ({first}), and the rest depends on time; {HOW_TO_GIVE}")


def _results(job: Job, times: Times) -> list[Result]:
    if job.system._solution.stays_down:
        life = _pair(job, _LIFE, times)
        state = [{k.replace("reli", "avail"): value for k, value in x.items()} for x in life]
    else:
        with within(seconds_left() / 2):
            life = _pair(job, _LIFE, times)
        state = _pair(job, _STATE, times)
    return [{"time": t, **one, **other} for t, one, other in zip(times, life, state, strict=True)]


def _pair(job: Job, measures: Sequence[str], times: Times) -> list[Result]:
    """A measure and its opposite at each time. What stops one stops the other."""

    def exact() -> list[Result]:
        columns = [values_at(getattr(job.system, each), times) for each in measures]
        return [dict(zip(measures, row, strict=True)) for row in zip(*columns, strict=True)]

    def in_time() -> list[Result]:
        from rbd.measures.guarantees import guarantee

        moments: Any = None if times[0] is None else times
        found = guarantee(job.system._solution, moments, first_failure=measures is _LIFE)
        if found.cause is None:
            return exact()
        cause = "the time ran out" if isinstance(found.cause, OutOfTime) else found.cause
        job.notes.add(f"no exact {measures[0]}, but guaranteed bounds: {cause}")
        results: list[Result] = [dict.fromkeys(measures) for _ in times]
        for measure, fails in zip(measures, (False, True), strict=True):
            for result, *ends in zip(results, *found.bounds(fails), strict=True):
                result[f"{measure}_bounds"] = [float(each) for each in ends]
        return results

    results = job.notes.attempt(measures[0], exact if math.isinf(seconds_left()) else in_time)
    return results or [dict.fromkeys(measures) for _ in times]


def _means(job: Job) -> dict[str, float | None]:
    system, notes = job.system, job.notes
    if not system._solution.timed:
        notes.add("no MTTF: nothing in the model depends on time", kind=None)
        return {"mttf": None}
    means = {}
    if system._solution.repairable:
        for key in _STATE:
            means[f"long_run_{key}"] = notes.attempt("long-run availability", getattr(system, key))
    return {"mttf": notes.attempt("MTTF", system.mttf), **means}


def _account(job: Job) -> tuple[str | None, str | None]:
    explanation = job.notes.attempt("account of the method", job.system.explain)
    if explanation is None:
        return None, None
    job.notes.add(*explanation.notes)
    return explanation.method, explanation.accuracy


def _lines(job: Job, data: dict[str, Any]) -> list[str]:
    system, results = job.system, data["results"]
    pairs = [_LIFE] if system._solution.stays_down else [_LIFE, _STATE]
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
    if system._solution.repairable:
        cells = _cells(data, [("long_run_availability", "long_run_unavailability")])
        facts += zip([f"Long-run {each}" for each in _STATE], cells, strict=True)
    if data["method"] is not None:
        facts += [["Method", data["method"]], ["Accuracy", data["accuracy"]]]
    return paragraphs([title], table(rows, right=[0]), table(facts))


def _cells(result: Result, pairs: Sequence[tuple[str, str]]) -> list[str]:
    return [_cell(result, *sides) for pair in pairs for sides in (pair, pair[::-1])]


def _cell(result: Result, one: str, other: str) -> str:
    if f"{one}_bounds" in result:
        return interval(result[f"{one}_bounds"], result[f"{other}_bounds"])
    return MISSING if result[one] is None else probability(result[one], result[other])


def _mean_time(mttf: float | None, unit: str) -> str:
    if mttf is None:
        return MISSING
    return "infinite: the system may never fail" if math.isinf(mttf) else f"{number(mttf)} {unit}"

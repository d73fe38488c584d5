"""`rbd simulate`."""

from collections.abc import Sequence
from itertools import repeat
from typing import Any

import click

from rbd.cli.answer import Answer
from rbd.cli.cluster import cluster_option, executor_at
from rbd.cli.job import Job, model_command
from rbd.cli.quantities import share
from rbd.cli.tables import paragraphs, table
from rbd.cli.times import HOW_TO_GIVE, Times, chosen_times, time_option
from rbd.errors import ModelError
from rbd.render.numbers import counted, lower_bound, number, probability, upper_bound

Result = dict[str, Any]

_ENDS = ("value", "lower", "upper")
_HEADINGS = {"mttf": "MTTF", "mtbf": "MTBF", "mttr": "MTTR"}


@model_command
@click.option(
    "--of",
    default="unreliability",
    show_default=True,
    metavar="MEASURE",
    help="reliability, unreliability, failure_causes, availability, unavailability, "
    "mean_unavailability, mttf, mtbf, mttr or failure_frequency.",
)
@time_option
@click.option(
    "--runs", type=float, metavar="N", help="Run N histories; with --precision, at most N."
)
@click.option(
    "--precision",
    type=share,
    metavar="P",
    help="Run until within this share of the value, as in 0.05 or 5%.",
)
@click.option("--seed", type=int, help="Gives the same result again.  [default: a new one]")
@cluster_option
def simulate(job: Job, of: str, time: Sequence[str], cluster: str | None, **effort: Any) -> Answer:
    """Estimate a measure from simulated histories, with a 95 % interval."""
    times = _times(job, of, time)
    with executor_at(cluster) as executor:
        t: Any = None if times[0] is None else times
        estimate = job.system.simulate(of, t, executor=executor, **effort)
    data = {
        "of": of,
        "time_unit": job.system.time_unit,
        "results": _results(estimate, times, of == "failure_causes"),
        "runs": estimate.runs,
        "seed": estimate.seed,
        "method": estimate.method,
    }
    return Answer(data, _lines(job, data, estimate._risk))


def _times(job: Job, of: str, texts: Sequence[str]) -> Times:
    """`[None]` for the long run, and where nothing depends on time."""
    from rbd.solvers.simulation.questions import MEASURES, STATE, TIMELESS

    if of in TIMELESS and texts:
        raise ModelError(f"the simulated {of} takes no time; leave out --time")
    if of in TIMELESS or of not in MEASURES:
        return [None]
    if of in STATE and list(texts) == ["inf"]:
        return [None]
    times = chosen_times(job, texts)
    if not times and of not in STATE:
        raise ModelError(f"the {of} depends on time; {HOW_TO_GIVE}")
    return times or [None]


def _results(estimate: Any, times: Times, by_cause: bool) -> list[Result]:
    def ends(index: int, cause: frozenset[str] | None = None) -> Result:
        found = [getattr(estimate, end) for end in _ENDS]
        found = found if cause is None else [each[cause] for each in found]
        found = found if times[0] is None else [each[index] for each in found]
        return dict(zip(_ENDS, map(float, found), strict=True))

    if not by_cause:
        return [{"time": time, **ends(index)} for index, time in enumerate(times)]
    return [
        {"time": time, "components": sorted(cause), **ends(index, cause)}
        for index, time in enumerate(times)
        for cause in estimate.value
    ]


def _lines(job: Job, data: dict[str, Any], risks: Sequence[Any] | None) -> list[str]:
    from rbd.solvers.simulation.questions import TIMELESS

    of, unit, results = data["of"], data["time_unit"], data["results"]
    heading = _HEADINGS.get(of) or of.replace("_", " ").capitalize()
    columns = []
    if results and results[0]["time"] is not None:
        columns.append([f"Time ({unit})", *(number(each["time"], 12) for each in results)])
    if of == "failure_causes":
        heading = "Probability"
        columns.append(
            ["Failed", *(", ".join(each["components"]) or "nothing" for each in results)]
        )
    if of in TIMELESS:
        heading += f" ({unit})" if of in _HEADINGS else f" (per {unit})"
        cells = [[number(each[end]) for end in _ENDS] for each in results]
    else:
        cells = list(map(_probabilities, results, risks or repeat((None,) * 3)))
    columns.append([heading, *(value for value, _, _ in cells)])
    columns.append(["95 % interval", *(f"{lower} .. {upper}" for _, lower, upper in cells)])
    rows = table(list(zip(*columns, strict=True))) if results else ["No failure was seen."]
    title = f"{job.title}: {counted(data['runs'], 'run')}, seed {data['seed']}"
    return paragraphs([title], rows, table([["Method", data["method"]]]))


def _probabilities(result: Result, risk: Sequence[float | None]) -> list[str]:
    """`risk` has the value and the ends of the opposite chance, where they are known."""
    return [
        probability(result["value"], risk[0]),
        lower_bound(result["lower"], risk[2]),
        upper_bound(result["upper"], risk[1]),
    ]

"""`rbd allocate`."""

from collections.abc import Sequence

import click

from rbd.cli.answer import Answer
from rbd.cli.designs import TARGET_HELP, accuracy_note, by_name
from rbd.cli.job import Job, model_command
from rbd.cli.quantities import quantity
from rbd.cli.tables import paragraphs, table
from rbd.cli.times import HOW_TO_GIVE, at_time, chosen_times, one_time_option, typed_times
from rbd.render.numbers import number, probability


@model_command
@one_time_option
@click.option("--target", required=True, metavar="R", help=TARGET_HELP)
@click.option(
    "--weight", multiple=True, metavar="NAME=VALUE", help="A share of the failures. Repeatable."
)
@click.option(
    "--weights",
    metavar="FILE|current",
    help='A table with the columns name and weight; or "current", for the shares in the model.',
)
@click.option("--exclude", multiple=True, metavar="NAME", help="This keeps its data. Repeatable.")
def allocate(
    job: Job,
    time: Sequence[str],
    target: str,
    weight: Sequence[str],
    weights: str | None,
    exclude: Sequence[str],
) -> Answer:
    """What each component needs for the system to meet a target."""
    from rbd.design.allocation import allocate
    from rbd.design.questions import Target

    if weights == "current" and weight:
        raise click.UsageError("--weights current sets every weight; leave out --weight")
    shares = weights if weights == "current" else by_name(job, "weight", weight, weights)
    t, unit = _period(job, time), job.system.time_unit
    wanted = quantity(job, "--target", target, 0)
    allocation = allocate(job.system, t, target=wanted, weights=shares, exclude=exclude)
    if t is None:
        job.notes.add(f"rates need a time; {HOW_TO_GIVE}")
    accuracy_note(job, allocation.system._lifetime._error)
    fails, works = Target.of(wanted)
    rows = [["Component", "Reliability", "Unreliability", *[f"Rate (1/{unit})"] * (t is not None)]]
    for name, (r, q, rate) in allocation.items():
        rows.append([name, probability(r, q), probability(q, r)])
        rows[-1] += [] if rate is None else [number(rate)]
    return Answer(
        {
            "time": t,
            "time_unit": unit,
            "target": works,
            "allocation": {name: each._asdict() for name, each in allocation.items()},
        },
        paragraphs(
            [f"{job.title}: to reach {probability(works, fails)}{at_time(job, t)}"], table(rows)
        ),
    )


def _period(job: Job, texts: Sequence[str]) -> float | None:
    """Unlike other questions, this one has a use for a time where the model's data have none."""
    if job.system._solution.timed:
        return next(iter(chosen_times(job, texts)), None)
    return typed_times(texts, job.system.time_unit)[0] if texts else job.system.mission_time

"""`rbd spares`."""

from collections.abc import Sequence
from typing import Any

import click

from rbd.cli.answer import Answer
from rbd.cli.designs import TARGET_HELP, accuracy_note, cold_option, design_time
from rbd.cli.job import Job, model_command
from rbd.cli.quantities import quantity as read_number
from rbd.cli.tables import paragraphs, table
from rbd.cli.times import at_time, one_time_option
from rbd.render.numbers import count, counted, number, probability

_OPTIONS = {"target": ("cold", "active"), "confidence": ("quantity", "poisson")}


@model_command
@one_time_option
@click.option("--target", metavar="R", help=f"Count copies of the system. {TARGET_HELP}")
@cold_option
@click.option("--active", type=click.IntRange(1), metavar="K", help="K of the copies must work.")
@click.option("--confidence", metavar="P", help="Count the spares that last with this chance.")
@click.option("--quantity", type=click.IntRange(1), metavar="N", help="N systems share the stock.")
@click.option("--poisson", is_flag=True, help="Take the number of failures for a Poisson count.")
def spares(job: Job, time: Sequence[str], **options: Any) -> Answer:
    """How many copies reach a target, or how many spares to stock."""
    given = {key: value for key, value in options.items() if value not in (None, False)}
    if len(asked := [key for key in _OPTIONS if key in given]) != 1:
        raise click.UsageError("give --target to count copies, or --confidence to count a stock")
    (question,) = asked
    if stray := [key for key in given if key not in (question, *_OPTIONS[question])]:
        raise click.UsageError(f"--{stray[0]} does not go with --{question}")
    given[question] = read_number(job, f"--{question}", given[question], 0)
    t = design_time(job, time)
    data, lines = (_copies if question == "target" else _stock)(job, t, given)
    accuracy_note(job, data["error"])
    return Answer({"time": t, "time_unit": job.system.time_unit, **data}, lines)


def _copies(job: Job, t: float | None, options: dict[str, Any]) -> Answer:
    from rbd.design.spares import copies_needed

    found, cold = copies_needed(job.system, t, **options), "cold" in options
    rows = [
        ["Copies", count(found.copies)],
        [f"Of them, {'cold' if cold else 'hot'} spares", count(found.spares)],
        ["Reliability", probability(found.reliability, found.unreliability)],
        ["Unreliability", probability(found.unreliability, found.reliability)],
    ]
    title = f"{job.title}: copies to reach the target{at_time(job, t)}"
    return Answer({**found._asdict(), "cold": cold}, paragraphs([title], table(rows)))


def _stock(job: Job, t: float | None, options: dict[str, Any]) -> Answer:
    from rbd.design.spares import spares_to_stock

    found = spares_to_stock(job.system, t or 0, **options)
    rows = [
        ["Spares to stock", count(found.spares)],
        ["Chance that they last", probability(found.confidence, found.shortage)],
        ["Chance of a shortage", probability(found.shortage, found.confidence)],
        ["Expected failures", number(found.failures)],
    ]
    if "poisson" in options:
        job.notes.add("a Poisson count is an approximation unless every rate is constant")
    systems = counted(options.get("quantity", 1), "system")
    title = f"{job.title}: the stock for {systems} over {number(t or 0, 12)} {job.system.time_unit}"
    return Answer(found._asdict(), paragraphs([title], table(rows)))

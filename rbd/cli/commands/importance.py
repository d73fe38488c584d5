"""`rbd importance`."""

from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any

import click

from rbd.budget import OutOfTime, within
from rbd.cli.answer import Answer
from rbd.cli.job import Job, model_command
from rbd.cli.repair import without_repair_option
from rbd.cli.tables import amount, paragraphs, table
from rbd.cli.times import HOW_TO_GIVE, at_time, chosen_times, one_time_option, time_limit_option
from rbd.errors import LimitError, ModelError
from rbd.measures.importance import MEASURES, Importance
from rbd.render.numbers import counted

_HEADINGS = "Probability Birnbaum Criticality Fussell-Vesely Diagnostic RAW RRW"
_KEYS = ("probability", *MEASURES)


@model_command
@one_time_option
@click.option(
    "--limit", type=click.IntRange(0), metavar="N", help="Only the N most critical components."
)
@time_limit_option("The time to spend on Fussell-Vesely, which needs the cut sets.", default=10)
@without_repair_option
def importance(job: Job, time: Sequence[str], limit: int | None, time_limit: float) -> Answer:
    """Which components matter most."""
    times = chosen_times(job, time) or ([None] if job.system._solution.repairable else [])
    if not times:
        raise ModelError(f"importance depends on time; {HOW_TO_GIVE}")
    found = dict(islice(job.system.importance(times[0]).items(), limit))
    shares = _fussell_vesely(job, found, time_limit)
    rows = {
        name: {
            key: shares.get(name) if key == "fussell_vesely" else getattr(each, key)
            for key in _KEYS
        }
        for name, each in found.items()
    }
    cells = [[name, *map(amount, row.values())] for name, row in rows.items()]
    is_long_run = times[0] is None and job.system._solution.repairable
    when = " in the long run" if is_long_run else at_time(job, times[0])
    return Answer(
        {"time": times[0], "time_unit": job.system.time_unit, "importance": rows},
        paragraphs(
            [f"{job.title}: importance{when}"],
            table([["Component", *_HEADINGS.split()], *cells]),
        ),
    )


def _fussell_vesely(job: Job, found: Mapping[str, Importance], seconds: float) -> dict[str, Any]:
    if not job.system._solution.plan.coherent:
        job.notes.add("no Fussell-Vesely: it is not defined for a model with negations")
    shares, cause = {}, None
    with within(seconds):
        for name, each in found.items():
            try:
                shares[name] = each.fussell_vesely
            except OutOfTime:
                cause = "the time ran out; --time-limit allows more"
            except LimitError as error:
                cause = str(error)
    if cause:
        lacking = counted(len(found) - len(shares), "component")
        job.notes.add(f"no Fussell-Vesely for {lacking}: {cause}")
    return shares

"""`rbd uncertainty`."""

from collections.abc import Sequence
from typing import Any

import click

from rbd.cli.answer import Answer
from rbd.cli.cluster import executor_at
from rbd.cli.job import Job, model_command
from rbd.cli.studies import check_csv, question_of, study_options
from rbd.cli.tables import paragraphs, table
from rbd.errors import ModelError

_FIGURES = ("nominal", "mean", "standard_error", "std")


@model_command
@study_options
@click.option(
    "--samples", type=float, default=10_000, metavar="N", help="Draw N samples.  [default: 10000]"
)
@click.option(
    "--percentile",
    type=float,
    multiple=True,
    default=(5, 50, 95),
    metavar="P",
    help="From 0 to 100. May be repeated.  [default: 5, 50, 95]",
)
@click.option("--seed", type=int, help="Gives the same result again.  [default: a new one]")
def uncertainty(
    job: Job,
    of: str,
    time: Sequence[str],
    reliability: str | None,
    csv: str | None,
    cluster: str | None,
    percentile: Sequence[float],
    **effort: Any,
) -> Answer:
    """Give the mean and percentiles of a measure over the model's uncertain values."""
    from rbd.studies.uncertainty import uncertainty

    if wrong := [each for each in percentile if not 0 <= each <= 100]:
        raise ModelError(f"--percentile must be from 0 to 100, not {wrong[0]:g}")
    check_csv(job, csv)
    asked = question_of(job, of, time, reliability)
    with executor_at(cluster) as executor:
        found = uncertainty(job.system, **asked, **effort, executor=executor)
    if csv is not None:
        found.to_csv(csv)
    data = {
        "of": of,
        "time": found.time,
        "time_unit": job.system.time_unit,
        **{name: getattr(found, name) for name in _FIGURES},
        "percentiles": [{"percent": each, "value": found.percentile(each)} for each in percentile],
        **{name: getattr(found, name) for name in ("samples", "seed", "clipped")},
    }
    title = f"{job.title}: {found.samples:,} samples, seed {found.seed}"
    return Answer(data, paragraphs([title], [found._heading], table(found._rows(percentile))))

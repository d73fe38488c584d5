"""What `rbd sweep` and `rbd uncertainty` share: the measure, its time, and the CSV file."""

from collections.abc import Callable, Sequence
from typing import Any

import click

from rbd.cli.cluster import cluster_option
from rbd.cli.destination import protect_model
from rbd.cli.job import Job
from rbd.cli.quantities import quantity
from rbd.cli.times import HOW_TO_GIVE, chosen_times, one_time_option
from rbd.errors import ModelError, one_of

_OPTIONS = [
    click.option(
        "--of",
        default="unreliability",
        show_default=True,
        metavar="MEASURE",
        help="A measure by the name of its method, such as unavailability or mttf.",
    ),
    one_time_option,
    click.option("--reliability", metavar="R", help="With --of life: 0.9 gives the B10 life."),
    click.option("--csv", metavar="FILE", help="Also write the results as CSV."),
    cluster_option,
]


def study_options(function: Callable[..., Any]) -> Callable[..., Any]:
    for option in reversed(_OPTIONS):
        function = option(function)
    return function


def check_csv(job: Job, path: str | None) -> None:
    if path is not None:
        protect_model(job, path)


def question_of(job: Job, of: str, time: Sequence[str], reliability: str | None) -> dict[str, Any]:
    """The arguments `of`, `t` and `r`. The mission time stays traced, so it can vary."""
    from rbd.studies.question import MEASURES, STATE, TIMELESS

    one_of("--of", of, MEASURES)
    if (reliability is None) == (of == "life"):
        raise ModelError("--of life and --reliability go together")
    if of in TIMELESS:
        if time:
            raise ModelError(f"the {of} takes no time; leave out --time")
        r = None if reliability is None else quantity(job, "--reliability", reliability, 0)
        return {"of": of, "r": r}
    if of in STATE and list(time) == ["inf"]:
        return {"of": of}
    if not job.system._solution.timed and time:
        # A variant can depend on time where the model does not, as when a rate is its only data.
        return {"of": of, "t": quantity(job, "--time", time[0], 1)}
    times = chosen_times(job, time)
    if not times and of not in STATE:
        raise ModelError(f"the {of} depends on time; {HOW_TO_GIVE}")
    return {"of": of, "t": times[0] if times else None}

"""`rbd plot`."""

from collections.abc import Sequence

import click

from rbd.cli.answer import Answer
from rbd.cli.destination import output_option, protect_model
from rbd.cli.job import Job, model_command
from rbd.cli.times import chosen_times

_PLOTS = (
    *("reliability", "unreliability", "density", "hazard", "availability", "unavailability"),
    *("failure_causes", "importance", "flow"),
)


@model_command
@output_option
@click.option(
    "--of", type=click.Choice(_PLOTS), default=_PLOTS[0], show_default=True, help="What to plot."
)
@click.option(
    "--time",
    multiple=True,
    metavar="T",
    help='The end of the time axis, or the time of the importance, as in 1000 or "2 years".',
)
def plot(job: Job, output: str, of: str, time: Sequence[str]) -> Answer:
    """Plot a measure as .svg, .png or .pdf."""
    from rbd.render.plots.files import format_of, write_plot

    if len(time) > 1:
        raise click.BadParameter("this command takes one time", param_hint="'--time'")
    format_of(output)
    protect_model(job, output)
    (t,) = chosen_times(job, time) if time else [None]
    write_plot(job.system.plot(of, t), output)
    return Answer({"output": output}, [f"Wrote {output}"])

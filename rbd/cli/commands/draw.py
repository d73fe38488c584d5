"""`rbd draw`."""

from collections.abc import Sequence
from typing import Any

import click

from rbd.cli.answer import Answer
from rbd.cli.destination import output_option, protect_model
from rbd.cli.job import Job, model_command
from rbd.cli.times import chosen_times, one_time_option


@model_command
@output_option
@click.option("--probabilities", is_flag=True, help="Write each part's probability in its box.")
@click.option(
    "--importance",
    type=click.Choice(["birnbaum", "criticality", "fussell_vesely", "diagnostic", "raw", "rrw"]),
    help="Shade the components by this measure.",
)
@one_time_option
@click.option(
    "--highlight", multiple=True, metavar="NAME", help="A part to stand out. May be repeated."
)
@click.option("--depth", type=int, metavar="N", help="Open so many levels, and fold the rest.")
@click.option("--part", metavar="NAME", help="Draw only this block, gate or component.")
@click.option(
    "--view",
    type=click.Choice(["blocks", "tree", "paths", "cuts"]),
    help="Blocks for gates, gates for blocks, or the diagram of minimal paths or cuts.",
)
def draw(job: Job, output: str, time: Sequence[str], probabilities: bool, **options: Any) -> Answer:
    """Draw the diagram as .svg, .png, .pdf or .dot."""
    protect_model(job, output)
    if time:
        (options["t"],) = chosen_times(job, time)
    probabilities = probabilities or (bool(time) and options["importance"] is None)
    job.system.draw(output, probabilities=probabilities, **options)
    return Answer({"output": output}, [f"Wrote {output}"])

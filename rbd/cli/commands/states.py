"""`rbd states`."""

from typing import Any

import click

from rbd.cli.answer import Answer
from rbd.cli.destination import protect_model
from rbd.cli.job import Job, model_command
from rbd.cli.repair import without_repair_option
from rbd.cli.tables import paragraphs, table


@model_command
@click.option("--part", metavar="NAME", help="Only this part, taken on its own.")
@click.option(
    "--of",
    type=click.Choice(["availability", "reliability"]),
    help="Go on through failures, or end at the first.  [default: go on if all is repaired]",
)
@click.option("-o", "--output", metavar="FILE", help="Draw it as .svg, .png, .pdf or .dot.")
@without_repair_option
def states(job: Job, part: str | None, of: str | None, output: str | None) -> Answer:
    """The Markov chain: its states, transitions and equations."""
    from rbd.render.states import rate_text, state_graph

    def plain(value: Any) -> float | str:
        return value if isinstance(value, float) else rate_text(value)

    if output is not None:
        protect_model(job, output)
    graph = state_graph(job.system._solution, part, of)
    job.notes.add(*graph.notes)
    equations = graph._equation_lines()
    data = {
        "of": graph.of,
        "time_unit": job.system.time_unit,
        "states": [each._asdict() | {"initial": plain(each.initial)} for each in graph.states],
        "transitions": [each._asdict() | {"rate": plain(each.rate)} for each in graph.transitions],
        "equations": equations,
    }
    if output is not None:
        graph.draw(output)
        return Answer(data | {"output": output}, [f"Wrote {output}"])
    rows = [
        [name, "up" if up else "down", rate_text(initial), description]
        for name, up, description, initial in graph.states
    ]
    moves = [[source, target, rate_text(rate)] for source, target, rate in graph.transitions]
    return Answer(
        data,
        paragraphs(
            [f"{job.title}: {graph._summary()}"],
            table([["State", "System", "Initial", "Description"], *rows]),
            table([["From", "To", f"Rate (1/{job.system.time_unit})"], *moves]) if moves else [],
            equations,
        ),
    )

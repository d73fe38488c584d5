"""`rbd formula`."""

import click

from rbd.cli.answer import Answer
from rbd.cli.job import Job, model_command
from rbd.cli.repair import without_repair_option


@model_command
@click.option(
    "--of",
    type=click.Choice(
        ["structure", "reliability", "unreliability", "hazard", "mttf", "availability"]
    ),
    default="structure",
    show_default=True,
    help="What the formula gives. The structure is the reliability in those of the parts.",
)
@click.option("--latex", is_flag=True, help="Write LaTeX instead of plain text.")
@without_repair_option
def formula(job: Job, of: str, latex: bool) -> Answer:
    """The exact formula, factored like the system."""
    from rbd.measures.formulas import as_latex, as_text

    text = (as_latex if latex else as_text)(job.system.formula(of))
    return Answer({"of": of, "formula": text}, [text])

"""`rbd draw`."""

from rbd.cli.answer import Answer
from rbd.cli.destination import output_option, protect_model
from rbd.cli.job import Job, model_command


@model_command
@output_option
def draw(job: Job, output: str) -> Answer:
    """Draw the diagram as .svg, .png, .pdf or .dot."""
    protect_model(job, output)
    job.system.draw(output)
    return Answer({"output": output}, [f"Wrote {output}"])

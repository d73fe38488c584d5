"""`rbd reduce`."""

from rbd.cli.answer import Answer
from rbd.cli.job import Job, model_command
from rbd.cli.tables import paragraphs, table
from rbd.render.numbers import counted


@model_command
def reduce(job: Job) -> Answer:
    """The steps that fold the system into one block."""
    steps = [
        {"kind": step.kind, "inputs": list(step.inputs), "result": step.result, "text": str(step)}
        for step in job.system.reduction()
    ]
    rows = [[f"{index}.", str(step["text"])] for index, step in enumerate(steps, 1)]
    title = f"{job.title}: {counted(len(steps), 'step') if steps else 'nothing to reduce'}"
    return Answer({"steps": steps}, paragraphs([title], table(rows, right=[0])))

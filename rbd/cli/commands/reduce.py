"""`rbd reduce`."""

from rbd.cli.answer import Answer
from rbd.cli.job import Job, model_command
from rbd.cli.tables import paragraphs, table
from rbd.render.numbers import counted


@model_command
def reduce(job: Job) -> Answer:
    """The steps that fold the system into one block."""
    reduction = job.system.reduction()
    steps = [
        {"kind": step.kind, "inputs": list(step.inputs), "result": step.result, "text": str(step)}
        for step in reduction
    ]
    # After its steps, a reduction states the result wherever the last step is not that result.
    lines = str(reduction).split("\n")
    ending = lines[sum(str(step).count("\n") + 1 for step in reduction) :]
    rows = [[f"{index}.", str(step)] for index, step in enumerate(reduction, 1)]
    title = f"{job.title}: {counted(len(steps), 'step') if steps else 'nothing to reduce'}"
    job.notes.add(*ending, kind=None)
    return Answer({"steps": steps}, paragraphs([title], table(rows, right=[0]), ending))

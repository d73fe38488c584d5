"""`rbd convert`."""

from pathlib import Path

import click

from rbd.cli.answer import Answer
from rbd.cli.destination import protect_model
from rbd.cli.job import Job, model_command


@model_command
@click.argument("output")
@click.option("--fault-tree", is_flag=True, help="Write static blocks and networks as gates.")
def convert(job: Job, output: str, fault_tree: bool) -> Answer:
    """Write the model as .yaml, .xml (Open-PSA) or .dft (Galileo)."""
    protect_model(job, output)
    system = job.system.to_fault_tree() if fault_tree else job.system
    system.save(output)
    if Path(output).suffix.lower() == ".xml":
        _note_time(job)
    return Answer({"output": output}, [f"Wrote {output}"])


def _note_time(job: Job) -> None:
    """Other tools pass over the attributes in which rbd keeps the time."""
    from rbd.formats.openpsa.reader import MISSION_TIME

    time, unit = job.system.mission_time, job.system.time_unit
    if unit != "h":
        job.notes.add(f"the rates stay per {unit}, so give other tools the mission time in {unit}")
    if time not in (None, MISSION_TIME):
        job.notes.add(f"only rbd reads the mission time; give SCRAM --mission-time {time:.12g}")

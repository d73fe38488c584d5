"""`rbd convert`."""

from contextlib import suppress
from pathlib import Path

import click

from rbd.cli.answer import Answer
from rbd.cli.destination import protect_model
from rbd.cli.job import Job, model_command
from rbd.errors import ModelError


@model_command
@click.argument("output")
@click.option("--fault-tree", is_flag=True, help="Write static blocks and networks as gates.")
def convert(job: Job, output: str, fault_tree: bool) -> Answer:
    """Write the model as .yaml, .xml (Open-PSA) or .dft (Galileo)."""
    protect_model(job, output)
    is_open_psa = Path(output).suffix.lower() == ".xml"
    if is_open_psa and job.path.suffix.lower() == ".xml":
        _protect_further_file(output)
    system = job.system.to_fault_tree() if fault_tree else job.system
    system.save(output)
    if is_open_psa:
        _note_time(job)
    return Answer({"output": output}, [f"Wrote {output}"])


def _protect_further_file(output: str) -> None:
    """Where the output was forgotten, the last of a model's files stands in its place."""
    from rbd.formats.openpsa.writer import MARK

    with suppress(OSError), Path(output).open("rb") as file:
        if (start := file.read(200)) and MARK.encode() not in start:
            raise ModelError(
                f"{output}: rbd did not write this file, and it may be a part of the model; "
                "give the output last, or delete the file to replace it"
            )


def _note_time(job: Job) -> None:
    """Other tools pass over the attributes in which rbd keeps the time."""
    from rbd.formats.openpsa.reader import MISSION_TIME

    time, unit = job.system.mission_time, job.system.time_unit
    if unit != "h":
        job.notes.add(f"the rates stay per {unit}, so give other tools the mission time in {unit}")
    if time not in (None, MISSION_TIME):
        job.notes.add(f"only rbd reads the mission time; give SCRAM --mission-time {time:.12g}")

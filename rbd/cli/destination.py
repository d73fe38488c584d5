"""The `-o` option of commands that write a file."""

import os
from contextlib import suppress

import click

from rbd.cli.job import Job
from rbd.errors import ModelError

output_option = click.option(
    "-o",
    "--output",
    required=True,
    metavar="FILE",
    help="The file to write. Its extension tells the format.",
)


def protect_model(job: Job, output: str) -> None:
    """Refuse to write over the model, under whatever name or link it is reached."""
    # A path that cannot be looked at is not the model; writing to it will say what is wrong.
    with suppress(OSError):
        # Resolved as the writer resolves it, which steps back out of folders that do not exist.
        if any(each.samefile(os.path.realpath(output)) for each in (job.path, *job.more)):
            raise ModelError(f"{output}: this is the model itself; write to another file")

"""The `--without-repair` option, for the questions that repair can put out of reach."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from rbd.cli.answer import Answer
from rbd.cli.job import Job


def without_repair_option(function: Callable[..., Answer]) -> Callable[..., Answer]:
    @click.option("--without-repair", is_flag=True, help="Answer as if nothing were repaired.")
    @wraps(function)
    def answer(job: Job, without_repair: bool, **options: Any) -> Answer:
        if without_repair:
            job = job._replace(system=job.system.without_repair())
            job.notes.add("this is for the system with nothing ever repaired")
        return function(job, **options)

    return answer

"""`rbd paths`."""

from typing import Any

from rbd.cli.answer import Answer
from rbd.cli.job import Job, model_command
from rbd.cli.repair import without_repair_option
from rbd.cli.sets import answer_sets, set_options


@model_command
@set_options
@without_repair_option
def paths(job: Job, **options: Any) -> Answer:
    """Minimal path sets: the parts that keep the system working."""
    return answer_sets(job, job.system.minimal_paths, "minimal path set", **options)

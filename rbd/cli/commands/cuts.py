"""`rbd cuts`."""

from typing import Any

from rbd.cli.answer import Answer
from rbd.cli.job import Job, model_command
from rbd.cli.repair import without_repair_option
from rbd.cli.sets import answer_sets, set_options


@model_command
@set_options
@without_repair_option
def cuts(job: Job, **options: Any) -> Answer:
    """Minimal cut sets: the failures that fail the system."""
    return answer_sets(job, job.system.minimal_cuts, "minimal cut set", **options)

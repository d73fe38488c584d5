"""`rbd report`."""

from collections.abc import Sequence

from rbd.cli.answer import Answer
from rbd.cli.destination import output_option, protect_model
from rbd.cli.job import Job, model_command
from rbd.cli.times import chosen_times, one_time_option


@model_command
@output_option
@one_time_option
def report(job: Job, output: str, time: Sequence[str]) -> Answer:
    """Write the whole analysis as one HTML file."""
    from rbd.render.report import write_report

    protect_model(job, output)
    system = job.system
    (t,) = chosen_times(job, time) if time else [None]
    omissions = write_report(
        system._model,
        lambda: system._solution,
        output,
        t,
        source=", ".join(each.name for each in (job.path, *job.more)),
        notes=list(job.notes.texts),
    )
    for section, what, reason in omissions:
        # The page says what it leaves out; only a gap in the answer is worth an interruption.
        job.notes.add(
            f"left out {what}: {reason}",
            kind="note" if section == "answer" else None,
        )
    return Answer({"output": output}, [f"Wrote {output}"])

"""`rbd sil`."""

import math
from collections.abc import Sequence

from rbd.cli.answer import Answer
from rbd.cli.job import Job, model_command
from rbd.cli.tables import paragraphs, table
from rbd.cli.times import HOW_TO_GIVE, chosen_times, one_time_option
from rbd.errors import ModelError
from rbd.render.numbers import number, probability


@model_command
@one_time_option
def sil(job: Job, time: Sequence[str]) -> Answer:
    """Mean unavailability over a mission (PFDavg) and its SIL."""
    from rbd.measures.safety import sil_band

    times = chosen_times(job, time)
    if not times:
        raise ModelError(f"the mean is taken over a mission; {HOW_TO_GIVE}")
    end, unit = times[0], job.system.time_unit
    mean = job.system.mean_unavailability(end or 0.0)
    band, reduction = sil_band(mean), 1 / mean if mean else math.inf
    data = {"time": end, "time_unit": unit, "mean_unavailability": mean}
    rows = [
        ["Mean unavailability (PFDavg)", probability(mean, 1 - mean)],
        ["Risk reduction factor", number(reduction, 4)],
        ["SIL band, low demand", str(band or "none")],
    ]
    span = "" if end is None else f" over {number(end, 12)} {unit}"
    return Answer(
        data | {"risk_reduction_factor": reduction, "sil": band},
        paragraphs([f"{job.title}{span}"], table(rows)),
    )

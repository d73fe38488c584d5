"""`rbd estimate`."""

from typing import Any

from rbd.cli.answer import Answer
from rbd.cli.data import (
    cells,
    confidence_option,
    interval_headings,
    table_command,
    time_unit_option,
    to_paste,
    with_bounds,
)
from rbd.cli.notes import Notes
from rbd.cli.tables import paragraphs, table
from rbd.render.numbers import counted, lower_bound, probability, upper_bound


@table_command("LOG")
@confidence_option
@time_unit_option
def estimate(file: str, notes: Notes, **options: Any) -> Answer:
    """MTBF, MTTR and availability from a log of repairs.

    LOG is a CSV or xlsx table with the columns "up" and "repair", one row for each failure.
    """
    from rbd.data.logs import estimate_availability

    log = estimate_availability(file, **options)
    notes.add(*log.notes)
    up, down, unit = log.availability, log.unavailability, log.time_unit
    data = {"failures": log.failures, "confidence": log.confidence, "time_unit": unit}
    data |= with_bounds(mtbf=log.mtbf, mttr=log.mttr, availability=up, unavailability=down)
    rows = [
        ["", *interval_headings(log.confidence)],
        [f"MTBF ({unit})", *cells(log.mtbf)],
        [f"MTTR ({unit})", *cells(log.mttr)],
    ]
    for name, chance, other in ("Availability", up, down), ("Unavailability", down, up):
        ends = lower_bound(chance.lower, other.upper), upper_bound(chance.upper, other.lower)
        rows.append([name, probability(chance.value, other.value), *ends])
    title = f"{file}: {counted(log.failures, 'failure')}"
    lines = paragraphs([title], table(rows), to_paste(file, log.yaml, unit))
    return Answer(data | {"yaml": log.yaml}, lines)

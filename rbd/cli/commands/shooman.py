"""`rbd shooman`."""

from typing import Any

import click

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
from rbd.render.numbers import counted, number


@table_command("PERIODS")
@click.option(
    "--corrected",
    type=click.IntRange(0),
    metavar="N",
    help="Give the rate with N errors corrected in all.  [default: as in the last period]",
)
@confidence_option
@time_unit_option
def shooman(file: str, notes: Notes, **options: Any) -> Answer:
    """The failure rate of software, from test periods.

    PERIODS is a CSV or xlsx table with the columns "time", "failures" and "corrected": all the
    errors that had been corrected when the period began.
    """
    from rbd.data import software

    result = software.shooman(file, **options)
    notes.add(*result.notes)
    unit = result.time_unit
    plain = "corrected", "remaining", "confidence", "time_unit", "yaml"
    data = with_bounds(errors=result.errors, constant=result.constant, rate=result.rate)
    data |= {key: getattr(result, key) for key in plain}
    rows = [
        ["", *interval_headings(result.confidence)],
        ["Errors at first", *cells(result.errors)],
        ["Errors that remain", number(result.remaining), "", ""],
        [f"Constant (1/{unit})", *cells(result.constant)],
        [f"Rate (1/{unit})", *cells(result.rate)],
    ]
    title = f"{file}: Shooman's model, with {counted(result.corrected, 'error')} corrected"
    return Answer(data, paragraphs([title], table(rows), to_paste(file, result.yaml, unit)))

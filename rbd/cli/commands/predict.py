"""`rbd predict`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from rbd.cli import console
from rbd.cli.answer import Answer
from rbd.cli.data import table_command
from rbd.cli.notes import Notes
from rbd.cli.tables import paragraphs, table
from rbd.cli.times import typed_times
from rbd.render.numbers import count, counted, number, probability

if TYPE_CHECKING:
    from rbd.data.prediction import Prediction


def _show_kinds(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if not wanted:
        return
    from rbd.data.handbook import ENVIRONMENTS, RATES, TEACHING

    rates = [["Kind", "Rate (1/h)"], *([kind, number(x)] for kind, x in RATES.items())]
    factors = [["Environment", "Factor"], *([name, number(x)] for name, x in ENVIRONMENTS.items())]
    console.show(paragraphs([f"{TEACHING.capitalize()}."], table(rates), table(factors)))
    context.exit()


@table_command("PARTS")
@click.option("--environment", metavar="NAME", help="Such as road, or a factor on all the rates.")
@click.option("--rates", metavar="FILE", help='Your own table, with the columns "kind" and "rate".')
@click.option(
    "--time",
    multiple=True,
    metavar="T",
    help='Give R(T). In hours, or with a unit, as in "2 years". May be repeated.  [default: 1000]',
)
@click.option(
    "--kinds",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_kinds,
    help="List the built-in kinds and environments.",
)
def predict(file: str, notes: Notes, time: Sequence[str], **options: Any) -> Answer:
    """The failure rate of an assembly, from its parts list.

    PARTS is a CSV or xlsx table with the columns "part", "quantity", and "rate" (per hour) or
    "kind". The built-in rates of the kinds are for teaching only.
    """
    from rbd.data import prediction

    times = typed_times(time or ["1000"], "h")
    result = prediction.predict(file, **options)
    notes.add(*result.notes)
    results = [
        {"time": t, "reliability": result.reliability(t), "unreliability": result.unreliability(t)}
        for t in times
    ]
    data = {key: getattr(result, key) for key in ("rate", "mttf", "environment", "factor")}
    data |= {"time_unit": "h", "results": results, "lines": [x._asdict() for x in result.lines]}
    rows = [["Time (h)", "Reliability", "Unreliability"]]
    for t, works, fails in map(dict.values, results):
        rows.append([number(t, 12), probability(works, fails), probability(fails, works)])
    title = f"{file}: {counted(sum(each.quantity for each in result.lines), 'part')}"
    return Answer(data, paragraphs([title], _facts(result), table(rows, right=[0]), _lines(result)))


def _facts(result: Prediction) -> list[str]:
    named = f"{result.environment}, " if result.environment else ""
    return table(
        [
            ["Environment", f"{named}factor {number(result.factor)}"],
            ["Failure rate", f"{number(result.rate)} per h"],
            ["Mean time to failure", f"{number(result.mttf)} h"],
        ]
    )


def _lines(result: Prediction) -> list[str]:
    rows = [["Part", "Quantity", "Rate (1/h)", "Total (1/h)", "Share", "Kind"]]
    rows += (
        [part, count(quantity), number(rate), number(total), f"{100 * share:.1f} %", kind or ""]
        for part, quantity, kind, rate, total, share in sorted(result.lines, key=lambda x: -x.total)
    )
    has_kinds = any(each.kind for each in result.lines)
    return table([row if has_kinds else row[:-1] for row in rows], right=[1, 4])

"""`rbd sweep`."""

from collections.abc import Sequence
from typing import Any

import click

from rbd.cli.answer import Answer
from rbd.cli.cluster import executor_at
from rbd.cli.job import Job, model_command
from rbd.cli.plotting import plot_option, save_plot
from rbd.cli.studies import check_csv, question_of, study_options
from rbd.cli.tables import paragraphs, table
from rbd.errors import ModelError, about, quoted

_POINTS = 11


@model_command
@click.option(
    "--parameter",
    required=True,
    metavar="NAME",
    help="What to vary: a parameter, an argument such as pump.rate, or pump.spares.",
)
@click.option("--value", multiple=True, metavar="X", help="One of its values. May be repeated.")
@click.option("--from", "start", metavar="X", help="The first value of a range.")
@click.option("--to", "end", metavar="X", help="The last value of a range.")
@click.option(
    "--points",
    type=click.IntRange(2, 1_000_000),
    metavar="N",
    help=f"The number of values in the range.  [default: {_POINTS}; for spares, every count]",
)
@click.option("--log", is_flag=True, help="Space the range evenly in the logarithm.")
@click.option("--cold", is_flag=True, help="Spares do not age while they wait.  [default: hot]")
@study_options
@plot_option
def sweep(
    job: Job,
    parameter: str,
    cold: bool,
    of: str,
    time: Sequence[str],
    reliability: str | None,
    csv: str | None,
    cluster: str | None,
    plot: str | None,
    **span: Any,
) -> Answer:
    """Give a measure over a range of a parameter, or of the number of spares."""
    from rbd.studies.sweep import sweep
    from rbd.studies.targets import target

    check_csv(job, csv)
    asked = question_of(job, of, time, reliability)
    varied = target(job.system._model, asked.get("t"), parameter, cold)
    values = _values(job, varied, **span)
    with executor_at(cluster) as executor:
        found = sweep(job.system, parameter, values, **asked, cold=cold, executor=executor)
    if csv is not None:
        found.to_csv(csv)
    save_plot(plot, found.plot)
    data = {
        "parameter": parameter,
        "of": of,
        "time": found.time,
        "time_unit": job.system.time_unit,
        "results": [{"value": value, of: result} for value, result in found],
    }
    return Answer(data, paragraphs([job.title], table([found._headings, *found._rows()])))


def _values(
    job: Job,
    varied: Any,
    value: Sequence[str],
    start: str | None,
    end: str | None,
    points: int | None,
    log: bool,
) -> Sequence[Any]:
    if value and start is end is points is None and not log:
        return [_number(job, "--value", each, varied.dimension) for each in value]
    if value or start is None or end is None:
        raise ModelError("give either each --value, or a range with --from and --to")
    first = _number(job, "--from", start, varied.dimension)
    last = _number(job, "--to", end, varied.dimension)
    if first == last:
        raise ModelError("--from and --to are the same; for one value, give --value")
    if not (varied.renumbers or points or log) and type(first) is type(last) is int:
        step = 1 if first < last else -1
        return range(first, last + step, step)
    if log and min(first, last) <= 0:
        raise ModelError("--log needs --from and --to above 0")
    return _spaced(first, last, points or _POINTS, log)


def _spaced(first: Any, last: Any, points: int, log: bool) -> list[Any]:
    """In exact arithmetic, so that the values between 0.1 and 0.5 include 0.3 itself."""
    from decimal import Context

    from rbd.laws.parameters import as_fraction

    low, high, steps = as_fraction(first), as_fraction(last), points - 1
    if not log:
        return [low + (high - low) * index / steps for index in range(points)]
    fine, rounded = Context(40), Context(30)
    start, ratio = (fine.divide(*each.as_integer_ratio()) for each in (low, high / low))
    factors = (fine.power(ratio, fine.divide(index, steps)) for index in range(points))
    return [rounded.multiply(start, factor) for factor in factors]


def _number(job: Job, option: str, text: str, dimension: int | None) -> Any:
    """As a model file would read it. Unlike most quantities, it may be negative."""
    from rbd.formats.yaml.expressions import Vocabulary, check_dimension

    with about(option):
        if not text.strip() or text.strip()[0].isalpha():
            raise ModelError(f"{quoted(text)} is not a number")
        found = Vocabulary(job.system.time_unit).evaluate(text)
        if dimension is not None:
            check_dimension(found, dimension, "it", text)
    return found.number

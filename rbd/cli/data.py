"""What the commands on tables of data share: the file, notes, `--json` and confidence intervals."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

import click

from rbd.cli.answer import Answer, write
from rbd.cli.notes import Notes
from rbd.cli.quantities import share
from rbd.cli.tables import amount

if TYPE_CHECKING:
    from rbd.data.estimates import Estimate

confidence_option = click.option(
    "--confidence",
    type=share,
    default="0.95",
    show_default=True,
    metavar="LEVEL",
    help="The level of the two-sided intervals, as in 0.9 or 90%.",
)
time_unit_option = click.option(
    "--time-unit", metavar="UNIT", help="The unit of the results and of bare numbers.  [default: h]"
)


def table_command(metavar: str) -> Callable[[Callable[..., Answer]], click.Command]:
    """The command, named after the function, that passes it a file, `Notes` and the options."""

    def decorate(function: Callable[..., Answer]) -> click.Command:
        @wraps(function)
        def callback(as_json: bool, **options: Any) -> None:
            notes, file = Notes(), options.pop(metavar.lower())
            with notes.taking_warnings():
                answer = function(file, notes, **options)
            write(answer, notes, as_json)

        command = click.command(click.argument(metavar.lower())(callback))
        command.params.append(
            click.Option(["--json", "as_json"], is_flag=True, help="Write one JSON object.")
        )
        return command

    return decorate


def interval_headings(confidence: float) -> list[str]:
    return ["Estimate", f"{100 * confidence:.10g} % from", "to"]


def cells(estimate: Estimate) -> list[str]:
    return [amount(each) for each in estimate]


def with_bounds(**estimates: Estimate) -> dict[str, Any]:
    """For JSON: each value under its name, and its interval under NAME_bounds."""
    data: dict[str, Any] = {}
    for name, (value, *bounds) in estimates.items():
        data |= {name: value, f"{name}_bounds": bounds}
    return data


def to_paste(file: str, yaml: str, time_unit: str) -> list[str]:
    """A component for a model file, named after the table."""
    from rbd.formats.yaml.layout import scalar

    # A file's name may hold bytes that the locale cannot read, and a model file must not.
    name = PurePath(file).stem.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
    return [
        f"For a model file whose time_unit is {time_unit}:",
        "components:",
        f"  {scalar(name)}: {yaml}",
    ]

"""What the design commands share: their time, target, exclusions and numbers by component."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any
from unicodedata import category

import click

from rbd.cli.job import Job
from rbd.cli.times import HOW_TO_GIVE, chosen_times
from rbd.errors import ModelError, about, listed, quoted

TARGET_HELP = 'The reliability to reach, as in 0.999, 99.9% or "1 - 1e-12".'
cold_option = click.option(
    "--cold", is_flag=True, help="Spares wait without ageing.  [default: they are hot]"
)


def design_time(job: Job, texts: Sequence[str]) -> float | None:
    """The one time of the question; None where nothing depends on time."""
    if not (times := chosen_times(job, texts)):
        raise ModelError(f"the answer depends on time; {HOW_TO_GIVE}")
    return times[0]


def by_name(
    job: Job, noun: str, settings: Sequence[str], file: str | None
) -> dict[str, Any] | None:
    """The values of `--NOUN NAME=VALUE`, over those of the table `--NOUNs`; None without any."""
    from rbd.cli.quantities import quantity

    if not settings and file is None:
        return None
    typed: dict[str, Any] = {}
    for setting in settings:
        name, _, text = (each.strip() for each in setting.rpartition("="))
        if not name:
            raise ModelError(f"--{noun} takes NAME=VALUE, not {quoted(setting)}")
        if name in typed:
            raise ModelError(f"--{noun} names {quoted(name)} twice")
        typed[name] = quantity(job, f"--{noun} {name}", text, 0)
    return ({} if file is None else _tabled(job, noun, file)) | typed


def _tabled(job: Job, noun: str, file: str | Path) -> dict[str, Any]:
    from rbd.design.questions import by_component
    from rbd.formats.tables import read_table

    columns = {"name": ["component", "part"], noun: ["price", "unit cost"] * (noun == "cost")}
    table = read_table(file, columns, required=list(columns), labels=["name"])
    values: dict[str, Any] = {}
    currencies: set[str] = set()
    for row in table.rows:
        name, cell = row["name"], row[noun]
        if noun == "cost":
            currencies.update(each for each in cell.text if category(each) == "Sc")
            if len(currencies) > 1:
                raise cell.error(f"the costs are in {listed(sorted(currencies))}; use one currency")
            # What a heading such as "Cost (EUR)" has in brackets is the same for every row.
            cell = cell._replace(text=cell.text.strip(" " + "".join(currencies)), unit="")
        if not name:
            raise name.error("the cell is empty")
        if name.text in values:
            raise name.error(f"{quoted(name.text)} is listed twice")
        values[name.text] = cell.number()
        with about(row.place):
            by_component(job.system._model, {name.text: values[name.text]}, noun)
    return values


def accuracy_note(job: Job, error: float) -> None:
    if error:
        job.notes.add(f"the values are numerical, with a relative error of about {error:.0e}")

"""The `--time` option, and the times at which a command answers."""

import re
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import click

from rbd.cli.job import Job
from rbd.errors import ModelError, about, quoted
from rbd.render.numbers import number

#: `[None]` where nothing depends on time, and empty where a time is needed but none is known.
Times: TypeAlias = Sequence[float | None]

# "100,200" may be one number; with a space or a third part, it is a list.
_LIST = re.compile(r"[\d.]+([,;] +[\d.]+)+|(?!\d{1,3}(,\d{3})+$)\d+(,\d+){2,}")
HOW_TO_GIVE = "give --time, or a mission_time in the model"
_HELP = 'In the model\'s unit, or with one, as in "2 years". {}[default: the mission time]'


def _at_most_one(_: click.Context, __: click.Parameter, texts: Sequence[str]) -> Sequence[str]:
    # Left to itself, click would keep the last and drop the others in silence.
    if len(texts) > 1:
        raise click.BadParameter("this command takes one time")
    return texts


time_option = click.option(
    "--time", multiple=True, metavar="T", help=_HELP.format("May be repeated.  ")
)
one_time_option = click.option(
    "--time", multiple=True, metavar="T", help=_HELP.format(" "), callback=_at_most_one
)


def time_limit_option(text: str, default: float | None = None) -> Callable[[Any], Any]:
    def checked(_: click.Context, __: click.Parameter, seconds: float | None) -> float | None:
        if seconds is not None and not seconds > 0:
            raise click.BadParameter(f"it must be above 0, not {seconds:g}")
        return seconds

    return click.option(
        "--time-limit",
        type=float,
        default=default,
        show_default=True,
        metavar="SECONDS",
        help=text,
        callback=checked,
    )


def chosen_times(job: Job, texts: Sequence[str]) -> Times:
    """The times that were typed, or else the mission time."""
    system = job.system
    times = typed_times(texts, system.time_unit)
    if not system._solution.timed:
        if times:
            job.notes.add("--time has no effect: nothing in the model depends on time")
        return [None]
    if times or system.mission_time is None:
        return times
    if job.path.suffix.lower() == ".xml":
        job.notes.add("Open-PSA has no mission time, so it is 8760 h, as in SCRAM; see --time")
    return [system.mission_time]


def typed_times(texts: Sequence[str], time_unit: str) -> list[float]:
    """The values of `--time`, as a model file would read them."""
    with about("--time"):
        return [_read(text.strip(), time_unit) for text in texts]


def _read(text: str, time_unit: str) -> float:
    from rbd.formats.literals import NUMBER, decimal
    from rbd.laws.parameters import non_negative

    if NUMBER.fullmatch(text):
        return non_negative(decimal(text), "a time")
    if _LIST.fullmatch(text):
        raise ModelError(f"{quoted(text)} is not one time; give each time its own --time")
    if not text or text[0].isalpha():
        raise ModelError(f'{quoted(text)} is not a time; write it as 1000 or "2 years"')
    from rbd.formats.yaml.expressions import Vocabulary

    value, dimension = Vocabulary(time_unit).evaluate(text)
    if dimension not in (None, 1):
        raise ModelError(f"{quoted(text)} is not in a unit of time")
    return non_negative(value, "a time")


def values_at(measure: Callable[..., Any], times: Times) -> list[float]:
    """A measure of a system at each time, from one evaluation."""
    return [float(measure())] if times[0] is None else measure(times).tolist()


def at_time(job: Job, time: float | None) -> str:
    """The end of a heading, such as " at 1000 h"."""
    return "" if time is None else f" at {number(time, 12)} {job.system.time_unit}"

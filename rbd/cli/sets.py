"""What `rbd cuts` and `rbd paths` share, which is all but their words."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

import click

from rbd.cli.answer import Answer
from rbd.cli.job import Job
from rbd.cli.tables import paragraphs, table
from rbd.cli.times import HOW_TO_GIVE, at_time, chosen_times, one_time_option
from rbd.errors import quoted
from rbd.render.numbers import count, counted, probability

if TYPE_CHECKING:
    from rbd.measures.sets import MinimalSets

_LIMIT_IN_TABLE = 20
_LIMIT_IN_JSON = 1000


def set_options(function: Callable[..., Answer]) -> Callable[..., Answer]:
    options = [
        click.option(
            "--limit",
            type=click.IntRange(min=0),
            metavar="N",
            help=f"List at most N sets; 0 only counts them.  [default: {_LIMIT_IN_TABLE}, "
            f"or {_LIMIT_IN_JSON} with --json]",
        ),
        click.option(
            "--max-order",
            type=click.IntRange(min=1),
            metavar="K",
            help="Count and list only the sets of at most K members.",
        ),
        click.option(
            "--expand", is_flag=True, help="Show the components of standby groups, not the groups."
        ),
        one_time_option,
    ]
    for option in reversed(options):
        function = option(function)
    return function


def answer_sets(
    job: Job,
    find: Callable[..., MinimalSets],
    noun: str,
    *,
    limit: int | None,
    max_order: int | None,
    expand: bool,
    time: Sequence[str],
) -> Answer:
    if limit is None:
        as_json = click.get_current_context().params["as_json"]
        limit = _LIMIT_IN_JSON if as_json else _LIMIT_IN_TABLE
    has_data = job.system._solution.has_data
    # A time asks for probabilities, so with one, missing data is an error.
    times = chosen_times(job, time) if has_data or time else []
    family = find(max_order=max_order, expand=expand)
    total, by_order = family.count(), family.by_order()
    wanted = min(limit, total)

    ranked = None
    if times:
        ranked = job.notes.attempt(
            "probabilities", lambda: family.most_probable(wanted, times[0]) if wanted else []
        )
    elif has_data and wanted:
        job.notes.add(f"to rank the sets by probability, {HOW_TO_GIVE}")
    chosen = islice(family, wanted) if ranked is None else (members for members, _ in ranked)
    sets = [sorted(members) for members in chosen]
    job.notes.add(*family.notes)
    if 0 < len(sets) < total:
        job.notes.add(f"{count(len(sets))} of {count(total)} sets are listed; --limit N lists more")

    data: dict[str, Any] = {
        "count": total,
        "by_order": {str(order): by_order[order] for order in sorted(by_order)},
        "sets": sets,
        "probabilities": None if ranked is None else [float(chance) for _, chance in ranked],
        "time": None if ranked is None else times[0],
        "time_unit": job.system.time_unit,
    }
    title = f"{job.title}: {counted(total, noun)}"
    if max_order is not None:
        title += f" of order {max_order} or less"
    orders = [[order, count(number)] for order, number in data["by_order"].items()]
    summary = table([["Order", "Sets"], *orders], right=[0, 1]) if orders else []
    return Answer(data, paragraphs([title], summary, _listing(job, data)))


def _listing(job: Job, data: dict[str, Any]) -> list[str]:
    sets = [", ".join(map(_member, members)) or "(the empty set)" for members in data["sets"]]
    if not sets:
        return []
    if data["probabilities"] is None:
        return ["Smallest first", *sets]
    rows = zip(map(probability, data["probabilities"]), sets, strict=True)
    return table([(f"Probability{at_time(job, data['time'])}", "Most probable first"), *rows])


def _member(name: str) -> str:
    """A name that cannot be read as two."""
    return quoted(name) if "," in name else name

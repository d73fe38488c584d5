"""`rbd compare`."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from rbd.cli.answer import Answer, write
from rbd.cli.designs import accuracy_note, design_time
from rbd.cli.job import Job, note_slowness
from rbd.cli.notes import Notes
from rbd.cli.plotting import plot_option, save_plot
from rbd.cli.tables import amount, paragraphs, table
from rbd.cli.times import at_time, one_time_option
from rbd.errors import ModelError, about, quoted
from rbd.render.numbers import probability

if TYPE_CHECKING:
    from rbd.design.comparison import Comparison


@click.command
@click.argument("model", nargs=-1, required=True)
@one_time_option
@click.option(
    "--copies",
    type=click.IntRange(2),
    metavar="N",
    help="For one model: the copies in its redundant forms.  [default: 2]",
)
@plot_option
@click.option("--top-event", metavar="NAME", help="Take this gate or block of each as the top.")
@click.option("--json", "as_json", is_flag=True, help="Write one JSON object.")
def compare(
    model: Sequence[str],
    time: Sequence[str],
    copies: int | None,
    plot: str | None,
    top_event: str | None,
    as_json: bool,
) -> None:
    """Several models side by side, or one beside its redundant forms."""
    from rbd.design.comparison import compare
    from rbd.system import load

    notes = Notes()
    note_slowness(notes)
    with notes.taking_warnings():
        jobs = [Job(Path(path), load(path, top_event=top_event), notes) for path in model]
        job = next((each for each in jobs if each.system._solution.timed), jobs[0])
        t = _common_time([each for each in jobs if each.system._solution.timed] or [job], time)
        result = compare(job.system if len(jobs) == 1 else _named(jobs), t, copies=copies)
        accuracy_note(job, max(each.system._lifetime._error for each in result.values()))
        save_plot(plot, result.plot)
    write(_answer(job, result, job.title if len(jobs) == 1 else "Designs"), notes, as_json)


def _common_time(jobs: list[Job], texts: Sequence[str]) -> float | None:
    if not texts and len({job.system.mission_time for job in jobs}) > 1:
        raise ModelError("the models do not have the same mission time; give --time")
    with about(str(jobs[0].path)):
        return design_time(jobs[0], texts)


def _named(jobs: list[Job]) -> dict[str, Any]:
    """By the models' own names; or by their files, where those do not tell them apart."""
    for names in ([job.title for job in jobs], [str(job.path) for job in jobs]):
        if len(set(names)) == len(jobs):
            return {name: job.system for name, job in zip(names, jobs, strict=True)}
    twice = next(name for name in names if names.count(name) > 1)
    raise ModelError(f"{quoted(twice)} is given twice")


def _answer(job: Job, result: Comparison, title: str) -> Answer:
    unit = job.system.time_unit
    rows = [["Design", "Reliability", "Unreliability", "Gain", f"MTTF ({unit})", "Gain"]]
    designs = []
    for name, each in result.items():
        works, fails, *others, _ = each
        rows.append([name, probability(works, fails), probability(fails, works)])
        rows[-1] += map(amount, others)
        designs.append({"name": name} | {k: v for k, v in each._asdict().items() if k != "system"})
    columns = 4 if result.time is None else 6
    return Answer(
        {"time": result.time, "time_unit": unit, "designs": designs},
        paragraphs(
            [f"{title}{at_time(job, result.time)}, with the gain against the first"],
            table([row[:columns] for row in rows]),
        ),
    )

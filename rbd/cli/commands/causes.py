"""`rbd causes`."""

from collections.abc import Sequence
from typing import Any

import click

from rbd.cli.answer import Answer
from rbd.cli.job import Job, model_command
from rbd.cli.repair import without_repair_option
from rbd.cli.tables import paragraphs, table
from rbd.cli.times import HOW_TO_GIVE, at_time, chosen_times, time_option
from rbd.errors import ModelError
from rbd.render.numbers import counted, number, probability


@model_command
@time_option
@click.option(
    "--limit",
    type=click.IntRange(0),
    default=20,
    show_default=True,
    metavar="N",
    help="Only the N likeliest causes.",
)
@without_repair_option
def causes(job: Job, time: Sequence[str], limit: int) -> Answer:
    """Which components are down when the system first fails."""
    from rbd.measures.causes import failure_causes

    times = chosen_times(job, time)
    if not times:
        raise ModelError(f"the causes depend on time; {HOW_TO_GIVE}")
    found = failure_causes(job.system._solution, [moment or 0 for moment in times])
    results = []
    for index, moment in enumerate(times):
        chances = {cause: float(curve[index]) for cause, curve in found.items()}
        total = min(sum(chances.values(), 0.0), 1.0)
        rows = [
            {"components": sorted(cause), "probability": chance, "share": total and chance / total}
            for cause, chance in sorted(chances.items(), key=lambda each: -each[1])[:limit]
        ]
        results.append({"time": moment, "unreliability": total, "causes": rows})
    if len(found) > limit:
        job.notes.add(f"{limit:,} of {counted(len(found), 'cause')} are shown; --limit shows more")
    accuracy = "exact"
    if found.error:
        accuracy = f"numerical, with a relative error of about {found.error:.0e}"
    return Answer(
        {
            "time_unit": job.system.time_unit,
            "count": len(found),
            "results": results,
            "accuracy": accuracy,
        },
        paragraphs(*(_lines(job, each) for each in results), table([["Accuracy", accuracy]])),
    )


def _lines(job: Job, result: dict[str, Any]) -> list[str]:
    rows = [["Probability", "Share", "Components down"]]
    for each in result["causes"]:
        names = ", ".join(each["components"]) or "(none)"
        rows.append(
            [probability(each["probability"]), f"{number(100 * each['share'], 4)} %", names]
        )
    rows.append([probability(result["unreliability"]), "", "any"])
    when = at_time(job, result["time"]).replace(" at ", " by ", 1)
    return paragraphs([f"{job.title}: causes of a first failure{when}"], table(rows, right=[1]))

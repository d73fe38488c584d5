"""`rbd optimize`."""

from collections.abc import Sequence

import click

from rbd.cli.answer import Answer
from rbd.cli.designs import TARGET_HELP, accuracy_note, by_name, cold_option, design_time
from rbd.cli.destination import protect_model
from rbd.cli.job import Job, model_command
from rbd.cli.quantities import quantity
from rbd.cli.tables import paragraphs, table
from rbd.cli.times import at_time, one_time_option, time_limit_option
from rbd.render.numbers import counted, number, probability


@model_command
@one_time_option
@click.option("--spares", type=click.IntRange(0), metavar="N", help="Place up to N spares.")
@click.option("--budget", metavar="COST", help="Spend up to this on spares.")
@click.option("--target", metavar="R", help=f"Find the cheapest design. {TARGET_HELP}")
@click.option("--cost", multiple=True, metavar="NAME=VALUE", help="That of one spare. Repeatable.")
@click.option("--costs", metavar="FILE", help="A table with the columns name and cost.")
@cold_option
@click.option("--exclude", multiple=True, metavar="NAME", help="Give this no spares. Repeatable.")
@time_limit_option("The time to spend on proving a design optimal.", default=10)
@click.option("-o", "--output", metavar="FILE", help="Save the winning model.")
def optimize(
    job: Job,
    time: Sequence[str],
    spares: int | None,
    budget: str | None,
    target: str | None,
    cost: Sequence[str],
    costs: str | None,
    cold: bool,
    exclude: Sequence[str],
    time_limit: float,
    output: str | None,
) -> Answer:
    """Where spares do the most good."""
    from rbd.design.optimization import optimize
    from rbd.design.questions import pair_at

    if sum(each is not None for each in (spares, budget, target)) != 1:
        raise click.UsageError("give exactly one of --spares, --budget and --target")
    if output is not None:
        protect_model(job, output)
    t, prices = design_time(job, time), by_name(job, "cost", cost, costs)
    design = optimize(
        job.system,
        t,
        spares=spares,
        budget=None if budget is None else quantity(job, "--budget", budget, 0),
        target=None if target is None else quantity(job, "--target", target, 0),
        costs=prices,
        cold=cold,
        exclude=exclude,
        time_limit=time_limit,
    )
    if output is not None:
        design.system.save(output)
    if not design.optimal:
        job.notes.add(
            "the design is not proven optimal: the search was cut short; see --time-limit"
        )
    count = sum(design.spares.values())
    if design.optimal and spares is not None and count < spares:
        job.notes.add(f"{counted(spares - count, 'spare')} more would make no difference")
    accuracy_note(job, design.system._lifetime._error)
    fails, works = map(float, pair_at(job.system, t))
    data = {
        "time": t,
        "time_unit": job.system.time_unit,
        "spares": dict(design.spares),
        "cold": cold,
        "cost": design.cost,
        "reliability": design.reliability,
        "unreliability": design.unreliability,
        "optimal": design.optimal,
        "without_spares": {"reliability": works, "unreliability": fails},
        "output": output,
    }
    title = f"{job.title}: {counted(count, 'cold spare' if cold else 'hot spare')}{at_time(job, t)}"
    placed = [[name, str(n)] for name, n in design.spares.items() if n]
    pairs = {
        "Without spares": (works, fails),
        "With them": (design.reliability, design.unreliability),
    }
    chances = [[name, probability(r, q), probability(q, r)] for name, (r, q) in pairs.items()]
    facts = [["Cost", number(design.cost, 12)]] * (prices is not None)
    return Answer(
        data,
        paragraphs(
            [title],
            table([["Component", "Spares"], *placed], right=[1]) * bool(placed),
            table([["", "Reliability", "Unreliability"], *chances]),
            table([*facts, ["Design", design._verdict]]),
            [f"Wrote {output}"] * (output is not None),
        ),
    )

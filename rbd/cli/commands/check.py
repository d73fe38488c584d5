"""`rbd check`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from rbd.cli import console
from rbd.cli.answer import Answer
from rbd.cli.job import Job, model_command
from rbd.cli.tables import paragraphs, table
from rbd.errors import RbdError, listed
from rbd.render.numbers import count, counted

if TYPE_CHECKING:
    from rbd.model.chain import MarkovChain
    from rbd.model.model import Model
    from rbd.reduction.plan import Plan


def _telling_every_problem(command: click.Command) -> click.Command:
    """Other commands stop at a file's first problem."""
    answer = command.callback
    assert answer is not None

    def callback(**options: Any) -> None:
        try:
            answer(**options)
        except RbdError as error:
            from rbd.formats.problems import all_problems

            *others, last = all_problems(error)
            for problem in others:
                console.remark("error", problem)
            raise type(error)(last) from None

    command.callback = callback
    return command


@_telling_every_problem
@model_command
def check(job: Job) -> Answer:
    """Read and reduce a model; report all its problems, its size and its gaps."""
    from rbd.reduction.plan import Core, Mesh

    model, plan = job.system._model, job.system._solution.plan
    job.notes.add(*_out_of_reach(job.system._lowered, plan), kind="warning")
    job.notes.add(*_doubtful_data(model), kind="warning")
    components = model.components
    blocks = len(model.parts) - len(components)
    cores = [len(step.inputs) for step in plan.steps if isinstance(step, Core | Mesh)]
    without_data = [each.name for each in components if each.law is None]
    laws = [law for each in components for law in (each._life, each.repair) if law is not None]
    symbols = sorted({str(symbol) for law in laws for symbol in law._symbols()})
    data = {
        "name": model.name,
        "components": len(components),
        "blocks": blocks,
        "cores": sorted(cores, reverse=True),
        "coherent": plan.coherent,
        "without_data": without_data,
        "symbols": symbols,
    }
    largest = f", the largest of {counted(max(cores), 'input')}" if cores else ""
    rows = [
        ["Components", count(len(components))],
        ["Blocks and gates", count(blocks)],
        ["Irreducible cores", count(len(cores)) + largest],
        ["Coherent", "yes" if plan.coherent else "no: it has negations"],
        ["Without data", listed(without_data, most=20) or "none"],
    ]
    if symbols:
        rows.append(["Symbols", listed(symbols, most=20)])
    return Answer(data, paragraphs([f"{job.title}: no errors"], table(rows)))


def _out_of_reach(model: Model, plan: Plan) -> Iterator[str]:
    """Warnings of what is in the system but can never make a difference to it."""
    from rbd.model.chain import MarkovChain
    from rbd.model.house import HouseEvent
    from rbd.model.part import walk

    yield from plan.dead_ends
    slots = {plan.top // 2, *(literal // 2 for step in plan.steps for literal in step.inputs)}
    roots = [each.part for slot, each in enumerate(plan.elements, 1) if slot in slots]
    roots += [part for rule in model.rules for part in rule.parts]
    # By name, since the reducer may have rebuilt a group.
    deciding = {part.name for part in walk(roots)}
    idle = [each for each in model.components if each.name not in deciding]
    if names := [each.name for each in idle if not isinstance(each, HouseEvent)]:
        yield f"whether the system works never depends on {listed(names)}"
    for part in model.parts:
        if isinstance(part, MarkovChain) and (states := _unreached(part)):
            yield f"{part._title} never reaches {listed(states)}"


def _doubtful_data(model: Model) -> Iterator[str]:
    """Warnings of data that is valid, but seldom means what its author had in mind."""
    fixed = [each for each in model.components if each.law and not each.law._timed]
    if names := [each.name for each in fixed if each.repair is not None]:
        yield (
            f"with a fixed probability, {listed(names)} can fail only at the start, and never "
            "again once repaired; for repeated failures give a rate"
        )
    if names := [each.name for each in fixed if each.duty != 1]:
        yield f"duty has no effect on the fixed probability of {listed(names)}"
    if model.crews is not None and all(each.repair is None for each in model.components):
        yield "crews has no effect, as no component has mttr or repair"


def _unreached(chain: MarkovChain) -> list[str]:
    import networkx

    graph = networkx.DiGraph([(old, new) for old, new, rate in chain.transitions if rate != 0])
    graph.add_node(chain.initial)
    reached = {chain.initial, *networkx.descendants(graph, chain.initial)}
    return [state for state in chain.states if state not in reached]

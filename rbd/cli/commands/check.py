"""`rbd check`."""

from rbd.cli.answer import Answer
from rbd.cli.job import Job, model_command
from rbd.cli.tables import paragraphs, table
from rbd.errors import listed
from rbd.render.numbers import count, counted


@model_command
def check(job: Job) -> Answer:
    """Read and reduce a model; report its size and its gaps."""
    from rbd.reduction.plan import Core, Mesh

    model, plan = job.system._model, job.system._solution.plan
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

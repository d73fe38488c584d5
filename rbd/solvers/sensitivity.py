"""How the top depends on each element, from one pass down the plan."""

from typing import NamedTuple

import numpy as np

from rbd.budget import checkpoint, memory_limit, out_of_memory
from rbd.laws.chance import Array
from rbd.solvers.diagram import Diagram
from rbd.solvers.kernels.passes import diagram_chances
from rbd.solvers.kernels.slopes import DiagramSlopes, spread_slopes, vote_slopes
from rbd.solvers.structure import Structure, Votes, pairs_of


class Sensitivity(NamedTuple):
    """By row and element."""

    #: The top's pair (fails, works) if the element has failed, and if it works.
    if_failed: Array
    if_working: Array
    #: The slope of the top's chance of failure in the element's: Birnbaum's importance.
    birnbaum: Array
    #: What they came from, by row: the chance of each literal, and `step_slopes`.
    table: Array
    local: Array


def birnbaum(structure: Structure, elements: Array) -> Array:
    """The slopes alone, by row and element. A density needs them at many times."""
    plan, table = structure.plan, structure.literals(elements)
    slopes = np.zeros((len(table), table.shape[1] // 2))
    slopes[:, plan.top >> 1] = -1 if plan.top & 1 else 1
    for index, run in reversed(structure.runs):
        slot = plan.first_step + index
        if run is not None:
            packed = run.thresholds.data, run.starts.data, run.inputs.data
            spread_slopes(table.data, slot, *packed, _room(run).data, slopes.data)
            continue
        inputs, diagram = plan.steps[index].inputs, structure.solver(index).diagram
        literals = np.array(inputs)[diagram.order]
        own = _by_level(diagram, pairs_of(table, inputs))[:, :, 4] * (1 - 2 * (literals & 1))
        slopes[:, literals >> 1] = slopes[:, slot, None] * own
    return slopes[:, 1 : plan.first_step]


def sensitivity(structure: Structure, elements: Array) -> Sensitivity:
    plan = structure.plan
    table = structure.literals(elements)
    local = step_slopes(structure, table)
    parent = np.zeros(local.shape[1], np.intp)
    # Slot 0 stands above the top, and above elements that the top does not depend on.
    local[:, 0] = 1, 0, 0, 1, 1
    used = [plan.top] * (plan.top > 1)
    for slot, step in enumerate(plan.steps, plan.first_step):
        parent[[literal >> 1 for literal in step.inputs]] = slot
        used += step.inputs
    literals = np.array(used, np.intp)
    unused = np.setdiff1d(np.arange(1, plan.first_step), literals >> 1)
    local[:, unused, :4] = table[:, None, [plan.top, plan.top ^ 1] * 2]
    local[:, plan.top >> 1] = 1, 0, 0, 1, 1
    negated = literals[literals & 1 == 1] >> 1
    local[:, negated] = local[:, negated][:, :, [2, 3, 0, 1, 4]] * [1, 1, 1, 1, -1]
    given, slope = local[:, :, :4].reshape(len(table), -1, 2, 2), local[:, :, 4]
    # Each round doubles the length of the way up that a slot's numbers cover.
    while parent.any():
        given = given[..., :1] * given[:, parent, :1] + given[..., 1:] * given[:, parent, 1:]
        slope = slope * slope[:, parent]
        parent = parent[parent]
    leaves = slice(1, plan.first_step)
    return Sensitivity(given[:, leaves, 0], given[:, leaves, 1], slope[:, leaves], table, local)


def step_slopes(structure: Structure, table: Array) -> Array:
    """By row and slot, the five numbers of `kernels.slopes` for the step that uses the slot."""
    local = np.zeros((len(table), table.shape[1] // 2, 5))
    for index, run in structure.runs:
        if run is None:
            inputs = structure.plan.steps[index].inputs
            diagram = structure.solver(index).diagram
            slots = np.array(inputs)[diagram.order] >> 1
            local[:, slots] = _by_level(diagram, pairs_of(table, inputs))
            continue
        room = _room(run)
        packed = run.thresholds.data, run.starts.data, run.inputs.data
        for chances, answers in zip(table, local, strict=True):
            vote_slopes(chances.data, *packed, room.data, answers.data)
    return local


def _room(run: Votes) -> Array:
    """Space for the counts after each input of the largest vote."""
    sizes = np.diff(run.starts).astype(np.int64)
    needed = int(((sizes + 2) * (np.minimum(run.thresholds, sizes - run.thresholds + 1) + 1)).max())
    if 8 * needed > memory_limit():
        raise out_of_memory("the slopes of so large a vote", "its reliability needs none")
    return np.empty(needed)


def _by_level(diagram: Diagram, inputs: Array) -> Array:
    arrays = diagram.level.data, diagram.low.data, diagram.high.data
    slopes = DiagramSlopes(*arrays)
    by_level = np.ascontiguousarray(inputs[:, diagram.order])
    answers = np.zeros((len(inputs), len(diagram.order), 5))
    edges, pair = np.empty(2 * len(diagram.level)), np.empty((1, 2))
    for row, pairs in enumerate(by_level):
        checkpoint("differentiating a decision diagram", row / len(inputs))
        diagram_chances(diagram.root, *arrays, pairs[None].data, edges.data, pair.data)
        slopes.fill(diagram.root, pairs.data, edges.data, answers[row].data)
    return answers

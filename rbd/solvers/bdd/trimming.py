"""Bounds on a core from decision diagrams that are trimmed whenever they grow.

For each literal there is a diagram that implies it. Conjunctions and disjunctions of such
diagrams still imply theirs, and so does what is left after trimming. The one for "has failed"
gives the lower bound and the one for "works" the upper; negations need no special care.
"""

import numpy as np

from rbd.budget import checkpoint, memory_limit, out_of_memory
from rbd.laws.chance import Array
from rbd.solvers.bdd.program import Program, conjunctions
from rbd.solvers.diagram import Diagram
from rbd.solvers.kernels.nodes import BYTES_PER_NODE


def enclosure(program: Program, inputs: Array, keep: int) -> Array:
    """The pairs of the best and the worst case, with diagrams trimmed to `keep` nodes."""
    best = _implying(program, program.result, inputs, keep)
    return np.array([best, _implying(program, program.result ^ 1, inputs, keep)[::-1]])


def _implying(program: Program, goal: int, inputs: Array, keep: int) -> Array:
    """The chance of an event that implies the literal `goal`, and of its opposite."""
    first = 2 * (len(program.order) + 1)

    def operands_of(literal: int) -> list[int]:
        index = (literal & ~1) - first
        return [each ^ (literal & 1) for each in program.operands[index : index + 2]]

    needed = {goal}
    for literal in range(goal, first - 1, -1):
        if literal in needed:
            needed.update(operands_of(literal))
    new = {literal: literal for literal in range(first)}
    operands: list[int] = []
    negations = []
    # A literal that only failures can make true is implied by itself with an input taken to work,
    # which is its low side, and the other way round. One of neither kind has side 0.
    sides = {literal: 1 + (literal & 1) for literal in range(first)}
    safe_sides = []
    for literal in sorted(needed - new.keys()):
        new[literal] = first + len(operands) + (literal & 1)
        operands += [new[each] ^ (literal & 1) for each in operands_of(literal)]
        negations.append(literal & 1)
        one, other = operands_of(literal)
        sides[literal] = sides[one] & sides[other]
        safe_sides.append(sides[literal])

    table = conjunctions(program.level_of, np.array(operands, np.int32), new[goal], keep)
    by_level = np.ascontiguousarray(inputs[program.order])
    while not table.advance(200_000):
        checkpoint("bounding a core", table.position / len(negations))
        if not table.make_room(memory_limit() // (2 * BYTES_PER_NODE)):
            raise out_of_memory("a tighter bound", "the last one stands")
        if table.wants_trim:
            table.trim(negations[table.position - 1], safe_sides[table.position - 1], by_level.data)
    level, low, high, root = table.finish(new[goal] >> 1)
    return Diagram(level, low, high, root ^ (new[goal] & 1), program.order).chance(inputs[None])[0]

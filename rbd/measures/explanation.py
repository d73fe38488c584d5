"""Which method solves which part of a system, and how far the answer can be trusted."""

from collections import Counter
from dataclasses import dataclass

from rbd.errors import quoted
from rbd.model.component import Component
from rbd.reduction.plan import Mesh, Vote
from rbd.solvers.solution import Solution


@dataclass(frozen=True, repr=False)
class Explanation:
    """Print it to read it."""

    #: The methods in use, in a few words.
    method: str
    #: "exact", or "numerical" with the estimated relative error.
    accuracy: str
    #: Each part of the system, with the method that solves it.
    parts: tuple[tuple[str, str], ...]
    #: What else bears on the answer.
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        lines = [f"{part}: {method}" for part, method in self.parts]
        return "\n".join([*lines, *self.notes, f"The answer is {self.accuracy}."])

    def __contains__(self, words: str) -> bool:
        return words in repr(self)


def explain(solution: Solution) -> Explanation:
    plan = solution.plan
    parts: list[tuple[str, str]] = []
    error = 0.0
    if all(each.law is not None for each in solution.model.components):
        for element, law in zip(plan.elements, solution.laws, strict=True):
            if law._method:
                noun = "component" if isinstance(element.part, Component) else "group"
                parts.append((f"{noun} {quoted(element.name)}", law._method))
            error += law._error
    votes = Counter(_kind(step) for step in plan.steps if isinstance(step, Vote))
    parts += [(f"{n:,} {kind} group{'s' * (n > 1)}", "reduction") for kind, n in votes.items()]
    for index, step in enumerate(plan.steps):
        if not isinstance(step, Vote):
            noun = "mesh" if isinstance(step, Mesh) else "core"
            name = plan.names.get(plan.first_step + index)
            title = f"{noun} {quoted(name)}" if name else f"a {noun}"
            method = solution.structure.solver(index).method
            parts.append((f"{title} of {len(step.inputs):,} inputs", method))
    methods = dict.fromkeys(method.partition(" of ")[0].partition(",")[0] for _, method in parts)
    accuracy = f"numerical, with a relative error of about {error:.0e}" if error else "exact"
    return Explanation(
        ", ".join(methods) or "closed form", accuracy, tuple(parts), tuple(plan.dead_ends)
    )


def _kind(vote: Vote) -> str:
    return "series" if vote.k == 1 else "parallel" if vote.k == len(vote.inputs) else "k-of-n"

"""Which method solves which part of a system, and how far the answer can be trusted."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from rbd.budget import OutOfTime
from rbd.errors import LimitError, UnsupportedError, listed, quoted
from rbd.model.component import Component
from rbd.model.model import Model
from rbd.model.repair import never_repaired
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


def explain(solution: Solution, only_availability: bool = False) -> Explanation:
    parts: list[tuple[str, str]] = []
    notes = list(solution.plan.dead_ends)
    error = 0.0
    has_laws = all(each.law is not None for each in solution.model.components)
    if has_laws and solution.repairable:
        if lacking := never_repaired(solution.model):
            notes.append(f"there is no repair of {listed(lacking)}")
        readings: dict[str, Callable[[], Solution]] = {
            "availability": lambda: solution.independent,
            "reliability": lambda: solution.first_failure,
        }
        if only_availability:
            del readings["reliability"]
        for measure, reading in readings.items():
            try:
                found, own_error = _parts(reading(), has_laws, solution.model)
            except OutOfTime:
                raise
            except (LimitError, UnsupportedError) as refusal:
                notes.append(f"no {measure}: {refusal}")
                continue
            parts += [(f"{measure}, {part}", method) for part, method in found]
            error = max(error, own_error)
    else:
        parts, error = _parts(solution, has_laws, solution.model)
    methods = dict.fromkeys(method.partition(" of ")[0].partition(",")[0] for _, method in parts)
    accuracy = f"numerical, with a relative error of about {error:.0e}" if error else "exact"
    if not error and any("numerical" in method for method in methods):
        # While a parameter is a symbol, there are no numbers to estimate an error from.
        accuracy = "numerical"
    return Explanation(", ".join(methods) or "closed form", accuracy, tuple(parts), tuple(notes))


def _parts(solution: Solution, has_laws: bool, model: Model) -> tuple[list[tuple[str, str]], float]:
    """Each part with its method, and the estimated relative error."""
    plan, components = solution.plan, {each.name for each in model.components}
    parts: list[tuple[str, str]] = []
    error = 0.0
    for (name, part), law in zip(plan.elements, solution.laws, strict=True) if has_laws else ():
        if method := law._method:
            # The life of a repaired group is a component that stands in for it.
            is_own = isinstance(part, Component) and part.name in components
            noun = "component" if is_own else "group"
            parts.append((f"{noun} {quoted(name)}", method))
        error += law._error
    votes = Counter(_kind(step) for step in plan.steps if isinstance(step, Vote))
    parts += [(f"{n:,} {kind} group{'s' * (n > 1)}", "reduction") for kind, n in votes.items()]
    for index, step in enumerate(plan.steps):
        if not isinstance(step, Vote):
            noun = "mesh" if isinstance(step, Mesh) else "core"
            known = plan.names.get(plan.first_step + index)
            title = f"{noun} {quoted(known)}" if known else f"a {noun}"
            method = solution.structure.solver(index).method
            parts.append((f"{title} of {len(step.inputs):,} inputs", method))
    return parts, error


def _kind(vote: Vote) -> str:
    return "series" if vote.k == 1 else "parallel" if vote.k == len(vote.inputs) else "k-of-n"
